//! A walk, and the chains that have been explored for it.

use std::sync::{Arc, Mutex};

use walkform_core::{Scalar, Symbol};
use walkform_recurrence::{Method, Monitor};

use crate::chain::{Chain, Origin};
use crate::definition::Moves;
use crate::error::Result;
use crate::finite::Starts;
use crate::outcomes::Outcomes;
use crate::{Definition, Error, ErrorKind, Explanation, Form, Query, Rule, Start, Table};

/// How many chains a walk keeps, if its starts reach different states.
const KEPT: usize = 8;

/// How a walk is solved.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// The method. All give the same answers.
    pub method: Method,
    /// The most states, boundaries aside, that are explored: 5,000,000 by default.
    pub max_states: usize,
    /// Hears of progress, and may cancel.
    pub monitor: Monitor,
}

impl Default for Options {
    fn default() -> Self {
        Self { method: Method::Auto, max_states: 5_000_000, monitor: Monitor::default() }
    }
}

/// A definition, with its outcomes numbered.
pub(crate) struct Rules {
    pub definition: Definition,
    /// The distinct boundaries, and then `Never`.
    pub outcomes: Vec<Symbol>,
    pub outcome_of_line: Vec<usize>,
}

impl Rules {
    pub fn named(&self, names: &[Symbol]) -> Result<Outcomes> {
        Outcomes::named(&self.outcomes, names)
    }

    pub fn coordinates(&self) -> Vec<String> {
        self.definition.coordinates.iter().map(|coordinate| coordinate.name.clone()).collect()
    }
}

#[derive(Default)]
struct Chains {
    /// The one that holds every state in the ranges.
    whole: Option<Arc<Chain>>,
    partial: Vec<Arc<Chain>>,
    /// The states explored for single starts, in all and when the whole last proved too large.
    explored: usize,
    explored_at_last_try: usize,
}

/// A walk that answers questions. It is explored, planned and factored once, and its clones share
/// that work.
#[derive(Clone)]
pub struct Walk {
    pub(crate) rules: Arc<Rules>,
    pub(crate) options: Options,
    pub(crate) given: Outcomes,
    pub(crate) digits: Option<u32>,
    chains: Arc<Mutex<Chains>>,
}

impl Walk {
    /// The walk of this definition. Its moves are checked as its states are reached.
    pub fn new(definition: Definition, options: Options) -> Result<Self> {
        let dimension = definition.dimension();
        if dimension == 0 {
            return Err(Error::invalid("a walk needs at least one coordinate"));
        }
        for (rule, moves) in definition.moves.iter().enumerate() {
            if let Moves::One(one) = moves {
                one.check_dimension(dimension).map_err(|error| error.in_rule(Rule::Move(rule)))?;
            }
        }
        let (mut outcomes, mut outcome_of_line) = (Vec::new(), Vec::new());
        for (line, (name, _)) in definition.boundaries.iter().enumerate() {
            if name == "Never" || name == "CutOff" {
                return Err(Error::invalid(format!(
                    "`{name}` stands for not stopping, so it cannot name a boundary"
                ))
                .in_rule(Rule::Boundary(line)));
            }
            let symbol = Symbol::boundary(name, outcomes.len());
            outcome_of_line.push(outcomes.iter().position(|own| *own == symbol).unwrap_or_else(
                || {
                    outcomes.push(symbol);
                    outcomes.len() - 1
                },
            ));
        }
        outcomes.push(Symbol::new("Never"));
        let given = Outcomes::of(outcomes.len(), |_| true);
        Ok(Self {
            rules: Arc::new(Rules { definition, outcomes, outcome_of_line }),
            options,
            given,
            digits: None,
            chains: Arc::default(),
        })
    }

    /// The names of the coordinates.
    pub fn coordinates(&self) -> Vec<String> {
        self.rules.coordinates()
    }

    /// The ways in which the walk can end: its boundaries, and then `Never`.
    pub fn outcomes(&self) -> &[Symbol] {
        &self.rules.outcomes
    }

    /// How many states are held in memory for it.
    #[doc(hidden)]
    pub fn states_held(&self) -> usize {
        let chains = self.chains();
        chains.whole.iter().chain(&chains.partial).map(|chain| chain.size()).sum()
    }

    /// The walk from one state. On a line with constant steps the state may be a symbol.
    pub fn at(&self, state: impl IntoIterator<Item = impl Into<Scalar>>) -> Result<Start> {
        Start::new(self.clone(), state.into_iter().map(Into::into).collect())
    }

    /// The walk conditioned on ending in one of these `outcomes`.
    pub fn given(&self, outcomes: &[Symbol]) -> Result<Self> {
        Ok(Self { given: self.rules.named(outcomes)?.and(&self.given), ..self.clone() })
    }

    /// The same walk, for answers that will be rounded by [`Scalar::decimal`] to about this many
    /// `digits`. Where it is cheaper, they are proved to their digits and have no exact form. If
    /// rounding one then fails, as it does on a tie, ask this walk instead.
    pub fn to_digits(&self, digits: u32) -> Self {
        Self { digits: Some(digits), ..self.clone() }
    }

    /// Checks the rules in every state of the ranges, and solves nothing.
    pub fn check(&self) -> Result<()> {
        self.whole().map(drop)
    }

    /// The answer from each state in the ranges that is on no boundary, and from which what is
    /// given can happen.
    pub fn table(&self, query: &Query) -> Result<Table<Scalar>> {
        query.check()?;
        self.tabulate(|starts| starts.values(query))
    }

    /// The form of exit probabilities from each such state.
    pub fn exits(&self) -> Result<Table<Form>> {
        self.tabulate(|starts| starts.exits())
    }

    /// The derivation of [`Walk::table`], or with no query of [`Walk::exits`].
    pub fn explain(&self, query: Option<&Query>) -> Result<Explanation> {
        self.on_all_starts(|starts| starts.explain(query))
    }

    fn tabulate<T>(&self, values: impl FnOnce(Starts) -> Result<Vec<T>>) -> Result<Table<T>> {
        self.on_all_starts(|starts| {
            let states = starts.states.iter().map(|&state| starts.chain.state(state));
            Ok(Table::new(self.coordinates(), states.zip(values(starts)?)))
        })
    }

    fn on_all_starts<T>(&self, ask: impl FnOnce(Starts) -> Result<T>) -> Result<T> {
        let chain = self.whole()?;
        let possible = chain.reaching(&self.given);
        let states: Vec<usize> =
            (0..chain.stopped.start).filter(|&state| possible[state]).collect();
        ask(Starts {
            rules: &self.rules,
            chain: &chain,
            states: &states,
            given: &self.given,
            digits: self.digits,
        })
    }

    fn chains(&self) -> std::sync::MutexGuard<'_, Chains> {
        self.chains.lock().expect("no holder of this lock panics")
    }

    fn whole(&self) -> Result<Arc<Chain>> {
        if !self.rules.definition.is_bounded() || self.rules.definition.has_symbolic_size() {
            let message = "a table needs ranges that are closed and hold no symbols";
            return Err(Error::invalid(message).advising("choose a start with `.at(…)`"));
        }
        self.whole_within(self.options.max_states)
    }

    fn whole_within(&self, max_states: usize) -> Result<Arc<Chain>> {
        if let Some(whole) = &self.chains().whole {
            return Ok(whole.clone());
        }
        let chain = Arc::new(Chain::explore(
            &self.rules,
            &Options { max_states, ..self.options.clone() },
            Origin::Everywhere,
        )?);
        let mut chains = self.chains();
        let same = chains.partial.iter().find(|own| own.stopped.start == chain.stopped.start);
        Ok(same.cloned().unwrap_or(chain))
            .inspect(|whole| *chains = Chains { whole: Some(whole.clone()), ..Chains::default() })
    }

    /// A chain that holds all that `start` reaches, or at least within `horizon` steps.
    pub(crate) fn chain_from(&self, start: &[i64], horizon: Option<u64>) -> Result<Arc<Chain>> {
        let holds_start = |chain: &&Arc<Chain>| chain.number(start).is_some();
        let chains = self.chains();
        if let Some(chain) = chains.whole.iter().chain(&chains.partial).find(holds_start) {
            return Ok(chain.clone());
        }
        // Starts that keep reaching new states are better served by the whole, if that is valid
        // and not much larger than what they have cost so far.
        let (explored, is_due) = (
            chains.explored,
            chains.partial.len() >= 2 && chains.explored > 2 * chains.explored_at_last_try,
        );
        drop(chains);
        if is_due && horizon.is_none() && self.rules.definition.is_bounded() {
            match self.whole_within(self.options.max_states.min(4 * explored)) {
                Ok(whole) if holds_start(&&whole) => return Ok(whole),
                Err(error) if error.kind() == ErrorKind::Cancelled => return Err(error),
                _ => self.chains().explored_at_last_try = explored,
            }
        }
        let chain =
            Arc::new(Chain::explore(&self.rules, &self.options, Origin::State(start, horizon))?);
        if chain.is_complete() && chain.size() > 1 {
            let mut chains = self.chains();
            chains.explored += chain.size();
            chains.partial.truncate(KEPT - 1);
            chains.partial.insert(0, chain.clone());
        }
        Ok(chain)
    }
}
