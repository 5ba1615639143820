//! One random step after another. Moves are remembered while there is room, since most runs keep
//! to a few states, and applying the rules takes many times as long.

use std::ops::Range;

use rand_chacha::rand_core::Rng;
use rustc_hash::FxHashMap;

use crate::chain::unclaimed;
use crate::error::Result;
use crate::stepper::{Place, Stepper};
use crate::{Definition, Error, Rule};

/// The probabilities that a stepper may keep. Where they vary with the state, they have no end.
const MAX_POOL: usize = 1 << 18;

struct Node {
    state: Vec<i64>,
    place: Place,
    /// Its moves, once it has been left.
    moves: Range<usize>,
}

pub(super) struct Mover<'a> {
    definition: &'a Definition,
    stepper: Stepper<'a>,
    /// The probabilities in the stepper's pool, rounded.
    doubles: Vec<f64>,
    /// The first stands for any state that there was no room for, and the second is the start.
    nodes: Vec<Node>,
    numbers: FxHashMap<Vec<i64>, usize>,
    /// The probability of each move, and the node that it leads to, or 0 if that is not known.
    moves: Vec<(f64, usize)>,
    room: usize,
    here: usize,
    next: Vec<i64>,
}

/// The place of a random one among `probabilities`.
#[inline]
fn choose(probabilities: impl Iterator<Item = f64> + Clone, random: &mut impl Rng) -> usize {
    loop {
        let drawn = (random.next_u64() >> 11) as i64 as f64 / (1u64 << 53) as f64;
        // Counting needs no branch, and no processor could predict one here.
        let add =
            |(sum, passed): (f64, usize), p: f64| (sum + p, passed + usize::from(sum + p <= drawn));
        let (sum, passed) = probabilities.clone().fold((0.0, 0), add);
        // Rounding can leave a sliver that belongs to no move.
        if drawn < sum {
            return passed;
        }
    }
}

impl<'a> Mover<'a> {
    /// It has `room` for so many moves. The steps that it takes do not depend on that.
    pub fn new(definition: &'a Definition, start: &[i64], place: Place, room: usize) -> Self {
        Self {
            definition,
            stepper: Stepper::new(definition),
            doubles: Vec::new(),
            nodes: [(); 2].map(|()| Node { state: start.to_vec(), place, moves: 0..0 }).into(),
            numbers: FxHashMap::from_iter([(start.to_vec(), 1)]),
            moves: Vec::new(),
            room,
            here: 1,
            next: Vec::new(),
        }
    }

    pub fn restart(&mut self) {
        self.here = 1;
    }

    pub fn state(&self) -> &[i64] {
        &self.nodes[self.here].state
    }

    pub fn place(&self) -> Place {
        self.nodes[self.here].place
    }

    #[inline]
    pub fn step(&mut self, random: &mut impl Rng) -> Result<()> {
        let known = &self.moves[self.nodes[self.here].moves.clone()];
        if known.is_empty() {
            self.enter()?;
            let probabilities = self.stepper.chances().iter().map(|&id| self.doubles[id as usize]);
            let (choice, first) = (choose(probabilities.clone(), random), self.moves.len());
            if first < self.room {
                self.moves.extend(probabilities.map(|probability| (probability, 0)));
                self.nodes[self.here].moves = first..self.moves.len();
            }
            return self.take(choice);
        }
        let choice = choose(known.iter().map(|one| one.0), random);
        if known[choice].1 == 0 {
            return self.enter().and_then(|()| self.take(choice));
        }
        self.here = known[choice].1;
        Ok(())
    }

    fn enter(&mut self) -> Result<()> {
        if self.doubles.len() > MAX_POOL {
            (self.stepper, self.doubles) = (Stepper::new(self.definition), Vec::new());
        }
        self.stepper.enter(&self.nodes[self.here].state)?;
        for value in &self.stepper.pool.values()[self.doubles.len()..] {
            self.doubles.push(super::double(value).ok_or_else(|| {
                Error::invalid(format!(
                    "a simulation needs numbers, and a move has the chance {value}"
                ))
                .advising("give the symbols values")
            })?);
        }
        Ok(())
    }

    /// Takes a move from the state that has just been entered.
    fn take(&mut self, choice: usize) -> Result<()> {
        let from = &self.nodes[self.here];
        self.next.clear();
        let rule = self.stepper.target(choice, &from.state, &mut self.next)?;
        let place = self.definition.place(&self.next)?;
        if place == Place::Unclaimed {
            return Err(
                unclaimed(self.definition, &from.state, &self.next).in_rule(Rule::Move(rule))
            );
        }
        let remembered = from.moves.clone().nth(choice);
        self.here = match remembered.and_then(|_| self.numbers.get(&self.next)) {
            Some(&number) => number,
            None if self.moves.len() < self.room => {
                self.numbers.insert(self.next.clone(), self.nodes.len());
                self.nodes.push(Node { state: self.next.clone(), place, moves: 0..0 });
                self.nodes.len() - 1
            }
            None => {
                std::mem::swap(&mut self.nodes[0].state, &mut self.next);
                self.nodes[0].place = place;
                0
            }
        };
        remembered.inspect(|&number| self.moves[number].1 = self.here);
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use rand_chacha::ChaCha8Rng;
    use rand_chacha::rand_core::SeedableRng;

    use super::*;
    use crate::{Move, Operation, Term};

    #[test]
    fn remembering_changes_no_step() {
        let weight = Term::coordinate(0).apply(Operation::Modulo, 3);
        let definition = Definition::new()
            .coordinate::<i64>("x", ..)
            .moving(Move::step([1]).weight(weight))
            .moving(Move::step([-2]))
            .moving(Move::step([3]));
        let path = |room: usize| {
            let (mut mover, mut random) =
                (Mover::new(&definition, &[0], Place::Inside, room), ChaCha8Rng::seed_from_u64(1));
            let step = |number: usize| {
                if number.is_multiple_of(30) {
                    mover.restart();
                }
                mover.step(&mut random).map(|()| mover.state()[0]).unwrap()
            };
            Vec::from_iter((0..3000).map(step))
        };
        assert!(path(0) == path(20) && path(0) == path(10_000));
    }
}
