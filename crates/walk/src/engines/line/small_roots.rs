//! The levels on a half-line, from the factor of its Wiener–Hopf factorisation, over any domain.
//!
//! With the ladder heights `g` and the longest step down `A`, `U(z) = z^A - g[0] z^(A-1) - …` has
//! just the roots that an answer is made of. So `U(E)` takes an exit probability to zero, and each
//! sum along the path needs one more factor `U(E)`. Level k costs a dense solve of order k A. A
//! discount only scales the probabilities, as if the walk could also be killed.

use walkform_core::{Domain, Univariate};
use walkform_recurrence::{Monitor, bareiss};

pub(super) struct SmallRoots<R> {
    steps: Vec<(i64, R)>,
    /// `U`
    factor: Univariate<R>,
}

/// A function of the position that a monic polynomial in the shift takes to zero.
pub(super) struct Annihilated<R> {
    pub annihilator: Univariate<R>,
    /// As many values as its degree, from the lowest exit up.
    pub first: Vec<R>,
}

impl<R: Domain + From<i64> + Send + Sync> SmallRoots<R> {
    pub fn new(steps: Vec<(i64, R)>, heights: Vec<R>) -> Self {
        let lower = heights.into_iter().rev().map(|g| -g);
        Self { steps, factor: Univariate::new(lower.chain([R::one()]).collect()) }
    }

    fn exits(&self) -> usize {
        self.factor.coefficients().len() - 1
    }

    /// The mean of the `values` at the exits, after so many `sums` along the path. The first of those is
    /// weighted by the `reward`, a polynomial in the position.
    pub fn level(
        &self,
        values: Vec<R>,
        reward: &Univariate<R>,
        sums: usize,
    ) -> Option<Annihilated<R>> {
        let mean = Annihilated { annihilator: self.factor.clone(), first: values };
        let gain = if sums == 0 { mean } else { self.rewarded(&mean, reward) };
        (0..sums).try_fold(gain, |gain, _| self.sum_along_path(&gain))
    }

    /// Each degree of the reward needs the annihilator once more.
    fn rewarded(&self, mean: &Annihilated<R>, reward: &Univariate<R>) -> Annihilated<R> {
        let copies = reward.coefficients().len();
        let positions = (1 - self.exits() as i64..).take(copies * self.exits());
        let first = positions.map(|y| self.value(mean, y).times(&reward.at(&y.into()))).collect();
        Annihilated { annihilator: mean.annihilator.pow(copies), first }
    }

    /// The value at a `position`, as a combination of the first values.
    fn combination(&self, annihilator: &Univariate<R>, position: i64) -> Univariate<R> {
        annihilator.companion_power((position as u64).wrapping_add(self.exits() as u64 - 1))
    }

    fn value(&self, function: &Annihilated<R>, position: i64) -> R {
        self.combination(&function.annihilator, position).dot(&function.first)
    }

    /// The function that is 0 at the exits and has this `gain` at each step. Its equations at the
    /// first positions settle its first values.
    fn sum_along_path(&self, gain: &Annihilated<R>) -> Option<Annihilated<R>> {
        let annihilator = &gain.annihilator * &self.factor;
        let (exits, unknowns) = (self.exits(), gain.first.len());
        let equation = |y: i64| {
            let mut left = self.combination(&annihilator, y);
            for (step, p) in &self.steps {
                left = &left - &self.combination(&annihilator, y + step).scaled(p);
            }
            let coefficients = (exits..exits + unknowns).map(|place| left.coefficient(place));
            coefficients.chain([self.value(gain, y)]).collect()
        };
        let rows = (1..=unknowns as i64).map(equation).collect();
        let cramer = bareiss::solve(rows, &Monitor::default()).ok()?;

        let mut first = vec![R::zero(); exits];
        for numerator in &cramer.numerators {
            first.push(numerator.divided_by(&cramer.determinant)?);
        }
        Some(Annihilated { annihilator, first })
    }
}
