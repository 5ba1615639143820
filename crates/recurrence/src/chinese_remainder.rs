//! From digits in the bases of several primes to one residue, by the Chinese remainder theorem.
//!
//! Digits are read by halves, and the primes are joined along a product tree (von zur Gathen and
//! Gerhard, Modern Computer Algebra, §10.3). For n bits in all, a residue costs log n long products.

use num_bigint::BigInt;
use num_traits::One;
use walkform_core::bigint::{product, remainder};

use crate::threads::Threads;

/// So few digits are read by Horner's rule.
const FEW_DIGITS: usize = 16;

/// The shares of one residue are found by several threads if it has so many bits.
const MANY_BITS: u64 = 1 << 17;

/// A prime, for reading so many digits in its base.
pub(crate) struct Base {
    /// The prime to the powers 1, 2, 4, …
    squares: Vec<BigInt>,
    /// The prime to the number of places.
    pub modulus: BigInt,
}

impl Base {
    pub fn new(prime: u64, places: usize) -> Self {
        let mut squares = vec![BigInt::from(prime)];
        for k in 0..places.ilog2() as usize {
            squares.push(product(&squares[k], &squares[k]));
        }
        Self { modulus: power(&squares, places), squares }
    }

    /// The number with these `digits`, lowest first.
    pub fn value(&self, digits: &[i128]) -> BigInt {
        if digits.len() <= FEW_DIGITS {
            return digits.iter().rfold(BigInt::ZERO, |sum, &digit| sum * &self.squares[0] + digit);
        }
        let height = (digits.len() - 1).ilog2();
        let (low, high) = digits.split_at(1 << height);
        self.value(low) + product(&self.value(high), &self.squares[height as usize])
    }

    /// The inverse of `n` modulo the prime to so many `places`, which is `modulus`. Newton's iteration,
    /// `x + x (1 - n x)`, doubles the digits of an inverse.
    fn inverse(&self, n: &BigInt, places: usize, modulus: &BigInt) -> BigInt {
        let (n, prime) = (remainder(n, modulus), &self.squares[0]);
        if places == 1 {
            return n.modinv(prime).expect("the primes are distinct");
        }
        let half = self.inverse(&n, places.div_ceil(2), &power(&self.squares, places.div_ceil(2)));
        let error = remainder(&(1 - product(&n, &half)), modulus);
        remainder(&(product(&half, &error) + half), modulus)
    }
}

/// Turns the first digits of a number, in the base of each prime, into one residue.
pub(crate) struct ChineseRemainder {
    bases: Vec<Base>,
    /// For each base, what its residue is multiplied by.
    factors: Vec<BigInt>,
    /// The moduli, the products of their pairs, and so on up to the product of all.
    tree: Vec<Vec<BigInt>>,
    places: usize,
    threads: Threads,
}

impl ChineseRemainder {
    /// Its residues come out multiplied by `multiplier`.
    pub fn new(primes: &[u64], places: usize, multiplier: &BigInt, threads: Threads) -> Self {
        let bases = threads.map(primes, |&prime| Base::new(prime, places));
        let tree = product_tree(bases.iter().map(|base| base.modulus.clone()).collect());
        // Down the tree, the product of all the other moduli is kept modulo each node.
        let mut others = vec![BigInt::one()];
        for row in tree.iter().rev().skip(1) {
            others = threads.map(0..row.len(), |i| {
                let above = remainder(&others[i / 2], &row[i]);
                row.get(i ^ 1)
                    .map_or(above.clone(), |sibling| times_modulo(&above, sibling, &row[i]))
            });
        }
        let factors = threads.map(bases.iter().zip(&others), |(base, others)| {
            times_modulo(&base.inverse(others, places, &base.modulus), multiplier, &base.modulus)
        });
        let is_long = tree[tree.len() - 1][0].bits() >= MANY_BITS;
        Self { bases, factors, tree, places, threads: if is_long { threads } else { Threads::One } }
    }

    pub fn modulus(&self) -> &BigInt {
        &self.tree[self.tree.len() - 1][0]
    }

    /// The least residue of the number with `digit(prime, place)`.
    pub fn residue(&self, digit: impl Fn(usize, usize) -> i128 + Sync) -> BigInt {
        let share = |(prime, base): (usize, &Base)| {
            let digits = Vec::from_iter((0..self.places).map(|place| digit(prime, place)));
            remainder(&product(&base.value(&digits), &self.factors[prime]), &base.modulus)
        };
        let mut sums = self.threads.map(self.bases.iter().enumerate(), share);
        for moduli in &self.tree[..self.tree.len() - 1] {
            let merge = |(sums, moduli): (&[BigInt], &[BigInt])| match (sums, moduli) {
                ([x, y], [m, n]) => product(x, n) + product(y, m),
                _ => sums[0].clone(),
            };
            sums = self.threads.map(sums.chunks(2).zip(moduli.chunks(2)), merge);
        }
        self.least(&sums[0])
    }

    /// The residue of `n` that is least in size.
    pub fn least(&self, n: &BigInt) -> BigInt {
        let half: BigInt = self.modulus() >> 1;
        remainder(&(n + &half), self.modulus()) - half
    }
}

/// A power of a number, from its repeated `squares`.
fn power(squares: &[BigInt], exponent: usize) -> BigInt {
    let chosen = squares.iter().enumerate().filter(|(k, _)| exponent >> k & 1 == 1);
    chosen.fold(BigInt::one(), |all, (_, square)| product(&all, square))
}

fn product_tree(leaves: Vec<BigInt>) -> Vec<Vec<BigInt>> {
    let mut tree = vec![leaves];
    while let Some(row) = tree.last().filter(|row| row.len() > 1) {
        let joined = |pair: &[BigInt]| match pair {
            [a, b] => product(a, b),
            _ => pair[0].clone(),
        };
        tree.push(row.chunks(2).map(joined).collect());
    }
    tree
}

/// For an `a` that is already reduced.
fn times_modulo(a: &BigInt, b: &BigInt, modulus: &BigInt) -> BigInt {
    remainder(&product(a, &remainder(b, modulus)), modulus)
}
