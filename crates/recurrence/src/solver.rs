//! The choice of method, and what is kept from one right-hand side to the next.

use std::sync::{Arc, OnceLock};

use num_bigint::BigInt;
use walkform_core::{LinearForm, Polynomial, Scalar};

use crate::cost::{Cost, copies_that_fit};
use crate::direct::Elimination;
use crate::enclosure::{Enclosed, Encloser};
use crate::exact::{Exact, Right, System};
use crate::lifting::{Lifted, Lifter};
use crate::lumping::Lumping;
use crate::plan::Plan;
use crate::{Matrix, Monitor, Pool, seeds};

/// An exact solve that is this quick is not worth avoiding.
const QUICK_SECONDS: f64 = 0.02;
/// The most threads that lift.
pub(crate) const MAX_GROUPS: usize = 16;

/// How a system is solved. All methods give the same answers.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// The fastest: propagation modulo primes, lifted and then proved.
    #[default]
    Auto,
    /// The paper's propagation of exact linear forms.
    Seeds,
    /// Gaussian elimination on the whole system.
    Direct,
    /// As `Auto`, but digits come from enclosures even where that is slower. It is for tests.
    #[doc(hidden)]
    Enclosures,
}

/// Why a system was not solved.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum SolveError {
    /// The system has no solution, or many.
    #[error("the system is singular")]
    Singular,
    /// The [`Monitor`] stopped the work.
    #[error("interrupted")]
    Cancelled,
    /// The exact solution would not fit in memory.
    #[error("the exact solve needs {:.1} GB, which passes the limit of this machine's memory, {:.1} GB", *needed as f64 / 1e9, *available as f64 / 1e9)]
    Memory {
        /// The bytes that it needs at least.
        needed: u64,
        /// The bytes that the process may use.
        available: u64,
    },
}

pub(crate) type Result<T> = std::result::Result<T, SolveError>;

/// A square system that is planned and factored once, when that is first needed.
pub struct Solver {
    matrix: Matrix,
    method: Method,
    monitor: Monitor,
    lumped: OnceLock<Option<Box<Lumped>>>,
    plan: OnceLock<Arc<Plan>>,
    integers: OnceLock<Option<Arc<System<BigInt>>>>,
    polynomials: OnceLock<Option<Arc<System<Polynomial>>>>,
    lifter: OnceLock<Option<Arc<Lifter>>>,
    encloser: OnceLock<Arc<Encloser>>,
    elimination: OnceLock<Elimination>,
}

struct Lumped {
    solver: Solver,
    class_of: Arc<[u32]>,
    representatives: Vec<u32>,
}

/// The solutions `x[0], x[1], …` of a chain of systems, from which values are read on demand.
pub struct Solution(Values);

enum Values {
    Listed(Vec<Vec<Scalar>>),
    Lifted(Lifted),
    Enclosed(Enclosed),
    Integers(Exact<BigInt>),
    Polynomials(Exact<Polynomial>),
    Lumped(Box<Solution>, Arc<[u32]>),
}

/// `OnceLock::get_or_try_init`. A cancelled attempt leaves the cell empty.
pub(crate) fn once<T>(cell: &OnceLock<T>, make: impl FnOnce() -> Result<T>) -> Result<&T> {
    match cell.get() {
        Some(value) => Ok(value),
        None => make().map(|value| cell.get_or_init(|| value)),
    }
}

impl Solver {
    /// A solver for `matrix`. No work is done yet.
    pub fn new(matrix: Matrix, method: Method, monitor: Monitor) -> Self {
        Self {
            matrix,
            method,
            monitor,
            lumped: OnceLock::new(),
            plan: OnceLock::new(),
            integers: OnceLock::new(),
            polynomials: OnceLock::new(),
            lifter: OnceLock::new(),
            encloser: OnceLock::new(),
            elimination: OnceLock::new(),
        }
    }

    /// The matrix `A`.
    pub fn matrix(&self) -> &Matrix {
        &self.matrix
    }

    /// Solves `A x[0] = right`, and `A x[k] = x[k - 1]` for each further `k` below `depth`.
    /// Values of the `wanted` unknowns are kept on the way, which makes reading them free.
    pub fn solve(&self, right: &[Scalar], depth: usize, wanted: &[usize]) -> Result<Solution> {
        self.solve_to(None, right, depth, wanted)
    }

    /// The same, if only so many `digits` are needed. Where that is cheaper, the values are then
    /// known by their digits alone, and a question that those cannot settle needs an exact solve.
    pub fn solve_to(
        &self,
        digits: Option<u32>,
        right: &[Scalar],
        depth: usize,
        wanted: &[usize],
    ) -> Result<Solution> {
        if right.is_empty() {
            return Ok(Solution(Values::Listed(Vec::new())));
        }
        if matches!(self.method, Method::Auto | Method::Enclosures) {
            let mut pool = Pool::default();
            let ids: Vec<u32> = right.iter().map(|value| pool.id(value)).collect();
            if let Some(values) = self.solve_fast(digits, &pool, &ids, depth, wanted)? {
                return Ok(Solution(values));
            }
        } else if let Some(system) = self.integers() {
            self.monitor.forecast(Cost::new(system, depth, wanted.len()).forms_seconds())?;
        }
        let mut levels = vec![right.to_vec()];
        for level in 0..depth {
            levels.push(self.solve_by_forms(&levels[level])?);
        }
        let at = |unknown: usize| levels[1..].iter().map(|level| level[unknown].clone()).collect();
        Ok(Solution(Values::Listed((0..right.len()).map(at).collect())))
    }

    fn solve_by_forms(&self, right: &[Scalar]) -> Result<Vec<Scalar>> {
        let right: Vec<_> = right.iter().cloned().map(LinearForm::constant).collect();
        let forms = if self.method == Method::Direct {
            once(&self.elimination, || Elimination::new(&self.matrix, &self.monitor))?.solve(right)
        } else {
            seeds::solve(&self.matrix, self.plan(), &right, &self.monitor)?
        };
        Ok(forms.iter().map(|form| form.constant_term().clone()).collect())
    }

    /// There is no fast way when a coefficient is neither a fraction nor a rational function.
    fn solve_fast(
        &self,
        digits: Option<u32>,
        pool: &Pool,
        right: &[u32],
        depth: usize,
        wanted: &[usize],
    ) -> Result<Option<Values>> {
        if let Some(lumped) = self.lumped() {
            let classes: Vec<u32> =
                lumped.representatives.iter().map(|&row| right[row as usize]).collect();
            if right
                .iter()
                .zip(lumped.class_of.iter())
                .all(|(&id, &class)| id == classes[class as usize])
            {
                let wanted = on_classes(wanted, &lumped.class_of);
                let values = lumped.solver.solve_fast(digits, pool, &classes, depth, &wanted)?;
                return Ok(values.map(|values| {
                    Values::Lumped(Box::new(Solution(values)), lumped.class_of.clone())
                }));
            }
        }
        let has_diagonal = |row: usize| self.matrix.row(row).any(|(column, _)| column == row);
        if depth > 1 && !(0..right.len()).all(has_diagonal) {
            return Ok(None);
        }
        if let Some(system) = self.integers()
            && let Some(right) = system.scaled(pool, right)
        {
            return self.solve_in_integers(digits, system, right, depth, wanted).map(Some);
        }
        let polynomials =
            self.polynomials.get_or_init(|| System::new(&self.matrix, self.plan(), &self.monitor));
        let scaled =
            polynomials.as_ref().and_then(|system| Some((system, system.scaled(pool, right)?)));
        let solved =
            scaled.map(|(system, right)| Exact::by_elimination(system, right, depth, wanted));
        Ok(solved.transpose()?.map(Values::Polynomials))
    }

    /// Chooses among elimination (with matrix powers), lifting and enclosures, by their costs.
    fn solve_in_integers(
        &self,
        digits: Option<u32>,
        system: &Arc<System<BigInt>>,
        right: Right<BigInt>,
        depth: usize,
        wanted: &[usize],
    ) -> Result<Values> {
        let (cost, skips) = (
            Cost::new(system, depth, wanted.len()),
            depth == 1 && system.mostly_skips(&right, wanted),
        );
        let (eliminating, lifting) = (
            if skips { cost.skipping_seconds() } else { cost.eliminating_seconds() },
            cost.lifting_seconds(),
        );
        let eliminates = skips || QUICK_SECONDS + 4.0 * eliminating < lifting;
        let exact = if eliminates { eliminating } else { lifting };
        let encloser = self.encloser.get_or_init(|| Encloser::new(system));
        if let Some(digits) = digits.filter(|_| !encloser.has_failed()) {
            let (rounds, factoring) = (
                f64::from(digits) / 9.0 + 3.0,
                if encloser.is_factored() { 0.0 } else { cost.factoring_seconds() },
            );
            let is_cheaper =
                QUICK_SECONDS + factoring + rounds * cost.round_seconds() + cost.rounding_seconds()
                    < exact;
            if is_cheaper || self.method == Method::Enclosures {
                let max_rounds = (exact / cost.round_seconds()).max(20.0 * rounds) as usize;
                return Ok(Values::Enclosed(Enclosed::new(
                    encloser, right, depth, wanted, max_rounds,
                )));
            }
        }
        let groups =
            if eliminates { 1 } else { copies_that_fit(cost.lifting_bytes(), MAX_GROUPS)? };
        // Otherwise the forecast waits until the first digits show that the solution is not short.
        if eliminates || cost.closing_seconds() > 100.0 * QUICK_SECONDS {
            self.monitor.forecast(exact)?;
        }
        let lifter = if eliminates {
            &None
        } else {
            once(&self.lifter, || Ok(Lifter::new(system, groups)?.map(Arc::new)))?
        };
        Ok(match lifter {
            Some(lifter) => Values::Lifted(Lifted::new(lifter, system, right, depth, wanted)?),
            None => Values::Integers(Exact::by_elimination(system, right, depth, wanted)?),
        })
    }

    fn integers(&self) -> &Option<Arc<System<BigInt>>> {
        self.integers.get_or_init(|| System::new(&self.matrix, self.plan(), &self.monitor))
    }

    fn plan(&self) -> &Arc<Plan> {
        self.plan.get_or_init(|| Arc::new(Plan::new(&self.matrix, self.matrix.size())))
    }

    fn lumped(&self) -> Option<&Lumped> {
        let lump = || {
            let Lumping { matrix, class_of, representatives } = Lumping::new(&self.matrix)?;
            let solver = Self {
                lumped: OnceLock::from(None),
                ..Self::new(matrix, self.method, self.monitor.clone())
            };
            Some(Box::new(Lumped { solver, class_of: class_of.into(), representatives }))
        };
        self.lumped.get_or_init(lump).as_deref()
    }
}

fn on_classes(unknowns: &[usize], class_of: &[u32]) -> Vec<usize> {
    unknowns.iter().map(|&unknown| class_of[unknown] as usize).collect()
}

impl Solution {
    /// Whether its values are exact, and not known by their digits alone.
    pub fn is_exact(&self) -> bool {
        match &self.0 {
            Values::Lumped(solution, _) => solution.is_exact(),
            values => !matches!(values, Values::Enclosed(_)),
        }
    }

    /// For each of the `unknowns`, its values in `x[0], x[1], …`.
    pub fn at(&self, unknowns: &[usize]) -> Result<Vec<Vec<Scalar>>> {
        match &self.0 {
            Values::Listed(values) => {
                Ok(unknowns.iter().map(|&unknown| values[unknown].clone()).collect())
            }
            Values::Enclosed(enclosed) => Ok(enclosed.at(unknowns)),
            Values::Lifted(lifted) => lifted.at(unknowns),
            Values::Integers(exact) => exact.at(unknowns),
            Values::Polynomials(exact) => exact.at(unknowns),
            Values::Lumped(solution, class_of) => solution.at(&on_classes(unknowns, class_of)),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;
    use walkform_core::{Rational, Symbol};

    fn coefficient() -> impl Strategy<Value = Scalar> {
        let prime = crate::lifting::primes(49, 1, 1)[0] as i64;
        let integer = || prop_oneof![20 => -4..5i64, 1 => any::<i64>(), 1 => Just(prime)];
        (integer(), integer())
            .prop_map(|(n, d)| Rational::new(n, if d == 0 { 1 } else { d }).into())
    }

    fn symbolic() -> impl Strategy<Value = Scalar> {
        (-3..4i64, -1..2i64)
            .prop_map(|(a, b)| Scalar::from(a) + Scalar::from(b) * Scalar::from(Symbol::new("p")))
    }

    /// Checks each method by multiplying its solutions back, and that they agree on singularity.
    fn check(matrix: &Matrix, right: &[Scalar], depth: usize) {
        let all: Vec<usize> = (0..right.len()).collect();
        let results = [Method::Auto, Method::Seeds, Method::Direct].map(|method| {
            let solution = Solver::new(matrix.clone(), method, Monitor::default()).solve(
                right,
                depth,
                &all[..1],
            )?;
            let middle = solution.at(&[all.len() / 2])?;
            let values = solution.at(&all)?;
            assert_eq!(middle[0], values[all.len() / 2]);
            Ok(values)
        });
        let Ok(values) = &results[2] else {
            return assert_eq!(results[1], Err(SolveError::Singular));
        };
        assert_eq!(results[0], results[2]);
        assert_eq!(results[1], results[2]);
        for (row, level) in all.iter().flat_map(|&row| (0..depth).map(move |level| (row, level))) {
            let product: Scalar =
                matrix.row(row).map(|(column, c)| c * &values[column][level]).sum();
            assert_eq!(&product, if level == 0 { &right[row] } else { &values[row][level - 1] });
        }
    }

    fn system<S: Strategy<Value = Scalar>>(
        entry: fn() -> S,
        most: usize,
    ) -> impl Strategy<Value = (Matrix, Vec<Scalar>)> {
        (1..most).prop_flat_map(move |n| {
            let row = (prop::collection::vec((0..n, entry()), 0..4), entry(), entry());
            prop::collection::vec(row, n).prop_map(|rows| {
                let with_diagonal = rows
                    .iter()
                    .enumerate()
                    .map(|(i, row)| [&row.0[..], &[(i, row.1.clone())]].concat());
                (Matrix::from_rows(with_diagonal), rows.into_iter().map(|row| row.2).collect())
            })
        })
    }

    proptest! {
        #![proptest_config(crate::seeded(300))]
        #[test]
        fn solutions_multiply_back((matrix, right) in system(coefficient, 12), depth in 1..4usize) {
            check(&matrix, &right, depth);
        }

        #[test]
        fn symbolic_solutions_multiply_back((matrix, right) in system(symbolic, 6), depth in 1..3usize) {
            check(&matrix, &right, depth);
        }
    }

    proptest! {
        #![proptest_config(crate::seeded(40))]
        #[test]
        fn long_bands_multiply_back(band in prop::collection::vec(-2..3i64, 5), n in 150..250i64, step in 0..300i64) {
            let entry = |i: i64, k: i64| (0..n).contains(&(i + k)).then(|| {
                ((i + k) as usize, Scalar::from(if k == 0 { 9 } else { band[(k + 2) as usize] }))
            });
            let matrix = Matrix::from_rows((0..n).map(|i| (-2..3).filter_map(move |k| entry(i, k))));
            check(&matrix, &Vec::from_iter((0..n).map(|i| Scalar::from(if i < step { 2 } else { 3 }))), 1);
        }
    }
}
