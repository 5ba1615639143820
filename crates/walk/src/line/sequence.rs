//! Sums of `polynomial(y) * base^y`: the solutions of recurrences with constant coefficients.

use std::collections::BTreeMap;

use num_traits::{One, Zero};
use walkform_core::{Dense, Scalar};

use crate::error::Result;

/// A combination of shifts: it takes `f(y)` to the sum of `coefficient * f(y + shift)`.
pub(super) type Operator = BTreeMap<i64, Scalar>;

/// A function of the position. The bases are distinct, and no polynomial is zero.
#[derive(Clone, Default)]
pub(super) struct Sequence(Vec<(Scalar, Dense<Scalar>)>);

/// `polynomial(slope * y + shift)`.
fn composed(polynomial: &Dense<Scalar>, slope: i64, shift: &Scalar) -> Dense<Scalar> {
    let negated = Dense::new(vec![-shift, Scalar::from(-slope)]);
    let horner =
        |sum: Dense<Scalar>, c: &Scalar| Dense::new(vec![c.clone()]).minus_product(&sum, &negated);
    polynomial.coefficients().iter().rfold(Dense::new(Vec::new()), horner)
}

impl Sequence {
    /// `y^degree * base^y`.
    pub fn monomial(base: &Scalar, degree: usize) -> Self {
        Self(vec![(
            base.clone(),
            Dense::new([vec![Scalar::zero(); degree], vec![Scalar::one()]].concat()),
        )])
    }

    pub fn is_zero(&self) -> bool {
        self.0.is_empty()
    }

    fn add_term(&mut self, base: &Scalar, factor: &Scalar, polynomial: &Dense<Scalar>) {
        let place = self.0.iter().position(|(own, _)| own == base).unwrap_or_else(|| {
            self.0.push((base.clone(), Dense::new(Vec::new())));
            self.0.len() - 1
        });
        self.0[place].1 = self.0[place].1.minus_product(&Dense::new(vec![-factor]), polynomial);
        self.0.retain(|(_, polynomial)| !polynomial.coefficients().is_empty());
    }

    /// `self + factor * other`.
    pub fn plus(mut self, factor: &Scalar, other: &Self) -> Self {
        other.0.iter().for_each(|(base, polynomial)| self.add_term(base, factor, polynomial));
        self
    }

    pub fn scaled(&self, factor: &Scalar) -> Self {
        Self::default().plus(factor, self)
    }

    /// The product with a polynomial in the position.
    pub fn times(&self, polynomial: &Dense<Scalar>) -> Self {
        let mut product = Self::default();
        for (base, own) in &self.0 {
            product.add_term(
                base,
                &-Scalar::one(),
                &Dense::new(Vec::new()).minus_product(own, polynomial),
            );
        }
        product
    }

    pub fn under(&self, operator: &Operator) -> Result<Self> {
        let mut image = Self::default();
        for (base, polynomial) in &self.0 {
            for (&shift, coefficient) in operator {
                let shift = Scalar::from(shift);
                image.add_term(
                    base,
                    &(base.pow(&shift)? * coefficient),
                    &composed(polynomial, 1, &shift),
                );
            }
        }
        Ok(image)
    }

    /// The function of `size - y`.
    pub fn reflected(&self, size: &Scalar) -> Result<Self> {
        let mut image = Self::default();
        for (base, polynomial) in &self.0 {
            image.add_term(
                &(Scalar::one() / base),
                &base.pow(size)?,
                &composed(polynomial, -1, size),
            );
        }
        Ok(image)
    }

    /// A sequence that `operator` takes to this one, by undetermined coefficients. The operator
    /// lowers each degree by the multiplicity of the base among its roots.
    pub fn preimage(&self, operator: &Operator) -> Result<Self> {
        let (mut left, mut preimage) = (self.clone(), Self::default());
        while let Some((base, polynomial)) = left.0.first().cloned() {
            let degree = polynomial.coefficients().len() - 1;
            for raised in degree.. {
                let candidate = Self::monomial(&base, raised);
                let image = candidate.under(operator)?;
                if let Some(leading) =
                    image.0.first().and_then(|(_, image)| image.coefficients().get(degree))
                {
                    let factor = (polynomial.coefficient(degree) / leading).defined()?;
                    (left, preimage) =
                        (left.plus(&-&factor, &image), preimage.plus(&factor, &candidate));
                    break;
                }
            }
        }
        Ok(preimage)
    }

    pub fn at(&self, position: &Scalar) -> Result<Scalar> {
        let power =
            |base: &Scalar| if base.is_one() { Ok(Scalar::one()) } else { base.pow(position) };
        self.0.iter().map(|(base, polynomial)| Ok(polynomial.at(position) * power(base)?)).sum()
    }
}
