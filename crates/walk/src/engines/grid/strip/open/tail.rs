//! An endless stretch of bulk, and where its phases drift in the long run.
//!
//! Its columns are taken in blocks as long as the longest step, so that a step changes the block by at most
//! one. That is a quasi-birth-and-death process (Neuts, 1981). Block 0 is the edge of the core.

use std::cmp::Ordering;
use std::collections::{BTreeMap, BTreeSet};

use num_traits::One;
use walkform_core::Scalar;

use super::matrix::Matrix;
use crate::engines::grid::echelon::Number;
use crate::engines::grid::refusal::{Attempt, refusal};
use crate::engines::grid::strip::rule::{Column, Rule, Site};

#[derive(Clone)]
pub(super) struct Tail {
    /// 1 if it runs upwards, and -1 if downwards.
    pub side: i64,
    /// Its innermost column.
    pub first: i64,
    /// The columns in a block.
    pub span: i64,
    /// Only those of the phases that occur in it.
    pub rules: Column,
    /// For each phase in a class that is never left, the sign of its drift outwards.
    pub drifts: Vec<Option<Ordering>>,
}

impl Tail {
    pub fn new(side: i64, first: i64, span: i64, rules: Column) -> Attempt<Self> {
        let mut tail = Self { side, first, span, drifts: vec![None; rules.len()], rules };
        let onwards = Vec::from_iter((0..tail.rules.len()).map(|phase| tail.heights_from(phase)));
        for (phase, class) in onwards.iter().enumerate() {
            let is_kept = |own: &usize| {
                onwards[*own].contains_key(&phase)
                    && tail.rules[*own].as_ref().is_some_and(|rule| rule.exits.is_empty())
            };
            if tail.drifts[phase].is_none() && class.keys().all(is_kept) {
                let drift = tail.drift(class)?;
                class.keys().for_each(|&own| tail.drifts[own] = Some(drift));
            }
        }
        Ok(tail)
    }

    /// The phases that one leads to, each with the height of some path to it.
    fn heights_from(&self, phase: usize) -> BTreeMap<usize, i64> {
        let (mut heights, mut pending) = (BTreeMap::from([(phase, 0)]), vec![phase]);
        while let Some(from) = pending.pop() {
            for (height, to) in Vec::from_iter(
                self.rules[from].iter().flat_map(|rule| rule.targets(heights[&from])),
            ) {
                heights.entry(to).or_insert_with(|| {
                    pending.push(to);
                    height
                });
            }
        }
        heights
    }

    /// The mean step in a closed `class` of phases, by their stationary law.
    fn drift(&self, class: &BTreeMap<usize, i64>) -> Attempt<Ordering> {
        let rules = Vec::from_iter(class.keys().filter_map(|&own| self.rules[own].as_ref()));
        let keeps_its_height = |(rule, height): (&&Rule, &i64)| {
            rule.targets(*height).all(|(own, to)| class[&to] == own)
        };
        if rules.iter().zip(class.values()).all(keeps_its_height) {
            return Err(refusal("it can be trapped within a few columns"));
        }
        let phases = Vec::from_iter(class.keys().copied());
        let flow = |rule: &Rule, to: Option<usize>| -> Scalar {
            rule.steps
                .iter()
                .filter(|step| to.is_none_or(|own| own == step.phase))
                .map(|step| step.chance.clone())
                .sum()
        };
        let balance = Matrix::square(phases.len(), |to, from| match to {
            0 => Scalar::one(),
            _ if to == from => flow(rules[from], Some(phases[to])) - flow(rules[from], None),
            _ => flow(rules[from], Some(phases[to])),
        });
        let right = Vec::from_iter((0..phases.len()).map(|own| Scalar::from(i64::from(own == 0))));
        let shares = balance.solve(&right).expect("a closed class has one stationary law");
        let steps = rules.iter().zip(&shares).flat_map(|(rule, share)| {
            rule.steps
                .iter()
                .map(move |step| share * &step.chance * Scalar::from(step.shift * self.side))
        });
        Ok(steps.sum::<Scalar>().sign()?)
    }

    pub fn has_drift(&self, drift: Ordering) -> bool {
        self.drifts.contains(&Some(drift))
    }

    /// The sites in a block.
    pub fn size(&self) -> usize {
        self.span as usize * self.rules.len()
    }

    /// The block of a `site`, and its place in that.
    pub fn locate(&self, (column, phase): Site) -> (i64, usize) {
        let distance = (column - self.first) * self.side;
        (
            distance.div_euclid(self.span) + 1,
            distance.rem_euclid(self.span) as usize * self.rules.len() + phase,
        )
    }

    pub fn site(&self, block: i64, place: usize) -> Site {
        let distance = (block - 1) * self.span + (place / self.rules.len()) as i64;
        (self.first + distance * self.side, place % self.rules.len())
    }

    pub fn rule(&self, place: usize) -> Option<&Rule> {
        self.rules[place % self.rules.len()].as_ref()
    }

    /// The chances of a step to the block before, within a block, and to the next.
    pub fn steps<R: Number>(&self, number: &impl Fn(&Scalar) -> R) -> [Matrix<R>; 3] {
        let mut matrices = [(); 3].map(|()| Matrix::square(self.size(), |_, _| R::zero()));
        for from in 0..self.size() {
            let Some(rule) = self.rule(from) else { continue };
            for (step, target) in rule.steps.iter().zip(rule.targets(self.site(1, from).0)) {
                let (block, to) = self.locate(target);
                matrices[block as usize].0[from][to] = number(&(&step.chance / &rule.total));
            }
        }
        matrices
    }

    /// The places where a step to the block before can land.
    pub fn landings(&self) -> BTreeSet<usize> {
        let targets = |from: usize| {
            self.rule(from).into_iter().flat_map(move |rule| rule.targets(self.site(1, from).0))
        };
        let located = (0..self.size()).flat_map(targets).map(|target| self.locate(target));
        located.filter(|own| own.0 == 0).map(|own| own.1).collect()
    }
}
