//! Poisson arrivals whose rate varies with the clock, by inverting the cumulative rate.

use crate::math::elementary::unit_exponential;
use crate::math::vector;
use crate::random::source::Source;
use crate::random::{InvalidArgument, require};
use std::borrow::Borrow;

/// The time from `now` to the next arrival of a Poisson process with a piecewise constant rate.
///
/// The rate is zero before the first piece. If it stays zero for ever the delay is infinite: no one comes.
#[derive(Clone, Debug, PartialEq)]
pub struct Arrivals {
    pieces: Vec<(f64, f64)>,
    period: Option<f64>,
}

impl Arrivals {
    /// By `(from_time, rate)` pairs in order of time. The last rate holds for ever.
    pub fn piecewise(pieces: impl IntoIterator<Item = impl Borrow<(f64, f64)>>) -> Self {
        Self { pieces: pieces.into_iter().map(|piece| *piece.borrow()).collect(), period: None }
    }

    /// Starts over at every multiple of `period`.
    #[must_use]
    pub fn repeat(self, period: f64) -> Self {
        Self { period: Some(period), ..self }
    }
}

#[derive(Clone)]
pub struct Piece {
    start: f64,
    rate: f64,
    /// The expected arrivals from time 0 to `start`.
    expected: f64,
}

#[diagnostic::do_not_recommend]
impl Source for Arrivals {
    type Value = f64;
    /// From time 0. With a period, a last piece marks its end.
    type Prepared = Vec<Piece>;

    fn prepare(&self) -> Result<Vec<Piece>, InvalidArgument> {
        require!(!self.pieces.is_empty(), "there are no rates");
        let mut pieces = vec![Piece { start: 0.0, rate: 0.0, expected: 0.0 }];
        for (start, rate) in self.pieces.iter().copied().chain(self.period.map(|period| (period, 0.0))) {
            let last = &pieces[pieces.len() - 1];
            let rises = start.is_finite() && (start > last.start || start == 0.0 && pieces.len() == 1);
            require!(rises, "times must rise from 0 and stay below the period, but {start} follows {}", last.start);
            require!(rate >= 0.0 && rate.is_finite(), "a rate must be finite and not negative, but is {rate}");
            pieces.push(Piece { start, rate, expected: last.expected + last.rate * (start - last.start) });
        }
        Ok(pieces)
    }

    fn transform(&self, _: &Vec<Piece>, block: &mut [f64]) {
        vector::map(block, unit_exponential);
    }

    fn finish(&self, pieces: &Vec<Piece>, effort: f64, now: f64) -> f64 {
        let phase = self.period.map_or(now, |period| now % period);
        let index = pieces.partition_point(|piece| piece.start <= phase) - 1;
        let here = &pieces[index];
        let end = pieces.get(index + 1).map_or(f64::INFINITY, |next| next.start);
        if effort < here.rate * (end - phase) {
            return effort / here.rate;
        }
        let (mut goal, mut skipped) = (here.expected + here.rate * (phase - here.start) + effort, 0.0);
        let in_a_period = pieces[pieces.len() - 1].expected;
        if let Some(period) = self.period.filter(|_| in_a_period > 0.0) {
            let rest = goal % in_a_period;
            (goal, skipped) = (rest, ((goal - rest) / in_a_period).round() * period);
        }
        let there = &pieces[pieces.partition_point(|piece| piece.expected <= goal) - 1];
        if there.rate == 0.0 {
            return f64::INFINITY;
        }
        (skipped + (there.start - phase) + (goal - there.expected) / there.rate).max(0.0)
    }

    fn replayed(&self, number: f64) -> Option<f64> {
        Some(number)
    }
}
