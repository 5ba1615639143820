//! The built-in functions.

use std::ops::RangeInclusive;

use num_traits::{One, Zero};
use walkform::{AlgebraError, Form, Operation, Rational, Scalar, Term};

use super::arithmetic::{apply, negated, simplest};
use super::binding::wrong_count;
use crate::error::{Error, Result};
use crate::value::Value;
use crate::{Basis, limits};

pub(crate) struct Builtin {
    pub name: &'static str,
    /// The arguments, as the help shows them.
    pub usage: &'static str,
    count: RangeInclusive<usize>,
    run: fn(&[Value]) -> Result<Value>,
}

const fn builtin(
    name: &'static str,
    usage: &'static str,
    count: RangeInclusive<usize>,
    run: fn(&[Value]) -> Result<Value>,
) -> Builtin {
    Builtin { name, usage, count, run }
}

pub(crate) static BUILTINS: [Builtin; 22] = [
    builtin("abs", "x", 1..=1, |x| x[0].map(&abs)),
    builtin("floor", "x", 1..=1, |x| x[0].map(&floor)),
    builtin("ceil", "x", 1..=1, |x| x[0].map(&|x| negated(&floor(&negated(x)?)?))),
    builtin("sqrt", "x", 1..=1, |x| {
        x[0].map(&|x| apply(Operation::Power, x, &Scalar::from(Rational::new(1, 2)).into()))
    }),
    builtin("min", "a, b, …", 1..=usize::MAX, |values| {
        combine(Operation::Min, &entries(values), None)
    }),
    builtin("max", "a, b, …", 1..=usize::MAX, |values| {
        combine(Operation::Max, &entries(values), None)
    }),
    builtin("sum", "list", 1..=usize::MAX, |values| {
        combine(Operation::Add, &entries(values), Some(0))
    }),
    builtin("product", "list", 1..=usize::MAX, |values| {
        combine(Operation::Multiply, &entries(values), Some(1))
    }),
    builtin("len", "list", 1..=1, |list| len(&list[0])),
    builtin("list", "table", 1..=1, |table| list(&table[0])),
    builtin("binomial", "n, k", 2..=2, |values| binomial(&values[0], &values[1])),
    builtin("factorial", "n", 1..=1, |n| falling(&n[0].number()?, n[0].count()?).map(Value::from)),
    builtin("numerator", "x", 1..=1, |x| x[0].map(&|x| Ok(parts(x)?.0.into()))),
    builtin("denominator", "x", 1..=1, |x| x[0].map(&|x| Ok(parts(x)?.1.into()))),
    builtin("decimal", "E, digits", 2..=2, |values| decimal(&values[0], digits(&values[1])?)),
    builtin("subs", "E, symbol, value", 3..=3, |values| subs(&values[0], &values[1], &values[2])),
    builtin("diff", "E, symbol", 2..=2, |values| diff(&values[0], &values[1])),
    builtin("series", "E, symbol, order", 3..=3, |values| {
        series(&values[0], &values[1], &values[2])
    }),
    builtin("limit", "E, symbol", 2..=2, |values| limit(&values[0], &values[1])),
    builtin("identify", "E, digits", 2..=2, |values| identify(&values[0], &values[1])),
    builtin("guess", "pairs, symbol", 2..=2, |values| guess(&values[0], &values[1])),
    builtin("kmet_petkovsek", "M, x, y", 3..=3, |v| {
        Ok(walkform::kmet_petkovsek(v[0].integer()?, v[1].integer()?, v[2].integer()?)?
            .decimal(12)?
            .into())
    }),
];

impl Builtin {
    pub fn call(&self, arguments: &[Value]) -> Result<Value> {
        if !self.count.contains(&arguments.len()) {
            return Err(wrong_count(self.name, self.count.clone(), arguments.len())
                .advising(format!("write `{}({})`", self.name, self.usage)));
        }
        (self.run)(arguments)
    }

    /// Whether it needs only as many digits of its first argument as its second says.
    pub fn rounds(&self) -> bool {
        matches!(self.name, "decimal" | "identify")
    }

    pub fn basis(&self) -> Basis {
        if matches!(self.name, "identify" | "guess") { Basis::Guess } else { Basis::Proof }
    }
}

fn abs(x: &Value) -> Result<Value> {
    match x {
        Value::Term(term) => {
            super::traced(term.apply(Operation::Max, Term::from(0) - term.clone())).map(Value::Term)
        }
        _ => Ok(x.number()?.abs()?.into()),
    }
}

fn floor(x: &Value) -> Result<Value> {
    apply(Operation::Quotient, x, &1.into())
}

/// Several arguments, or the entries of a single one.
fn entries(arguments: &[Value]) -> Vec<&Value> {
    match arguments {
        [Value::Table(table)] => table.rows().map(|row| row.1).collect(),
        [single] => single.spread().iter().collect(),
        _ => arguments.iter().collect(),
    }
}

/// By halves, so that long numbers meet numbers of their own length.
fn combine(operation: Operation, values: &[&Value], identity: Option<i64>) -> Result<Value> {
    match values {
        [] => identity
            .map(Value::from)
            .ok_or_else(|| Error::invalid("an empty list has no least or greatest item")),
        [
            only @ (Value::Number(_)
            | Value::Form(_)
            | Value::Term(_)
            | Value::Tuple(_)
            | Value::Table(_)),
        ] => Ok((*only).clone()),
        [other] => Err(other.mismatch("a number")),
        _ => {
            let (first, second) = values.split_at(values.len() / 2);
            apply(
                operation,
                &combine(operation, first, identity)?,
                &combine(operation, second, identity)?,
            )
        }
    }
}

fn len(value: &Value) -> Result<Value> {
    let length = match value {
        Value::Table(table) => table.len(),
        Value::Text(text) => text.chars().count(),
        _ => value.items()?.len(),
    };
    Ok((length as i64).into())
}

fn list(value: &Value) -> Result<Value> {
    fn nested(rows: &[(&[i64], &Value)], axis: usize) -> Result<Value> {
        let item = |alike: &[(&[i64], &Value)]| {
            if axis + 1 == alike[0].0.len() {
                Ok(alike[0].1.clone())
            } else {
                nested(alike, axis + 1)
            }
        };
        Value::list(rows.chunk_by(|a, b| a.0[axis] == b.0[axis]).map(item))
    }
    match value {
        Value::Table(table) => nested(&Vec::from_iter(table.rows()), 0),
        Value::List(items) | Value::Tuple(items) => Ok(Value::List(items.clone())),
        _ => Err(value.mismatch("a table")),
    }
}

/// `n (n - 1) … (n - count + 1)`.
fn falling(n: &Scalar, count: usize) -> Result<Scalar> {
    match n.as_rational() {
        Some(n) => limits::BITS
            .check((n.bits() as usize).max(count.max(1).ilog2() as usize).saturating_mul(count))?,
        None => limits::FACTORS.check(count)?,
    };
    Ok(match count {
        0 => Scalar::one(),
        1 => n + Scalar::zero(),
        _ => {
            falling(n, count / 2)?
                * falling(&(n - Scalar::from(count as i64 / 2)), count - count / 2)?
        }
    })
}

fn binomial(n: &Value, k: &Value) -> Result<Value> {
    let is_integer = |number: &Scalar| number.as_rational().is_some_and(Rational::is_integer);
    let (n, mut count) = (
        n.number()?,
        Some(k.number()?).filter(is_integer).ok_or_else(|| k.mismatch("an integer"))?,
    );
    if is_integer(&n) && n.sign()?.is_ge() {
        count = Operation::Min.apply(&count, &(&n - &count))?;
    }
    if count.sign()?.is_lt() {
        return Ok(0.into());
    }
    let factors = Value::from(count.clone()).count()?;
    Ok((falling(&n, factors)? / falling(&count, factors)?).defined()?.into())
}

fn parts(x: &Value) -> Result<(Scalar, Scalar)> {
    x.number()?.parts().ok_or_else(|| x.mismatch("a fraction or a formula"))
}

pub(super) fn digits(count: &Value) -> Result<u32> {
    match limits::DIGITS.check(count.count()?)? {
        0 => Err(Error::invalid("a decimal needs at least 1 digit")),
        digits => Ok(digits as u32),
    }
}

fn decimal(value: &Value, digits: u32) -> Result<Value> {
    value.map_numbers(&|number| Ok(number.decimal(digits)?))
}

fn subs(value: &Value, symbol: &Value, replacement: &Value) -> Result<Value> {
    let (symbol, number) = (symbol.symbol()?, replacement.number()?);
    value.map_numbers(&|formula| Ok(formula.substitute(&symbol, &number)?))?.map(&|entry| {
        match entry {
            Value::Form(form) => {
                let others =
                    form.substitute(|own| (*own == symbol).then(|| Form::constant(Scalar::zero())));
                match form.coefficient(&symbol) {
                    coefficient if coefficient.is_zero() => Ok(simplest(others)),
                    coefficient => apply(
                        Operation::Add,
                        &others.into(),
                        &apply(Operation::Multiply, &coefficient.into(), replacement)?,
                    ),
                }
            }
            _ => Ok(entry.clone()),
        }
    })
}

fn diff(value: &Value, symbol: &Value) -> Result<Value> {
    let symbol = symbol.symbol()?;
    value.map(&|entry| {
        let inner = entry.map_numbers(&|formula| Ok(formula.derivative(&symbol)?))?;
        let Value::Form(form) = entry else { return Ok(inner) };
        apply(Operation::Add, &inner, &form.coefficient(&symbol).into())
    })
}

fn series(value: &Value, symbol: &Value, order: &Value) -> Result<Value> {
    let coefficients =
        value.number()?.series(&symbol.symbol()?, limits::TERMS.check(order.count()?)?)?;
    Value::list(coefficients.into_iter().map(|coefficient| Ok(coefficient.into())))
}

fn limit(value: &Value, symbol: &Value) -> Result<Value> {
    let symbol = symbol.symbol()?;
    value.map_numbers(&|formula| formula.limit(&symbol).map_err(|error| match error {
 AlgebraError::DependsOn(_) => Error::from(error).advising("the limit changes with the sign of the drift: give the symbols values first, with `subs`"),
 _ => error.into(),
}))
}

fn identify(value: &Value, count: &Value) -> Result<Value> {
    let digits = limits::IDENTIFY.check(digits(count)? as usize)? as u32;
    value.map_numbers(&|number| {
        walkform::identify(number, digits)?.ok_or_else(|| {
            Error::invalid(format!(
                "no fraction or quadratic irrational is a convincing match to {digits} digits"
            ))
            .advising("ask for as many digits as you trust, and no more")
        })
    })
}

fn guess(pairs: &Value, symbol: &Value) -> Result<Value> {
    let pair = |pair: &Value| match pair.spread() {
        [n, value] => Ok((n.number()?, value.number()?)),
        _ => Err(pair.mismatch("a pair `(n, value)`")),
    };
    let pairs: Vec<(Scalar, Scalar)> = match pairs {
        Value::Table(table) if table.coordinates().len() == 1 => table
            .rows()
            .map(|(n, value)| Ok((n[0].into(), value.number()?)))
            .collect::<Result<_>>()?,
        _ => pairs.items()?.iter().map(pair).collect::<Result<_>>()?,
    };
    limits::PAIRS.check(pairs.len())?;
    pairs.iter().try_for_each(|(n, value)| n.check_exact().and(value.check_exact()))?;
    if let Some((_, (n, _))) = pairs
        .iter()
        .enumerate()
        .find(|(place, (n, _))| pairs[..*place].iter().any(|earlier| earlier.0 == *n))
    {
        return Err(Error::invalid(format!("two pairs have the same first item, {n}")));
    }
    walkform::guess(&pairs, &symbol.symbol()?).map(Value::from).ok_or_else(|| {
        Error::invalid(format!(
            "no rational function goes through these {} pairs with two to spare",
            pairs.len()
        ))
        .advising("give more pairs, or try the even and the odd ones apart")
    })
}
