//! A system, and what is kept of the work on it from one right-hand side to the next.

mod blocks;
mod bracket;
mod running;

use std::sync::{Arc, OnceLock};

use num_bigint::BigInt;
use walkform_core::{Indeterminates, LinearForm, Polynomial, Scalar};

use crate::cost::Cost;
use crate::direct::Elimination;
use crate::dixon::{Lifted, Lifter};
use crate::enclosure::{Certifier, Enclosed, Factoring, Job, Side, StateReduction};
use crate::error::Result;
use crate::fraction_free::Exact;
use crate::integral::Integral;
use crate::lumping::{Classes, Lumping};
use crate::matrix::Matrix;
use crate::memory::copies_that_fit;
use crate::method::Method;
use crate::monitor::Monitor;
use crate::once::once;
use crate::patience::Patience;
use crate::plan::Plan;
use crate::pool::{Id, Pool};
use crate::route::{self, Route};
use crate::seeds;
use crate::solution::{Algebra, Listed, OnClasses, Restored, Solution};
use crate::stand_in::StandIn;
use crate::system::{Lazy, Problem, System, lazy_plan};
use crate::threads::MAX_GROUPS;
use blocks::{Blocks, ByBlocks};
use bracket::Bracketed;

/// What is asked of a [`Solver`], beside the right-hand side.
#[derive(Clone, Copy)]
pub struct Request<'a> {
    /// The unknowns whose values are kept on the way, which makes reading them free.
    pub wanted: &'a [usize],
    /// The levels: `A x[0]` is the right-hand side, and `A x[k] = x[k - 1]`.
    pub depth: usize,
    /// If only so many digits are needed, the values may be known by their digits alone. A question
    /// that those cannot settle then needs an exact solve.
    pub digits: Option<u32>,
}

impl<'a> Request<'a> {
    /// One level, exactly.
    pub fn exact(wanted: &'a [usize]) -> Self {
        Self { wanted, depth: 1, digits: None }
    }
}

/// A square system that is planned and factored once, when that is first needed.
pub struct Solver {
    matrix: Arc<Matrix>,
    method: Method,
    monitor: Monitor,
    blocks: OnceLock<Option<Arc<Blocks>>>,
    lumped: OnceLock<Option<Box<Lumped>>>,
    plan: Arc<Lazy<Plan>>,
    integers: Scaled<BigInt>,
    polynomials: Scaled<Polynomial>,
    lifter: OnceLock<Option<Arc<Lifter>>>,
    certifier: Arc<Certifier>,
    reduction: Arc<StateReduction>,
    elimination: OnceLock<Elimination>,
}

/// The system over a ring, if its coefficients are fractions over that.
type Scaled<R> = OnceLock<Option<Arc<System<R>>>>;

struct Lumped {
    solver: Solver,
    classes: Classes,
}

impl Solver {
    /// A solver for `matrix`. No work is done yet.
    pub fn new(matrix: Matrix, method: Method, monitor: Monitor) -> Self {
        let matrix = Arc::new(matrix);
        Self {
            plan: lazy_plan(&matrix),
            reduction: Arc::new(StateReduction::new(&matrix, &monitor)),
            matrix,
            method,
            monitor,
            blocks: OnceLock::new(),
            lumped: OnceLock::new(),
            integers: OnceLock::new(),
            polynomials: OnceLock::new(),
            lifter: OnceLock::new(),
            certifier: Arc::default(),
            elimination: OnceLock::new(),
        }
    }

    /// The matrix `A`.
    pub fn matrix(&self) -> &Matrix {
        &self.matrix
    }

    /// Solves `A x[0] = right`, and the further levels of the `request`.
    pub fn solve(&self, right: &[Scalar], request: Request) -> Result<Box<dyn Solution>> {
        if right.is_empty() {
            return Ok(Box::new(Listed(Vec::new())));
        }
        if let Some(bracketed) = Bracketed::new(self, right, request) {
            return Ok(Box::new(bracketed));
        }
        let coefficients = self.matrix.pool().values();
        if coefficients.iter().any(Scalar::has_kernels)
            && let Some(symbols) = Indeterminates::new(coefficients.iter().chain(right))
        {
            let solution = self.solve_with(|own| symbols.hide(own), right, request)?;
            return Ok(Box::new(Restored {
                solution,
                restore: Box::new(move |own| symbols.restore(own)),
            }));
        }
        if let Some(stand_in) = StandIn::new(coefficients)
            .filter(|_| self.method == Method::Auto && StandIn::suits(right))
        {
            let solution = self.solve_with(|own| Ok(stand_in.hide(own)), right, request)?;
            return Ok(Box::new(Restored {
                solution,
                restore: Box::new(move |own| stand_in.restore(own)),
            }));
        }
        if matches!(self.method, Method::Auto | Method::Enclosures) {
            let mut pool = Pool::default();
            let ids = Vec::from_iter(right.iter().map(|value| pool.id(value)));
            if let Some(solution) = self.solve_fast(&pool, &ids, request)? {
                return Ok(solution);
            }
        } else if let Some(system) = self.system(&self.integers) {
            let cost = Cost::new(system, request.depth, request.wanted.len());
            self.monitor.forecast(cost.forms_seconds())?;
        }

        let mut levels: Vec<Vec<Scalar>> = Vec::new();
        for _ in 0..request.depth {
            levels.push(self.solve_by_forms(levels.last().map_or(right, Vec::as_slice))?);
        }
        Ok(Box::new(Listed(levels)))
    }

    /// Solves the system in which `hide` has put symbols for some values, such as π.
    fn solve_with(
        &self,
        hide: impl Fn(&Scalar) -> Algebra<Scalar>,
        right: &[Scalar],
        request: Request,
    ) -> Result<Box<dyn Solution>> {
        let hidden = |values: &[Scalar]| {
            values.iter().map(|own| Ok(hide(own).map_err(Box::new)?)).collect::<Result<Vec<_>>>()
        };
        let matrix = self.matrix.with_coefficients(&hidden(self.matrix.pool().values())?);
        Self::new(matrix, self.method, self.monitor.clone()).solve(&hidden(right)?, request)
    }

    fn solve_by_forms(&self, right: &[Scalar]) -> Result<Vec<Scalar>> {
        let right = Vec::from_iter(right.iter().cloned().map(LinearForm::constant));
        let forms = if self.method == Method::Direct {
            once(&self.elimination, || Elimination::new(&self.matrix, &self.monitor))?.solve(right)
        } else {
            seeds::solve(&self.matrix, &self.plan, &right, &self.monitor)?
        };
        Ok(forms.iter().map(|form| form.constant_term().clone()).collect())
    }

    /// There is no fast way when a coefficient is neither a fraction nor a rational function.
    fn solve_fast(
        &self,
        pool: &Pool,
        right: &[Id],
        request: Request,
    ) -> Result<Option<Box<dyn Solution>>> {
        if let Some(solution) = self.by_iteration(pool, right, request) {
            return Ok(Some(solution));
        }
        if let Some(solution) = self.by_blocks(pool, right, request)? {
            return Ok(Some(solution));
        }
        if let Some(Lumped { solver, classes }) = self.lumped()
            && let Some(right) = classes.if_constant_on_each(right)
        {
            let wanted = &classes.of(request.wanted);
            let solution = solver.solve_fast(pool, &right, Request { wanted, ..request })?;
            return Ok(solution
                .map(|solution| Box::new(OnClasses { solution, classes: classes.clone() }) as _));
        }
        // A sweep feeds each level to the next through the diagonal.
        if request.depth > 1 && !self.matrix.has_its_diagonal() {
            return Ok(None);
        }
        if let Some(problem) = self.problem(&self.integers, pool, right, request.depth) {
            return self.solve_in_integers(problem, pool, right, request).map(Some);
        }
        match self.problem(&self.polynomials, pool, right, request.depth) {
            Some(problem) => Ok(Some(Box::new(Exact::by_elimination(&problem, request.wanted)?))),
            None => Ok(None),
        }
    }

    /// Where a factorisation would fill in, so would the closing system, and no exact route is worth weighing.
    fn by_iteration(
        &self,
        pool: &Pool,
        right: &[Id],
        request: Request,
    ) -> Option<Box<dyn Solution>> {
        let has_failed = matches!(self.certifier.factoring(), Factoring::Failed);
        let digits = request
            .digits
            .filter(|_| !has_failed && self.certifier.approach(&self.matrix.rows).iterates)?;
        let problem = self.problem(&self.integers, pool, right, request.depth)?;
        Some(self.enclosed(problem, pool, right, request, Patience::for_digits(digits)))
    }

    fn enclosed(
        &self,
        problem: Problem<BigInt>,
        pool: &Pool,
        right: &[Id],
        request: Request,
        patience: Patience,
    ) -> Box<dyn Solution> {
        let job = Job {
            certifier: self.certifier.clone(),
            problem,
            reduction: self.reduction.clone(),
            right: Side { pool: pool.clone(), ids: right.to_vec() },
            patience,
        };
        Box::new(Enclosed::new(job, request.wanted))
    }

    /// Digits have a route of their own, which is the cheaper where the fractions are long.
    fn by_blocks(
        &self,
        pool: &Pool,
        right: &[Id],
        request: Request,
    ) -> Result<Option<Box<dyn Solution>>> {
        let Request { wanted, depth, digits } = request;
        if digits.is_some() {
            return Ok(None);
        }
        let Some(blocks) = self.blocks.get_or_init(|| Blocks::if_worthwhile(&self.matrix)) else {
            return Ok(None);
        };
        if let Some(problem) = self.problem(&self.integers, pool, right, depth) {
            return Ok(Some(Box::new(ByBlocks::new(blocks, problem, wanted)?)));
        }
        match self.problem(&self.polynomials, pool, right, depth) {
            Some(problem) => Ok(Some(Box::new(ByBlocks::new(blocks, problem, wanted)?))),
            None => Ok(None),
        }
    }

    fn solve_in_integers(
        &self,
        problem: Problem<BigInt>,
        pool: &Pool,
        right: &[Id],
        request: Request,
    ) -> Result<Box<dyn Solution>> {
        let Request { wanted, digits, .. } = request;
        match route::choose(&problem, wanted, digits, self.certifier.factoring(), self.method) {
            Route::Enclosure(patience) => {
                return Ok(self.enclosed(problem, pool, right, request, patience));
            }
            Route::Lifting { seconds, bytes_per_thread } => {
                let max_groups = copies_that_fit(bytes_per_thread, MAX_GROUPS)?;
                seconds.map_or(Ok(()), |seconds| self.monitor.forecast(seconds))?;
                let prepare = || Lifter::new(&problem.system, max_groups).map(Arc::new);
                if let Some(lifter) = self.lifter.get_or_init(prepare)
                    && let Some(lifted) = Lifted::new(lifter, &problem, wanted)?
                {
                    return Ok(Box::new(lifted));
                }
            }
            Route::Elimination { seconds } => self.monitor.forecast(seconds)?,
        }
        Ok(Box::new(Exact::by_elimination(&problem, wanted)?))
    }

    fn problem<R: Integral>(
        &self,
        cell: &Scaled<R>,
        pool: &Pool,
        right: &[Id],
        depth: usize,
    ) -> Option<Problem<R>> {
        let system = self.system(cell)?;
        Some(Problem { right: system.scaled(pool, right)?, system: system.clone(), depth })
    }

    fn system<'a, R: Integral>(&self, cell: &'a Scaled<R>) -> Option<&'a Arc<System<R>>> {
        cell.get_or_init(|| System::new(&self.matrix, &self.plan, &self.monitor).map(Arc::new))
            .as_ref()
    }

    fn lumped(&self) -> Option<&Lumped> {
        let lump = || {
            let Lumping { matrix, classes } = Lumping::new(&self.matrix)?;
            let smaller = Self::new(matrix, self.method, self.monitor.clone());
            let solver = Self { lumped: OnceLock::from(None), ..smaller };
            Some(Box::new(Lumped { solver, classes }))
        };
        self.lumped.get_or_init(lump).as_deref()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::error::SolveError;
    use proptest::prelude::*;
    use walkform_core::{Rational, Symbol};

    fn coefficient() -> impl Strategy<Value = Scalar> {
        let prime = crate::primes::primes(49, 1, 1)[0] as i64;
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
            let solver = Solver::new(matrix.clone(), method, Monitor::default());
            let solution = solver.solve(right, Request { depth, ..Request::exact(&all[..1]) })?;
            let middle = solution.at(&[all.len() / 2])?;
            let values = solution.at(&all)?;
            assert_eq!(middle[0], values[all.len() / 2]);

            let fractions = values.iter().map(|own| own[0].as_rational().cloned());
            let numerators = solver.solve(right, Request::exact(&all))?.numerators(&all)?;
            assert_eq!(
                numerators.map(|(above, below)| Rational::all_over(&above, &below)),
                fractions.collect()
            );
            Ok(values)
        });
        assert_eq!(results[0], results[2]);
        assert_eq!(results[1], results[2]);
        let Ok(values) = &results[2] else {
            return assert_eq!(results[2], Err(SolveError::Singular));
        };
        for (row, level) in all.iter().flat_map(|&row| (0..depth).map(move |level| (row, level))) {
            let product: Scalar =
                matrix.row(row).map(|(column, c)| c * &values[column][level]).sum();
            assert_eq!(&product, if level == 0 { &right[row] } else { &values[row][level - 1] });
        }
    }

    #[test]
    fn every_method_finds_a_singular_system_singular() {
        // The walk on a ring never stops. Its rows sum to zero.
        let row = |i: usize| {
            [(i, 3), ((i + 1) % 7, -1), ((i + 6) % 7, -2)].map(|(j, c)| (j, Scalar::from(c)))
        };
        for method in [Method::Auto, Method::Seeds, Method::Direct] {
            let solver =
                Solver::new(Matrix::from_rows((0..7).map(row)), method, Monitor::default());
            let right = Vec::from_iter((0..7).map(Scalar::from));
            assert_eq!(
                solver.solve(&right, Request::exact(&[0])).err(),
                Some(SolveError::Singular)
            );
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
