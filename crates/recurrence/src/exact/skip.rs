//! Skipping a long run of steps that repeat one recurrence, by a power of its companion matrix.

use std::ops::Range;

use super::ring::Ring;
use super::sweep::Wavefront;
use super::{Right, System};

/// Recurrences of a higher order are propagated step by step.
const MAX_ORDER: usize = 24;
/// A run is skipped if it has this many steps for each order of its recurrence.
const STEPS_PER_ORDER: usize = 8;

impl<R: Ring> System<R> {
    /// Whether skipping leaves so few steps that lifting would cost more.
    pub fn mostly_skips(&self, right: &Right<R>, wanted: &[usize]) -> bool {
        self.plan.seeds.len() <= MAX_ORDER && {
            let skipped: usize = self.runs(right, &self.marks(wanted)).iter().map(Range::len).sum();
            skipped * 4 > self.rows.len() * 3
        }
    }

    /// The row of a step as `(steps back, coefficient)`, if it continues a line of unknowns.
    fn stencil(&self, time: usize) -> Option<impl Iterator<Item = (i64, u32)>> {
        let [before, own] =
            [time.checked_sub(1)?, time].map(|time| self.plan.steps[time].unknown.map(i64::from));
        let (own, direction) = (own?, own? - before?);
        let row = self.rows[self.plan.steps[time].equation as usize].iter();
        (direction.abs() == 1)
            .then(|| row.map(move |&(column, id)| ((own - i64::from(column)) * direction, id)))
    }

    /// The order of a step's recurrence, if nothing but that recurrence needs its value.
    fn order(&self, time: usize) -> Option<usize> {
        let order = self
            .stencil(time)?
            .try_fold(0, |order, (back, _)| Some(usize::try_from(back).ok()?.max(order)))?;
        let last_use = self.slots.last_use[self.plan.steps[time].unknown? as usize];
        ((1..=MAX_ORDER).contains(&order) && last_use as usize <= time + order).then_some(order)
    }

    /// The ranges of steps to skip. Each follows as many steps of the same kind as its order.
    pub(super) fn runs(&self, right: &Right<R>, is_wanted: &[bool]) -> Vec<Range<usize>> {
        let steps = &self.plan.steps;
        let continues = |first: usize, time: usize| {
            self.order(time).is_some()
                && steps[time].unknown.is_some_and(|unknown| !is_wanted[unknown as usize])
                && right.ids[steps[time].equation as usize]
                    == right.ids[steps[first].equation as usize]
                && self.stencil(time).zip(self.stencil(first)).is_some_and(|(a, b)| a.eq(b))
        };
        let (mut runs, mut first) = (Vec::new(), 0);
        while first < steps.len() {
            let end =
                (first..steps.len()).find(|&time| !continues(first, time)).unwrap_or(steps.len());
            if let Some(order) =
                self.order(first).filter(|order| end - first > (order + 1) * STEPS_PER_ORDER)
            {
                runs.push(first + order..end);
            }
            first = end.max(first + 1);
        }
        runs
    }

    /// If `pivot * x[t]` is a sum of earlier terms and a constant, `y[t] = pivot^t * x[t]` obeys a
    /// monic recurrence of one more order, so `y[t]` follows from `z^t` modulo its polynomial.
    pub(super) fn skip(&self, run: &Range<usize>, right: &Right<R>, front: &mut Wavefront<R>) {
        let order = self.order(run.start).expect("a run has an order");
        let mut stencil = vec![R::zero(); order + 1];
        for (back, id) in self.stencil(run.start).expect("a run has a stencil") {
            stencil[back as usize] = self.coefficients[id as usize].clone();
        }
        let pivot = stencil[0].clone();
        let powers: Vec<R> = (0..=order).map(|k| num_traits::pow(pivot.clone(), k)).collect();
        let monic = (0..=order)
            .rev()
            .map(|back| if back == 0 { R::one() } else { stencil[back].times(&powers[back - 1]) });
        let monic: Vec<R> = monic.collect();
        let modulus = product(&monic, &[-pivot.clone(), R::one()]);

        let slot = |time: usize| {
            self.slots.of[self.plan.steps[time].unknown.expect("a run expresses") as usize] as usize
        };
        let constant = right.values
            [right.ids[self.plan.steps[run.start].equation as usize] as usize]
            .times(&front.denominator);
        let start = |column: usize| {
            let mut y: Vec<R> = (0..order)
                .map(|k| front.slots[slot(run.start - order + k)][column].times(&powers[k]))
                .collect();
            let forced = if column == 0 { constant.times(&powers[order - 1]) } else { R::zero() };
            y.push(forced + -dot(&monic, &y));
            y
        };
        let starts: Vec<Vec<R>> = (0..front.slots[0].len()).map(start).collect();

        let mut power = vec![R::one()];
        let mut scale = R::one();
        for bit in (0..=run.len().ilog2()).rev().map(|place| run.len() >> place & 1 == 1) {
            (power, scale) = (product(&power, &power), scale.times(&scale));
            if bit {
                power.insert(0, R::zero());
                scale = scale.times(&pivot);
            }
            reduce(&mut power, &modulus);
        }
        (run.start - order..run.start).for_each(|time| front.slots[slot(time)].fill(R::zero()));
        front.rescale(&scale.times(&powers[order - 1]));
        for k in 0..order {
            let value = |y: &Vec<R>| dot(&power, y).times(&powers[order - 1 - k]);
            front.slots[slot(run.end - order + k)] = starts.iter().map(value).collect();
            power.insert(0, R::zero());
            reduce(&mut power, &modulus);
        }
    }
}

fn dot<R: Ring>(a: &[R], b: &[R]) -> R {
    R::dot(&Vec::from_iter(a.iter().zip(b)))
}

fn product<R: Ring>(a: &[R], b: &[R]) -> Vec<R> {
    let pairs = |k: usize| {
        Vec::from_iter(
            a.iter().take(k + 1).enumerate().filter_map(|(i, x)| Some((x, b.get(k - i)?))),
        )
    };
    (0..a.len() + b.len() - 1).map(|k| R::dot(&pairs(k))).collect()
}

/// Takes the remainder by a monic polynomial.
fn reduce<R: Ring>(polynomial: &mut Vec<R>, modulus: &[R]) {
    while polynomial.len() >= modulus.len() {
        let top = -polynomial.pop().expect("it is no shorter than the modulus");
        for (entry, coefficient) in polynomial.iter_mut().rev().zip(modulus.iter().rev().skip(1)) {
            *entry = std::mem::replace(entry, R::zero()) + top.times(coefficient);
        }
    }
}
