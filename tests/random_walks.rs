//! Random walks, each as a script that defines `w` and as a chain for the oracle.

use std::fmt;

use num_traits::Zero;
use proptest::collection::vec;
use proptest::prelude::*;

use crate::naive::{Chain, Number, State, whole};

pub struct Case {
    pub script: String,
    pub chain: Chain,
}

impl fmt::Debug for Case {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.script)
    }
}

pub fn listed(items: impl IntoIterator<Item = impl ToString>) -> String {
    Vec::from_iter(items.into_iter().map(|item| item.to_string())).join(", ")
}

/// The working primes are the first ones below a power of two, which depends on the system.
fn working_primes() -> Number {
    let is_prime = |n: u128| {
        let power = |base: u128| {
            (0..64).rev().fold(1, |x: u128, bit| {
                x * x % n * if (n - 1) >> bit & 1 == 1 { base } else { 1 } % n
            })
        };
        [2, 3, 5, 7].map(power) == [1; 4]
    };
    let first_below = |bits: u32| (1..1u128 << bits).rev().find(|&n| is_prime(n)).unwrap();
    (20..=50).map(|bits| whole(first_below(bits) as i64)).product()
}

/// Some are zero, and some have a huge numerator or denominator, or a multiple of a working prime.
pub fn probabilities(count: usize) -> impl Strategy<Value = Vec<Number>> {
    let huge = prop_oneof![
        Just(whole(10).pow(30) + whole(1)),
        Just(whole(i64::MAX)),
        Just(working_primes())
    ];
    let weight =
        prop_oneof![3 => Just(whole(0)), 14 => (1..7i64).prop_map(whole), 1 => huge.clone()];
    (vec(weight, count), proptest::option::weighted(0.1, huge)).prop_map(|(mut weights, total)| {
        let others: Number = weights[1..].iter().sum();
        if let Some(total) =
            total.filter(|total| *total > others).or(others.is_zero().then(|| whole(1)))
        {
            weights[0] = total - others;
        }
        let sum: Number = weights.iter().sum();
        weights.iter().map(|weight| weight / &sum).collect()
    })
}

/// The states from 1 to each of `lasts`.
fn grid(lasts: &[i64]) -> Vec<State> {
    let extend = |states: Vec<State>, &last: &i64| {
        states
            .iter()
            .flat_map(|state| (1..=last).map(move |x| [state, &[x][..]].concat()))
            .collect()
    };
    lasts.iter().fold(vec![Vec::new()], extend)
}

fn left_or_right(state: &[i64]) -> &'static str {
    if state[0] <= 0 { "L" } else { "R" }
}

/// Steps may be 0, longer than the line, all on one side, or all multiples of one number.
pub fn line() -> impl Strategy<Value = Case> {
    let steps = prop_oneof![4 => vec(-3..4i64, 1..5), 1 => vec(-20..20i64, 1..5), 1 => vec(0..4i64, 1..4), 1 => vec(-3..1i64, 1..4)];
    let table = steps.prop_flat_map(|steps| (probabilities(steps.len()), Just(steps)));
    (2..13i64, table, prop_oneof![3 => Just(1i64), 1 => 2..4i64]).prop_map(
        |(size, (chances, steps), factor)| {
            let table = Vec::from_iter(steps.iter().map(|step| step * factor).zip(chances));
            let moves =
                |x: &[i64]| table.iter().map(|(a, p)| (vec![x[0] + a], p.clone())).collect();
            let script = format!(
                "let w = line({size}, [{}])",
                listed(table.iter().map(|(a, p)| format!("[{a}, {p}]")))
            );
            Case { script, chain: Chain::new(&grid(&[size - 1]), moves, left_or_right) }
        },
    )
}

pub fn mirror() -> impl Strategy<Value = Case> {
    (2..11i64, probabilities(3)).prop_map(|(size, chances)| {
        let moves = |x: &[i64]| {
            [x[0] - 1, x[0] + 1, size - x[0]]
                .map(|to| vec![to])
                .into_iter()
                .zip(chances.clone())
                .collect()
        };
        Case {
            script: format!("let w = mirror({size}, [{}])", listed(&chances)),
            chain: Chain::new(&grid(&[size - 1]), moves, left_or_right),
        }
    })
}

pub fn rectangle() -> impl Strategy<Value = Case> {
    let sides = prop_oneof![(2..5i64, 2..5i64), (Just(2i64), 2..9i64), (2..9i64, Just(2i64))];
    (sides, probabilities(4)).prop_map(|((m, n), chances)| {
        let moves = |s: &[i64]| {
            [(-1, 0), (0, 1), (1, 0), (0, -1)]
                .map(|(i, j)| vec![s[0] + i, s[1] + j])
                .into_iter()
                .zip(chances.clone())
                .collect()
        };
        let side = |s: &[i64]| match (s[0], s[1]) {
            (0, _) => "L",
            (_, 0) => "B",
            (x, _) if x == m => "R",
            _ => "U",
        };
        Case {
            script: format!("let w = rectangle({m}, {n}, [{}])", listed(&chances)),
            chain: Chain::new(&grid(&[m - 1, n - 1]), moves, side),
        }
    })
}

/// Any jumps in one to three coordinates: sparse, with traps and self-loops; dense; or acyclic.
pub fn chain() -> impl Strategy<Value = Case> {
    let lasts = prop_oneof![vec(1..9i64, 1), vec(1..4i64, 2), vec(1..3i64, 3)];
    let most_moves = prop_oneof![Just(2usize), Just(3), Just(12)];
    let jumps = (lasts, most_moves).prop_flat_map(|(lasts, most)| {
        let count = grid(&lasts).len();
        (Just(lasts), vec(vec((0..count + 3, 1..5i64), 1..=most), count))
    });
    (jumps, proptest::bool::weighted(0.2)).prop_map(|((lasts, rows), is_acyclic)| {
        let inside = grid(&lasts);
        let outside = [0, 20, 21].map(|x| [&[x], &lasts[1..]].concat());
        let all = [&inside[..], &outside].concat();
        let jumps = |state: &[i64]| {
            let from = inside.iter().position(|own| own == state).unwrap();
            let target =
                |to: usize| if is_acyclic { from + 1 + to % (all.len() - from - 1) } else { to };
            Vec::from_iter(rows[from].iter().map(|&(to, weight)| (all[target(to)].clone(), weight)))
        };
        let moves = |state: &[i64]| {
            let sum = whole(jumps(state).iter().map(|jump| jump.1).sum());
            jumps(state).into_iter().map(|(to, weight)| (to, whole(weight) / &sum)).collect()
        };
        let names = &["x", "y", "z"][..lasts.len()];
        let line = |from: &State, (to, weight): (State, i64)| {
            format!(
                "jump ({}) weight {weight} if ({}) == ({})\n",
                listed(to),
                listed(names),
                listed(from)
            )
        };
        let lines = String::from_iter(
            inside
                .iter()
                .flat_map(|from| jumps(from).into_iter().map(move |jump| line(from, jump))),
        );
        let ranges =
            listed(names.iter().zip(&lasts).map(|(name, last)| format!("1 <= {name} <= {last}")));
        let script = format!(
            "walk w {{\nstates {ranges}\n{lines}boundary L: x == 0\nboundary R: otherwise\n}}"
        );
        Case { script, chain: Chain::new(&inside, moves, left_or_right) }
    })
}
