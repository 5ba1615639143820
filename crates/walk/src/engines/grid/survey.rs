//! The rules of a walk, followed in all the states of a cell at once.
//!
//! A comparison of linear terms that the cell leaves undecided cuts it in two, and the work begins again in
//! each half. So a survey finds what the rules compute, however they are written. It costs one evaluation
//! for each cut and for each cell, and is given up after a fixed number of those.

use std::cell::RefCell;
use std::collections::BTreeSet;
use std::ops::Bound;

use num_traits::{One, Zero};
use walkform_core::{Conditions, Scalar, Symbol};

use super::cell::{Cell, Inequality};
use super::refusal::{Attempt, refusal};
use super::task::Task;
use crate::model::{
    Clock, Function, Interpretation, Operation, Place, Stepper, SymbolicMove, Term,
};
use crate::walk::Walk;

const MAX_EVALUATIONS: usize = 30_000;

/// The most inequalities in a cell.
const MAX_CUTS: usize = 64;

pub(super) struct Survey {
    pub walk: Walk,
    /// Symbols for the coordinates, which no script can name.
    pub coordinates: Vec<Symbol>,
    /// The symbols of the ranges, the boundaries and the start, which stand for integers.
    pub sizes: BTreeSet<Symbol>,
    notes: RefCell<Notes>,
}

#[derive(Default)]
struct Notes {
    evaluations: usize,
    /// Where the walk has just the moves that were found.
    conditions: Conditions,
    positives: Vec<Scalar>,
}

/// One cell. Each method gives `None` if the cell leaves the matter undecided.
pub(super) struct Probe<'a> {
    survey: &'a Survey,
    cell: &'a Cell,
    /// What would help to decide it.
    cut: RefCell<Option<Inequality>>,
}

/// What happens in a state that is inside.
#[derive(Clone, PartialEq)]
pub(super) struct Moves {
    /// Their targets differ.
    pub links: Vec<Link>,
    /// What their chances sum to, which is 1 unless they are rates.
    pub total: Scalar,
    pub reward: Scalar,
}

#[derive(Clone, PartialEq)]
pub(super) struct Link {
    pub rule: usize,
    pub chance: Scalar,
    pub target: Vec<Scalar>,
    /// The outcome, if the move itself stops the walk.
    pub stop: Option<usize>,
}

/// What a move finds where it leads.
#[derive(Clone, PartialEq)]
pub(super) enum Landing {
    Inside,
    Exit { outcome: usize, worth: Scalar },
    Unclaimed,
}

struct InState<'a> {
    probe: &'a Probe<'a>,
    state: &'a [Scalar],
}

struct Undecided;

impl Survey {
    pub fn new(walk: &Walk, start: &[Scalar]) -> Self {
        let mut sizes = walk.rules.definition.size_symbols();
        sizes.extend(start.iter().flat_map(Scalar::symbols));
        let coordinates =
            walk.coordinates().into_iter().map(|name| Symbol::new(&format!("{name}'")));
        Self {
            walk: walk.clone(),
            coordinates: coordinates.collect(),
            sizes,
            notes: RefCell::default(),
        }
    }

    /// The state whose coordinates are all symbols.
    pub fn anywhere(&self) -> Vec<Scalar> {
        self.coordinates.iter().cloned().map(Scalar::from).collect()
    }

    pub fn varies(&self, value: &Scalar) -> bool {
        value.symbols().iter().any(|own| self.coordinates.contains(own))
    }

    /// A value that rests on the moves that have been surveyed, and on some more `conditions`.
    pub fn qualified(&self, value: Scalar, conditions: &Conditions) -> Scalar {
        let whole = self.sizes.iter().map(|own| Conditions::whole(&own.clone().into()));
        let all =
            whole.fold(self.notes.borrow().conditions.and(conditions), |all, own| all.and(&own));
        self.assumed(value).provided(&all)
    }

    /// A value, knowing that the chances are positive.
    pub fn assumed(&self, value: Scalar) -> Scalar {
        value.assuming_positive(&self.notes.borrow().positives)
    }

    /// The parts of a `cell`, in each of which `work` has one result.
    pub fn partition<T: PartialEq>(
        &self,
        cell: &Cell,
        work: &impl Fn(&Probe) -> Attempt<Option<T>>,
    ) -> Attempt<Vec<(Cell, T)>> {
        self.count_an_evaluation(cell)?;
        let probe = Probe { survey: self, cell, cut: RefCell::default() };
        if let Some(result) = work(&probe)? {
            return Ok(vec![(cell.clone(), result)]);
        }

        let cut = probe.cut.take();
        let cut =
            cut.ok_or_else(|| refusal("its rules are more than comparisons of linear terms"))?;
        let mut parts = self.partition(&cell.and([cut.clone()]), work)?;
        parts.extend(self.partition(&cell.and([cut.negated()]), work)?);
        if parts.iter().all(|part| part.1 == parts[0].1) {
            return Ok(vec![(cell.clone(), parts.swap_remove(0).1)]);
        }
        Ok(parts)
    }

    /// The result of `work`, which must be the same in the whole `cell`.
    pub fn throughout<T: PartialEq>(
        &self,
        cell: &Cell,
        work: &impl Fn(&Probe) -> Attempt<Option<T>>,
    ) -> Attempt<T> {
        let mut parts = self.partition(cell, work)?;
        let only = parts.pop().filter(|_| parts.is_empty());
        Ok(only.ok_or_else(|| refusal("its rules depend on how large the symbols are"))?.1)
    }

    /// The cells of the states inside. Any that make up one cell together are joined.
    pub fn inside(&self) -> Attempt<Vec<Cell>> {
        let state = self.anywhere();
        let parts = self.partition(&Cell::default(), &|probe| Ok(probe.is_inside(&state)))?;
        let mut cells: Vec<Cell> = Vec::new();
        for (mut cell, _) in parts.into_iter().filter(|part| part.1) {
            while let Some((place, union)) =
                (0..cells.len()).find_map(|own| Some((own, cells[own].joined(&cell)?)))
            {
                cells.remove(place);
                cell = union;
            }
            cells.push(cell.pruned());
        }
        Ok(cells)
    }

    /// A key by which the cell of the `sizes` that a user is likely to mean comes first: they can be
    /// positive, and are bound by few equations.
    pub fn oddness(&self, sizes: &Cell) -> (bool, usize) {
        let positive =
            |own: &Symbol| Inequality::not_negative(&(Scalar::from(own.clone()) - Scalar::one()));
        (sizes.and(self.sizes.iter().filter_map(positive)).is_empty(), sizes.equations().count())
    }

    fn count_an_evaluation(&self, cell: &Cell) -> Attempt<()> {
        let mut notes = self.notes.borrow_mut();
        notes.evaluations += 1;
        self.walk.options().monitor.report("surveying", notes.evaluations, None)?;
        if notes.evaluations > MAX_EVALUATIONS || cell.inequalities().len() > MAX_CUTS {
            return Err(refusal("its rules have too many cases"));
        }
        Ok(())
    }
}

impl Probe<'_> {
    fn is_not_negative(&self, value: &Scalar) -> Option<bool> {
        let inequality = Inequality::not_negative(value)?;
        let is_integer =
            |own: &Symbol| self.survey.coordinates.contains(own) || self.survey.sizes.contains(own);
        inequality.slopes.keys().all(is_integer).then_some(())?;

        if self.cell.implies(&inequality) {
            return Some(true);
        }
        if self.cell.implies(&inequality.negated()) {
            return Some(false);
        }
        self.cut.borrow_mut().get_or_insert(inequality);
        None
    }

    fn compare(&self, comparison: Operation, a: &Scalar, b: &Scalar) -> Option<bool> {
        let difference = a - b;
        if difference.symbols().is_empty() {
            return Some(!comparison.apply_in_a_state(a, b).ok()?.is_zero());
        }
        Some(match comparison {
            Operation::Less => !self.is_not_negative(&difference)?,
            Operation::AtMost => self.is_not_negative(&-difference)?,
            _ => self.is_not_negative(&difference)? && self.is_not_negative(&-difference)?,
        })
    }

    pub fn value(&self, term: &Term, state: &[Scalar]) -> Option<Scalar> {
        term.evaluate(&InState { probe: self, state }).ok()
    }

    pub fn is_in_the_ranges(&self, state: &[Scalar]) -> Option<bool> {
        for (axis, range) in self.survey.walk.rules.definition.coordinates.iter().enumerate() {
            for (bound, is_low) in [(&range.low, true), (&range.high, false)] {
                let (comparison, end) = match bound {
                    Bound::Unbounded => continue,
                    Bound::Excluded(end) => (Operation::Less, self.value(end, &state[..axis])?),
                    Bound::Included(end) => (Operation::AtMost, self.value(end, &state[..axis])?),
                };
                let [a, b] = if is_low { [&end, &state[axis]] } else { [&state[axis], &end] };
                if !self.compare(comparison, a, b)? {
                    return Some(false);
                }
            }
        }
        Some(true)
    }

    pub fn place(&self, state: &[Scalar]) -> Option<Place> {
        let definition = &self.survey.walk.rules.definition;
        for (line, condition) in definition.conditions() {
            if (InState { probe: self, state }).holds(condition).ok()? {
                return Some(Place::Boundary(line));
            }
        }
        Some(if self.is_in_the_ranges(state)? { Place::Inside } else { definition.outside() })
    }

    /// The ranges go first, since that spares the cuts outside them.
    pub fn is_inside(&self, state: &[Scalar]) -> Option<bool> {
        Some(self.is_in_the_ranges(state)? && self.place(state)? == Place::Inside)
    }

    pub fn moves(&self, state: &[Scalar], task: &Task) -> Attempt<Option<Moves>> {
        let rules = &self.survey.walk.rules;
        let mut stepper = Stepper::new(&rules.definition);
        let found = stepper.enter_symbolically(state, |term| self.value(term, state))?;
        let (Ok(found), Some(reward)) = (found, self.value(&task.reward, state)) else {
            return Ok(None);
        };
        if found.iter().any(|one| self.survey.varies(&one.written)) {
            return Err(refusal("its probabilities depend on the state"));
        }

        let mut links: Vec<Link> = Vec::new();
        for SymbolicMove { rule, target, stop, probability, .. } in found {
            let stop = stop
                .and_then(|name| rules.outcomes.iter().position(|own| *own == Symbol::new(&name)));
            match links.iter_mut().find(|own| own.target == target && own.stop == stop) {
                Some(same) => same.chance = &same.chance + probability,
                None => links.push(Link { rule, chance: probability, target, stop }),
            }
        }
        let total = match rules.definition.clock {
            Clock::Steps => Scalar::one(),
            Clock::Time => links.iter().map(|link| link.chance.clone()).sum(),
        };

        let mut notes = self.survey.notes.borrow_mut();
        notes.conditions = notes.conditions.and(&stepper.conditions);
        stepper.positives.retain(|own| !notes.positives.contains(own));
        notes.positives.extend(stepper.positives);
        Ok(Some(Moves { links, total, reward }))
    }

    pub fn landing(&self, link: &Link, task: &Task) -> Option<Landing> {
        let outcome = match link.stop {
            Some(outcome) => outcome,
            None => match self.place(&link.target)? {
                Place::Inside => return Some(Landing::Inside),
                Place::Unclaimed => return Some(Landing::Unclaimed),
                Place::Boundary(line) => self.survey.walk.rules.outcome_of_line[line],
            },
        };
        let worth = match &task.worth {
            Some(terms) => self.value(&terms[outcome], &link.target)?,
            None => Scalar::one(),
        };
        Some(Landing::Exit { outcome, worth })
    }
}

impl Interpretation for InState<'_> {
    type Value = Scalar;
    type Failure = Undecided;

    fn constant(&self, value: &Scalar) -> Result<Scalar, Undecided> {
        Ok(value.clone())
    }

    fn coordinate(&self, axis: usize) -> Result<Scalar, Undecided> {
        self.state.get(axis).cloned().ok_or(Undecided)
    }

    fn apply(&self, operation: Operation, a: Scalar, b: Scalar) -> Result<Scalar, Undecided> {
        let holds = |comparison: Operation| self.probe.compare(comparison, &a, &b).ok_or(Undecided);
        match operation {
            _ if operation.is_comparison() => Ok(i64::from(holds(operation)?).into()),
            Operation::Min => Ok(if holds(Operation::AtMost)? { a } else { b }),
            Operation::Max => Ok(if holds(Operation::Less)? { b } else { a }),
            _ => operation.apply(&a, &b).map_err(|_| Undecided),
        }
    }

    fn call(&self, function: &Function) -> Result<Scalar, Undecided> {
        let known = Vec::from_iter(self.state.iter().map(Scalar::to_i64));
        match known
            .iter()
            .copied()
            .collect::<Option<Vec<i64>>>()
            .map(|own| (function.in_state)(&own))
        {
            Some(Ok(value)) => Ok(value),
            _ => (function.in_part)(&known).ok_or(Undecided)?.evaluate(self),
        }
    }

    fn holds(&self, condition: &Term) -> Result<bool, Undecided> {
        let value = condition.evaluate(self)?;
        Ok(!self.probe.compare(Operation::Equal, &value, &Scalar::zero()).ok_or(Undecided)?)
    }
}
