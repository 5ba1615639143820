//! Each kernel against its plainest twin.

use std::sync::Arc;

use num_bigint::BigInt;
use num_integer::Integer;
use proptest::prelude::*;
use walkform_core::{Rational, Scalar};

use super::Lifted;
use super::lifter::{Lifter, factored};
use super::program::{MIN_STRIP, Program};
use super::residues::{Lanes, Residues};
use super::search::{Aim, Proved, search};
use super::task::Task;
use crate::instructions::Instructions;
use crate::matrix::Matrix;
use crate::rows::Entry;
use crate::specimens::{grid, holed, problem, solution};
use crate::system::{Problem, Right};

/// For each prime, the seeds and one more unknown at the last level, modulo its fifth power. Their digits are
/// signed, and so not unique. The sweeps have strips of `min_strip` steps or more.
fn residues<R: Residues>(
    problem: &Problem<BigInt>,
    instructions: Instructions,
    min_strip: usize,
) -> Vec<Vec<BigInt>> {
    let system = &problem.system;
    let group =
        factored::<R>(system, &Program::new(system), 1, instructions).unwrap().unwrap().remove(0);
    let program = Program::with_strips_from(system, min_strip);
    let task = Task::new(problem, &program, &[system.size() / 2]);
    let mut lift = group.start(&task);
    group.lift(&task, &mut lift, 5, 5).unwrap();

    let places = &lift.levels[problem.depth - 1].digits;
    let residues = |(lane, prime): (usize, u64)| {
        let residue = |unknown: usize| {
            let digits = places.iter().map(|all| all[unknown].by_prime()[lane] as i64);
            digits
                .rfold(BigInt::ZERO, |sum, digit| sum * prime + digit)
                .mod_floor(&BigInt::from(prime).pow(5))
        };
        (0..places[0].len()).map(residue).collect()
    };
    group.primes().enumerate().map(residues).collect()
}

/// One value, from so many `groups` of primes.
fn lifted<R: Residues>(
    problem: &Problem<BigInt>,
    wanted: usize,
    groups: usize,
    aim: Aim,
) -> Scalar {
    let program = Program::new(&problem.system);
    let groups =
        factored::<R>(&problem.system, &program, groups, Instructions::best()).unwrap().unwrap();
    match search(&groups, &program, problem, &[wanted], aim).unwrap() {
        Proved::Seeds(all) => all.at(&[wanted]).unwrap().remove(0).remove(0),
        Proved::WantedValues(own) => {
            Rational::new(own.numerators[0][0].clone(), own.denominator).into()
        }
    }
}

fn every_instruction_set() -> impl Iterator<Item = Instructions> {
    Instructions::all().into_iter().chain([Instructions::portable()])
}

#[test]
fn a_wide_grid_is_lifted_modulo_one_prime_unless_its_steps_take_something_in() {
    let matrix = holed(300, (7, 9), &[3, 1, 2, 4]);
    let (mut grid, value) = (problem(&matrix, 1, 1), |unknown: usize| unknown * unknown % 1009);
    let system = grid.system.clone();
    let product = |row: &[Entry]| {
        row.iter().map(|own| &system.coefficients[own.id] * value(own.column())).sum()
    };
    grid.right = Right::listing(system.rows.iter().map(product).collect(), 1.into());

    let lifter = Arc::new(Lifter::new(&system, 2).unwrap());
    assert!(lifter.suits_one_prime(&grid));
    let lifted = Lifted::new(&lifter, &grid, &[30_000]).unwrap().unwrap();
    for unknown in [30_000, 48_000] {
        assert_eq!(lifted.at(&[unknown]).unwrap(), [[Scalar::from(value(unknown) as i64)]]);
    }

    assert!(!lifter.suits_one_prime(&Problem { depth: 2, ..grid.clone() }));
    grid.right.values[0] = BigInt::from(3).pow(10_000);
    assert!(!lifter.suits_one_prime(&grid));
    let narrow = problem(&holed(40, (7, 9), &[3, 1, 2, 4]), 1, 1);
    assert!(!Lifter::new(&narrow.system, 2).unwrap().suits_one_prime(&narrow));
}

#[test]
fn each_column_of_a_grid_is_one_strip() {
    let program = Program::new(&problem(&grid(60, 50, 0, &[3, 1, 2, 4]), 1, 1).system);
    let strips = program.runs.iter().filter(|run| run.is_a_strip);
    assert_eq!(Vec::from_iter(strips.map(|run| run.steps.len())), [48; 59]);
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
        let problem = problem(&matrix, size, 2);
        let expected = residues::<Lanes>(&problem, Instructions::portable(), usize::MAX);
        for instructions in every_instruction_set() {
            prop_assert_eq!(&residues::<Lanes>(&problem, instructions, usize::MAX), &expected);
            prop_assert_eq!(&residues::<f64>(&problem, instructions, usize::MAX)[0], &expected[0]);
        }
    }

    /// The norms of the rows lie on both sides of the limit for one limb.
    #[test]
    fn lifting_agrees_with_elimination(
        hole in (0..11i64, 0..11i64),
        weights in (2..26u32).prop_flat_map(|bits| prop::collection::vec(1..1i64 << bits, 4)),
        (right, wanted) in (prop_oneof![1 => Just(0), 5 => any::<i64>()], 0..120usize),
        (groups, is_for_the_seeds) in (1..3usize, any::<bool>()),
    ) {
        let matrix = holed(11, hole, &weights);
        let problem = problem(&matrix, right, 1);
        let aim = if is_for_the_seeds { Aim::Seeds } else { Aim::WantedValues };
        let expected = Scalar::from(solution(&matrix, right, 1).swap_remove(wanted));
        prop_assert_eq!(&lifted::<Lanes>(&problem, wanted, groups, aim), &expected);
        prop_assert_eq!(&lifted::<f64>(&problem, wanted, groups, aim), &expected);
    }

    #[test]
    fn strips_give_the_digits_of_single_steps(
        (width, height, slant) in (30..36i64, 14..30i64, -1..2i64),
        weights in prop::collection::vec(1..6i64, 3..9),
    ) {
        check_the_strips(&grid(width, height, slant, &weights));
    }

    /// A step here needs the one `lag` before it, in what would otherwise be one strip.
    #[test]
    fn steps_that_need_each_other_share_no_vector(lag in 1..12usize, reach in 20..40usize, weights in [1..6i64, 1..6i64]) {
        let row = |own: usize| {
            let entries = [(own + reach, -weights[0]), (own + reach - lag, -weights[1]), (own, 20)];
            let returning = (own + reach >= 300).then(|| (own + reach - 300, -1));
            let inside = entries.into_iter().filter(|&(column, _)| column < 300).chain(returning);
            Vec::from_iter(inside.map(|(column, c)| (column, Scalar::from(c))))
        };
        check_the_strips(&Matrix::from_rows((0..300).map(row)));
    }
}

fn check_the_strips(matrix: &Matrix) {
    let problem = problem(matrix, 7, 1);
    let expected = residues::<Lanes>(&problem, Instructions::portable(), usize::MAX);
    for instructions in every_instruction_set() {
        assert_eq!(residues::<Lanes>(&problem, instructions, MIN_STRIP), expected);
        assert_eq!(residues::<f64>(&problem, instructions, MIN_STRIP)[0], expected[0]);
    }
}
