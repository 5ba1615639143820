//! Each kernel against its plainest twin.

use super::*;
use crate::plan::Plan;
use crate::{Matrix, Monitor, Pool};
use num_integer::Integer;
use proptest::prelude::*;
use walkform_core::Scalar;

/// The seeds and one more unknown at the last level, modulo the fifth power of each prime.
/// Their digits are signed, and so not unique.
fn residues(
    matrix: &Matrix,
    right: i64,
    depth: usize,
    instructions: Instructions,
    adjust: impl Fn(&mut Program),
) -> Vec<BigInt> {
    let plan = Arc::new(Plan::new(matrix, matrix.size()));
    let system = System::new(matrix, &plan, &Monitor::default()).unwrap();
    let mut pool = Pool::default();
    let ids = vec![pool.id(&right.into()); matrix.size()];
    let right = system.scaled(&pool, &ids).unwrap();
    let mut lifter = Lifter::with(&system, 1, instructions).unwrap().unwrap();
    adjust(&mut lifter.program);
    let task = Task::new(&system, &lifter.program, &right, depth, &[matrix.size() / 2]);
    let mut lift = lifter.groups[0].start(&task);
    lifter.groups[0].lift(&task, &mut lift, 5, None).unwrap();
    let residue = |unknown: usize, lane: usize| {
        let prime = BigInt::from(lifter.groups[0].kernel.moduli.primes.0[lane] as i64);
        let digits = lift.levels[depth - 1].digits.iter().map(|all| all[unknown].0[lane] as i64);
        digits.rfold(BigInt::ZERO, |sum, digit| sum * &prime + digit).mod_floor(&prime.pow(5))
    };
    (0..task.kept.len() * LANES).map(|i| residue(i / LANES, i % LANES)).collect()
}

/// A grid whose side may slant, with these weights on the first of the eight neighbours.
fn grid(width: i64, height: i64, slant: i64, weights: &[i64]) -> Matrix {
    let steps = [(1, 0), (-1, 0), (0, 1), (0, -1), (-1, 1), (-1, -1), (0, 2), (0, -2)];
    let column = |x| (0..height + slant * x).map(move |y| (x, y));
    let states = Vec::from_iter((0..width).flat_map(column));
    let row = |&(x, y): &(i64, i64)| {
        let terms = steps.iter().zip(weights).map(|(&step, &weight)| (step, -weight));
        let place = |(i, j)| states.binary_search(&(x + i, y + j)).ok();
        let all = terms.chain([((0, 0), weights.iter().sum())]);
        Vec::from_iter(all.filter_map(|(step, c)| Some((place(step)?, c.into()))))
    };
    let mut matrix = Matrix::from_rows(states.iter().map(row));
    matrix.set_positions(states.iter().flat_map(|&(x, y)| [x, y]).collect());
    matrix
}

proptest! {
    #![proptest_config(crate::seeded(60))]
    #[test]
    fn every_instruction_set_gives_the_same_digits(
        rows in prop::collection::vec(prop::collection::vec((0..20usize, 1..9i64), 3), 20),
        size in prop_oneof![Just(1), any::<i32>().prop_map(i64::from), any::<i64>()],
    ) {
        let diagonal = Scalar::from(size) * Scalar::from(size) + Scalar::from(30);
        let row = |(i, row): (usize, &Vec<(usize, i64)>)| {
            Vec::from_iter(row.iter().map(|&(j, c)| (j, Scalar::from(-c))).chain([(i, diagonal.clone())]))
        };
        let matrix = Matrix::from_rows(rows.iter().enumerate().map(row));
        let expected = residues(&matrix, size, 2, Instructions::portable(), |_| ());
        for instructions in Instructions::all() {
            prop_assert_eq!(&residues(&matrix, size, 2, instructions, |_| ()), &expected);
        }
    }

    #[test]
    fn strips_give_the_digits_of_single_steps(
        (width, height, slant) in (30..36i64, 14..20i64, -1..2i64),
        weights in prop::collection::vec(1..6i64, 3..9),
    ) {
        let matrix = grid(width, height, slant, &weights);
        let one_by_one = |program: &mut Program| {
            program.runs.iter_mut().for_each(|run| run.is_uniform = false);
        };
        let expected = residues(&matrix, 7, 1, Instructions::portable(), one_by_one);
        for instructions in Instructions::all().into_iter().chain([Instructions::portable()]) {
            prop_assert_eq!(&residues(&matrix, 7, 1, instructions, |_| ()), &expected);
        }
    }
}
