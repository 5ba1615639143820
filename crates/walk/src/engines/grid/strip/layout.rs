//! Finding a strip in a walk: its long axis, its phases, and the columns where its rules change.
//!
//! It costs one survey along the axis for each phase.

use indexmap::IndexSet;
use num_traits::{One, Zero};
use walkform_core::{Scalar, Symbol};

use super::rule::{Column, Exit, Rule, Step, column};
use crate::engines::grid::cell::{Cell, Inequality};
use crate::engines::grid::derivation::{Names, recurrence};
use crate::engines::grid::refusal::{Attempt, Failure, refusal};
use crate::engines::grid::survey::{Landing, Moves, Probe, Survey};
use crate::engines::grid::task::Task;
use crate::explanation::Statement;

pub(super) const MAX_PHASES: usize = 64;
const MAX_STEP: i64 = 64;

pub(super) struct Layout<'a> {
    pub survey: &'a Survey,
    pub task: &'a Task,
    pub axis: usize,
    /// Each is a state with 0 on the axis. That of the start is first.
    pub phases: IndexSet<Vec<i64>>,
    /// Each column whose rules may differ from those of the one before.
    pub cuts: Vec<Scalar>,
}

/// The moves of a state that is inside, and what each finds.
type Found = Option<(Moves, Vec<Landing>)>;

/// What `work` gives for the first axis that it does not refuse.
pub(super) fn along_some_axis<T>(
    survey: &Survey,
    work: impl Fn(usize) -> Attempt<T>,
) -> Attempt<T> {
    let axes =
        (0..survey.coordinates.len()).filter(|&axis| survey.walk.space().alphabet(axis).is_none());
    let mut why = NO_STRIP.to_owned();
    for axis in axes {
        match work(axis) {
            // The first axis along which it is a strip says best what is amiss.
            Err(Failure::Refusal(own)) if why == NO_STRIP => why = own,
            Err(Failure::Refusal(_)) => {}
            settled => return settled,
        }
    }
    Err(refusal(why))
}

const NO_STRIP: &str = "it is no strip, in which all coordinates but one have a few fixed values";

pub(super) fn no_strip() -> Failure {
    refusal(NO_STRIP)
}

/// The phase of a `state`, if its other coordinates are numbers.
pub(super) fn phase_of(state: &[Scalar], axis: usize) -> Attempt<Vec<i64>> {
    let coordinate =
        |(own, value): (usize, &Scalar)| if own == axis { Some(0) } else { value.to_i64() };
    state.iter().enumerate().map(coordinate).collect::<Option<_>>().ok_or_else(no_strip)
}

impl<'a> Layout<'a> {
    pub fn from_the_start(survey: &'a Survey, task: &'a Task, start: &[Scalar]) -> Attempt<Self> {
        along_some_axis(survey, |axis| {
            Self::new(survey, task, axis, [phase_of(start, axis)?].into())
        })
    }

    /// With all the phases that these lead to.
    pub fn new(
        survey: &'a Survey,
        task: &'a Task,
        axis: usize,
        phases: IndexSet<Vec<i64>>,
    ) -> Attempt<Self> {
        let mut layout = Self { survey, task, axis, phases, cuts: Vec::new() };
        let mut phase = 0;
        while phase < layout.width() {
            if layout.width() > MAX_PHASES {
                return Err(no_strip());
            }
            let state = layout.state(&layout.x().into(), phase);
            for (cell, found) in
                survey.partition(&Cell::default(), &|probe| layout.find(probe, &state))?
            {
                layout.add_cuts(&cell)?;
                let links =
                    found.iter().flat_map(|(moves, landings)| moves.links.iter().zip(landings));
                for (link, _) in links.filter(|own| *own.1 == Landing::Inside) {
                    layout.phases.insert(phase_of(&link.target, axis)?);
                }
            }
            phase += 1;
        }
        Ok(layout)
    }

    fn add_cuts(&mut self, cell: &Cell) -> Attempt<()> {
        let x = Scalar::from(self.x());
        for inequality in cell.inequalities() {
            let cut = match inequality.slope(&self.x()) {
                1 => &x - inequality.value(),
                -1 => &x + inequality.value() + Scalar::one(),
                _ => return Err(no_strip()),
            };
            if !self.cuts.contains(&cut) {
                self.cuts.push(cut);
            }
        }
        Ok(())
    }

    fn x(&self) -> Symbol {
        self.survey.coordinates[self.axis].clone()
    }

    pub fn width(&self) -> usize {
        self.phases.len()
    }

    /// The state that has this `phase`, and `x` on the axis.
    pub fn state(&self, x: &Scalar, phase: usize) -> Vec<Scalar> {
        let mut state = Vec::from_iter(self.phases[phase].iter().map(|&own| Scalar::from(own)));
        state[self.axis] = x.clone();
        state
    }

    fn find(&self, probe: &Probe, state: &[Scalar]) -> Attempt<Option<Found>> {
        match probe.is_inside(state) {
            Some(true) => {}
            outside => return Ok(outside.map(|_| None)),
        }
        let Some(moves) = probe.moves(state, self.task)? else { return Ok(None) };
        let landings: Option<Vec<_>> =
            moves.links.iter().map(|link| probe.landing(link, self.task)).collect();
        Ok(landings.map(|landings| Some((moves, landings))))
    }

    /// The rules where the axis has the value `x`, which must be the same in the whole `cell`.
    pub fn column(&self, x: &Scalar, cell: &Cell) -> Attempt<Column> {
        let rule = |phase: usize| {
            let found =
                self.survey.throughout(cell, &|probe| self.find(probe, &self.state(x, phase)))?;
            found.map(|(moves, landings)| self.rule(x, moves, landings)).transpose()
        };
        (0..self.width()).map(rule).collect()
    }

    fn rule(&self, x: &Scalar, moves: Moves, landings: Vec<Landing>) -> Attempt<Rule> {
        let mut rule =
            Rule { steps: Vec::new(), exits: Vec::new(), total: moves.total, reward: moves.reward };
        for (link, landing) in moves.links.into_iter().zip(landings) {
            let chance = self.survey.assumed(&link.chance * &self.task.discount);
            match landing {
                Landing::Inside => {
                    let shift =
                        (&link.target[self.axis] - x).to_i64().filter(|own| own.abs() <= MAX_STEP);
                    let shift = shift.ok_or_else(|| {
                        refusal(format!(
                            "a move along its strip is no fixed step of at most {MAX_STEP}"
                        ))
                    })?;
                    let phase = self.phases.get_index_of(&phase_of(&link.target, self.axis)?);
                    rule.steps.push(Step { shift, phase: phase.ok_or_else(no_strip)?, chance });
                }
                Landing::Exit { outcome, worth } => {
                    rule.exits.push(Exit { outcome, target: link.target, earning: chance * worth });
                }
                Landing::Unclaimed => {
                    return Err(refusal(
                        "a move can reach a state that is outside the ranges and on no boundary",
                    ));
                }
            }
        }
        Ok(rule)
    }

    /// The values of the axis from `first` to `last`.
    pub fn between(&self, first: Option<&Scalar>, last: Option<&Scalar>) -> Cell {
        let x = Scalar::from(self.x());
        let margins = first.map(|own| &x - own).into_iter().chain(last.map(|own| own - &x));
        margins.filter_map(|own| Inequality::not_negative(&own)).collect()
    }

    /// The rules in a `stretch` with no cut, whose columns are counted from the `origin`.
    pub fn bulk(&self, stretch: &Cell, origin: &Scalar) -> Attempt<Column> {
        let mut rules = self.column(&self.x().into(), stretch)?;
        let x = origin + Scalar::from(column());
        for rule in rules.iter_mut().flatten() {
            for value in rule.exits.iter_mut().map(|own| &mut own.earning).chain([&mut rule.reward])
            {
                let moved = value.substitute(&self.x(), &x).ok();
                *value = moved
                    .filter(|own| own.is_zero() || own.as_polynomial(&column()).is_some())
                    .ok_or_else(|| {
                        refusal("along a strip, a reward or a payoff must be a polynomial")
                    })?;
            }
        }
        Ok(rules)
    }

    /// The equation of each phase in a `stretch`, to show.
    pub fn recurrences(&self, stretch: &Cell) -> Attempt<Vec<Statement>> {
        let (names, mut statements) = (Names::new(self.survey), Vec::new());
        for phase in 0..self.width() {
            let state = self.state(&self.x().into(), phase);
            let found = self.survey.throughout(stretch, &|probe| self.find(probe, &state))?;
            statements
                .extend(found.map(|(moves, _)| recurrence(&names, &state, &moves, self.task)));
        }
        Ok(statements)
    }
}
