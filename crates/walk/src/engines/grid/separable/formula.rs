//! The sum over the modes, as a formula in the sizes and the start.

use num_traits::{One, Zero};
use walkform_core::{Expression, Field, Range, Recurrent, Scalar, Symbol, Univariate};

use super::mode::{self, Data, Terms};
use super::wave::{Angle, Wave, at_the_start};
use super::{Axis, Separable};
use crate::engines::grid::refusal::{Attempt, Failure, refusal};
use crate::explanation::{Section, Statement};

/// With numbers for its sizes, a formula has a term for each mode.
const MAX_MODES: i64 = 500;

/// The length of a formula grows quickly with the levels.
const MAX_LEVELS: usize = 4;

fn as_it_is(value: &Scalar) -> Option<Scalar> {
    Some(value.clone())
}

fn unsolved() -> Failure {
    refusal("a mode has no solution")
}

/// The mode of one `axis`, in terms of its `index`.
fn wave(axis: &Axis, index: Symbol, discount: &Scalar) -> Attempt<Wave<Scalar>> {
    let ([down, up], two) = (&axis.chances, Scalar::from(2));
    let tilt = (down / up).unconditional_sqrt()?;
    let coupling = (up / discount * (down / discount)).unconditional_sqrt()? * discount;

    let k = Scalar::from(index);
    let angle = Scalar::pi() * &k / &axis.size;
    let far = Scalar::from(-1).pow(&k)? * tilt.pow(&-&axis.size)?;
    // With no drift `1 - far` is 2 or 0. As a sine it stays one factor, and the formula is half as long.
    let walls = match tilt.is_one() {
        true => &two * (Scalar::pi() * &k / &two).sin()?.pow(&two)?,
        false => Scalar::one() - &far,
    };
    let at_the_start = tilt.pow(&axis.start)? * (&angle * &axis.start).sin()?;
    let angle = Angle {
        tilt,
        coupling,
        sine: angle.sin()?,
        cosine: angle.cos()?,
        at_the_start,
        far,
        walls,
    };
    Wave::new(axis, angle, &as_it_is).ok_or_else(unsolved)
}

impl Separable {
    /// Each level of the task, with no conditions.
    pub fn formulas(&self) -> Attempt<Vec<Scalar>> {
        if self.count() > MAX_LEVELS || self.modes().is_some_and(|modes| modes > MAX_MODES) {
            return Err(refusal(format!(
                "a sum over modes has the limits of {MAX_MODES} written terms and of {MAX_LEVELS} levels"
            )));
        }

        let index = |place: usize| Range::index_named(&format!("mode{place}"));
        let waves = self.waves_with(index)?;
        let (diagonal, data) = self.line(&waves)?;
        let loss = self.loss(&diagonal, &as_it_is).ok_or_else(unsolved)?;
        let levels =
            mode::levels(&self.terms(&diagonal, self.count())?, &loss, &data, self.count());

        let sum = |term: Scalar, (place, axis): (usize, &Axis)| {
            Range::new(index(place), Scalar::one(), &axis.size - Scalar::one()).sum(&term)
        };
        let summed = |level: Scalar| {
            Ok(self
                .across
                .iter()
                .enumerate()
                .rev()
                .try_fold(level * at_the_start(&waves), sum)?
                .unconditional())
        };
        Ok(self.finished(
            levels.ok_or_else(unsolved)?.into_iter().map(summed).collect::<Attempt<_>>()?,
        ))
    }

    /// The modes, and the recurrence that each leaves.
    pub fn explain(&self) -> Attempt<Vec<Section>> {
        let named = |place: usize| {
            Symbol::new(
                &["k", "j", "i"].get(place).map_or(format!("k{place}"), |own| (*own).to_owned()),
            )
        };
        let waves = self.waves_with(named)?;
        let u = |shift: i64| {
            Expression::Call(
                "u".to_owned(),
                vec![(Scalar::from(Symbol::new("n")) + Scalar::from(shift)).expression()],
            )
        };
        let at = |position: &Scalar| Expression::Call("u".to_owned(), vec![position.expression()]);
        let ([back, ahead], (diagonal, Data { gain, ends: [near, far] })) =
            (&self.along.chances, self.line(&waves)?);

        let left = Field::expression(&diagonal).multiple_of(u(0));
        let steps = [(back, -1), (ahead, 1)]
            .map(|(chance, shift)| Field::expression(chance).multiple_of(u(shift)));
        let right =
            Expression::sum(steps.into_iter().chain((!gain.is_zero()).then(|| gain.expression())));
        let equations = [
            [left, right],
            [at(&Scalar::zero()), near.expression()],
            [at(&self.along.size), far.expression()],
        ];
        Ok(vec![
            Section::new(
                "The modes across, at the start",
                waves.iter().map(|wave| Statement::Value(wave.at_the_start.expression())),
            ),
            Section::new(
                "What a step across multiplies them by",
                waves.iter().map(|wave| Statement::Value(wave.eigenvalue.expression())),
            ),
            Section::new(
                "The line that each leaves, for its coefficient u",
                equations.map(Statement::Equation),
            ),
        ])
    }

    fn waves_with(&self, index: impl Fn(usize) -> Symbol) -> Attempt<Vec<Wave<Scalar>>> {
        self.across
            .iter()
            .enumerate()
            .map(|(place, axis)| wave(axis, index(place), &self.task.discount))
            .collect()
    }

    /// The diagonal of the line that some `waves` leave, and what it earns.
    fn line(&self, waves: &[Wave<Scalar>]) -> Attempt<(Scalar, Data<Scalar>)> {
        self.diagonal_of(waves, &as_it_is).zip(self.data(waves, &as_it_is)).ok_or_else(unsolved)
    }

    /// The coefficient of `z^k` in `a` obeys its recurrence, taken k + 1 times.
    fn terms(&self, diagonal: &Scalar, count: usize) -> Attempt<Terms<Scalar>> {
        let Axis { size, start, chances: [back, ahead], .. } = &self.along;
        let step = Univariate::new(vec![diagonal / ahead, Scalar::one() / ahead]);
        let ratio = back / ahead;
        let mut first = vec![Univariate::zero(), Univariate::monomial(0)];
        for n in 2..2 * count {
            first.push(&(&step * &first[n - 1]) - &first[n - 2].scaled(&ratio));
        }

        let characteristic =
            Univariate::new(vec![ratio.clone(), -step.coefficient(0), Scalar::one()]);
        let sequence = |k: usize| {
            let terms = Vec::from_iter(first.iter().map(|series| series.coefficient(k)));
            Recurrent::new(&characteristic.pow(k + 1), &terms)
        };
        let at = |index: &Scalar| -> Attempt<Univariate<Scalar>> {
            Ok(Univariate::new(
                (0..count).map(|k| sequence(k).at(index)).collect::<Result<_, _>>()?,
            ))
        };
        Ok(Terms {
            behind: at(start)?,
            ahead: at(&(size - start))?.scaled(&ratio.pow(start)?),
            whole: at(size)?,
        })
    }
}
