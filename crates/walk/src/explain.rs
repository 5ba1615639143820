//! The derivation of an answer, as the paper writes it.

use std::collections::BTreeMap;
use std::fmt;

use num_traits::{One, Zero};
use walkform_core::{Scalar, Symbol};
use walkform_recurrence::{Derivation, Matrix, derive};

use crate::definition::Moves;
use crate::error::Result;
use crate::finite::Starts;
use crate::stepper::Stepper;
use crate::{Error, Form, Query};

/// A longer section shows only its beginning and its end.
const MAX_LINES: usize = 24;
const MAX_LINE_LENGTH: usize = 200;

/// The steps of a computation, in sections.
#[derive(Clone, Debug)]
pub struct Explanation(Vec<Section>);

/// One stage of an [`Explanation`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Section {
    /// What the stage does.
    pub heading: String,
    /// Its equations. The middle of a long list or a long line is left out.
    pub lines: Vec<String>,
}

impl Section {
    pub(crate) fn new(heading: &str, lines: impl IntoIterator<Item = String>) -> Self {
        Self { heading: heading.to_owned(), lines: lines.into_iter().collect() }
    }

    fn shortened<T>(heading: &str, items: &[T], line: impl Fn(&T) -> String) -> Self {
        let line = |item: &T| {
            let letters: Vec<char> = line(item).chars().collect();
            let (head, tail) = (MAX_LINE_LENGTH * 2 / 3, MAX_LINE_LENGTH / 6);
            match letters.len() > MAX_LINE_LENGTH {
                true => format!(
                    "{} … {}",
                    String::from_iter(&letters[..head]),
                    String::from_iter(&letters[letters.len() - tail..])
                ),
                false => String::from_iter(letters),
            }
        };
        if items.len() <= MAX_LINES {
            return Self::new(heading, items.iter().map(line));
        }
        let (head, tail) = (&items[..MAX_LINES / 2], &items[items.len() - MAX_LINES / 4..]);
        let gap = format!("… {} more …", items.len() - head.len() - tail.len());
        Self::new(heading, head.iter().map(line).chain([gap]).chain(tail.iter().map(line)))
    }
}

impl Explanation {
    pub(crate) fn new(mut sections: Vec<Section>) -> Self {
        sections.retain(|section| !section.lines.is_empty());
        Self(sections)
    }

    /// The stages, in order.
    pub fn sections(&self) -> &[Section] {
        &self.0
    }
}

impl fmt::Display for Explanation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let section =
            |section: &Section| format!("{}\n  {}", section.heading, section.lines.join("\n  "));
        f.write_str(&Vec::from_iter(self.0.iter().map(section)).join("\n"))
    }
}

/// A function with `f = gain + factor * (the mean of f after one step)` in the transient states.
struct Unknown {
    name: String,
    meaning: String,
    factor: Scalar,
    /// The gain, as it stands in the recurrence.
    gain: Form,
    /// By state: the gain in a transient one, and the value in any other.
    known: Vec<Form>,
}

impl Starts<'_> {
    pub(crate) fn explain(&self, query: Option<&Query>) -> Result<Explanation> {
        let answers: Vec<String> = match query {
            Some(query) => query
                .check()
                .and_then(|()| self.values(query))?
                .iter()
                .map(Scalar::to_string)
                .collect(),
            None => self.exits()?.iter().map(Form::to_string).collect(),
        };
        let (mut unknown, mut sections) = (self.first_unknown(query)?, Vec::new());
        let levels = query
            .and_then(Query::order)
            .map_or(1, |order| order + usize::from(!self.given.is_all()));
        for level in 1..=levels {
            let values = self.derive(&unknown, level < levels, &mut sections)?;
            let meaning = format!("the mean sum of {} along the path", unknown.name);
            let gain = self.function(&unknown.name, &[]).into();
            unknown = Unknown {
                name: format!("h{level}"),
                meaning,
                factor: Scalar::one(),
                gain,
                known: values,
            };
        }
        let rows: Vec<_> = self.states.iter().zip(answers).collect();
        let answer = |(state, answer): &(&usize, String)| {
            format!("from {}: {answer}", self.rules.definition.describe(self.chain.state(**state)))
        };
        sections.push(Section::shortened("Answer", &rows, answer));
        Ok(Explanation::new(sections))
    }

    fn first_unknown(&self, query: Option<&Query>) -> Result<Unknown> {
        let (chain, names) = (self.chain, &self.rules.outcomes);
        let constants =
            |values: Vec<Scalar>| Vec::from_iter(values.into_iter().map(Form::constant));
        let where_holds = |holds: &dyn Fn(usize) -> bool| {
            constants((0..chain.size()).map(|state| i64::from(holds(state)).into()).collect())
        };
        let unknown = |name: &str, meaning: &str, known| Unknown {
            name: name.to_owned(),
            meaning: meaning.to_owned(),
            factor: Scalar::one(),
            gain: Form::constant(Scalar::zero()),
            known,
        };
        let stopping = self.given.stopping();
        Ok(match query {
            None => {
                let form = |state: usize| {
                    chain
                        .outcome(state)
                        .filter(|&o| self.given.has(o))
                        .map(|o| (names[o].clone(), Scalar::one()))
                        .into_iter()
                        .collect()
                };
                unknown("f", "where the walk ends", (0..chain.size()).map(form).collect())
            }
            Some(Query::Probability(wanted)) => {
                let wanted = self.rules.named(wanted)?.and(self.given);
                unknown("f", "the probability", where_holds(&|state| chain.ends_in(state, &wanted)))
            }
            Some(Query::Pgf(t)) => Unknown {
                factor: t.clone(),
                ..unknown(
                    "f",
                    "the generating function",
                    where_holds(&|state| chain.ends_in(state, &stopping)),
                )
            },
            Some(Query::Expect(payoff)) => unknown(
                "f",
                "the mean payoff",
                constants(self.evaluated(payoff, |state| chain.ends_in(state, &stopping))?),
            ),
            Some(Query::Total(reward)) if self.given.is_all() => Unknown {
                gain: self.function("reward", &[]).into(),
                ..unknown(
                    "g",
                    "the mean total before the walk stops or is trapped",
                    constants(self.evaluated(reward, |state| chain.transient.contains(&state))?),
                )
            },
            Some(query) if query.order().is_some() && self.given.is_all() => {
                let meaning = if chain.traps.is_empty() {
                    "the mean duration"
                } else {
                    "the mean time until the walk stops or is trapped"
                };
                Unknown {
                    gain: Form::constant(Scalar::one()),
                    ..unknown("g", meaning, where_holds(&|state| chain.transient.contains(&state)))
                }
            }
            Some(query) if query.order().is_some() => unknown(
                "f",
                "the probability of what is given",
                where_holds(&|state| chain.ends_in(state, &stopping)),
            ),
            Some(_) => {
                return Err(Error::invalid("this query is not one system of equations, so it has no derivation by seeds")
                    .advising("explain `exit`, `probability`, `duration`, a moment, `pgf`, `expect` or `total`"));
            }
        })
    }

    /// `name(x + 1, y)`, for an offset from the coordinates.
    fn function(&self, name: &str, offset: &[i64]) -> Symbol {
        let argument = |(axis, x): (usize, String)| match offset.get(axis).copied().unwrap_or(0) {
            0 => x,
            step => format!("{x} {} {}", if step < 0 { '-' } else { '+' }, step.unsigned_abs()),
        };
        Symbol::new(&format!(
            "{name}({})",
            Vec::from_iter(self.rules.coordinates().into_iter().enumerate().map(argument))
                .join(", ")
        ))
    }

    /// The recurrence and its form solved for the furthest state, if the steps are constant.
    fn recurrence(&self, unknown: &Unknown) -> Option<[String; 2]> {
        let definition = &self.rules.definition;
        let mut steps: BTreeMap<Vec<i64>, Scalar> = BTreeMap::new();
        for (moves, probability) in
            definition.moves.iter().zip(Stepper::new(definition).fixed_probabilities()?.ok()?)
        {
            let Moves::One(one @ crate::Move { condition: None, is_step: true, .. }) = moves else {
                return None;
            };
            let offset = one
                .target
                .iter()
                .map(|term| term.as_constant()?.to_i64())
                .collect::<Option<_>>()?;
            let sum = steps.entry(offset).or_insert_with(Scalar::zero);
            *sum = &*sum + probability * &unknown.factor;
        }
        steps.retain(|_, probability| !probability.is_zero());
        let at = |offset: &[i64]| self.function(&unknown.name, offset);
        let right = steps.iter().map(|(offset, p)| (at(offset), p.clone())).collect::<Form>()
            + &unknown.gain;
        let furthest = at(steps.keys().last()?.max(&vec![0; definition.dimension()]));
        let zero = Form::from(at(&[])) - &right;
        let pivot = Some(zero.coefficient(&furthest)).filter(|pivot| !pivot.is_zero())?;
        let solved = Form::from(furthest.clone()) - &zero.scaled(&(Scalar::one() / pivot));
        Some([format!("{} = {right}", at(&[])), format!("{furthest} = {solved}")])
    }

    /// Solves with the `far` boundary states as unknowns too.
    fn derivation(&self, unknown: &Unknown, far: &[usize]) -> Result<Derivation> {
        let (chain, size) = (self.chain, self.chain.transient.end);
        let column = |state: usize| {
            if state < size { Some(state) } else { Some(size + far.binary_search(&state).ok()?) }
        };
        let mut right = unknown.known[..size].to_vec();
        let mut row = |state: usize| {
            let mut entries = vec![(state, Scalar::one())];
            for (target, probability) in chain.moves.row(state) {
                match column(target) {
                    Some(column) => entries.push((column, -(probability * &unknown.factor))),
                    None => right[state]
                        .add_multiple(&(probability * &unknown.factor), &unknown.known[target]),
                }
            }
            entries
        };
        let matrix = Matrix::from_rows((0..size).map(&mut row));
        let values: Vec<Form> = far.iter().map(|&state| unknown.known[state].clone()).collect();
        Ok(derive(&matrix, &right, &values, &chain.options.monitor)?)
    }

    /// Adds the sections for one unknown. If `all` are needed, returns its values as gains.
    fn derive(
        &self,
        unknown: &Unknown,
        all: bool,
        sections: &mut Vec<Section>,
    ) -> Result<Vec<Form>> {
        let (chain, size) = (self.chain, self.chain.transient.end);
        let recurrence = self.recurrence(unknown);
        // As in the paper, constant steps carry the forms on into the far boundary.
        let furthest = |state: usize| {
            chain
                .moves
                .row(state)
                .map(|(target, _)| target)
                .max_by_key(|&target| chain.state(target))
        };
        let beyond = |&state: &usize| {
            chain.stopped.contains(&state) && chain.state(state)[0] > chain.state(size - 1)[0]
        };
        let mut far: Vec<usize> = (0..size)
            .filter_map(furthest)
            .filter(|state| recurrence.is_some() && beyond(state))
            .collect();
        far.sort_unstable();
        let derivation = self.derivation(unknown, &far)?;

        let name = |column: usize| {
            let state = chain.state(if column < size { column } else { far[column - size] });
            format!(
                "{}({})",
                unknown.name,
                Vec::from_iter(state.iter().map(i64::to_string)).join(", ")
            )
        };
        let seeds: Vec<(usize, usize)> = derivation.seeds.iter().copied().zip(1..).collect();
        let general = format!(
            "{} = {}",
            self.function(&unknown.name, &[]),
            Form::from(Symbol::new(&format!("mean({}(next))", unknown.name)))
                .scaled(&unknown.factor)
                + &unknown.gain
        );
        let mut recurrence = recurrence.map_or(vec![general], Vec::from);
        recurrence.dedup();
        sections.extend([
            Section::new(
                &format!("Recurrence for {}, {}", unknown.name, unknown.meaning),
                recurrence,
            ),
            Section::shortened("Seeds", &seeds, |&(seed, number)| {
                format!("{} = d{number}", name(seed))
            }),
            Section::shortened("Propagation", &derivation.propagated, |&column| {
                format!("{} = {}", name(column), derivation.forms[column])
            }),
            Section::shortened("Closing equations", &derivation.closing, |(left, right)| {
                format!("{left} = {right}")
            }),
            Section::shortened("Solution", &seeds, |&(_, number)| {
                format!("d{number} = {}", derivation.solution[number - 1])
            }),
        ]);
        let value = |state: usize| {
            if all && state < size {
                derivation.value(state)
            } else {
                Form::constant(Scalar::zero())
            }
        };
        Ok((0..chain.size()).map(value).collect())
    }
}
