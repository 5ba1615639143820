use proptest::prelude::*;
use walkform_core::{Interval, Rational, Refine};

use super::*;
use crate::matrix::Matrix;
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
