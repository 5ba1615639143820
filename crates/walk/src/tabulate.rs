//! The questions that are put to a walk with no start: they are answered for every start at once.

use walkform_core::{Rational, Scalar};

use crate::Form;
use crate::decisions;
use crate::engines::{self, Class, ConditionedChain};
use crate::error::{Error, Result};
use crate::explanation::Explanation;
use crate::long_run::LongRun;
use crate::model::Label;
use crate::query::{Problem, Query};
use crate::table::Table;
use crate::walk::Walk;

/// A longer table comes in parts. The first has so many rows, and shows how long its values are.
const MOST_ROWS_AT_ONCE: usize = 1 << 13;
const FIRST_ROWS: usize = 1 << 11;
/// The fractions in each later part take 128 MiB.
const PART_BITS: u64 = 1 << 30;

fn bits(value: &Scalar) -> u64 {
    value.as_rational().map_or(0, Rational::bits)
}

impl Walk {
    /// Checks the rules in every state of the ranges, and solves nothing.
    pub fn check(&self) -> Result<()> {
        self.on_all_starts(|_| Ok(()))
    }

    /// The answer from each state in the ranges that is on no boundary, and from which what is
    /// given can happen.
    pub fn table(&self, query: &Query) -> Result<Table<Scalar>> {
        let problem = query.reduced(self.rules.definition.clock)?;
        if let Some(table) = self.table_by_rounding(&problem)? {
            return Ok(table);
        }
        self.on_all_starts(|all| Ok(all.table(all.starts, all.values(&problem)?)))
    }

    /// The form of exit probabilities from each such state.
    pub fn exits(&self) -> Result<Table<Form>> {
        if let Some(table) = self.exits_by_rounding()? {
            return Ok(table);
        }
        self.on_all_starts(|all| Ok(all.table(all.starts, all.exits()?)))
    }

    fn table_by_rounding(&self, problem: &Problem) -> Result<Option<Table<Scalar>>> {
        self.check_for_a_table()?;
        let rows = engines::rows_by_rounding(self, std::slice::from_ref(problem))?;
        rows.map(|rows| rows.try_map(|row| Ok(row[0].clone()))).transpose()
    }

    fn exits_by_rounding(&self) -> Result<Option<Table<Form>>> {
        self.check_for_a_table()?;
        let names = &self.rules.outcomes;
        let problems = Vec::from_iter(names.chunks(1).map(Problem::Chance));
        let form = |row: &Vec<Scalar>| Ok(names.iter().cloned().zip(row.iter().cloned()).collect());
        engines::rows_by_rounding(self, &problems)?.map(|rows| rows.try_map(form)).transpose()
    }

    /// The last part of [`Walk::table`]. If that is long, its earlier parts go to `earlier`, in order, and it
    /// is never all in memory.
    #[doc(hidden)]
    pub fn table_in_parts(
        &self,
        query: &Query,
        earlier: impl FnMut(Table<Scalar>) -> Result<()>,
    ) -> Result<Table<Scalar>> {
        match query.reduced(self.rules.definition.clock)? {
            // These keep their solution from one part to the next.
            problem @ (Problem::Chance(_)
            | Problem::Moments(_)
            | Problem::AtExit(_)
            | Problem::AlongPath(_)) => match self.table_by_rounding(&problem)? {
                Some(table) => Ok(table),
                None => self.in_parts(|part| part.values(&problem), bits, earlier),
            },
            _ => self.table(query),
        }
    }

    /// The same for [`Walk::exits`].
    #[doc(hidden)]
    pub fn exits_in_parts(
        &self,
        earlier: impl FnMut(Table<Form>) -> Result<()>,
    ) -> Result<Table<Form>> {
        if let Some(table) = self.exits_by_rounding()? {
            return Ok(table);
        }
        self.in_parts(
            |part| part.exits(),
            |form| form.terms().map(|term| bits(term.1)).sum(),
            earlier,
        )
    }

    fn in_parts<T>(
        &self,
        values: impl Fn(&ConditionedChain) -> Result<Vec<T>>,
        bits: impl Fn(&T) -> u64,
        mut earlier: impl FnMut(Table<T>) -> Result<()>,
    ) -> Result<Table<T>> {
        self.on_all_starts(|all| {
            let (mut starts, dimension) = (all.starts.to_vec(), self.rules.definition.dimension());
            starts.sort_by(|&a, &b| {
                self.space()
                    .compare(&all.chain.state(a)[..dimension], &all.chain.state(b)[..dimension])
            });
            let mut rest = &starts[..];
            let mut count = if rest.len() > MOST_ROWS_AT_ONCE { FIRST_ROWS } else { rest.len() };
            loop {
                let (part, later) = rest.split_at(count.min(rest.len()));
                let found = values(&all.from(part))?;
                count = (PART_BITS / found.iter().map(&bits).fold(1, u64::max)).max(1) as usize;
                if later.is_empty() {
                    return Ok(all.table(part, found));
                }
                earlier(all.table(part, found))?;
                rest = later;
            }
        })
    }

    /// The derivation of [`Walk::table`], or with no query of [`Walk::exits`].
    pub fn explain(&self, query: Option<&Query>) -> Result<Explanation> {
        let problem = query.map(|own| own.reduced(self.rules.definition.clock)).transpose()?;
        self.check_that_states_suffice("needs a start for its derivation")?;
        self.on_all_starts(|all| {
            let answers = match &problem {
                Some(problem) => {
                    Vec::from_iter(all.values(problem)?.iter().map(Scalar::expression))
                }
                None => Vec::from_iter(all.exits()?.iter().map(Form::expression)),
            };
            all.explain(problem.as_ref(), &answers)
        })
    }

    /// The long-run share of time in each state. It is an error if that depends on the start.
    pub fn stationary(&self) -> Result<LongRun> {
        self.check_that_states_suffice("needs a start for its long run")?;
        if let Some(law) = engines::law(self, None)? {
            return Ok(LongRun::Law(law.into()));
        }
        let with_its_steps =
            |walk: &Walk| walk.on_all_starts(|all| all.with_its_steps(all.only_stationary()?));
        let rounded = engines::chances_by_rounding(
            self,
            engines::middle(&self.rules.definition).as_deref(),
            with_its_steps,
        )?;
        rounded
            .map_or_else(|| self.on_all_starts(|all| all.only_stationary()), Ok)
            .map(LongRun::Table)
    }

    /// The decision in each state, after [`Walk::maximize`]. Several decisions make a tuple. If they
    /// depend on the steps that are left, it is those of the first step.
    pub fn policy(&self) -> Result<Table<Label>> {
        self.check_for_a_table()?;
        decisions::table(self, None)
    }

    /// The communicating classes.
    pub fn classes(&self) -> Result<Vec<Class>> {
        self.check_that_states_suffice("has no classes")?;
        self.on_all_starts(|all| Ok(all.classes(&vec![true; all.chain.size()])))
    }

    fn check_for_a_table(&self) -> Result<()> {
        let definition = &self.rules.definition;
        if (definition.is_bounded() || definition.initial.is_some())
            && !definition.has_symbolic_size()
        {
            return Ok(());
        }
        Err(Error::invalid("a table needs ranges that are closed and hold no symbols")
            .advising("choose a start with `.at(…)`"))
    }

    fn on_all_starts<T>(&self, ask: impl FnOnce(ConditionedChain) -> Result<T>) -> Result<T> {
        self.check_for_a_table()?;
        engines::on_all_starts(self, ask)
    }
}
