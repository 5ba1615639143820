//! A symbol of its own for a coefficient such as `1 - a - b - c`, while a system is solved.
//!
//! With it every coefficient may be one term, so the polynomials on the way stay sparse. They fill in only
//! once, when the coefficient is put back.

use walkform_core::{AlgebraError, Polynomial, RationalFunction, Scalar, Symbol, Univariate};

/// With fewer symbols in a coefficient, one more costs as much as it saves.
const FEWEST_SYMBOLS: usize = 3;

pub(crate) struct StandIn {
    coefficient: Polynomial,
}

/// No script can name it.
fn symbol() -> Symbol {
    Symbol::new("~rest")
}

impl StandIn {
    /// For the one long coefficient among some `values`, if the others have one symbol at most.
    pub fn new(values: &[Scalar]) -> Option<Self> {
        let mut long = values.iter().filter(|own| own.symbols().len() > 1);
        let first = long.next().filter(|own| own.symbols().len() >= FEWEST_SYMBOLS)?;
        let function =
            first.as_function().filter(|own| own.denominator().as_integer().is_some())?;
        let is_alone = long.all(|own| own == first || -own == *first);
        (is_alone && Self::suits(values))
            .then(|| Self { coefficient: function.numerator().clone() })
    }

    /// Whether these `values` are rational functions that do not hold its symbol.
    pub fn suits(values: &[Scalar]) -> bool {
        values.iter().all(|own| own.as_function().is_some() && !own.symbols().contains(&symbol()))
    }

    pub fn hide(&self, value: &Scalar) -> Scalar {
        match value / Scalar::from(self.coefficient.clone()) {
            multiple if multiple.as_rational().is_some() => multiple * Scalar::from(symbol()),
            _ => value.clone(),
        }
    }

    pub fn restore(&self, value: &Scalar) -> Result<Scalar, AlgebraError> {
        let function = value.as_function().ok_or(AlgebraError::Undefined)?;
        let put_in =
            |own: &Polynomial| Univariate::new(own.coefficients(&symbol())).at(&self.coefficient);
        Ok(RationalFunction::new(&put_in(function.numerator()), &put_in(function.denominator()))
            .into())
    }
}
