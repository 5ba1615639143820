//! The modes across a box, and what they give the line that is left, over any domain.

use walkform_core::{Domain, Scalar};

use super::mode::Data;
use super::{Axis, Separable};

/// What stands for each constant of the walk.
pub(super) type Convert<'a, R> = dyn Fn(&Scalar) -> Option<R> + 'a;

/// What mode k of one axis is made of, for the angle `k pi/N`.
pub(super) struct Angle<R> {
    /// `sqrt(d/u)`
    pub tilt: R,
    /// `u` times that.
    pub coupling: R,
    pub sine: R,
    pub cosine: R,
    pub at_the_start: R,
    /// `(-1)^k/tilt^N`, and 1 less that.
    pub far: R,
    pub walls: R,
}

#[derive(Clone)]
pub(super) struct Wave<R> {
    /// What a step across multiplies it by.
    pub eigenvalue: R,
    pub at_the_start: R,
    /// Its coefficient in the function that is 1 everywhere.
    in_one: R,
    /// Its coefficient in what the steps to the two walls earn.
    in_the_worth: R,
}

impl<R: Domain + From<i64>> Wave<R> {
    pub fn new(axis: &Axis, angle: Angle<R>, number: &Convert<R>) -> Option<Self> {
        let Angle { tilt, coupling, sine, cosine, at_the_start, far, walls } = angle;
        let scale = (R::from(2) * sine).divided_by(&number(&axis.size)?)?;
        let gap = R::one().divided_by(&tilt)? + tilt + -R::from(2).times(&cosine);
        let worth = number(&axis.worth[0])? + -(far * number(&axis.worth[1])?);
        Some(Self {
            eigenvalue: R::from(2).times(&coupling) * cosine,
            at_the_start,
            in_one: scale.times(&walls).divided_by(&gap)?,
            in_the_worth: scale * coupling * worth,
        })
    }
}

/// The product of one `wave` for each axis, at the start.
pub(super) fn at_the_start<R: Domain>(waves: &[Wave<R>]) -> R {
    waves.iter().fold(R::one(), |all, wave| all.times(&wave.at_the_start))
}

impl Separable {
    /// `c` in the line that the product of these `waves` leaves.
    pub(super) fn diagonal_of<R: Domain>(
        &self,
        waves: &[Wave<R>],
        number: &Convert<R>,
    ) -> Option<R> {
        Some(waves.iter().fold(number(&self.diagonal)?, |all, wave| all + -wave.eigenvalue.clone()))
    }

    /// `c - l - r`
    pub(super) fn loss<R: Domain>(&self, diagonal: &R, number: &Convert<R>) -> Option<R> {
        Some(diagonal.clone() + -number(&(&self.along.chances[0] + &self.along.chances[1]))?)
    }

    pub(super) fn data<R: Domain>(
        &self,
        waves: &[Wave<R>],
        number: &Convert<R>,
    ) -> Option<Data<R>> {
        let in_one = waves.iter().fold(R::one(), |all, wave| all.times(&wave.in_one));
        if self.task.worth.is_none() {
            return Some(Data { gain: in_one, ends: [R::zero(), R::zero()] });
        }
        let from_the_walls = |axis: usize| {
            let factors = waves
                .iter()
                .enumerate()
                .map(|(own, wave)| if own == axis { &wave.in_the_worth } else { &wave.in_one });
            factors.fold(R::one(), |all, own| all.times(own))
        };
        let [near, far] =
            self.along.worth.each_ref().map(|worth| Some(number(worth)?.times(&in_one)));
        Some(Data {
            gain: (0..waves.len()).map(from_the_walls).fold(R::zero(), R::add),
            ends: [near?, far?],
        })
    }
}
