//! The paper's method: exact linear forms in the seeds, propagated through the equations.

use num_traits::{One, Zero};
use walkform_core::{LinearForm, Scalar, Symbol};

use crate::direct::Elimination;
use crate::plan::Plan;
use crate::solver::Result;
use crate::{Matrix, Monitor};

type Form = LinearForm<Scalar>;

/// Every step of a solution by seeds.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Derivation {
    /// The unknowns that are called `d1, d2, …`.
    pub seeds: Vec<usize>,
    /// The other unknowns, in the order in which they are expressed.
    pub propagated: Vec<usize>,
    /// Each unknown, as a form in the seeds.
    pub forms: Vec<Form>,
    /// The closing equations, as their two sides.
    pub closing: Vec<(Form, Form)>,
    /// The value of each seed.
    pub solution: Vec<Form>,
}

impl Derivation {
    /// The value of an unknown.
    pub fn value(&self, unknown: usize) -> Form {
        self.forms[unknown]
            .substitute(|symbol| Some(self.solution[symbol.seed_number()? - 1].clone()))
    }
}

/// Solves `matrix * x = right` by seeds, and keeps the steps.
///
/// The matrix has one more column than rows for each of the `far` values. Those last unknowns are
/// propagated into like the others, and that they must equal these values closes the system.
pub fn derive(
    matrix: &Matrix,
    right: &[Form],
    far: &[Form],
    monitor: &Monitor,
) -> Result<Derivation> {
    propagate(matrix, &Plan::new(matrix, matrix.size() + far.len()), right, far, monitor)
}

pub(crate) fn propagate(
    matrix: &Matrix,
    plan: &Plan,
    right: &[Form],
    far: &[Form],
    monitor: &Monitor,
) -> Result<Derivation> {
    let seeds: Vec<usize> = plan.seeds.iter().map(|&seed| seed as usize).collect();
    let mut forms = vec![Form::constant(Scalar::zero()); matrix.size() + far.len()];
    for (&seed, number) in seeds.iter().zip(1..) {
        forms[seed] = Symbol::seed(number).into();
    }
    let (mut propagated, mut closing) = (Vec::new(), Vec::new());
    for (done, step) in plan.steps.iter().enumerate() {
        monitor.report("propagating", done, Some(plan.steps.len()))?;
        let (equation, unknown) = (step.equation as usize, step.unknown.map(|u| u as usize));
        let (mut known, mut pivot) = (Form::constant(Scalar::zero()), Scalar::one());
        for (column, coefficient) in matrix.row(equation) {
            if Some(column) == unknown {
                pivot = coefficient.clone();
            } else {
                known.add_multiple(coefficient, &forms[column]);
            }
        }
        match unknown {
            Some(unknown) => {
                forms[unknown] =
                    (right[equation].clone() - &known).scaled(&(Scalar::one() / pivot));
                propagated.push(unknown);
            }
            None => closing.push((known, right[equation].clone())),
        }
    }
    closing.extend(forms[matrix.size()..].iter().cloned().zip(far.iter().cloned()));
    let solution = close(&closing, monitor)?;
    Ok(Derivation { seeds, propagated, forms, closing, solution })
}

fn close(equations: &[(Form, Form)], monitor: &Monitor) -> Result<Vec<Form>> {
    let in_seeds = |form: &Form| {
        Vec::from_iter(form.terms().filter_map(|(s, c)| Some((s.seed_number()? - 1, c.clone()))))
    };
    let without_seeds =
        |form: &Form| form.substitute(|s| s.seed_number().map(|_| Form::constant(Scalar::zero())));
    let matrix = Matrix::from_rows(equations.iter().map(|(left, _)| in_seeds(left)));
    let right = equations.iter().map(|(left, right)| right.clone() - &without_seeds(left));
    Ok(Elimination::new(&matrix, monitor)?.solve(right.collect()))
}
