//! Finding the moves of a line whose rules depend on the state.
//!
//! The rules are evaluated once for all the states that are some margin from both ends, and then in
//! each of the others. The margin is widened until every comparison in the rules is decided.

use std::collections::BTreeMap;

use num_traits::Zero;
use walkform_core::Scalar;

use super::as_step;
use crate::engines::line::ends::{Jumps, Spot};
use crate::engines::line::layout::{evaluate, evaluate_across, position, variable};
use crate::engines::line::refusal::no_shape;
use crate::engines::line::shape::{Exit, LEAST_SIZE, Line};
use crate::error::{Error, Result, Rule};
use crate::model::{Rules, Stepper, SymbolicMove};

const MARGINS: [i64; 9] = [0, 1, 2, 3, 4, 6, 8, 12, 16];
/// No spot is further from its end than this.
const MAX_DISTANCE: i64 = 100;

/// The moves as they were found, before they are known to have a shape.
pub(in crate::engines::line) struct Survey {
    pub line: Line,
    pub margin: i64,
    /// The moves from the bulk.
    pub moves: Vec<SymbolicMove>,
    rule_of_step: BTreeMap<i64, usize>,
    /// For each spot that is jumped to, a rule that does so and a position that it does so from.
    origins: BTreeMap<Spot, (usize, Scalar)>,
}

pub(super) fn at_fault(rule: usize, why: &str) -> Error {
    no_shape(why).in_rule(Rule::Move(rule))
}

fn add<K: Ord>(chances: &mut BTreeMap<K, Scalar>, key: K, chance: &Scalar) {
    let sum = chances.entry(key).or_insert_with(Scalar::zero);
    *sum = &*sum + chance;
}

fn too_short() -> Error {
    no_shape("the line is too short to have a rule apart from those of its ends")
}

impl Survey {
    /// With the least margin that decides the rules, and no special state that need not be one.
    pub fn of(frame: &Line, rules: &Rules) -> Result<Self> {
        let size = &frame.size.clone().unwrap_or_else(Scalar::infinity);
        let mut undecided = None;
        for margin in MARGINS.into_iter().filter(|margin| frame.has_room_for(2 * margin + 2)) {
            match Self::new(frame, rules, size, margin)? {
                Ok(mut survey) => {
                    frame.sides().for_each(|side| survey.trim(side, size));
                    return Ok(survey);
                }
                Err(rule) => undecided = Some(rule),
            }
        }
        let why = "this move does not follow one rule in all but the 16 states nearest each end";
        Err(undecided.map_or_else(too_short, |rule| at_fault(rule, why)))
    }

    /// The inner error is a rule that this `margin` leaves undecided.
    fn new(
        frame: &Line,
        rules: &Rules,
        size: &Scalar,
        margin: i64,
    ) -> Result<std::result::Result<Self, usize>> {
        let sized = Line { least: 2 * margin + 2, ..frame.clone() };
        let span = [(margin + 1).into(), size - Scalar::from(margin + 1)];
        let state = sized.state(&variable());
        let across = |term: &_| evaluate_across(term, &state, sized.symbols(), &span);
        let mut stepper = Stepper::new(&rules.definition);
        let Ok(found) = stepper.enter_symbolically(std::slice::from_ref(&state), across) else {
            // The error would name no state, so one is chosen.
            return Err(Self::fault_in(rules, &sized, &span[0]));
        };
        let moves = match found {
            Ok(moves) => moves,
            Err(rule) => return Ok(Err(rule)),
        };
        let mut survey = Self {
            line: sized.clone(),
            margin,
            moves: Vec::new(),
            rule_of_step: BTreeMap::new(),
            origins: BTreeMap::new(),
        };
        for one in &moves {
            survey.add_to_the_bulk(one, &span[0])?;
        }
        survey.moves = moves;
        if survey.varies() {
            stepper = Stepper::new(&rules.definition);
        }

        for spot in
            frame.sides().flat_map(|side| (1..=margin).map(move |k| Spot::from_end(side, k)))
        {
            let (from, mut jumps) = (spot.position(size), Jumps::new());
            let state = sized.state(&from);
            match stepper.enter_symbolically(std::slice::from_ref(&state), |term| {
                evaluate(term, &state, sized.symbols())
            })? {
                Ok(moves) => moves.iter().try_for_each(|one| {
                    survey.jump(one, &from).map(|to| add(&mut jumps, to, &one.probability))
                })?,
                Err(rule) => return Ok(Err(rule)),
            }
            survey.line.ends.special.insert(spot, jumps);
        }
        (survey.line.positives, survey.line.conditions) = (stepper.positives, stepper.conditions);
        Ok(Ok(survey))
    }

    /// The error of chances that do not sum to 1, or the like, as it shows at one `position`.
    fn fault_in(rules: &Rules, line: &Line, position: &Scalar) -> Error {
        let state = line.state(position);
        let found = Stepper::new(&rules.definition)
            .enter_symbolically(std::slice::from_ref(&state), |term| {
                evaluate(term, &state, line.symbols())
            });
        found.err().unwrap_or_else(|| no_shape("its probabilities do not sum to 1 in every state"))
    }

    /// Whether a chance in the bulk, as it is written, depends on the position.
    pub fn varies(&self) -> bool {
        self.moves.iter().any(|one| one.written.symbols().contains(&position()))
    }

    fn add_to_the_bulk(&mut self, one: &SymbolicMove, first: &Scalar) -> Result<()> {
        let target = self.line.position(&one.target[0]);
        if let Some(step) = as_step(&(&target - variable()))? {
            self.rule_of_step.insert(step, one.rule);
            add(&mut self.line.steps, step, &one.probability);
            return Ok(());
        }
        if target.symbols().contains(&position()) {
            let why = "this move is no constant step or jump to a fixed state, and a mirror goes only with constant steps";
            return Err(at_fault(one.rule, why));
        }
        let spot = self.jump(one, first)?;
        add(&mut self.line.ends.jumps, spot, &one.probability);
        Ok(())
    }

    /// The spot that a move leads to `from` a position.
    fn jump(&mut self, one: &SymbolicMove, from: &Scalar) -> Result<Spot> {
        let spot = self.line.spot(&self.line.position(&one.target[0]));
        let spot = spot.filter(|spot| spot.distance().abs() <= MAX_DISTANCE).ok_or_else(|| {
            at_fault(one.rule, "this move leads to a state that is not within 100 of an end")
        })?;
        self.origins.insert(spot, (one.rule, from.clone()));
        Ok(spot)
    }

    /// Drops the innermost states of the margin while they follow the rule of the bulk.
    fn trim(&mut self, side: i64, size: &Scalar) {
        let line = &mut self.line;
        for spot in (1..=self.margin).rev().map(|distance| Spot::from_end(side, distance)) {
            let at_the_spot =
                |chance: &Scalar| chance.substitute(&position(), &spot.position(size)).ok();
            let stepped = line
                .steps
                .iter()
                .map(|(step, p)| (Spot::from_end(side, spot.distance() - side * step), p));
            let mut usual = Jumps::new();
            for (target, chance) in
                stepped.chain(line.ends.jumps.iter().map(|(&target, p)| (target, p)))
            {
                let Some(chance) = at_the_spot(chance) else { return };
                add(&mut usual, target, &chance);
            }
            usual.retain(|_, chance| !chance.is_zero());
            if line.ends.special[&spot] != usual {
                return;
            }
            line.ends.special.remove(&spot);
        }
    }

    /// The line, with its exits.
    pub fn finished(self, rules: &Rules) -> Result<Line> {
        let Some(size) = self.line.size.clone() else { return self.half_line(rules) };
        let line = self.with_two_ends(rules, &size)?;
        if line.has_room_for(line.least) { Ok(line) } else { Err(too_short()) }
    }

    fn half_line(self, rules: &Rules) -> Result<Line> {
        let is_constant = !self.varies() && self.line.ends.is_plain();
        let mut line = Line { least: LEAST_SIZE, ..self.line };
        if !is_constant
            || line.reach(-1) + line.reach(1) == 0
            || self.margin > 0 && line.scale.is_some()
        {
            return Err(no_shape("on a half-line every move must be a constant step"));
        }
        line.exits = line.exits_of_steps(rules, &self.rule_of_step)?;
        Ok(line)
    }

    fn with_two_ends(mut self, rules: &Rules, size: &Scalar) -> Result<Line> {
        if self.varies() {
            self.prove_signs(size)?;
        }
        if self.line.chances().any(|own| own.symbols().contains(&position())) {
            let mut line = self.with_rates(size)?;
            line.exits = self.exits_of_rates(&line, rules, size)?;
            return Ok(line);
        }

        // No spot may be another, or lie among the special states of the other end.
        let Self { mut line, rule_of_step, origins, .. } = self;
        let depth = |side: i64| {
            line.ends
                .spots()
                .filter(|spot| spot.side() == side)
                .map(Spot::distance)
                .fold(0, i64::max)
        };
        line.least = line.least.max(depth(-1) + depth(1) + 2);

        line.exits = line.exits_of_steps(rules, &rule_of_step)?;
        for spot in Vec::from_iter(line.ends.spots().filter(|spot| spot.distance() <= 0)) {
            if line.exit_at(spot).is_none() {
                let (rule, from) = &origins[&spot];
                line.exits.push(line.exit(rules, *rule, from, spot.position(size))?);
            }
        }
        line.exits.sort_by_key(|exit| Spot::of(&exit.position, size));
        if line.reach(-1) + line.reach(1) == 0 || !line.always_reaches(|_| true) {
            return Err(no_shape(
                "at some sizes it has states from which it never steps to a boundary",
            ));
        }
        Ok(line)
    }

    fn exits_of_rates(&self, line: &Line, rules: &Rules, size: &Scalar) -> Result<Vec<Exit>> {
        let rates = line.rates.as_ref().expect("it has rates");
        let sides =
            [-1, 1].into_iter().filter(|side| *side == rates.side || !rates.first.back.is_zero());
        let exit = |side: i64| {
            let [end, last] = [0, 1].map(|distance| Spot::from_end(side, distance));
            let rule =
                self.origins.get(&end).map(|own| own.0).or(self.rule_of_step.get(&side).copied());
            line.exit(
                rules,
                rule.expect("a move leads there"),
                &last.position(size),
                end.position(size),
            )
        };
        sides.map(exit).collect()
    }
}
