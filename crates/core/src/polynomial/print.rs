//! Polynomials as text, expanded.

use std::cmp::Reverse;
use std::fmt;

use num_traits::{One, Signed};

use super::Polynomial;
use crate::form::join_terms;
use crate::long;

/// `base^power`, where `base` already has any brackets that it needs.
pub(crate) fn power_text(base: impl fmt::Display, power: usize) -> String {
    if power == 1 { base.to_string() } else { format!("{base}^{power}") }
}

impl Polynomial {
    /// The text of each term, highest degree first unless the reverse avoids a leading minus.
    pub(crate) fn term_texts(&self) -> Vec<String> {
        let mut terms = self.terms();
        terms.sort_by_key(|(powers, _)| Reverse(powers.iter().map(|(_, k)| k).sum::<usize>()));
        let is_negative =
            |term: Option<&(_, num_bigint::BigInt)>| term.is_some_and(|t| t.1.is_negative());
        if is_negative(terms.first()) && !is_negative(terms.last()) {
            terms.sort_by_key(|(powers, c)| {
                (powers.iter().map(|(_, k)| k).sum::<usize>(), c.is_negative())
            });
        }
        let text = |(powers, coefficient): (Vec<_>, num_bigint::BigInt)| {
            let size = coefficient.abs();
            let number = (powers.is_empty() || !size.is_one()).then(|| long::digits(&size));
            let powers = powers.into_iter().map(|(symbol, k)| power_text(symbol, k));
            let sign = if coefficient.is_negative() { "-" } else { "" };
            format!("{sign}{}", number.into_iter().chain(powers).collect::<Vec<_>>().join("*"))
        };
        terms.into_iter().map(text).collect()
    }
}

impl fmt::Display for Polynomial {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&join_terms(self.term_texts()))
    }
}
