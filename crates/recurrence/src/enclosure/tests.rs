use proptest::collection::vec;
use proptest::prelude::*;
use walkform_core::{Interval, Rational, Refine};

use super::*;
use crate::matrix::Matrix;
use crate::rows::Entry;
use crate::specimens::{grid, problem, solution, sparse};

/// The enclosure of the first unknown at the last level.
fn enclosure(
    matrix: &Matrix,
    right: i64,
    depth: usize,
    bits: u64,
    rounds: usize,
) -> Option<Interval> {
    let job = Arc::new(Job::new(Arc::default(), problem(matrix, right, depth), rounds));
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
        fronts::Fronts::new(&matrix.rows, value).unwrap().solve_in_place(&mut found);
        for (unknown, own) in found.into_iter().enumerate() {
            prop_assert!((own - wanted(unknown)).abs() < 1e-9);
        }
    }
}
