//! L'Ecuyer's MRG32k3a, with the streams and substreams of his RngStreams package.

use super::{Generator, Start, StreamKey, Streams, rand_generator, seedable, word_from};
use crate::random::{InvalidArgument, require};
use serde::{Deserialize, Serialize};
use std::sync::LazyLock;

const MODULI: [u64; 2] = [4_294_967_087, 4_294_944_443];
const STREAM_BITS: usize = 127;
const SUBSTREAM_BITS: usize = 76;

type Matrix = [[u64; 3]; 3];

/// Each component's step as a matrix, raised to every power of two that a jump needs.
static JUMPS: LazyLock<Vec<[Matrix; 2]>> = LazyLock::new(|| {
    let step = [
        [[0, 1, 0], [0, 0, 1], [MODULI[0] - 810_728, 1_403_580, 0]],
        [[0, 1, 0], [0, 0, 1], [MODULI[1] - 1_370_589, 0, 527_612]],
    ];
    let square = |matrix: &Matrix, modulus| {
        matrix.map(|row| [0, 1, 2].map(|column| dot(row, matrix.map(|row| row[column]), modulus)))
    };
    let squares = std::iter::successors(Some(step), |pair| Some([0, 1].map(|k| square(&pair[k], MODULI[k]))));
    squares.take(STREAM_BITS + 64).collect()
});

fn dot(a: [u64; 3], b: [u64; 3], modulus: u64) -> u64 {
    (0..3).map(|k| a[k] * b[k] % modulus).sum::<u64>() % modulus
}

/// A combined multiple recursive generator: streams 2^127 apart, each with substreams 2^76 apart.
///
/// The default is the first published stream, whose six seeds are 12345.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Mrg32k3a {
    state: [[u64; 3]; 2],
}

impl Mrg32k3a {
    /// Starts from six seeds, three for each component.
    ///
    /// # Errors
    /// If a component's seeds are all zero, or one is not below its modulus.
    pub fn new([a, b, c, d, e, f]: [u64; 6]) -> Result<Self, InvalidArgument> {
        let state = [[a, b, c], [d, e, f]];
        for (seeds, modulus) in state.into_iter().zip(MODULI) {
            let fits = seeds != [0; 3] && seeds.iter().all(|&seed| seed < modulus);
            require!(fits, "the seeds {seeds:?} must be below {modulus} and not all zero");
        }
        Ok(Self { state })
    }

    /// The six words, in the order that [`new`](Self::new) takes them.
    pub fn state(&self) -> [u64; 6] {
        std::array::from_fn(|k| self.state[k / 3][k % 3])
    }

    /// Skips `count` whole streams.
    pub fn advance_streams(&mut self, count: u64) {
        self.jump(count, STREAM_BITS);
    }

    /// Skips `count` whole substreams.
    pub fn advance_substreams(&mut self, count: u64) {
        self.jump(count, SUBSTREAM_BITS);
    }

    fn jump(&mut self, count: u64, unit_bits: usize) {
        for bit in (0..64).filter(|bit| count >> bit & 1 == 1) {
            let matrices = &JUMPS[unit_bits + bit];
            self.state = [0, 1].map(|k| matrices[k].map(|row| dot(row, self.state[k], MODULI[k])));
        }
    }

    fn at(stream: u64, substream: u64) -> Result<Start<Self>, InvalidArgument> {
        require!(substream >> (STREAM_BITS - SUBSTREAM_BITS) == 0, "Mrg32k3a has no substream {substream}");
        let mut generator = Self::default();
        generator.advance_streams(stream);
        generator.advance_substreams(substream);
        Ok(Start::endless(generator))
    }
}

impl Default for Mrg32k3a {
    fn default() -> Self {
        Self { state: [[12_345; 3]; 2] }
    }
}

#[diagnostic::do_not_recommend]
impl Generator for Mrg32k3a {
    #[inline]
    fn uniform(&mut self) -> f64 {
        let [x, y] = self.state;
        let first = (1_403_580 * x[1] + 810_728 * (MODULI[0] - x[0])) % MODULI[0];
        let second = (527_612 * y[2] + 1_370_589 * (MODULI[1] - y[0])) % MODULI[1];
        self.state = [[x[1], x[2], first], [y[1], y[2], second]];
        let combined = if first > second { first - second } else { first + MODULI[0] - second };
        combined as f64 * (1.0 / (MODULI[0] + 1) as f64)
    }
}

impl Streams for Mrg32k3a {
    const NAME: &str = "Mrg32k3a";

    fn named(key: StreamKey) -> Result<Start<Self>, InvalidArgument> {
        Self::at(key.stream() >> 1, key.replication)
    }

    fn numbered(number: u64, replication: u64) -> Result<Start<Self>, InvalidArgument> {
        require!(number > 0, "the streams of Mrg32k3a are numbered from 1");
        Self::at(number - 1, replication)
    }
}

rand_generator!([] Mrg32k3a, |this| word_from(|| this.uniform()));
seedable!([] Mrg32k3a);
