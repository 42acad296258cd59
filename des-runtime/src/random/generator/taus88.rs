//! L'Ecuyer's 1996 combination of three Tausworthe generators.

use super::{Generator, Start, StreamKey, Streams, rand_generator, seedable};
use crate::random::{InvalidArgument, require};
use serde::{Deserialize, Serialize};

/// Each component's degree, tap and step.
const COMPONENTS: [(u32, u32, u32); 3] = [(31, 13, 12), (29, 2, 4), (28, 3, 17)];

/// A combined Tausworthe generator with a period near 2^88. `next_u32` gives its published output.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Taus88 {
    state: [u32; 3],
}

impl Taus88 {
    /// Starts from the three components' seeds.
    ///
    /// # Errors
    /// If they are below 2, 8 and 16, which would leave a component at zero.
    pub fn new(state: [u32; 3]) -> Result<Self, InvalidArgument> {
        require!(state[0] >= 2 && state[1] >= 8 && state[2] >= 16, "the seeds {state:?} must be at least 2, 8 and 16");
        Ok(Self { state })
    }

    #[inline]
    fn step(&mut self) -> u32 {
        for (word, (degree, tap, step)) in self.state.iter_mut().zip(COMPONENTS) {
            let feedback = (*word << tap ^ *word) >> (degree - step);
            *word = (*word & u32::MAX << (32 - degree)) << step ^ feedback;
        }
        self.state[0] ^ self.state[1] ^ self.state[2]
    }
}

#[diagnostic::do_not_recommend]
impl Generator for Taus88 {
    #[inline]
    fn uniform(&mut self) -> f64 {
        (f64::from(self.step()) + 0.5) / 4_294_967_296.0
    }
}

impl Streams for Taus88 {
    const NAME: &str = "Taus88";

    fn named(key: StreamKey) -> Result<Start<Self>, InvalidArgument> {
        Ok(Start::endless(Self { state: [0, 1, 2].map(|k| (key.word(k) as u32).max(16)) }))
    }
}

rand_generator!([] Taus88, |this| this.step());
seedable!([] Taus88);
