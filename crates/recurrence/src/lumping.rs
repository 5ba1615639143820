//! Merging unknowns that must be equal, such as the mirror images on a square.
//!
//! Two unknowns are alike when their equations have the same coefficients on each class. If the
//! right-hand side is constant on classes, so is the solution, and one equation of each will do.

use crate::Matrix;

/// A smaller system, and the unknown in it that stands for each of the original ones.
pub(crate) struct Lumping {
    pub matrix: Matrix,
    pub class_of: Vec<u32>,
    /// The first unknown of each class.
    pub representatives: Vec<u32>,
}

/// Classes of unknowns, each a range of `members`.
struct Partition {
    members: Vec<u32>,
    place: Vec<u32>,
    class_of: Vec<u32>,
    ranges: Vec<(u32, u32)>,
}

/// The finaliser of SplitMix64.
pub(crate) fn scrambled(n: u64) -> u64 {
    let n = n.wrapping_add(1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    let n = (n ^ n >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let n = (n ^ n >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
    n ^ n >> 31
}

impl Partition {
    /// The coarsest one whose members are alike, by Hopcroft's refinement, in O(entries * log n).
    /// It compares sums of hashes, so its result has to be checked. `None` past `most` classes.
    fn coarsest(matrix: &Matrix, most: usize) -> Option<Self> {
        let n = matrix.size() as u32;
        let columns = matrix.rows.transposed(n as usize);
        let mut partition = Self {
            members: (0..n).collect(),
            place: (0..n).collect(),
            class_of: vec![0; n as usize],
            ranges: vec![(0, n)],
        };
        let (mut splitters, mut weights) =
            (std::collections::VecDeque::from([0]), vec![0u64; n as usize]);
        let (mut touched, mut keyed) = (Vec::new(), Vec::new());
        while let Some(splitter) = splitters.pop_front() {
            let (start, end) = partition.ranges[splitter as usize];
            for &member in &partition.members[start as usize..end as usize] {
                for &(row, id) in &columns[member as usize] {
                    let (first, last) = partition.ranges[partition.class_of[row as usize] as usize];
                    if last - first > 1 {
                        touched.extend((weights[row as usize] == 0).then_some(row));
                        weights[row as usize] += scrambled(id.into()) >> 24 | 1;
                    }
                }
            }
            let key = |row: u32| {
                (partition.class_of[row as usize], std::mem::take(&mut weights[row as usize]), row)
            };
            keyed.clear();
            keyed.extend(touched.drain(..).map(key));
            keyed.sort_unstable_by_key(|&(class, weight, _)| (class, weight));
            for group in keyed.chunk_by(|a, b| a.0 == b.0) {
                let before = partition.ranges.len() as u32;
                partition.split(group);
                splitters.extend(before..partition.ranges.len() as u32);
            }
            (partition.ranges.len() <= most).then_some(())?;
        }
        Some(partition)
    }

    /// Splits a class by the weights of some members. The largest part keeps the class's number.
    fn split(&mut self, weighed: &[(u32, u64, u32)]) {
        let class = weighed[0].0 as usize;
        let (start, end) = self.ranges[class];
        if weighed.len() as u32 == end - start && weighed[0].1 == weighed[weighed.len() - 1].1 {
            return;
        }
        for (&(_, _, member), place) in weighed.iter().zip(start..) {
            let (old, displaced) = (self.place[member as usize], self.members[place as usize]);
            self.members.swap(old as usize, place as usize);
            (self.place[displaced as usize], self.place[member as usize]) = (old, place);
        }
        let sizes = weighed.chunk_by(|a, b| a.1 == b.1).map(|part| part.len() as u32);
        let sizes = sizes.chain([end - start - weighed.len() as u32]).filter(|&size| size > 0);
        let (mut largest, mut first) = (sizes.clone().max(), start);
        for size in sizes {
            if largest.take_if(|largest| *largest == size).is_some() {
                self.ranges[class] = (first, first + size);
            } else {
                for &member in &self.members[first as usize..][..size as usize] {
                    self.class_of[member as usize] = self.ranges.len() as u32;
                }
                self.ranges.push((first, first + size));
            }
            first += size;
        }
    }
}

impl Lumping {
    /// The lumped system, if it is markedly smaller.
    pub fn new(matrix: &Matrix) -> Option<Self> {
        let partition = Partition::coarsest(matrix, matrix.size() * 3 / 4)?;
        let (mut numbers, mut representatives) = (vec![None; partition.ranges.len()], Vec::new());
        let renumber = |(&class, unknown): (&u32, u32)| {
            *numbers[class as usize].get_or_insert_with(|| {
                representatives.push(unknown);
                representatives.len() as u32 - 1
            })
        };
        let class_of: Vec<u32> = partition.class_of.iter().zip(0..).map(renumber).collect();
        let on_classes = |row: usize, entries: &mut Vec<(u32, u32)>| {
            entries.clear();
            entries.extend(
                matrix.rows[row].iter().map(|&(column, id)| (class_of[column as usize], id)),
            );
            entries.sort_unstable();
        };
        let (mut own, mut expected) = (Vec::new(), Vec::new());
        let mut lumped = Matrix::over(matrix.pool.clone());
        for &representative in &representatives {
            on_classes(representative as usize, &mut expected);
            let (start, end) =
                partition.ranges[partition.class_of[representative as usize] as usize];
            for &member in &partition.members[start as usize..end as usize] {
                on_classes(member as usize, &mut own);
                (own == expected).then_some(())?;
            }
            lumped.push_row(&mut expected);
            lumped.positions.extend(matrix.position(representative as usize));
        }
        Some(Self { matrix: lumped, class_of, representatives })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_square_folds_into_an_eighth() {
        let neighbours = |i: i64| {
            [(0, 4), (-10, -1), (10, -1), (-1, -1), (1, -1)].into_iter().filter_map(
                move |(step, c): (i64, i64)| {
                    let inside = (0..100).contains(&(i + step))
                        && (step.abs() != 1 || (i + step) / 10 == i / 10);
                    inside.then(|| ((i + step) as usize, c.into()))
                },
            )
        };
        let lumping = Lumping::new(&Matrix::from_rows((0..100).map(neighbours))).unwrap();
        assert_eq!(
            lumping.representatives,
            [0, 1, 2, 3, 4, 11, 12, 13, 14, 22, 23, 24, 33, 34, 44]
        );
    }
}
