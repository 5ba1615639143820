//! Kernels: the parts of a formula that its arithmetic cannot see into, such as `harmonic(N)`.
//!
//! Two kernels are the same if they are written the same. They may have other relations, so a
//! formula with kernels can be zero without being stored so.

use std::cmp::Ordering;
use std::collections::{BTreeMap, BTreeSet};
use std::fmt;
use std::sync::{Arc, OnceLock};

use super::Formula;
use crate::algebraic::{RealRoot, in_symbol};
use crate::assumptions::Assumptions;
use crate::error::{AlgebraError, Result};
use crate::expression::Expression;
use crate::rational::Rational;
use crate::real::Real;
use crate::symbol::Symbol;

const MAX_DEPTH: usize = 100;
const MAX_WIDTH: usize = 2_000_000;

/// Each kernel of a product, with its exponent, which is not zero.
pub(crate) type Kernels = BTreeMap<Kernel, Rational>;

/// What a kernel makes of its arguments.
#[derive(Clone, Debug)]
pub(crate) enum Function {
    Pi,
    Exp,
    Log,
    Sin,
    Cos,
    /// Its argument itself, which stands under an exponent between 0 and 1.
    Radicand,
    /// Its argument itself, which stands below the line and is not brought to a common denominator.
    Divisor,
    /// It has degree 3 or more.
    Root(RealRoot),
    /// Of a base that is no sum of square roots, and a symbol.
    Power,
    Factorial,
    Binomial,
    /// The sum of the reciprocals of this power.
    Harmonic(u32),
    /// Of the index, the coefficients and the first terms.
    Recurrent,
    /// Of the entries, row after row.
    Determinant,
    /// Of the term and the two ends.
    Series(Operation, Symbol),
}

/// What is made of the terms in a range.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Operation {
    Sum,
    Product,
}

/// A function at some arguments. Clones are cheap.
#[derive(Clone)]
pub(crate) struct Kernel(Arc<Node>);

struct Node {
    function: Function,
    arguments: Vec<Formula>,
    expression: Expression,
    text: String,
    symbols: BTreeSet<Symbol>,
    depth: usize,
    /// Its digits, once they are wanted.
    real: OnceLock<Real>,
}

impl Kernel {
    pub fn new(function: Function, mut arguments: Vec<Formula>) -> Result<Self> {
        // With no assumptions, a value is always written in the same way.
        for argument in &mut arguments {
            *argument = argument.bare();
        }
        let inner = arguments.iter().flat_map(Formula::kernels);
        let depth = 1 + inner.map(|own| own.0.depth).max().unwrap_or(0);
        if depth > MAX_DEPTH
            || arguments.iter().map(Formula::width_of_kernels).sum::<usize>() > MAX_WIDTH
        {
            return Err(AlgebraError::TooLarge(
                "100 on the nesting of functions in a formula, and 2,000,000 on the length of one",
            ));
        }
        let expression = written(&function, &arguments);
        let text = expression.to_string();
        let mut symbols = BTreeSet::from_iter(arguments.iter().flat_map(Formula::symbols));
        if let Function::Series(_, index) = &function {
            symbols.remove(index);
        }
        let real = OnceLock::new();
        Ok(Self(Arc::new(Node { function, arguments, expression, text, symbols, depth, real })))
    }

    pub fn function(&self) -> &Function {
        &self.0.function
    }

    pub fn arguments(&self) -> &[Formula] {
        &self.0.arguments
    }

    pub fn expression(&self) -> &Expression {
        &self.0.expression
    }

    pub fn width(&self) -> usize {
        self.0.text.len()
    }

    /// The symbols that it depends on.
    pub fn symbols(&self) -> &BTreeSet<Symbol> {
        &self.0.symbols
    }

    pub fn has(&self, symbol: &Symbol) -> bool {
        self.0.symbols.contains(symbol)
    }

    pub fn real(&self, make: impl FnOnce() -> Real) -> &Real {
        self.0.real.get_or_init(make)
    }
}

fn written(function: &Function, arguments: &[Formula]) -> Expression {
    let mut parts =
        Vec::from_iter(arguments.iter().map(|own| own.expression(Assumptions::default)));
    let lists = |items: &[Expression], length: usize| {
        Vec::from_iter(items.chunks(length).map(|list| Expression::List(list.to_vec())))
    };
    let name = match function {
        Function::Pi => "pi",
        Function::Exp => "exp",
        Function::Log => "log",
        Function::Sin => "sin",
        Function::Cos => "cos",
        Function::Radicand | Function::Divisor | Function::Power => {
            return Expression::Tuple(parts);
        }
        Function::Root(root) => {
            let z = Symbol::new("z");
            let rank = Expression::integer(root.rank as i64);
            parts = vec![in_symbol(&root.polynomial, &z).expression(), z.expression(), rank];
            "root"
        }
        Function::Factorial => "factorial",
        Function::Binomial => "binomial",
        Function::Harmonic(power) => {
            parts.extend((*power != 1).then(|| Expression::integer((*power).into())));
            "harmonic"
        }
        Function::Recurrent => {
            parts = [lists(&parts[1..], parts.len() / 2), parts[..1].to_vec()].concat();
            "recurrent"
        }
        Function::Determinant => {
            parts = vec![Expression::List(lists(&parts, parts.len().isqrt()))];
            "det"
        }
        Function::Series(operation, index) => {
            parts.insert(1, index.expression());
            if *operation == Operation::Sum { "sum" } else { "product" }
        }
    };
    Expression::Builtin(name, parts)
}

/// Shorter ones come first, so each comes after those inside it.
impl Ord for Kernel {
    fn cmp(&self, other: &Self) -> Ordering {
        if Arc::ptr_eq(&self.0, &other.0) {
            return Ordering::Equal;
        }
        // Only the tree tells `pi` from a symbol of that name.
        let [a, b] = [&self.0, &other.0].map(|own| (own.text.len(), &own.text, &own.expression));
        a.cmp(&b)
    }
}

impl PartialOrd for Kernel {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Kernel {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Kernel {}

impl fmt::Debug for Kernel {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0.text)
    }
}
