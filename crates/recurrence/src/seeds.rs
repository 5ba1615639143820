//! The paper's method: exact linear forms in the seeds, propagated through the equations.

use num_traits::{One, Zero};
use walkform_core::{LinearForm, Scalar, Symbol};

use crate::direct::Elimination;
use crate::exact::bareiss;
use crate::plan::Plan;
use crate::solver::Result;
use crate::{Matrix, Monitor};

type Form = LinearForm<Scalar>;
/// Its two sides.
type Equation = (Form, Form);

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
    /// The closing equations.
    pub closing: Vec<Equation>,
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
    let plan = Plan::new(matrix, matrix.size() + far.len());
    let (forms, mut closing) = propagate(matrix, &plan, symbols(), right, monitor)?;
    closing.extend(forms[matrix.size()..].iter().cloned().zip(far.iter().cloned()));
    Ok(Derivation {
        seeds: plan.seeds.iter().map(|&seed| seed as usize).collect(),
        propagated: plan.steps.iter().filter_map(|step| Some(step.unknown? as usize)).collect(),
        solution: close(&closing, monitor)?,
        forms,
        closing,
    })
}

/// The value of every unknown. Propagating the solved seeds is quicker than putting them in each form.
pub(crate) fn solve(
    matrix: &Matrix,
    plan: &Plan,
    right: &[Form],
    monitor: &Monitor,
) -> Result<Vec<Form>> {
    let (_, closing) = propagate(matrix, plan, symbols(), right, monitor)?;
    let (values, _) = propagate(matrix, plan, close(&closing, monitor)?, right, monitor)?;
    Ok(values)
}

/// `d1, d2, …`
fn symbols() -> impl Iterator<Item = Form> {
    (1..).map(|number| Symbol::seed(number).into())
}

/// Each unknown in terms of the `seeds`, and the equations that are left over.
fn propagate(
    matrix: &Matrix,
    plan: &Plan,
    seeds: impl IntoIterator<Item = Form>,
    right: &[Form],
    monitor: &Monitor,
) -> Result<(Vec<Form>, Vec<Equation>)> {
    let expressed = plan.steps.iter().filter(|step| step.unknown.is_some()).count();
    let mut forms = vec![Form::constant(Scalar::zero()); plan.seeds.len() + expressed];
    for (&seed, form) in plan.seeds.iter().zip(seeds) {
        forms[seed as usize] = form;
    }
    let mut closing = Vec::new();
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
            }
            None => closing.push((known, right[equation].clone())),
        }
    }
    Ok((forms, closing))
}

fn close(equations: &[Equation], monitor: &Monitor) -> Result<Vec<Form>> {
    let in_seeds = |form: &Form| {
        Vec::from_iter(form.terms().filter_map(|(s, c)| Some((s.seed_number()? - 1, c.clone()))))
    };
    let without_seeds =
        |form: &Form| form.substitute(|s| s.seed_number().map(|_| Form::constant(Scalar::zero())));
    let matrix = Matrix::from_rows(equations.iter().map(|(left, _)| in_seeds(left)));
    let right =
        Vec::from_iter(equations.iter().map(|(left, right)| right.clone() - &without_seeds(left)));
    let constants = Vec::from_iter(right.iter().map(|form| form.constant_term().clone()));
    if right.iter().all(|form| form.terms().len() == 0)
        && let Some(values) = bareiss::solve_fractions(&matrix, &constants, monitor)?
    {
        return Ok(values.into_iter().map(Form::constant).collect());
    }
    Ok(Elimination::new(&matrix, monitor)?.solve(right))
}
