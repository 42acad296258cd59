//! What a generator must do to stand behind streams, and the default one.

pub mod lcg;
pub mod mrg32k3a;
pub mod taus88;

use super::{InvalidArgument, require};
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use serde::{Serialize, de::DeserializeOwned};

/// The closest that a uniform comes to 0 or 1.
pub(crate) const EDGE: f64 = f64::EPSILON / 2.0;

/// A `rand` generator that `generator X;` can name. It cannot be implemented elsewhere.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a generator",
    note = "choose from Xoshiro256PlusPlus, Mrg32k3a, MarseRoberts, Lcg, Ecuyer1988 and Taus88"
)]
pub trait Generator: Rng + Streams {
    /// The next number strictly between 0 and 1, by the generator's published rule.
    fn uniform(&mut self) -> f64;
}

/// How a generator is cut into streams.
pub trait Streams: Clone + Send + Sync + Serialize + DeserializeOwned + 'static {
    const NAME: &str;

    fn named(key: StreamKey) -> Result<Start<Self>, InvalidArgument>;

    fn numbered(_number: u64, _replication: u64) -> Result<Start<Self>, InvalidArgument> {
        Err(InvalidArgument(format!("{} has no numbered streams; MarseRoberts and Mrg32k3a do", Self::NAME)))
    }
}

pub struct Start<G> {
    pub generator: G,
    /// For a generator with few and short streams: which one this is, and its length.
    pub segment: Option<(u64, u64)>,
}

impl<G> Start<G> {
    fn endless(generator: G) -> Self {
        Self { generator, segment: None }
    }
}

/// All that a stream's numbers depend on. The mixing here is frozen: it decides every user's numbers.
#[derive(Clone, Copy)]
pub struct StreamKey {
    /// The seed and the name.
    family: u64,
    /// Zero for a lone stream, else one more than the member's index.
    member: u64,
    replication: u64,
}

impl StreamKey {
    pub(crate) fn new(seed: u64, replication: u64, name: &str, index: Option<usize>) -> Self {
        let family = name.bytes().fold(mix(0, seed), |hash, byte| mix(hash, byte.into()));
        Self { family, member: index.map_or(0, |index| index as u64 + 1), replication }
    }

    fn stream(self) -> u64 {
        mix(self.family, self.member)
    }

    /// The `k`th word of seed material.
    fn word(self, k: u64) -> u64 {
        mix(mix(self.stream(), k), self.replication)
    }

    /// One of `count` streams. Members of a family differ, as do replications of one stream.
    fn segment(self, count: u64, generator: &str) -> Result<u64, InvalidArgument> {
        require!(self.replication < count, "{generator} has too few streams for more than {count} replications");
        const PRIME_STRIDE: u128 = 2_654_435_761;
        let spread = u128::from(self.family) + u128::from(self.member) * PRIME_STRIDE + u128::from(self.replication);
        Ok((spread % u128::from(count)) as u64)
    }
}

/// Folds a word into a hash with the SplitMix64 finaliser (Steele, Lea and Flood).
pub(crate) fn mix(hash: u64, word: u64) -> u64 {
    let scramble = |z: u64| {
        let z = (z ^ z >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let z = (z ^ z >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
        z ^ z >> 31
    };
    scramble(hash.wrapping_add(0x9e37_79b9_7f4a_7c15) ^ scramble(word))
}

#[diagnostic::do_not_recommend]
impl Generator for Xoshiro256PlusPlus {
    /// The top 52 bits and a half, so that `1 - u` is exact and as likely as `u`.
    #[inline]
    fn uniform(&mut self) -> f64 {
        f64::from_bits(self.next_u64() >> 12 | 1.0_f64.to_bits()) - (1.0 - EDGE)
    }
}

impl Streams for Xoshiro256PlusPlus {
    const NAME: &str = "Xoshiro256PlusPlus";

    fn named(key: StreamKey) -> Result<Start<Self>, InvalidArgument> {
        let mut seed = [0; 32];
        for (k, bytes) in (0..).zip(seed.chunks_exact_mut(8)) {
            bytes.copy_from_slice(&key.word(k).to_le_bytes());
        }
        Ok(Start::endless(Self::from_seed(seed)))
    }
}

/// 32 even bits from a source whose uniforms have fewer.
pub(crate) fn word_from(mut uniform: impl FnMut() -> f64) -> u32 {
    let mut half = || (uniform() * 65_536.0) as u32;
    half() << 16 | half()
}

/// Implements `rand`'s generator trait from an expression for 32 bits.
macro_rules! rand_generator {
    ([$($generics:tt)*] $type:ty, |$this:ident| $word:expr) => {
        impl<$($generics)*> rand::TryRng for $type {
            type Error = std::convert::Infallible;

            #[inline]
            fn try_next_u32(&mut self) -> Result<u32, Self::Error> {
                let $this = self;
                Ok($word)
            }

            #[inline]
            fn try_next_u64(&mut self) -> Result<u64, Self::Error> {
                Ok(u64::from(self.try_next_u32()?) << 32 | u64::from(self.try_next_u32()?))
            }

            fn try_fill_bytes(&mut self, bytes: &mut [u8]) -> Result<(), Self::Error> {
                for chunk in bytes.chunks_mut(4) {
                    chunk.copy_from_slice(&self.try_next_u32()?.to_le_bytes()[..chunk.len()]);
                }
                Ok(())
            }
        }
    };
}
pub(crate) use rand_generator;

/// Implements `rand`'s seeding: a seed picks one of the generator's streams.
macro_rules! seedable {
    ([$($generics:tt)*] $type:ty) => {
        impl<$($generics)*> rand::SeedableRng for $type {
            type Seed = [u8; 8];

            fn from_seed(seed: [u8; 8]) -> Self {
                let key = super::StreamKey::new(u64::from_le_bytes(seed), 0, "", None);
                <Self as super::Streams>::named(key).expect("replication 0 always has a stream").generator
            }
        }
    };
}
use seedable;
