//! The sum over the modes, as a formula in the sizes and the start.

use num_traits::{One, Zero};
use walkform_core::{Expression, Field, Range, Recurrent, Scalar, Symbol, Univariate};

use super::mode::{self, Data, Terms};
use super::{Axis, Separable};
use crate::engines::grid::refusal::{Attempt, refusal};
use crate::explanation::{Section, Statement};

/// With numbers for its sizes, a formula has a term for each mode.
const MAX_MODES: i64 = 500;

/// The length of a formula grows quickly with the levels.
const MAX_LEVELS: usize = 4;

/// The mode of one axis, in terms of its index.
struct Wave {
    range: Range,
    /// What a step across multiplies it by.
    eigenvalue: Scalar,
    at_the_start: Scalar,
    /// Its coefficient in the function that is 1 everywhere.
    in_one: Scalar,
    /// Its coefficient in what the steps to the two walls earn.
    in_the_worth: Scalar,
}

impl Wave {
    fn new(axis: &Axis, index: Symbol, discount: &Scalar) -> Attempt<Self> {
        let ([down, up], two) = (&axis.chances, Scalar::from(2));
        let tilt = (down / up).unconditional_sqrt()?;
        let coupling = (up / discount * (down / discount)).unconditional_sqrt()? * discount;

        let k = Scalar::from(index.clone());
        let angle = Scalar::pi() * &k / &axis.size;
        let (sine, cosine) = (angle.sin()?, angle.cos()?);
        let far = Scalar::from(-1).pow(&k)? * tilt.pow(&-&axis.size)?;
        // With no drift `1 - far` is 2 or 0. As a sine it stays one factor, and the formula is half as long.
        let walls = match tilt.is_one() {
            true => &two * (Scalar::pi() * &k / &two).sin()?.pow(&two)?,
            false => Scalar::one() - &far,
        };
        let scale = &two * sine / &axis.size;
        Ok(Self {
            range: Range::new(index, Scalar::one(), &axis.size - Scalar::one()),
            eigenvalue: &two * &coupling * &cosine,
            at_the_start: tilt.pow(&axis.start)? * (angle * &axis.start).sin()?,
            in_one: &scale * walls / (&tilt + Scalar::one() / &tilt - two * cosine),
            in_the_worth: scale * coupling * (&axis.worth[0] - far * &axis.worth[1]),
        })
    }
}

impl Separable {
    /// Each level of the task, with no conditions.
    pub fn formulas(&self) -> Attempt<Vec<Scalar>> {
        let count = self.task.depth + 1 - self.task.first_unknown();
        if count > MAX_LEVELS || self.modes().is_some_and(|modes| modes > MAX_MODES) {
            return Err(refusal(format!(
                "a sum over modes has the limits of {MAX_MODES} written terms and of {MAX_LEVELS} levels"
            )));
        }

        let waves = self.waves()?;
        let diagonal = self.diagonal_of(&waves);
        let loss = &diagonal - &self.along.chances[0] - &self.along.chances[1];
        let levels = mode::levels(&self.terms(&diagonal, count)?, &loss, &self.data(&waves), count);

        let at_the_start: Scalar = waves.iter().map(|wave| wave.at_the_start.clone()).product();
        let mut sums = vec![Scalar::one(); self.task.first_unknown()];
        for (place, level) in
            levels.ok_or_else(|| refusal("a mode has no solution"))?.into_iter().enumerate()
        {
            let sum = waves
                .iter()
                .rev()
                .try_fold(level * &at_the_start, |term, wave| wave.range.sum(&term))?;
            let is_rewarded = self.task.first_unknown() + place > 0;
            sums.push(if is_rewarded {
                sum.unconditional() * &self.reward
            } else {
                sum.unconditional()
            });
        }
        Ok(sums)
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
        let ([back, ahead], Data { gain, ends: [near, far] }) =
            (&self.along.chances, self.data(&waves));

        let left = Field::expression(&self.diagonal_of(&waves)).multiple_of(u(0));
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

    fn waves(&self) -> Attempt<Vec<Wave>> {
        self.waves_with(|place| Range::index_named(&format!("mode{place}")))
    }

    fn waves_with(&self, index: impl Fn(usize) -> Symbol) -> Attempt<Vec<Wave>> {
        let wave = |(place, axis)| Wave::new(axis, index(place), &self.task.discount);
        self.across.iter().enumerate().map(wave).collect()
    }

    fn diagonal_of(&self, waves: &[Wave]) -> Scalar {
        waves.iter().fold(self.diagonal.clone(), |all, wave| all - &wave.eigenvalue)
    }

    fn data(&self, waves: &[Wave]) -> Data<Scalar> {
        let in_one: Scalar = waves.iter().map(|wave| wave.in_one.clone()).product();
        if self.task.worth.is_none() {
            return Data { gain: in_one, ends: [Scalar::zero(), Scalar::zero()] };
        }
        let from_the_walls = |axis: usize| -> Scalar {
            let factor = |(own, wave): (usize, &Wave)| {
                if own == axis { wave.in_the_worth.clone() } else { wave.in_one.clone() }
            };
            waves.iter().enumerate().map(factor).product()
        };
        let ends = self.along.worth.each_ref().map(|worth| worth * &in_one);
        Data { gain: (0..waves.len()).map(from_the_walls).sum(), ends }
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
