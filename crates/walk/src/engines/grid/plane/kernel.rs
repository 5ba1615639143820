//! The potential kernel `a` of the simple walk on the square lattice (McCrea and Whipple, 1940).
//!
//! It is 0 at the origin and 1 beside it, it is harmonic everywhere else, and `a(n, n)` is
//! `4/pi (1 + 1/3 + … + 1/(2n - 1))`. So it propagates from the diagonal, as linear forms in 1 and `1/pi`.
//! Out to a distance n that costs n^2 additions of integers with about 5 n bits.

use std::collections::{BTreeMap, BTreeSet};

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::One;
use walkform_core::{Polynomial, Symbol};

/// The coefficients of 1 and of `1/pi`, times the denominator.
type Form = [BigInt; 2];

pub(super) struct Kernel {
    /// At the offsets that are wanted, each with the longer side first.
    forms: BTreeMap<[usize; 2], Form>,
    pub denominator: BigInt,
}

/// The symbol for `1/pi`. No script can name it.
pub(super) fn inverse_pi() -> Symbol {
    Symbol::new("~1/pi")
}

/// The kernel has the symmetries of the square.
pub(super) fn offset(a: [i64; 2], b: [i64; 2]) -> [usize; 2] {
    let [x, y] = [0, 1].map(|axis| a[axis].abs_diff(b[axis]) as usize);
    [x.max(y), x.min(y)]
}

impl Kernel {
    pub fn new(wanted: &BTreeSet<[usize; 2]>) -> Self {
        let last = wanted.last().map_or(0, |own| own[0]);
        let denominator = (1..=last).fold(BigInt::one(), |all, n| all.lcm(&(2 * n - 1).into()));
        let mut forms = BTreeMap::new();

        // Each column runs from the axis to the diagonal.
        let mut before = vec![Form::default()];
        let mut column =
            vec![[denominator.clone(), BigInt::ZERO], [BigInt::ZERO, &denominator * 4]];
        for x in 0..=last {
            forms
                .extend(wanted.range([x, 0]..[x + 1, 0]).map(|&own| (own, before[own[1]].clone())));
            let next = next_column(&before, &column, &denominator);
            before = std::mem::replace(&mut column, next);
        }
        Self { forms, denominator }
    }

    /// Its value at an `offset` that was wanted, times the denominator.
    pub fn at(&self, offset: [usize; 2]) -> Polynomial {
        let [whole, over_pi] = self.forms[&offset].clone().map(Polynomial::from);
        whole + over_pi * Polynomial::from(inverse_pi())
    }
}

/// The column after these two. Its diagonal is right only while the `denominator` allows for it.
fn next_column(before: &[Form], column: &[Form], denominator: &BigInt) -> Vec<Form> {
    let x = column.len() - 1;
    let harmonic = |y: usize| {
        [0, 1].map(|part| {
            &column[y][part] * 4
                - &before[y][part]
                - &column[y + 1][part]
                - &column[y.abs_diff(1)][part]
        })
    };
    let beside_the_diagonal = [0, 1].map(|part| &column[x][part] * 2 - &column[x - 1][part]);
    let diagonal = [BigInt::ZERO, &column[x][1] + denominator * 4 / (2 * x + 1)];
    (0..x).map(harmonic).chain([beside_the_diagonal, diagonal]).collect()
}
