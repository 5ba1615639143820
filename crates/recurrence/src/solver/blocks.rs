//! A system in block triangular form (Duff and Reid, 1978), solved one block after another.
//!
//! The blocks are the strongly connected components. Each has its own seeds, and is closed as soon as those
//! that it needs are known. So a thousand small cycles cost a thousand small closing systems, and not one with
//! a thousand seeds. An unknown that is in no cycle costs one product for each of its entries.

use std::sync::{Arc, Mutex};

use num_bigint::BigInt;
use rustc_hash::FxHashMap;
use walkform_core::{Rational, Scalar};

use super::running::Running;
use super::{Request, Solver};
use crate::components::Components;
use crate::error::{Result, SolveError};
use crate::fraction_free::Exact;
use crate::integral::{Fraction, Integral};
use crate::matrix::Matrix;
use crate::memory::check_room_for_fractions;
use crate::method::Method;
use crate::pool::Id;
use crate::solution::Solution;
use crate::system::{Problem, Right, System};
use crate::threads::Threads;

/// A system is best solved whole if it is smaller than this, or mostly in so few blocks.
const FEWEST_UNKNOWNS: usize = 200;
const FEW_BLOCKS: usize = 4;

/// A block with no more seeds and unknowns is closed by elimination, and is kept in case its shape comes again.
const FEW_SEEDS: usize = 8;
const SMALL: usize = 2000;
const MAX_SHAPES: usize = 1000;

const BLOCKS_PER_REPORT: usize = 1 << 10;

/// So many values are brought to lowest terms by one long gcd.
const BATCH: usize = 256;

pub(super) struct Blocks {
    matrix: Arc<Matrix>,
    components: Components,
}

/// A solution, of which the values that have been wanted are kept.
pub(super) struct ByBlocks<R> {
    blocks: Arc<Blocks>,
    problem: Problem<R>,
    known: Mutex<Known<R>>,
}

struct Known<R> {
    is_kept: Vec<bool>,
    /// At each level, the numerator of each unknown, and their denominator.
    levels: Vec<(Vec<R>, R)>,
}

/// The entries within a block, by the places of their columns in it. A row ends in `None`.
type Shape = Vec<Option<(u32, Id)>>;

/// A block by itself, with the coefficients of the scaled system.
struct Block<R> {
    solver: Solver,
    system: Arc<System<R>>,
}

/// One level on its way.
struct Substitution<'a, R> {
    blocks: &'a Blocks,
    system: &'a System<R>,
    right: &'a Right<R>,
    negated_coefficients: Vec<R>,
    /// For each unknown, the entries in other blocks that have yet to use it, and 1 more if it is kept.
    uses: Vec<u32>,
    values: Running<R>,
    shapes: &'a mut FxHashMap<Shape, Arc<Block<R>>>,
}

fn scalar<R: Integral>(value: &R) -> Scalar {
    R::all_over(std::slice::from_ref(value), &R::one()).remove(0)
}

fn whole<R: Integral>(integer: BigInt) -> R {
    R::fraction(&Rational::from(integer).into()).expect("every ring has the integers").numerator
}

impl Blocks {
    /// With no cycle, a line or a plane has no seeds, and one sweep suits it better.
    pub fn if_worthwhile(matrix: &Arc<Matrix>) -> Option<Arc<Self>> {
        let size = Some(matrix.size()).filter(|&own| own >= FEWEST_UNKNOWNS)?;
        let components = Components::of(matrix);
        let mut cyclic = Vec::from_iter(components.iter().map(<[_]>::len).filter(|&own| own > 1));
        cyclic.sort_unstable();
        let in_a_few: usize = cyclic.iter().rev().take(FEW_BLOCKS).sum();
        let is_swept = cyclic.is_empty() && matches!(matrix.position(0).len(), 1 | 2);
        (4 * in_a_few < 3 * size && !is_swept)
            .then(|| Arc::new(Self { matrix: matrix.clone(), components }))
    }

    /// The columns of a `row` that lie in other blocks.
    fn outside(&self, row: usize) -> impl Iterator<Item = usize> {
        let numbers = &self.components.numbers;
        let columns = self.matrix.entries(row).iter().map(|entry| entry.column());
        columns.filter(move |&column| numbers[column] != numbers[row])
    }

    /// Only the blocks that a kept value rests on are counted.
    fn uses(&self, is_kept: &[bool]) -> Vec<u32> {
        let mut uses = Vec::from_iter(is_kept.iter().map(|&own| u32::from(own)));
        for members in self.components.iter().rev() {
            if members.iter().any(|&own| uses[own as usize] > 0) {
                let needed = members.iter().flat_map(|&own| self.outside(own as usize));
                needed.for_each(|column| uses[column] += 1);
            }
        }
        uses
    }

    fn solve<R: Integral>(&self, problem: &Problem<R>, is_kept: Vec<bool>) -> Result<Known<R>> {
        let (system, mut levels) = (&*problem.system, Vec::<(Vec<R>, R)>::new());
        let mut shapes = FxHashMap::default();
        for level in 1..=problem.depth {
            let fed = levels.last().map(|(numerators, denominator)| {
                let scales = system.scales.iter().map(|&id| &system.coefficients[id]);
                let values = numerators.iter().zip(scales).map(|(own, scale)| own.times(scale));
                Right::listing(values.collect(), denominator.clone())
            });
            let is_last = level == problem.depth;
            let substitution = Substitution {
                blocks: self,
                system,
                right: fed.as_ref().unwrap_or(&problem.right),
                negated_coefficients: system.coefficients.iter().map(|own| -own.clone()).collect(),
                uses: if is_last {
                    self.uses(&is_kept)
                } else {
                    self.uses(&vec![true; is_kept.len()])
                },
                values: Running::new(system.size()),
                shapes: &mut shapes,
            };
            levels.push(substitution.run()?);
        }
        Ok(Known { is_kept, levels })
    }
}

impl<R: Integral> Substitution<'_, R> {
    fn run(mut self) -> Result<(Vec<R>, R)> {
        let (components, mut held) = (&self.blocks.components, 0);
        for (done, members) in components.iter().enumerate() {
            let used = members.iter().filter(|&&own| self.uses[own as usize] > 0).count();
            if done % BLOCKS_PER_REPORT == 0 || members.len() > SMALL {
                self.system.monitor.report("propagating", done, Some(components.iter().len()))?;
                check_room_for_fractions(held, self.values.denominator.bits() / 2)?;
            }
            match *members {
                _ if used == 0 => continue,
                [only] => self.express(only as usize)?,
                _ => self.close(members)?,
            }
            held += used;
            for column in members.iter().flat_map(|&own| self.blocks.outside(own as usize)) {
                self.uses[column] -= 1;
                if self.uses[column] == 0 {
                    self.values.forget(column);
                    held -= 1;
                }
            }
        }
        let (numerators, denominator) = self.values.finished();
        Ok((numerators, denominator.times(&self.right.denominator)))
    }

    /// The right-hand side of a `row`, less its terms in other blocks. Those in its own are still 0.
    fn remainder(&mut self, row: usize) -> R {
        let entries = &self.system.rows[row];
        entries.iter().for_each(|entry| self.values.update(entry.column()));
        let known = entries.iter().map(|entry| {
            (&self.negated_coefficients[entry.id], self.values.numerator(entry.column()))
        });
        R::dot(known.chain([(self.right.at(row), &self.values.denominator)]))
    }

    fn express(&mut self, unknown: usize) -> Result<()> {
        let pivot = self.system.rows[unknown].iter().find(|entry| entry.column() == unknown);
        let pivot = &self.system.coefficients[pivot.ok_or(SolveError::Singular)?.id];
        let mut value = [self.remainder(unknown)];
        self.values.divided(&mut value, pivot);
        let [numerator] = value;
        self.values.set(unknown, numerator);
        Ok(())
    }

    fn close(&mut self, members: &[u32]) -> Result<()> {
        let right = Vec::from_iter(members.iter().map(|&own| self.remainder(own as usize)));
        let wanted =
            Vec::from_iter((0..members.len()).filter(|&own| self.uses[members[own] as usize] > 0));
        let (mut numerators, divisor) = self.block(members).solve(right, &wanted)?;
        self.values.divided(&mut numerators, &divisor);
        for (&place, numerator) in wanted.iter().zip(numerators) {
            self.values.set(members[place] as usize, numerator);
        }
        Ok(())
    }

    fn block(&mut self, members: &[u32]) -> Arc<Block<R>> {
        let mut shape = Shape::new();
        for &member in members {
            let entries = self.system.rows[member as usize].iter();
            let place = |column: usize| members.binary_search(&(column as u32)).ok();
            shape.extend(
                entries.filter_map(|own| Some(Some((place(own.column())? as u32, own.id)))),
            );
            shape.push(None);
        }
        if let Some(known) = self.shapes.get(&shape) {
            return known.clone();
        }
        let block = Arc::new(self.new_block(members, &shape));
        if self.shapes.len() == MAX_SHAPES {
            self.shapes.clear();
        }
        self.shapes.extend((members.len() <= SMALL).then(|| (shape, block.clone())));
        block
    }

    fn new_block(&self, members: &[u32], shape: &Shape) -> Block<R> {
        let mut scalars = FxHashMap::default();
        for &(_, id) in shape.iter().flatten() {
            scalars.entry(id).or_insert_with(|| scalar(&self.system.coefficients[id]));
        }
        let rows = shape.split(Option::is_none).take(members.len());
        let entry = |&(column, id): &(u32, Id)| (column as usize, scalars[&id].clone());
        let mut matrix = Matrix::from_rows(rows.map(|row| row.iter().flatten().map(entry)));
        let positions = members.iter().flat_map(|&own| self.blocks.matrix.position(own as usize));
        matrix.set_positions(positions.copied().collect());

        let solver = Solver::new(matrix, Method::Auto, self.system.monitor.clone());
        let system = System::new(&solver.matrix, &solver.plan, &solver.monitor);
        Block { system: Arc::new(system.expect("its coefficients are in the ring")), solver }
    }
}

impl<R: Integral> Block<R> {
    /// The numerators of the `wanted` values, and their denominator.
    fn solve(&self, right: Vec<R>, wanted: &[usize]) -> Result<(Vec<R>, R)> {
        if right.len() <= SMALL && self.system.plan.seeds.len() <= FEW_SEEDS {
            let problem = Problem {
                system: self.system.clone(),
                right: Right::listing(right, R::one()),
                depth: 1,
            };
            let values = Exact::by_elimination(&problem, wanted)?.unreduced(wanted);
            let fractions = values.expect("the wanted values are at hand").into_iter();
            let fractions =
                fractions.map(|(numerator, denominator)| Fraction { numerator, denominator });
            return Ok(Fraction::over_their_multiple(&Vec::from_iter(fractions)));
        }
        let solution =
            self.solver.solve(&Vec::from_iter(right.iter().map(scalar)), Request::exact(wanted))?;
        if let Some((numerators, denominator)) = solution.numerators(wanted)? {
            return Ok((numerators.into_iter().map(whole).collect(), whole(denominator)));
        }
        let fraction = |own: &Scalar| R::fraction(own).expect("it is a fraction over the ring");
        Ok(Fraction::over_their_multiple(&Vec::from_iter(
            solution.at(wanted)?.iter().flatten().map(fraction),
        )))
    }
}

impl<R: Integral> ByBlocks<R> {
    pub fn new(blocks: &Arc<Blocks>, problem: Problem<R>, wanted: &[usize]) -> Result<Self> {
        let known = blocks.solve(&problem, problem.system.marks(wanted))?;
        Ok(Self { blocks: blocks.clone(), problem, known: known.into() })
    }

    /// At each level, the numerators of the `unknowns` and their denominator. A request for other values than
    /// at first is often followed by more, so all are then kept.
    fn unreduced(&self, unknowns: &[usize]) -> Result<Vec<(Vec<R>, R)>> {
        let mut known = self.known.lock().expect("no holder of this lock panics");
        if unknowns.iter().any(|&own| !known.is_kept[own]) {
            let all = self.blocks.solve(&self.problem, vec![true; known.is_kept.len()]);
            *known = match all {
                Err(SolveError::Memory { .. }) => {
                    self.blocks.solve(&self.problem, self.problem.system.marks(unknowns))?
                }
                all => all?,
            };
        }
        let level = |(numerators, denominator): &(Vec<R>, R)| {
            (unknowns.iter().map(|&own| numerators[own].clone()).collect(), denominator.clone())
        };
        Ok(known.levels.iter().map(level).collect())
    }
}

impl<R: Integral> Solution for ByBlocks<R> {
    fn at(&self, unknowns: &[usize]) -> Result<Vec<Vec<Scalar>>> {
        let mut values = vec![Vec::new(); unknowns.len()];
        for (numerators, denominator) in self.unreduced(unknowns)? {
            let reduce = |batch: &[R]| {
                self.problem.system.monitor.report("reducing", 0, None)?;
                Ok(R::all_over(batch, &denominator))
            };
            let batches =
                Threads::for_parts(numerators.len() / BATCH).map(numerators.chunks(BATCH), reduce);
            let reduced = batches.into_iter().collect::<Result<Vec<_>>>()?.into_iter().flatten();
            values.iter_mut().zip(reduced).for_each(|(levels, own)| levels.push(own));
        }
        Ok(values)
    }

    fn numerators(&self, unknowns: &[usize]) -> Result<Option<(Vec<BigInt>, BigInt)>> {
        let (numerators, denominator) = self.unreduced(unknowns)?.swap_remove(0);
        Ok(R::in_integers(numerators, denominator))
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::specimens::{grid, problem, solution, sparse};

    fn check(matrix: &Matrix, depth: usize) {
        let blocks =
            Arc::new(Blocks { matrix: matrix.clone().into(), components: Components::of(matrix) });
        let (all, expected) = (Vec::from_iter(0..matrix.size()), solution(matrix, 3, depth));
        let found = ByBlocks::new(&blocks, problem(matrix, 3, depth), &all[..1]).unwrap();
        for wanted in [&all[..1], &all] {
            for (levels, expected) in found.at(wanted).unwrap().iter().zip(&expected) {
                assert_eq!(levels[depth - 1].as_rational(), Some(expected));
            }
        }
        let (numerators, denominator) = found.numerators(&all).unwrap().unwrap();
        assert!(denominator > BigInt::ZERO);
        assert_eq!(Rational::all_over(&numerators, &denominator), solution(matrix, 3, 1));
    }

    proptest! {
        #![proptest_config(crate::seeded(200))]
        #[test]
        fn they_agree_with_elimination(matrix in sparse(40), depth in 1..3usize) {
            check(&matrix, depth);
        }
    }

    #[test]
    fn blocks_with_many_seeds_are_lifted() {
        let layer = grid(10, 10, 0, &[1, 2, 3, 4]);
        let row =
            |own: usize| {
                let within =
                    layer.row(own % 100).map(|(to, entry)| (own / 100 * 100 + to, entry.clone()));
                Vec::from_iter(within.chain(
                    (own < 200 && own.is_multiple_of(7)).then(|| (own + 100, Scalar::from(-1))),
                ))
            };
        check(&Matrix::from_rows((0..300).map(row)), 1);
    }
}
