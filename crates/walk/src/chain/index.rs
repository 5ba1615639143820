//! The number of each state that has been found.
//!
//! Once a search has filled a fair share of the box around its states, a state's place in that box is its
//! key. That costs one read of memory, where a hash table costs three.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

/// A box is first tried at so many states, and again whenever the hashed ones have doubled.
const FEWEST: usize = 1 << 13;
/// A box has at most so many places for each state, and in all.
const PLACES_PER_STATE: usize = 256;
const MAX_PLACES: usize = 1 << 26;

pub(super) struct Index {
    width: usize,
    /// The first value of each coordinate in the box, and how many it has.
    sides: Vec<(i64, u64)>,
    /// For each place in the box, 1 more than the number of its state, or else 0.
    boxed: Vec<u32>,
    /// The states outside the box.
    hashed: HashTable<u32>,
    next_try: usize,
}

impl Index {
    /// For states of so many integers.
    pub fn new(width: usize) -> Self {
        Self {
            width,
            sides: vec![(0, 0)],
            boxed: Vec::new(),
            hashed: HashTable::new(),
            next_try: FEWEST,
        }
    }

    #[inline]
    fn place(&self, state: &[i64]) -> Option<usize> {
        self.sides.iter().zip(state).try_fold(0, |place, (&(first, count), own)| {
            let offset = own.wrapping_sub(first) as u64;
            (offset < count).then(|| place * count as usize + offset as usize)
        })
    }

    /// The number of a `state` among all the `states`, which stand end to end.
    #[inline]
    pub fn find(&self, states: &[i64], state: &[i64]) -> Option<usize> {
        if let Some(place) = self.place(state) {
            return (self.boxed[place] as usize).checked_sub(1);
        }
        let is_it = |&number: &u32| {
            states[number as usize * self.width..].iter().zip(state).all(|(a, b)| a == b)
        };
        self.hashed.find(FxBuildHasher.hash_one(state), is_it).map(|&number| number as usize)
    }

    /// Takes in the last of the `states`.
    pub fn add_the_last(&mut self, states: &[i64]) {
        let count = states.len() / self.width;
        self.insert(states, count - 1);
        if self.hashed.len() >= self.next_try {
            if let Some((sides, places)) = self.box_around(states) {
                (self.sides, self.boxed) = (sides, vec![0; places]);
                self.hashed.clear();
                (0..count).for_each(|number| self.insert(states, number));
            }
            self.next_try = (2 * self.hashed.len()).max(FEWEST).max(count / 8);
        }
    }

    fn insert(&mut self, states: &[i64], number: usize) {
        let width = self.width;
        let at = |number: usize| &states[number * width..][..width];
        match self.place(at(number)) {
            Some(place) => self.boxed[place] = number as u32 + 1,
            None => {
                let hash = |own: &u32| FxBuildHasher.hash_one(at(*own as usize));
                self.hashed.insert_unique(hash(&(number as u32)), number as u32, hash);
            }
        }
    }

    /// One with room to grow on every side, and its number of places, unless it is too large.
    fn box_around(&self, states: &[i64]) -> Option<(Vec<(i64, u64)>, usize)> {
        let side = |axis: usize| {
            let values = || states[axis..].iter().step_by(self.width);
            let (least, greatest) = (*values().min()?, *values().max()?);
            let margin = greatest.checked_sub(least)? / 3;
            let (first, last) = (least.checked_sub(margin)?, greatest.checked_add(margin)?);
            Some((first, last.checked_sub(first)? as u64 + 1))
        };
        let sides: Vec<(i64, u64)> = (0..self.width).map(side).collect::<Option<_>>()?;
        let places = sides
            .iter()
            .try_fold(1, |all: usize, side| all.checked_mul(side.1.try_into().ok()?))?;
        (places <= MAX_PLACES.min(PLACES_PER_STATE * (states.len() / self.width)))
            .then_some((sides, places))
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeMap;

    use super::*;

    #[test]
    fn agrees_with_a_map_as_its_box_grows_and_is_left() {
        let (mut index, mut states, mut known) = (Index::new(2), Vec::new(), BTreeMap::new());
        for k in 0..120_000i64 {
            let spread = 50 + k / 200;
            let state = if k > 90_000 && k % 3 == 0 {
                [i64::MAX - k / 7, i64::MIN]
            } else {
                [k * 7919 % spread - 20, k * k % 211]
            };
            assert_eq!(index.find(&states, &state), known.get(&state).copied());
            if !known.contains_key(&state) {
                known.insert(state, known.len());
                states.extend(state);
                index.add_the_last(&states);
            }
        }
        assert!(!index.boxed.is_empty() && !index.hashed.is_empty());
    }
}
