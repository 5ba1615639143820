//! A strip that is open at one end or both, and has finitely many special columns.

mod censored;
mod descent;
mod fate;
mod frame;
mod law;
mod levels;
mod matrix;
mod tail;
mod values;

use std::cmp::Ordering;
use std::sync::Arc;

use num_traits::{One, Zero};
use walkform_core::{Conditions, Scalar, Symbol};

use super::bulk::Bulk;
use super::layout::Layout;
use super::rule::Site;
use crate::engines::grid::echelon::Number;
use crate::engines::grid::refusal::{Attempt, refusal};
use crate::engines::grid::survey::Survey;
use crate::engines::grid::task::{Shape, Task};
use crate::explanation::{Section, Statement};
use crate::model::Outcomes;
use censored::Censored;
use fate::{Fate, Sites};
use frame::Frame;
pub(in crate::engines) use law::StripLaw;
use levels::Levels;
use values::{Descents, Ray, Work};

/// Beyond every special column that a strip may have.
const FAR_OUT: i64 = 1 << 50;

pub(in crate::engines::grid) struct OpenStrip<'a> {
    survey: &'a Survey,
    start: &'a [Scalar],
    /// With no reward and no payoff.
    bare: Posed,
    may_never_stop: bool,
}

/// The strip with the rules of one task.
struct Posed {
    frame: Arc<Frame>,
    axis: usize,
    /// For a start that holds a symbol, the first site of its phase in its tail.
    start: Site,
    /// That start's value on the axis.
    formula: Option<Scalar>,
}

/// Some levels at some sites, level after level.
struct AtSites {
    levels: Levels,
    sites: Vec<Site>,
}

impl Work for AtSites {
    fn count(&self) -> usize {
        self.levels.count() * self.sites.len()
    }

    fn run<R: Number>(&self, censored: &Censored<R>) -> Option<Vec<R>> {
        Some(self.levels.at(censored, &self.sites)?.concat())
    }
}

impl Posed {
    fn new(survey: &Survey, start: &[Scalar], task: &Task) -> Attempt<Self> {
        let layout = Layout::from_the_start(survey, task, start)?;
        let x = &start[layout.axis];
        if let Some(column) = x.to_i64() {
            return Ok(Self {
                frame: Frame::new(&layout, &[(column, 0)])?.into(),
                axis: layout.axis,
                start: (column, 0),
                formula: None,
            });
        }
        // A symbol is taken to be large, unless the strip is open only downwards.
        let frame = Frame::new(&layout, &[])?;
        let tail = frame.tails.iter().rfind(|tail| tail.rules[0].is_some());
        let start = (tail.ok_or_else(|| refusal("its strip has no open end"))?.first, 0);
        Ok(Self {
            frame: Frame::new(&layout, &[start])?.into(),
            axis: layout.axis,
            start,
            formula: Some(x.clone()),
        })
    }

    /// The sites that the start may lead to. For a symbol, those are all.
    fn reached(&self, fate: &Fate) -> Sites {
        if self.formula.is_some() { fate.those(|_| true) } else { fate.after(self.start, |_| true) }
    }

    /// Whether it may go far out in phases with this `drift`.
    fn may_drift(&self, fate: &Fate, drift: Ordering) -> bool {
        match self.formula {
            Some(_) => self.frame.tails.iter().any(|tail| tail.has_drift(drift)),
            None => fate.any(&self.reached(fate), |site| fate.is_far_out(site, drift)),
        }
    }

    fn may_be_trapped(&self, fate: &Fate) -> bool {
        let reached = self.reached(fate);
        fate.traps().into_iter().any(|site| fate.has(&reached, site))
    }

    /// Whether each start that a symbol stands for can go far out in phases with this `drift`.
    fn always_may_drift(&self, fate: &Fate, drift: Ordering) -> bool {
        let in_the_tail = fate.after(self.start, |site| self.frame.height(site) > 0);
        fate.any(&in_the_tail, |site| fate.is_far_out(site, drift))
    }

    /// What a formula must meet to start in its tail.
    fn in_its_tail(&self) -> Conditions {
        let side = self.frame.tail_of(self.start.0).map_or(1, |tail| self.frame.tails[tail].side);
        let beyond = |x: &Scalar| {
            Conditions::not_negative(&((x - Scalar::from(self.start.0)) * Scalar::from(side)))
        };
        self.formula.as_ref().map(beyond).unwrap_or_default()
    }
}

impl<'a> OpenStrip<'a> {
    pub fn new(survey: &'a Survey, start: &'a [Scalar]) -> Attempt<Self> {
        let bare = Posed::new(survey, start, &Task::new(None, 0))?;
        let fate = Fate::new(&bare.frame, &[bare.start]);
        let may_never_stop = bare.may_drift(&fate, Ordering::Greater) || bare.may_be_trapped(&fate);
        Ok(Self { survey, start, bare, may_never_stop })
    }

    /// The unknown levels, from the start.
    fn unknown_levels(&self, posed: &Posed, task: &Task) -> Attempt<Vec<Scalar>> {
        let Posed { frame, start, formula, .. } = posed;
        let (fate, count) = (Fate::new(frame, &[*start]), task.depth + 1 - task.first_unknown());
        let can_earn = || {
            fate.any(&posed.reached(&fate), |site| {
                fate.has_an_exit(site, |exit| !exit.earning.is_zero())
            })
        };
        if count == 0 || task.worth.is_some() && formula.is_none() && !can_earn() {
            return Ok(vec![Scalar::zero(); count]);
        }
        if task.worth.is_none() && task.discount.is_one() && posed.may_be_trapped(&fate) {
            return Err(refusal("a sum along its path is not known to converge"));
        }
        let levels = Levels::new(frame, task, fate.traps())?;
        let descents = Descents::new(frame, &self.survey.walk, formula.is_some())?;
        let Some(x) = formula else {
            return descents.values(frame, AtSites { levels, sites: vec![*start] });
        };
        let tail = frame.tail_of(start.0).expect("such a start is in a tail");
        let ray = Ray::new(frame, tail, 0, levels.order(&frame.tails[tail]));
        let values = descents.values(frame, AtSites { levels, sites: ray.sites.clone() })?;
        values.chunks(ray.sites.len()).map(|own| Ok(ray.formula(own, x)?.0)).collect()
    }
}

impl Shape for OpenStrip<'_> {
    fn levels(&self, task: &Task) -> Attempt<Vec<Scalar>> {
        if task.discount.as_rational().is_none_or(|own| own.sign().is_le()) {
            return Err(refusal(
                "on an open strip, the weight of a step must be a positive fraction",
            ));
        }
        let posed = Posed::new(self.survey, self.start, task)?;
        let unknown = self.unknown_levels(&posed, task)?;
        let known = match unknown.first() {
            Some(first) => Scalar::one().provided(&first.provisos()),
            None => Scalar::one().provided(&posed.in_its_tail()),
        };
        let levels = vec![known; task.first_unknown()].into_iter().chain(unknown);
        Ok(levels.map(|level| self.survey.qualified(level, &Conditions::default())).collect())
    }

    fn explain(&self, task: &Task) -> Attempt<Vec<Section>> {
        let layout = Layout::from_the_start(self.survey, task, self.start)?;
        let (mut sections, frame) = (Vec::new(), Posed::new(self.survey, self.start, task)?.frame);
        let stretches = frame::outer_stretches(&layout, &(-FAR_OUT..FAR_OUT));
        for tail in &frame.tails {
            let (stretch, name) =
                if tail.side < 0 { (&stretches[0], "below") } else { (&stretches[1], "above") };
            sections.push(Section::new(
                &format!("The recurrence, {name} the special states"),
                layout.recurrences(stretch)?,
            ));
            if let Ok(bulk) = Bulk::new(tail.rules.clone(), &self.survey.walk.options().monitor) {
                let polynomial = bulk.characteristic_polynomial(&Symbol::new("r").into())?;
                let heading = "Its characteristic polynomial, whose roots that do not grow outwards make up f";
                sections.push(Section::new(heading, [Statement::Value(polynomial.expression())]));
            }
        }
        Ok(sections)
    }

    fn is_sure_to_stop(&self) -> bool {
        !self.may_never_stop
    }

    fn lasts_for_ever(&self, given: &Outcomes) -> Attempt<bool> {
        let (bare, fate) = (&self.bare, Fate::new(&self.bare.frame, &[self.bare.start]));
        let is_endless = given.has_never() && self.may_never_stop;
        if !is_endless && !bare.may_drift(&fate, Ordering::Equal) {
            return Ok(false);
        }
        if bare.formula.is_none() {
            let (reached, counted) = (
                bare.reached(&fate),
                fate.before(|own| fate.has_an_exit(own, |exit| given.has(exit.outcome))),
            );
            return Ok(is_endless
                || fate.any(&reached, |own| {
                    fate.is_far_out(own, Ordering::Equal) && fate.has(&counted, own)
                }));
        }
        let wanders = given.has_every_exit()
            && (given.has_never() || !self.may_never_stop)
            && bare.always_may_drift(&fate, Ordering::Equal);
        if wanders || given.has_never() && bare.always_may_drift(&fate, Ordering::Greater) {
            return Ok(true);
        }
        Err(refusal("whether its mean duration is finite may depend on the start"))
    }

    fn landings(&self) -> Attempt<Vec<Vec<Scalar>>> {
        let frame = &self.bare.frame;
        if frame
            .tails
            .iter()
            .flat_map(|tail| &tail.rules)
            .flatten()
            .any(|rule| !rule.exits.is_empty())
        {
            return Err(refusal("it may stop in endless states"));
        }
        let coordinate = &self.survey.coordinates[self.bare.axis];
        let exits = frame
            .core
            .iter()
            .flat_map(|(site, rule)| rule.exits.iter().map(move |exit| (site.0, exit)));
        exits
            .map(|(x, exit)| {
                exit.target.iter().map(|own| Ok(own.substitute(coordinate, &x.into())?)).collect()
            })
            .collect()
    }
}
