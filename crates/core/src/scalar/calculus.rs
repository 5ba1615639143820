//! Substitution, derivatives, series and limits of scalars.

use num_traits::Zero;

use super::{Kind, Scalar};
use crate::error::Result;
use crate::{AlgebraError, Symbol};

fn pole(symbol: &Symbol, value: &Scalar) -> AlgebraError {
    AlgebraError::Pole { symbol: symbol.to_string(), value: value.to_string() }
}

impl Scalar {
    /// This with `value` for `symbol`. It is an error if a denominator vanishes.
    pub fn substitute(&self, symbol: &Symbol, value: &Self) -> Result<Self> {
        let Kind::Formula(formula) = &self.0 else { return Ok(self.clone()) };
        if value.is_infinite() {
            return Err(AlgebraError::Unsupported(
                "`inf` cannot be substituted; use `limit`".to_owned(),
            ));
        }
        formula.substitute(symbol, value).and_then(Self::defined).map_err(|error| match error {
            AlgebraError::Undefined => pole(symbol, value),
            other => other,
        })
    }

    /// The derivative by `symbol`.
    pub fn derivative(&self, symbol: &Symbol) -> Result<Self> {
        match &self.0 {
            Kind::Formula(formula) => formula.derivative(symbol),
            Kind::Infinite { .. } | Kind::Undefined => Err(AlgebraError::Undefined),
            _ => Ok(Self::zero()),
        }
    }

    /// The coefficients of `symbol^0` to `symbol^order` in the series about 0.
    pub fn series(&self, symbol: &Symbol, order: usize) -> Result<Vec<Self>> {
        let formula = self.formula().ok_or(AlgebraError::Undefined)?;
        let series = formula.series(symbol, order)?.into_iter().map(Self::defined);
        series.collect::<Result<_>>().map_err(|_| pole(symbol, &Self::zero()))
    }

    /// The limit as `symbol` grows without bound through the integers.
    pub fn limit(&self, symbol: &Symbol) -> Result<Self> {
        match &self.0 {
            Kind::Formula(formula) if formula.symbols().contains(symbol) => formula.limit(symbol),
            _ => Ok(self.clone()),
        }
    }
}
