//! The long run on a half-line, or on a line of symbolic size, as a formula in the state.

mod check;
mod weights;

use num_traits::{One, Zero};
use walkform_core::{Conditions, Scalar, Symbol};

use super::ends::Spot;
use super::layout::{self, Symbols, position, variable};
use super::recognition::Survey;
use super::refusal::{no_shape, unsettled};
use super::shape::{Line, TWO_STATES};
use crate::engines::law::{Row, Shares};
use crate::error::{Error, Result};
use crate::model::{Place, Term};
use crate::walk::Walk;
use weights::{Weights, at};

/// A payoff may follow a rule of its own in so many states at each end.
const MAX_MARGIN: i64 = 1024;

/// The long-run share of time in each of endless states, or of a symbolic number of them.
pub(in crate::engines) struct Law {
    walk: Walk,
    line: Line,
    /// Those of the states inside.
    shares: Weights,
    /// States on a boundary, with their shares.
    points: Vec<(Scalar, Scalar)>,
}

impl Line {
    fn check_closed(&self) -> Result<()> {
        for spot in self.sides().flat_map(|side| {
            (1..=self.ends.width(side) + self.reach(side)).map(move |k| Spot::from_end(side, k))
        }) {
            if self.moves_from(spot)?.iter().any(|(to, _)| to.distance() <= 0) {
                return Err(Error::invalid(
                    "the walk can leave its line, so its long run depends on the start",
                )
                .advising(
                    "choose one, as in `.at(…).stationary`; or keep it inside, with `if` on a move",
                ));
            }
        }
        Ok(())
    }

    /// A spot that every state can reach, at every size. Then there is one closed class.
    fn goal(&self) -> Result<Spot> {
        let steps = Vec::from_iter(self.steps.keys().copied());
        let spots = self.sides().flat_map(|side| self.zone(side));
        let is_reached = |spot: &Spot| match self.size {
            Some(_) => self.ends.always_reach(&[*spot], &steps, self.least),
            None => self.ends.is_reached_on_a_half_line(*spot, &steps),
        };
        Vec::from_iter(spots)
            .into_iter()
            .find(is_reached)
            .ok_or_else(|| no_shape("it may have more than one closed class"))
    }

    /// A half-line with no jumps has a stationary law just when it drifts to its end.
    fn assume_a_drift_inwards(&mut self) -> Result<()> {
        let inwards = -self.drift();
        match inwards.sign() {
            _ if self.size.is_some() || !self.ends.jumps.is_empty() => {}
            Ok(sign) if sign.is_gt() => {}
            Ok(_) => {
                return Err(Error::invalid(
                    "the walk has no stationary law, since its steps do not drift towards its end",
                )
                .advising("its long-run share of time in every state is 0"));
            }
            Err(_) => {
                self.conditions = self.conditions.and(&Conditions::positive(&inwards));
                self.positives.push(inwards);
            }
        }
        Ok(())
    }
}

impl Law {
    /// That of a line that is never left. The inner error says why the walk is no such line.
    pub(super) fn of_a_closed_line(walk: &Walk) -> Result<Result<Self>> {
        let survey = match Self::survey(walk) {
            Ok(survey) => survey,
            Err(refusal) => return Ok(Err(refusal)),
        };
        if !walk.given.has_never() {
            return Err(Error::invalid(
                "what is given has probability 0, since the walk never stops",
            ));
        }
        let mut line = survey.line;
        let depths = [-1, 1].map(|side| line.zone(side).len() as i64);
        line.least = line.least.max(depths[0] + depths[1] + line.reach(-1).max(line.reach(1)) + 1);
        let varies = line.chances().any(|own| own.symbols().contains(&position()));
        let weights = match &line.size {
            _ if !line.has_room_for(line.least) => return Ok(Err(unsettled())),
            None if varies => {
                return Ok(Err(no_shape(
                    "on a half-line, the steps must be constant away from its end",
                )));
            }
            Some(size) if varies => line.by_detailed_balance(size),
            Some(size) => {
                line.by_detailed_balance(size).or_else(|_| line.by_censoring(line.goal()?))
            }
            None => {
                line.assume_a_drift_inwards()?;
                line.by_censoring(line.goal()?)
            }
        };

        let mut law = Self { walk: walk.clone(), line, shares: weights?, points: Vec::new() };
        law.normalise()?;
        law.confirm()?;
        law.absorb_the_zones();
        law.extend_to_smaller_sizes()?;
        Ok(Ok(law))
    }

    fn survey(walk: &Walk) -> Result<Survey> {
        let definition = &walk.rules.definition;
        let frame = Line::frame(definition, &variable())?;
        if layout::stretches(definition).is_none_or(|own| own.len() > 1) {
            return Err(no_shape("its states are not one stretch"));
        }
        let mut survey = Survey::of(&frame, &walk.rules)?;
        survey.line.check_closed()?;
        // A chance such as `x/N` has no sign on a line of one state.
        survey.line.least = survey.line.least.max(TWO_STATES);
        if let Some(size) = frame.size.as_ref().filter(|_| survey.varies()) {
            survey.prove_signs(size)?;
        }
        Ok(survey)
    }

    /// That of a walk which stops in one of these states, each with its chance.
    pub(super) fn of_points(walk: &Walk, points: Vec<(Scalar, Scalar)>) -> Result<Self> {
        let line = Line::frame(&walk.rules.definition, &variable())?;
        let shares =
            Weights { zones: Default::default(), middle: Scalar::zero(), recurrence: Vec::new() };
        Ok(Self { walk: walk.clone(), line, shares, points })
    }

    pub(super) fn is_endless(&self) -> bool {
        self.line.is_endless()
    }

    fn depths(&self) -> [i64; 2] {
        [0, 1].map(|side| self.shares.zones[side].len() as i64)
    }

    fn normalise(&mut self) -> Result<()> {
        let in_the_middle = self.line.sum_of(&self.shares, &Scalar::one(), self.depths())?;
        let whole = self.shares.zones.concat().into_iter().sum::<Scalar>() + in_the_middle;
        let Weights { zones, middle, .. } = &mut self.shares;
        for weight in zones.iter_mut().flatten().chain([middle]) {
            *weight = (&*weight / &whole).defined()?;
        }
        Ok(())
    }

    /// Drops the innermost states of the zones, while the formula of the middle serves them too.
    fn absorb_the_zones(&mut self) {
        let size = self.line.size.clone().unwrap_or_else(Scalar::zero);
        let Weights { zones, middle, .. } = &mut self.shares;
        for (zone, side) in zones.iter_mut().zip([-1, 1]) {
            while let Some(share) = zone.last() {
                let usual = at(middle, &Spot::from_end(side, zone.len() as i64).position(&size));
                if !usual.is_ok_and(|usual| usual.equals(share) == Ok(true)) {
                    break;
                }
                zone.pop();
            }
        }
    }

    /// The share at a `position` inside, which is taken to lie in the middle unless it is in a zone.
    fn share(&self, position: &Scalar) -> Result<Scalar> {
        let listed = |spot: Spot| {
            self.shares.zones[usize::from(spot.side() > 0)].get(spot.distance() as usize - 1)
        };
        if let Some(share) =
            self.line.spot(position).filter(|own| own.distance() > 0).and_then(listed)
        {
            return Ok(share.clone());
        }
        let [near, far] = self.depths().map(|depth| Scalar::from(depth + 1));
        let to_go = self.line.size.iter().map(|size| size - position - &far);
        let margins = [position - near].into_iter().chain(to_go);
        let conditions = margins.fold(Conditions::whole(&self.line.state(position)), |all, own| {
            all.and(&Conditions::not_negative(&own))
        });
        Ok(at(&self.shares.middle, position)?.provided(&conditions))
    }

    /// A `value` as it is shown. It holds on a line of at least this size.
    fn finished(&self, value: Scalar, least: i64) -> Scalar {
        let mut conditions = self.line.conditions.and(&value.provisos());
        if let Some(size) = &self.line.size {
            let is_long = Conditions::not_negative(&(size - Scalar::from(least)));
            conditions = conditions.and(&Conditions::whole(size)).and(&is_long);
        }
        conditions = self.points.iter().fold(conditions, |all, own| all.and(&own.1.provisos()));
        let value = value.unconditional().assuming_positive(&self.line.positives);
        value.tidied().plainest().provided(&conditions)
    }

    /// The share of one `state`, which may be a formula.
    fn of_state(&self, state: &Scalar) -> Result<Scalar> {
        if let Some((_, share)) = self.points.iter().find(|own| own.0 == *state) {
            return Ok(share.clone());
        }
        let definition = &self.walk.rules.definition;
        let of_the_line =
            self.line.size.iter().chain([&self.line.origin]).flat_map(Scalar::symbols).collect();
        let is_placed = state.symbols().is_subset(&of_the_line);
        let is_whole = state.to_i64().is_some() || !state.symbols().is_empty();
        let share = match layout::place(definition, state, Symbols::Large).filter(|_| is_placed) {
            place if place == Some(Place::Unclaimed) || !is_whole => {
                return Err(Error::invalid(format!("the walk has no state {state}")));
            }
            Some(Place::Boundary(_)) => Scalar::zero(),
            _ => self.share(&self.line.position(state))?,
        };
        Ok(self.finished(share, self.line.least))
    }

    /// Each state with a formula of its own, and last its coordinate for all the others, with their shares.
    fn of_each_state(&self) -> Result<Vec<(Scalar, Scalar)>> {
        let size = self.line.size.clone().unwrap_or_else(Scalar::zero);
        let [near, far] = self.depths();
        let spots = (1..=near).map(Spot::Near).chain((-far..0).map(Spot::Far));
        let mut states = Vec::from_iter(spots.map(|spot| self.line.state(&spot.position(&size))));

        let symbols = [&self.shares.middle, &size, &self.line.origin].map(Scalar::symbols);
        let mut name = self.walk.coordinates().remove(0);
        while symbols.iter().any(|own| own.contains(&Symbol::new(&name))) {
            name.push('_');
        }
        states.extend((!self.shares.middle.is_zero()).then(|| Symbol::new(&name).into()));
        let rows = states.into_iter().map(|state| Ok((state.clone(), self.of_state(&state)?)));
        self.points.iter().cloned().map(Ok).chain(rows).collect()
    }

    /// The mean of a `payoff`.
    fn mean(&self, payoff: &Term) -> Result<Scalar> {
        let value = |state: &Scalar, line: &Line| {
            layout::evaluate(payoff, state, line.symbols()).ok_or_else(unsettled)
        };
        if !self.points.is_empty() {
            return self
                .points
                .iter()
                .map(|(state, share)| Ok(value(state, &self.line)? * share))
                .sum();
        }
        let (line, margins, factor) = self.margins_for(payoff)?;
        let size = line.size.clone().unwrap_or_else(Scalar::zero);
        let mut mean = line.sum_of(&self.shares, &factor, margins)?;
        for spot in (1..=margins[0]).map(Spot::Near).chain((-margins[1]..0).map(Spot::Far)) {
            let position = spot.position(&size);
            mean = mean
                + value(&line.state(&position), &line)? * self.share(&position)?.unconditional();
        }
        let mean = mean.defined()?;
        let least = self.least_size_for(payoff, &mean, line.least)?;
        Ok(self.finished(mean, least))
    }

    /// The positions at each end outside which a `payoff` has one formula, that formula, and the line
    /// with room for them.
    fn margins_for(&self, payoff: &Term) -> Result<(Line, [i64; 2], Scalar)> {
        let size = self.line.size.clone().unwrap_or_else(Scalar::infinity);
        let with = |margins: [i64; 2]| {
            let line = Line {
                least: self.line.least.max(margins[0] + margins[1] + 2),
                ..self.line.clone()
            };
            let span = [(margins[0] + 1).into(), &size - Scalar::from(margins[1] + 1)];
            let factor =
                layout::evaluate_across(payoff, &line.state(&variable()), line.symbols(), &span)?;
            Some((line, margins, factor))
        };
        let [near, far] = self.depths();
        let widest = if self.line.size.is_some() { MAX_MARGIN } else { 0 };
        let least_near = (near..=MAX_MARGIN).find(|&own| with([own, widest]).is_some());
        let found = least_near.and_then(|near| (far..=widest).find_map(|own| with([near, own])));
        found.ok_or_else(|| {
            no_shape(
                "the payoff does not follow one rule in all but the 1,024 states nearest each end",
            )
        })
    }
}

impl Shares for Law {
    fn at(&self, state: &[Scalar]) -> Result<Scalar> {
        self.of_state(&state[0])
    }

    fn rows(&self) -> Result<Vec<Row>> {
        Ok(self.of_each_state()?.into_iter().map(|(state, share)| (vec![state], share)).collect())
    }

    fn expect(&self, payoff: &Term) -> Result<Scalar> {
        self.mean(payoff)
    }
}
