//! The levels of a task on an open strip.

use std::cmp::Ordering;

use num_traits::One;
use walkform_core::{Scalar, Univariate};

use super::censored::{Censored, Trend, Values};
use super::frame::{Frame, polynomial};
use super::tail::Tail;
use crate::engines::grid::echelon::Number;
use crate::engines::grid::refusal::{Attempt, refusal};
use crate::engines::grid::strip::rule::{Rule, Site};
use crate::engines::grid::task::Task;

/// The most that the order of the recurrence of a gain may be.
const MAX_ORDER: usize = 400;

/// What is needed of a task, once its rules are known.
#[derive(Clone)]
pub(super) struct Levels {
    first_unknown: usize,
    depth: usize,
    is_discounted: bool,
    traps: Vec<Site>,
}

/// What multiplies the level before in the gain of a `level`, as a polynomial in the column.
fn factor(level: usize, rule: &Rule) -> Univariate<Scalar> {
    let own = match level {
        0 => rule.earning(),
        1 => rule.reward.clone(),
        _ => Scalar::one(),
    };
    polynomial(&(own / &rule.total))
}

/// How often the factors of a `level` repeat the annihilator of the one before.
fn copies(level: usize, tail: &Tail) -> usize {
    tail.rules
        .iter()
        .flatten()
        .map(|rule| factor(level, rule).coefficients().len())
        .max()
        .unwrap_or(0)
}

/// Whether the gain of a `level` is zero in every phase that does not drift inwards.
fn is_fleeting(level: usize, tail: &Tail) -> bool {
    let mut lasting =
        tail.rules.iter().zip(&tail.drifts).filter(|own| own.1.is_some_and(Ordering::is_ge));
    lasting.all(|(rule, _)| rule.iter().all(|rule| factor(level, rule).is_zero()))
}

impl Levels {
    /// It is refused unless every sum along the path is known to converge.
    pub fn new(frame: &Frame, task: &Task, traps: Vec<Site>) -> Attempt<Self> {
        let is_discounted = !task.discount.is_one();
        let traps = if is_discounted { Vec::new() } else { traps };
        let levels =
            Self { first_unknown: task.first_unknown(), depth: task.depth, is_discounted, traps };
        for tail in &frame.tails {
            // With no way to stop in a tail that drifts outwards, level 0 falls geometrically along it.
            let fades = task.worth.is_some()
                && copies(0, tail) == 0
                && tail.drifts.iter().flatten().all(|own| own.is_gt());
            if !is_discounted && !fades && !(1..=task.depth).all(|level| is_fleeting(level, tail)) {
                return Err(refusal("a sum along its path is not known to converge"));
            }
            if levels.order(tail) > MAX_ORDER {
                return Err(refusal(format!(
                    "its recurrence passes the limit of {MAX_ORDER} on the order"
                )));
            }
        }
        Ok(levels)
    }

    /// How many are unknown.
    pub fn count(&self) -> usize {
        self.depth + 1 - self.first_unknown
    }

    /// That of a recurrence which every level obeys, from block to block of a `tail`.
    pub fn order(&self, tail: &Tail) -> usize {
        let next = |order: usize, level: usize| {
            order.saturating_mul(copies(level, tail)).saturating_add(tail.landings().len())
        };
        (self.first_unknown..=self.depth)
            .scan(1, |order, level| {
                *order = next(*order, level);
                Some(*order)
            })
            .max()
            .unwrap_or(1)
    }

    /// For each unknown level, the trend of its gain in each tail.
    fn trends<R: Number>(&self, censored: &Censored<R>) -> Option<Vec<Vec<Trend<R>>>> {
        let mut trends = Vec::from_iter((self.first_unknown..=self.depth).map(|_| Vec::new()));
        for own in &censored.excursions {
            let descents =
                if trends.len() > 1 { own.annihilator()? } else { Univariate::monomial(0) };
            let mut before = Univariate::new(vec![-R::one(), R::one()]);
            for (level, trends) in (self.first_unknown..).zip(&mut trends) {
                let annihilator = before.pow(copies(level, own.tail));
                before = &annihilator * &descents;
                trends.push(Trend {
                    annihilator,
                    is_fleeting: !self.is_discounted && is_fleeting(level, own.tail),
                });
            }
        }
        Some(trends)
    }

    /// What the only unknown level earns until the core is reached again.
    pub fn earned<R: Number>(&self, censored: &Censored<R>) -> Option<Values<R>> {
        let gain = |site: Site, rule: &Rule| {
            (censored.number)(&factor(self.depth, rule).at(&site.0.into()))
        };
        censored.earned(gain, self.trends(censored)?.first()?, 1)
    }

    /// Each unknown level at these `sites`.
    pub fn at<R: Number>(&self, censored: &Censored<R>, sites: &[Site]) -> Option<Vec<Vec<R>>> {
        let trends = self.trends(censored)?;
        let degree = |own: &Vec<Trend<R>>| {
            own.iter().filter_map(|trend| trend.annihilator.degree()).max().unwrap_or(0)
        };
        let height =
            sites.iter().map(|&site| censored.frame.height(site)).fold(1, i64::max) as usize;
        let (mut before, mut found) = (None::<Values<R>>, Vec::new());
        for (place, level) in (self.first_unknown..=self.depth).enumerate() {
            let gain = |site: Site, rule: &Rule| {
                let own = (censored.number)(&factor(level, rule).at(&site.0.into()));
                before
                    .as_ref()
                    .map_or(own.clone(), |values| own.times(&censored.value(values, site)))
            };
            let count = height + trends[place + 1..].iter().map(degree).sum::<usize>();
            let values =
                censored.accumulated(censored.earned(gain, &trends[place], count)?, &self.traps)?;
            found.push(sites.iter().map(|&site| censored.value(&values, site)).collect());
            before = Some(values);
        }
        Some(found)
    }
}
