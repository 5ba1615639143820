//! The method of seeds for a symbolic size, as the paper shows it.

use num_traits::Zero;
use walkform_core::{Expression, Field, Scalar, Symbol};

use super::{Equation, Level, Part, Seed, Seeds};
use crate::engines::closing::Cramer;
use crate::engines::line::ends::Spot;
use crate::error::{Error, Result};
use crate::explanation::{Section, with_shared_names};

/// So many values are propagated before the sequences are shown.
const VALUES_SHOWN: i64 = 3;

impl Seeds<'_> {
    /// The first level that has seeds to find, with `name` for the state, and then the `answer`.
    pub fn explain(&self, name: &str, answer: &Scalar) -> Result<Vec<Section>> {
        let first = self.first_level()?;
        let gain = (self.task.is_certain() && self.task.depth > 0).then_some((&first, true));
        let unseeded =
            if gain.is_some() { self.unseeded(&first, true)? } else { self.of_the_exits()? };
        let (columns, Cramer { numerators, determinant }) = self.solution(&unseeded, gain)?;

        let seeds = (1..).map(|number| Scalar::from(Symbol::seed(number)));
        let seeded = Level {
            parts: seeds.clone().zip(columns).chain(unseeded.parts).collect(),
            denominator: Vec::new(),
        };
        let form = |of_part: &dyn Fn(&Part) -> Result<Scalar>| {
            let term = |(weight, part): &(Scalar, Part)| Ok(weight * of_part(part)?);
            let terms: Vec<Scalar> = seeded.parts.iter().map(term).collect::<Result<_>>()?;
            Ok::<_, Error>(Expression::sum(
                terms.iter().filter(|own| !own.is_zero()).map(Field::expression),
            ))
        };
        let value =
            |position: &Scalar| Ok([self.f(position), form(&|part| self.at(part, position))?]);

        let meaning = |seed: Seed| match seed {
            Seed::At(spot) => self.f(&spot.position(self.size)),
            Seed::Jumps => {
                let term = |(spot, p): (&Spot, &Scalar)| {
                    Field::expression(p).multiple_of(self.f(&spot.position(self.size)))
                };
                Expression::sum(self.ends.jumps.iter().map(term))
            }
        };
        let named = self
            .seeds()
            .into_iter()
            .zip(seeds.clone())
            .map(|(seed, symbol)| [meaning(seed), symbol.expression()]);
        let propagated = (self.coverage(-1) + self.down + self.up..)
            .take(VALUES_SHOWN as usize)
            .map(|own| value(&own.into()));
        let position = self.line.position(&Symbol::new(name).into());
        let general = value(&if self.is_flipped { self.size - position } else { position })?;
        let closing = |equation: Equation| {
            Ok([
                form(&|part| self.left_side(equation, part))?,
                Field::expression(&self.right_side(equation, gain)?),
            ])
        };
        let solved = seeds
            .zip(numerators)
            .map(|(symbol, own)| [symbol.expression(), Field::expression(&(own / &determinant))]);

        let is_all = self.task.depth <= usize::from(gain.is_some());
        let last = if is_all {
            "The answer"
        } else {
            "The answer, after the same again with f as the gain of each step"
        };
        Ok(with_shared_names(
            vec![
                ("Seeds".to_owned(), named.collect()),
                ("Propagation".to_owned(), propagated.collect::<Result<_>>()?),
                (format!("For every {name}"), vec![general]),
                (
                    "Closing equations".to_owned(),
                    self.equations().into_iter().map(closing).collect::<Result<_>>()?,
                ),
                ("Their solution, by Cramer's rule".to_owned(), solved.collect()),
            ],
            Some((last, Field::expression(answer))),
        ))
    }

    /// `f` at the state of a `position`.
    fn f(&self, position: &Scalar) -> Expression {
        let position = if self.is_flipped { self.size - position } else { position.clone() };
        Expression::Call("f".to_owned(), vec![self.line.state(&position).expression()])
    }
}
