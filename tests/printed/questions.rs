//! Each query that can give a formula, and its answer by the naive solver.

use num_traits::{One, Zero};
use proptest::prelude::*;
use proptest::sample::select;

use super::calculator::Values;
use crate::naive::{Chain, Number, whole};

#[derive(Clone, Debug)]
pub struct Question {
    pub given: &'static [&'static str],
    pub query: &'static str,
}

#[derive(Debug, PartialEq)]
pub enum Truth {
    Finite(Number),
    Infinite,
    /// What is given cannot happen.
    Impossible,
}

pub fn question() -> impl Strategy<Value = Question> {
    let given = select(vec![
        &[][..],
        &[],
        &[],
        &[],
        &["L"],
        &["R"],
        &["Past"],
        &["L", "Past"],
        &["Never", "L"],
    ]);
    let query = select(vec![
        "probability(L)",
        "probability(R)",
        "probability(Past, Never)",
        "exit[L]",
        "duration",
        "duration",
        "variance",
        "stddev",
        "moment(2)",
        "factorial_moment(2)",
        "pgf(t)",
        "pgf(t)",
        "pgf(-t^2)",
        "pgf(1/2)",
        "pgf(-1)",
        "pgf(-1/3)",
        "pgf(0)",
        "expect(s^2)",
        "expect(t*s)",
        "total(1)",
        "total(s^2 + 1)",
        "ends_by(3)",
        "ends_at(2)",
        "quantile(1)",
    ]);
    (given, query).prop_map(|(given, query)| Question { given, query })
}

/// Where a half-line is cut off, `Far` stands for running away.
fn with_far<'a>(names: &[&'a str]) -> Vec<&'a str> {
    names.iter().copied().chain(names.contains(&"Never").then_some("Far")).collect()
}

impl Question {
    pub fn text(&self) -> String {
        match self.given {
            [] => self.query.to_owned(),
            names => format!("given({}).{}", names.join(", "), self.query),
        }
    }

    /// Whether a run that never stops makes the answer infinite.
    pub fn is_about_time(&self) -> bool {
        !["probability", "exit", "pgf", "expect", "ends"]
            .iter()
            .any(|own| self.query.starts_with(own))
    }

    /// The chance of the cut-off, unless what is given rules it out.
    pub fn chance_of_far(&self, chain: &Chain, state: i64) -> Number {
        let start = chain.states.iter().position(|own| own[0] == state).unwrap();
        let is_allowed = self.given.is_empty() || self.given.contains(&"Never");
        if is_allowed { chain.probability(&["Far"]).swap_remove(start) } else { Number::zero() }
    }

    fn names(&self) -> Vec<&'static str> {
        let list = self.query.split(['(', ')', '[', ']']).nth(1).unwrap();
        with_far(&Vec::from_iter(list.split(", ")))
    }

    fn discount(&self, values: &Values) -> Number {
        match self.query {
            "pgf(t)" => values["t"].clone(),
            "pgf(-t^2)" => -values["t"].pow(2),
            query => query[4..query.len() - 1].parse().unwrap(),
        }
    }

    fn steps(&self, values: &Values) -> usize {
        let count = self.query[8..self.query.len() - 1].replace('N', &values["N"].to_string());
        count.parse().unwrap()
    }

    fn payoff(&self, state: i64, values: &Values) -> Number {
        match self.query {
            "expect(s^2)" => whole(state * state),
            "expect(t*s)" => whole(state) * &values["t"],
            "total(1)" => whole(1),
            _ => whole(state * state + 1),
        }
    }

    /// From a `state` on this `boundary`.
    pub fn when_stopped(&self, state: i64, boundary: &str, values: &Values) -> Truth {
        if !self.given.is_empty() && !self.given.contains(&boundary) {
            return Truth::Impossible;
        }
        Truth::Finite(match self.query.split(['(', '[']).next().unwrap() {
            "probability" | "exit" => whole(self.names().contains(&boundary).into()),
            "pgf" | "ends_by" => Number::one(),
            "expect" => self.payoff(state, values),
            _ => Number::zero(),
        })
    }

    /// From a `state` inside. For `stddev` it is the variance.
    pub fn on(&self, chain: &Chain, state: &[i64], values: &Values) -> Truth {
        let place = |chain: &Chain| chain.states.iter().position(|own| own == state).unwrap();
        let (conditioned, given) = (&mut None, with_far(self.given));
        if !given.is_empty() && chain.probability(&given)[place(chain)].is_zero() {
            return Truth::Impossible;
        }
        let chain = if given.is_empty() { chain } else { conditioned.insert(chain.given(&given)) };
        let start = place(chain);

        let is_far = |state: &[i64]| {
            chain.boundary[chain.states.iter().position(|own| own == state).unwrap()] == Some("Far")
        };
        let at_exit = |t: Number, payoff: &dyn Fn(i64) -> Number| {
            let paid =
                |state: &[i64]| if is_far(state) { Number::zero() } else { payoff(state[0]) };
            Some(chain.expect(&t, paid).swap_remove(start))
        };
        let of_moments = |statistic: fn(&Number, &Number) -> Number| {
            chain.moments(2).swap_remove(start).map(|moments| statistic(&moments[1], &moments[2]))
        };
        let by = |steps: usize| chain.ends_by().nth(steps).unwrap().swap_remove(start);
        let value = match self.query.split(['(', '[']).next().unwrap() {
            "probability" | "exit" => Some(chain.probability(&self.names()).swap_remove(start)),
            "duration" => of_moments(|mean, _| mean.clone()),
            "variance" | "stddev" => of_moments(|mean, square| square - mean * mean),
            "moment" => of_moments(|_, square| square.clone()),
            "factorial_moment" => of_moments(|mean, square| square - mean),
            "pgf" => at_exit(self.discount(values), &|_| Number::one()),
            "expect" => at_exit(Number::one(), &|state| self.payoff(state, values)),
            "total" => {
                chain.total(|own| self.payoff(own[0], values))[start].as_ref().unwrap().parse().ok()
            }
            "ends_by" => Some(by(self.steps(values))),
            "ends_at" => Some(by(self.steps(values)) - by(self.steps(values) - 1)),
            _ => {
                let mut chances = chain.ends_by().take(chain.states.len() + 1);
                chances.position(|chances| chances[start].is_one()).map(|steps| whole(steps as i64))
            }
        };
        value.map_or(Truth::Infinite, Truth::Finite)
    }
}
