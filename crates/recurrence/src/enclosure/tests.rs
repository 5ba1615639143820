use proptest::collection::vec;
use proptest::prelude::*;
use walkform_core::{Interval, Rational, Refine};

use super::*;
use crate::matrix::Matrix;
use crate::patience::Patience;
use crate::pool::Pool;
use crate::rows::Entry;
use crate::solver::{Request, Solver};
use crate::specimens::{grid, problem, solution, sparse};

/// The enclosure of the first unknown at the last level, by refinement alone.
fn enclosure(
    matrix: &Matrix,
    right: i64,
    depth: usize,
    bits: u64,
    rounds: usize,
) -> Option<Interval> {
    let mut pool = Pool::default();
    let ids = vec![pool.id(&right.into()); matrix.size()];
    let job = Arc::new(Job {
        certifier: Arc::default(),
        problem: problem(matrix, right, depth),
        reduction: Arc::new(StateReduction::new(&Arc::new(matrix.clone()), &Default::default())),
        right: Side { pool, ids },
        patience: Patience { rounds, seconds: 0.0, bits: 0 },
    });
    Tracked { tracker: Tracker::new(&job, vec![0]), level: depth - 1, place: 0 }.enclose(bits)
}

proptest! {
    #![proptest_config(crate::seeded(150))]
    #[test]
    fn is_tight_and_holds_the_solution(
        matrix in prop_oneof![sparse(20), (2..6i64).prop_map(|side| grid(side, 4, 0, &[1, 2, 3, 4]))],
        right in prop_oneof![1..9i64, any::<i64>()],
        depth in 1..4usize,
        bits in 1..400u64,
    ) {
        let around = enclosure(&matrix, right, depth, bits, 1000).unwrap();
        let exact = solution(&matrix, right, depth).remove(0);
        prop_assert!(*around.low() <= exact && exact <= *around.high());
        prop_assert!((around.high() - around.low()) * Rational::from(2).pow(bits as i32 - 4 - tracker::SPARED_BITS as i32) <= exact.abs());
    }
}

#[test]
fn needs_a_matrix_whose_inverse_is_not_negative() {
    let matrix = |rows: [[i64; 2]; 2]| {
        Matrix::from_rows(rows.map(|row| row.map(Scalar::from).into_iter().enumerate()))
    };
    assert!(enclosure(&matrix([[3, -1], [-1, 2]]), 1, 1, 50, 100).is_some());
    assert!(enclosure(&matrix([[3, 1], [-1, 2]]), 1, 1, 50, 100).is_none());
    assert!(enclosure(&matrix([[1, -2], [-3, 1]]), 1, 1, 50, 100).is_none());
}

#[test]
fn rows_may_have_scales_far_beyond_a_double() {
    let tiny = Scalar::from(Rational::from(3).pow(-5000));
    let third = Scalar::from(Rational::new(1, 3));
    let matrix = Matrix::from_rows(
        [[1.into(), -&tiny], [-(third + &tiny), 1.into()]].map(|row| row.into_iter().enumerate()),
    );
    let (around, exact) =
        (enclosure(&matrix, 1, 2, 9000, 1000).unwrap(), solution(&matrix, 1, 2).remove(0));
    assert!(*around.low() <= exact && exact <= *around.high());
}

#[test]
fn gives_up_after_its_rounds() {
    let matrix = grid(3, 4, 0, &[1, 2, 3, 4]);
    assert!(enclosure(&matrix, 1, 1, 1000, 5).is_none());
    assert!(enclosure(&matrix, 1, 1, 1000, 50).is_some());
}

proptest! {
    #![proptest_config(crate::seeded(100))]
    #[test]
    fn iteration_agrees_with_the_exact_solution(
        matrix in prop_oneof![sparse(20), (2..7i64).prop_map(|side| grid(side, 4, 0, &[1, 2, 3, 4]))],
    ) {
        let value = |_, id| matrix.pool()[id].as_rational().unwrap().to_f64();
        let iteration = iteration::Iteration::new(&matrix.rows, value, 100, &Default::default());
        let found = iteration.solve(&vec![1.0; matrix.size()], 45).unwrap();
        for (own, exact) in found.iter().zip(solution(&matrix, 1, 1)) {
            prop_assert!((own / exact.to_f64() - 1.0).abs() < 1e-6);
        }
    }
}

/// `I - Q` for a chain in which a share of all the moves is possible, so that its fronts are large.
fn crowded() -> impl Strategy<Value = Matrix> {
    let weight = |share| prop::option::weighted(share, 1..9i64);
    let rows = move |(size, share)| vec(vec(weight(share), size), size);
    (20..70usize, 0.05..0.9).prop_flat_map(rows).prop_map(|rows| {
        Matrix::from_rows(rows.iter().enumerate().map(|(state, weights)| {
            let total = 1 + weights.iter().flatten().sum::<i64>();
            let moves = weights.iter().enumerate().filter_map(|(to, own)| Some((to, -(*own)?)));
            Vec::from_iter(moves.chain([(state, total)]).map(|(to, own)| (to, Scalar::from(own))))
        }))
    })
}

proptest! {
    #![proptest_config(crate::seeded(150))]
    #[test]
    fn fronts_undo_a_product_with_the_matrix(
        matrix in prop_oneof![sparse(60), crowded(), (2..30i64).prop_map(|side| grid(side, 25, 1, &[1, 2, 3, 4, 5, 0, 1]))],
    ) {
        prop_assume!(matrix.rows.entries() > matrix.size());
        let value = |_, id| matrix.pool()[id].as_rational().unwrap().to_f64();
        let wanted = |unknown: usize| (unknown * unknown % 17) as f64 - 8.0;
        let product = |row: &[Entry]| row.iter().map(|own| value(0, own.id) * wanted(own.column())).sum();
        let mut found: Vec<f64> = matrix.rows.iter().map(product).collect();
        let fronts = fronts::Fronts::new(&matrix.rows).unwrap();
        let factors = fronts::Lu::new(fronts, &matrix.rows, |row, own| value(row, own.id), &dense_lu::Gauss);
        factors.unwrap().solve_in_place(&mut found);
        for (unknown, own) in found.into_iter().enumerate() {
            prop_assert!((own - wanted(unknown)).abs() < 1e-9);
        }
    }
}

/// A chain whose weights differ by hundreds of bits, and which leaks from few states. If it `feeds`, its first half
/// is entered by moves that the diagonal does not outweigh.
fn stiff() -> impl Strategy<Value = Matrix> {
    let weight = || {
        (1..9i64, -2..3i32)
            .prop_map(|(own, size)| Rational::from(own) * Rational::from(7).pow(30 * size))
    };
    let rows = move |size| vec(vec((0..size, weight()), 1..5), size);
    ((2..12usize).prop_flat_map(rows), weight(), any::<bool>()).prop_map(|(rows, leak, feeds)| {
        let size = rows.len();
        let row = |state: usize| {
            let (half, own) = (state - state % size, state % size);
            let onwards = (own > 0).then(|| (own - 1, leak.pow(-1)));
            let moves = Vec::from_iter(rows[own].iter().cloned().chain(onwards));
            let total = moves
                .iter()
                .map(|own| &own.1)
                .chain((own == 0).then_some(&leak))
                .cloned()
                .sum::<Rational>();
            let entries = moves.into_iter().map(|(to, weight)| (half + to, -weight));
            let feed = (half > 0).then(|| (own, Rational::from(-5)));
            Vec::from_iter(
                entries
                    .chain([(state, total)])
                    .chain(feed)
                    .map(|(to, own)| (to, Scalar::from(own))),
            )
        };
        Matrix::from_rows((0..if feeds { 2 * size } else { size }).map(row))
    })
}

proptest! {
    #![proptest_config(crate::seeded(100))]
    #[test]
    fn state_reduction_is_tight_and_holds_the_solution(
        matrix in prop_oneof![3 => stiff(), 1 => (2..12i64).prop_map(|side| grid(side, 9, 0, &[1, 2, 3, 4, 5]))],
        (is_transposed, has_losses) in any::<(bool, bool)>(),
        (depth, bits) in (1..3usize, 40..300u64),
    ) {
        let matrix = if is_transposed { matrix.transposed() } else { matrix };
        let all = Vec::from_iter(0..matrix.size());
        let right = Vec::from_iter(all.iter().map(|&own| Scalar::from(own as i64 % 3 - i64::from(has_losses))));
        let solver = Solver::new(matrix.clone(), crate::Method::Auto, Default::default());
        let exact = solver.solve(&right, Request { depth, ..Request::exact(&all) }).unwrap().at(&all).unwrap();

        let mut pool = Pool::default();
        let ids = right.iter().map(|own| pool.id(own)).collect();
        let goal = state_reduction::Goal { unknowns: &all, depth, bits, patience: Patience::for_digits(100) };
        let found = StateReduction::new(&Arc::new(matrix), &Default::default()).solve(&Side { pool, ids }, &goal);
        for (level, found) in found.unwrap().iter().enumerate() {
            for (around, exact) in found.iter().zip(&exact) {
                let exact = exact[level].as_rational().unwrap();
                prop_assert!(around.low() <= exact && exact <= around.high());
                prop_assert!(has_losses || (around.high() - around.low()) * Rational::from(2).pow(bits as i32 - 32) <= *exact);
            }
        }
    }
}

#[test]
fn state_reduction_needs_the_matrix_of_a_chain_that_stops() {
    let is_a_chain = |rows: [[i64; 2]; 2]| {
        let rows = rows.map(|row| row.map(Scalar::from).into_iter().enumerate());
        crate::dominance::Dominance::of(&Matrix::from_rows(rows)).is_some()
    };
    assert!(
        is_a_chain([[3, -3], [-1, 2]])
            && is_a_chain([[3, -1], [-3, 2]])
            && is_a_chain([[1, -9], [0, 1]])
    );
    assert!(
        !is_a_chain([[3, 1], [-1, 2]])
            && !is_a_chain([[1, -2], [-3, 1]])
            && !is_a_chain([[3, -3], [-1, 1]])
    );
}
