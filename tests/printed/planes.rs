//! Random walks in the plane, on regions with the sizes `N` and `K`, from a start with `x` and `y`.

use num_traits::ToPrimitive;
use proptest::prelude::*;
use proptest::sample::{select, subsequence};

use super::calculator::{Values, evaluate};
use super::questions::{Question, Truth};
use super::{Subject, tiny};
use crate::naive::{Chain, Number, State, whole};

const AXES: [[i64; 2]; 4] = [[-1, 0], [1, 0], [0, -1], [0, 1]];

/// Its states have `0 < s < N` and `0 < u < height`. To the left is `L`, to the right `R`, and the rest
/// is `Past`.
#[derive(Clone, Debug)]
pub struct Plane {
    /// It may hold `s`.
    height: &'static str,
    /// Each with its weight.
    steps: Vec<([i64; 2], i64)>,
    quirk: Quirk,
    start: [&'static str; 2],
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Quirk {
    None,
    /// The rows wrap around.
    Cylinder,
    /// A step past the left end stays in the first column.
    Wall,
    /// Only the first row can step to the right.
    OneWay,
    /// The state (2, 1) is on `L`.
    Hole,
    /// The last column has one more move, which stays.
    Sticky,
}

fn weighted(
    steps: impl Strategy<Value = Vec<[i64; 2]>>,
) -> impl Strategy<Value = Vec<([i64; 2], i64)>> {
    let weights = proptest::collection::vec(select(vec![1, 1, 1, 2, 3]), 8);
    (steps, weights).prop_map(|(steps, weights)| steps.into_iter().zip(weights).collect())
}

pub fn strip() -> impl Strategy<Value = Plane> {
    let all = [&AXES[..], &[[1, 1], [-1, 1], [0, 0], [-2, 0], [2, -1]]].concat();
    let steps = weighted(prop_oneof![Just(AXES.to_vec()), subsequence(all, 2..5)]);
    let quirk = select(vec![
        Quirk::None,
        Quirk::Cylinder,
        Quirk::Wall,
        Quirk::OneWay,
        Quirk::Hole,
        Quirk::Sticky,
    ]);
    let start = (select(vec!["x", "x", "1", "3", "N - 1"]), select(vec!["1", "2"]));
    (select(vec!["3", "3", "4"]), steps, quirk, start).prop_map(|(height, steps, quirk, start)| {
        Plane { height, steps, quirk, start: start.into() }
    })
}

pub fn rectangle() -> impl Strategy<Value = Plane> {
    let steps = weighted(select(vec![AXES.to_vec(), [&AXES[..], &[[0, 0]]].concat()]));
    let start = select(vec![["x", "y"], ["x", "y"], ["1", "y"], ["N - 1", "1"]]);
    (select(vec!["K", "K", "N", "K + 1"]), steps, start).prop_map(|(height, steps, start)| Plane {
        height,
        steps,
        quirk: Quirk::None,
        start,
    })
}

/// Three gamblers, of whom any two bet. A round may also be void.
pub fn triangle() -> impl Strategy<Value = Plane> {
    let start = select(vec![["x", "y"], ["x", "1"], ["1", "1"]]);
    (select(vec!["N - s", "N - s - 1"]), 1..3i64, 0..3i64, start).prop_map(
        |(height, weight, void, start)| {
            let bets = AXES.into_iter().chain([[1, -1], [-1, 1]]).map(|step| (step, weight));
            Plane {
                height,
                steps: bets.chain([([0, 0], void)]).collect(),
                quirk: Quirk::None,
                start,
            }
        },
    )
}

fn integer(text: &str, values: &Values) -> i64 {
    evaluate(text, values).unwrap().to_integer().unwrap()
}

impl Plane {
    /// The boundary of a state that is not inside.
    fn boundary(&self, state: &[i64], values: &Values) -> Option<&'static str> {
        let height = integer(&self.height.replace('s', &format!("({})", state[0])), values);
        match *state {
            [2, 1] if self.quirk == Quirk::Hole => Some("L"),
            [..=0, _] => Some("L"),
            [s, _] if s >= values["N"].to_i64().unwrap() => Some("R"),
            [_, u] => (u <= 0 || u >= height).then_some("Past"),
            _ => unreachable!(),
        }
    }

    fn moves(&self, state: &[i64], values: &Values) -> Vec<(State, Number)> {
        let is_open = |(step, _): &&([i64; 2], i64)| {
            self.quirk != Quirk::OneWay || step[0] <= 0 || state[1] == 1
        };
        let target = |step: [i64; 2]| {
            let [s, u] = [0, 1].map(|axis| state[axis] + step[axis]);
            match self.quirk {
                Quirk::Cylinder => {
                    vec![s, (u - 1).rem_euclid(integer(self.height, values) - 1) + 1]
                }
                Quirk::Wall => vec![s.max(1), u],
                _ => vec![s, u],
            }
        };
        let mut moves = Vec::from_iter(
            self.steps.iter().filter(is_open).map(|&(step, weight)| (target(step), weight)),
        );
        if self.quirk == Quirk::Sticky && state[0] == integer("N - 1", values) {
            moves.push((state.to_vec(), 5));
        }
        let total: i64 = moves.iter().map(|own| own.1).sum();
        moves
            .into_iter()
            .filter(|own| own.1 > 0)
            .map(|(target, weight)| (target, whole(weight) / whole(total)))
            .collect()
    }
}

impl Subject for Plane {
    fn script(&self) -> String {
        let height = self.height;
        let line = |([ds, du], weight): &([i64; 2], i64)| match self.quirk {
            Quirk::Cylinder => {
                format!("jump (s + {ds}, (u + {du} - 1) mod ({height} - 1) + 1) weight {weight}")
            }
            Quirk::Wall => format!("jump (max(s + {ds}, 1), u + {du}) weight {weight}"),
            Quirk::OneWay if *ds > 0 => format!("step ({ds}, {du}) weight {weight} if u == 1"),
            _ => format!("step ({ds}, {du}) weight {weight}"),
        };
        let moves = Vec::from_iter(self.steps.iter().map(line)).join("\n  ");
        let sticky = if self.quirk == Quirk::Sticky { "stay weight 5 if s == N - 1" } else { "" };
        let hole = if self.quirk == Quirk::Hole { " or (s, u) == (2, 1)" } else { "" };
        format!(
            "symbol N, K, x, y, p, t\nwalk w {{\n  states 0 < s < N, 0 < u < {height}\n  {moves}\n  {sticky}\n  \
             boundary L: s <= 0{hole}\n  boundary R: s >= N\n  boundary Past: otherwise\n}}"
        )
    }

    fn start(&self) -> String {
        self.start.join(", ")
    }

    fn integers(&self, size: i64, position: i64) -> Vec<(&'static str, i64)> {
        let (size, height) = (1 + size % 7, 2 + (size + position).rem_euclid(4));
        vec![
            ("N", size),
            ("K", height),
            ("x", position.rem_euclid(size + 1)),
            ("y", 1 + position.rem_euclid(2)),
        ]
    }

    fn truth(&self, question: &Question, values: &Values) -> Option<(Truth, Number)> {
        let start = self.start.map(|own| integer(own, values));
        if let Some(boundary) = self.boundary(&start, values) {
            return Some((question.when_stopped(start[0], boundary, values), tiny(30)));
        }
        let all = (1..8).flat_map(|s| (1..8).map(move |u| vec![s, u]));
        let inside = Vec::from_iter(all.filter(|state| self.boundary(state, values).is_none()));
        let chain = Chain::new(
            &inside,
            |state| self.moves(state, values),
            |state| self.boundary(state, values).unwrap(),
        );
        Some((question.on(&chain, &start, values), tiny(30)))
    }

    fn is_slow(&self) -> bool {
        self.height.parse::<i64>().is_err()
    }
}
