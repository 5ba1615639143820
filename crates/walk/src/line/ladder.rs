//! Digits on a half-line whose roots have no short formula.
//!
//! Let `g[k]` be the chance that the walk first goes below its start by `k + 1`. Then
//! `U(z) = z^A - g[0] z^(A-1) - …` has just the roots that an answer is made of. So `U(E)` takes an
//! exit probability to zero, and each further moment needs one more factor `U(E)`.

use std::collections::BTreeMap;

use num_traits::{One, Zero};
use walkform_core::{Interval, Rational, Scalar};
use walkform_recurrence::{Matrix, Method, Monitor, Solver};

/// A half-line with numeric probabilities, and a start on it.
#[derive(Clone)]
pub(super) struct Ladder {
    pub steps: BTreeMap<i64, Rational>,
    /// The longest step down.
    pub depth: usize,
    pub start: u64,
}

fn tidy(values: impl IntoIterator<Item = Interval>, bits: u64) -> Vec<Interval> {
    values.into_iter().map(|value| value.widened(bits)).collect()
}

fn dot(a: &[Interval], b: &[Interval]) -> Interval {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

impl Ladder {
    /// `g` is the least fixed point of this map, which has no negative coefficient. Returns its
    /// value at `g`, each with its derivatives after it.
    fn map(&self, g: &[Rational]) -> Vec<Vec<Rational>> {
        let n = self.depth;
        // By height, from `-n` up: the chance of first going below 0 to each depth.
        let below = |height: usize| {
            Vec::from_iter((0..n).map(|k| {
                Vec::from_iter((0..=n).map(|d| i64::from(d == 0 && k + height + 1 == n).into()))
            }))
        };
        let mut falls: Vec<Vec<Vec<Rational>>> = (0..n).map(below).collect();
        for height in n..=n + self.steps.keys().fold(0, |a, &b| a.max(b)) as usize {
            let entry = |k: usize, d: usize| {
                let through: Rational = (0..n).map(|i| &g[i] * &falls[height - 1 - i][k][d]).sum();
                if d == 0 { through } else { through + &falls[height - d][k][0] }
            };
            let next = (0..n).map(|k| (0..=n).map(|d| entry(k, d)).collect()).collect();
            falls.push(next);
        }
        let entry = |k: usize, d: usize| {
            self.steps.iter().map(|(step, p)| p * &falls[(n as i64 + step) as usize][k][d]).sum()
        };
        (0..n).map(|k| (0..=n).map(|d| entry(k, d)).collect()).collect()
    }

    /// An upper bound on the least positive root, which `U` shares: 1, unless the walk drifts away.
    fn least_root(&self, bits: u64) -> Rational {
        let (mut low, mut high) = (Rational::zero(), Rational::one());
        for _ in 0..bits {
            let middle = (&low + &high) * Rational::new(1, 2);
            let mean: Rational =
                self.steps.iter().map(|(&step, p)| p * middle.pow(step as i32)).sum();
            *if mean > Rational::one() { &mut low } else { &mut high } = middle;
        }
        high
    }

    /// Newton's method, rounded down, stays below the least fixed point of a convex map. That `U`
    /// vanishes at the least root then bounds what is missing.
    fn heights(&self, bits: u64) -> Option<Vec<Interval>> {
        let (root, all) = (self.least_root(bits + 16), Vec::from_iter(0..self.depth));
        let missing = |g: &[Rational]| {
            Rational::one() - g.iter().zip(1..).map(|(g, k)| g * root.pow(-k)).sum::<Rational>()
        };
        let mut g = vec![Rational::zero(); self.depth];
        for _ in 0..2 * bits {
            let image = self.map(&g);
            let row = |k: usize| {
                Vec::from_iter(all.iter().map(|&i| {
                    (i, Scalar::from(Rational::from(i64::from(i == k)) - &image[k][i + 1]))
                }))
            };
            let solver = Solver::new(
                Matrix::from_rows(all.iter().map(|&k| row(k))),
                Method::Direct,
                Monitor::default(),
            );
            let solve = |right: Vec<Scalar>| {
                Some(solver.solve(&right, 1, &all).ok()?.at(&all).ok()?.concat())
            };
            // The bound needs the inverse to have no negative entry.
            solve(vec![Scalar::one(); self.depth])?
                .iter()
                .all(|y| y.sign().is_ok_and(|sign| sign.is_gt()))
                .then_some(())?;
            let change = solve(all.iter().map(|&k| (&image[k][0] - &g[k]).into()).collect())?;
            let next = |(g, change): (&Rational, &Scalar)| {
                Some(
                    Interval::from(g + change.as_rational()?)
                        .widened(2 * bits + 32)
                        .low()
                        .max(g)
                        .clone(),
                )
            };
            let next: Vec<Rational> = g.iter().zip(&change).map(next).collect::<Option<_>>()?;
            if std::mem::replace(&mut g, next) == g
                || missing(&g) < Rational::from(2).pow(-(bits as i32))
            {
                break;
            }
        }
        let period = self
            .steps
            .keys()
            .fold(0.into(), |all, &step| walkform_core::long::gcd(&all, &step.into()));
        let enclose = |(g_k, k): (&Rational, i32)| match (k % &period).is_zero() {
            true => Interval::new(g_k.clone(), g_k + missing(&g) * root.pow(k)).widened(bits),
            false => Interval::from(0),
        };
        Some(g.iter().zip(1..).map(enclose).collect())
    }

    /// The value at the start after `levels` sums along the path, of the mean of `values` at the
    /// exits. Those are listed upwards.
    pub fn enclose(&self, values: &[Rational], levels: usize, bits: u64) -> Option<Interval> {
        let bits = bits + 32 + 8 * u64::from(self.start.ilog2()) * (levels as u64 + 1);
        let factor =
            Vec::from_iter(self.heights(bits)?.iter().rev().map(|g| -g).chain([Interval::one()]));
        let (mut modulus, mut first) =
            (factor.clone(), Vec::from_iter(values.iter().cloned().map(Interval::from)));
        let index = |position: i64| (position + self.depth as i64 - 1) as u64;
        for _ in 0..levels {
            let wider = tidy(product(&modulus, &factor), bits);
            let equation = |y: i64| {
                let mut row = power(index(y), &wider, bits);
                for (step, p) in &self.steps {
                    row = row
                        .iter()
                        .zip(power(index(y + step), &wider, bits))
                        .map(|(own, next)| own - next * Interval::from(p.clone()))
                        .collect();
                }
                tidy(
                    row.drain(self.depth..).chain([dot(&power(index(y), &modulus, bits), &first)]),
                    bits,
                )
            };
            let inside = eliminate((1..modulus.len() as i64).map(equation).collect(), bits)?;
            (first, modulus) = ([vec![Interval::from(0); self.depth], inside].concat(), wider);
        }
        Some(dot(&power(self.start + self.depth as u64 - 1, &modulus, bits), &first))
    }
}

fn product(a: &[Interval], b: &[Interval]) -> Vec<Interval> {
    let term = |k: usize| {
        a.iter().take(k + 1).enumerate().filter_map(|(i, x)| Some(x * b.get(k - i)?)).sum()
    };
    (0..a.len() + b.len() - 1).map(term).collect()
}

/// `z^exponent` modulo a monic polynomial, which gives a term of a sequence from its first ones.
fn power(exponent: u64, modulus: &[Interval], bits: u64) -> Vec<Interval> {
    let mut power = vec![Interval::one()];
    for place in (0..=exponent.max(1).ilog2()).rev() {
        power =
            [vec![Interval::from(0); (exponent >> place & 1) as usize], product(&power, &power)]
                .concat();
        while let Some(top) = (power.len() >= modulus.len()).then(|| power.pop()).flatten() {
            let top = top.widened(bits);
            power
                .iter_mut()
                .rev()
                .zip(modulus.iter().rev().skip(1))
                .for_each(|(entry, c)| *entry = &*entry - &top * c);
        }
        power = tidy(power, bits);
    }
    power.resize(modulus.len() - 1, Interval::from(0));
    power
}

/// Solves the system whose rows end in their right-hand side.
fn eliminate(mut rows: Vec<Vec<Interval>>, bits: u64) -> Option<Vec<Interval>> {
    for k in 0..rows.len() {
        let usable = (k..rows.len()).filter(|&row| rows[row][k].reciprocal().is_some());
        let chosen = usable.max_by_key(|&row| rows[row][k].low().abs())?;
        rows.swap(k, chosen);
        let inverse = rows[k][k].reciprocal()?;
        let pivot = tidy(rows[k].iter().map(|entry| entry * &inverse), bits);
        for row in &mut rows {
            *row = tidy(row.iter().zip(&pivot).map(|(entry, above)| entry - above * &row[k]), bits);
        }
        rows[k] = pivot;
    }
    rows.into_iter().map(|mut row| row.pop()).collect()
}
