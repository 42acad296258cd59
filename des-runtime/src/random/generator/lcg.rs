//! Linear congruential generators: any one, Marse and Roberts's, and L'Ecuyer's pair.

use super::{EDGE, Generator, Start, StreamKey, Streams, rand_generator, seedable, word_from};
use crate::math::primes::{factors, multiply, power};
use crate::random::{InvalidArgument, require};
use serde::{Deserialize, Serialize};

/// z ← (A z + C) mod M, giving z / M. `M = 0` stands for 2^64. The default is Park and Miller's.
///
/// ```
/// use des_runtime::random::Lcg;
///
/// let mut textbook = Lcg::<5, 3, 16>::new(7)?;
/// assert_eq!([textbook.next_state(), textbook.next_state()], [6, 1]);
/// assert!(textbook.has_full_period());
/// # Ok::<(), des_runtime::random::InvalidArgument>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Lcg<const A: u64 = 16_807, const C: u64 = 0, const M: u64 = 2_147_483_647> {
    state: u64,
}

impl<const A: u64, const C: u64, const M: u64> Lcg<A, C, M> {
    const MODULUS: u128 = if M == 0 { 1 << 64 } else { M as u128 };
    const MOST_STREAMS: u128 = 4096;

    /// Starts from z = `seed`.
    ///
    /// # Errors
    /// If the seed is not below M, or is zero while C is.
    pub fn new(seed: u64) -> Result<Self, InvalidArgument> {
        require!(u128::from(seed) < Self::MODULUS, "the seed {seed} is not below the modulus {}", Self::MODULUS);
        require!(seed > 0 || C > 0, "a multiplicative generator would stay at the seed 0");
        Ok(Self { state: seed })
    }

    /// Steps, and gives the new z.
    #[inline]
    pub fn next_state(&mut self) -> u64 {
        self.state = Self::affine(A, self.state, C);
        self.state
    }

    #[inline]
    fn affine(a: u64, z: u64, c: u64) -> u64 {
        match a.checked_mul(z).and_then(|product| product.checked_add(c)) {
            Some(small) if M != 0 => small % M,
            _ => ((u128::from(a) * u128::from(z) + u128::from(c)) % Self::MODULUS) as u64,
        }
    }

    /// Skips `steps` values in O(log steps).
    pub fn advance(&mut self, mut steps: u128) {
        let (mut a, mut c) = (A, C);
        while steps > 0 {
            if steps % 2 == 1 {
                self.state = Self::affine(a, self.state, c);
            }
            (a, c, steps) = (Self::affine(a, a, 0), Self::affine(a, c, c), steps / 2);
        }
    }

    /// The length of the cycle that this seed leads to.
    pub fn period(&self) -> u128 {
        let after = |from: &Self, steps| {
            let mut later = from.clone();
            later.advance(steps);
            later
        };
        // No state is more than 64 steps from its cycle, whose length divides M times p - 1 for each prime p in M.
        let on_cycle = after(self, 64);
        let mut primes = if M == 0 { vec![2] } else { factors(M) };
        primes.sort_unstable();
        primes.dedup();
        let mut period = primes.iter().fold(Self::MODULUS, |multiple, &prime| multiple * u128::from(prime - 1));
        for prime in primes.iter().flat_map(|&prime| factors(prime - 1).into_iter().chain([prime])).map(u128::from) {
            while period.is_multiple_of(prime) && after(&on_cycle, period / prime) == on_cycle {
                period /= prime;
            }
        }
        period
    }

    /// Whether the cycle has every state: M of them, or M - 1 if C is zero.
    pub fn has_full_period(&self) -> bool {
        self.period() == Self::MODULUS - u128::from(C == 0)
    }
}

#[diagnostic::do_not_recommend]
impl<const A: u64, const C: u64, const M: u64> Generator for Lcg<A, C, M> {
    #[inline]
    fn uniform(&mut self) -> f64 {
        (self.next_state() as f64 / Self::MODULUS as f64).clamp(EDGE, 1.0 - EDGE)
    }
}

impl<const A: u64, const C: u64, const M: u64> Streams for Lcg<A, C, M> {
    const NAME: &str = "Lcg";

    fn named(key: StreamKey) -> Result<Start<Self>, InvalidArgument> {
        let mut generator = Self { state: 1 };
        let period = generator.period();
        let count = period.isqrt().min(Self::MOST_STREAMS);
        // Streams a large power of two apart would move in step when the modulus is one.
        let length = (period / count - 1) | 1;
        let segment = key.segment(count as u64, "this Lcg")?;
        generator.advance(u128::from(segment) * length);
        Ok(Start { generator, segment: Some((segment, length.try_into().unwrap_or(u64::MAX))) })
    }
}

rand_generator!([const A: u64, const C: u64, const M: u64] Lcg<A, C, M>, |this| word_from(|| this.uniform()));
seedable!([const A: u64, const C: u64, const M: u64] Lcg<A, C, M>);

/// The generator of Law and Kelton's programs: z ← 630360016 z mod (2^31 - 1), with streams 100,000 apart.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct MarseRoberts(Lcg<630_360_016>);

impl MarseRoberts {
    const SPACING: u64 = 100_000;

    /// One of the 100 published streams, numbered from 1.
    ///
    /// # Errors
    /// For any other number.
    pub fn stream(number: u64) -> Result<Self, InvalidArgument> {
        Self::numbered(number, 0).map(|start| start.generator)
    }

    /// The present z, which at the start of a stream is its published seed.
    pub fn state(&self) -> u64 {
        self.0.state
    }

    fn at(segment: u64) -> Start<Self> {
        let mut inner = Lcg { state: 1_973_272_912 };
        inner.advance(u128::from(segment * Self::SPACING));
        Start { generator: Self(inner), segment: Some((segment, Self::SPACING)) }
    }
}

#[diagnostic::do_not_recommend]
impl Generator for MarseRoberts {
    #[inline]
    fn uniform(&mut self) -> f64 {
        (self.0.next_state() >> 7 | 1) as f64 / 16_777_216.0
    }
}

impl Streams for MarseRoberts {
    const NAME: &str = "MarseRoberts";

    fn named(key: StreamKey) -> Result<Start<Self>, InvalidArgument> {
        key.segment(i32::MAX as u64 / Self::SPACING, Self::NAME).map(Self::at)
    }

    fn numbered(number: u64, replication: u64) -> Result<Start<Self>, InvalidArgument> {
        require!((1..=100).contains(&number), "MarseRoberts has streams 1 to 100, not {number}");
        require!(replication == 0, "a pinned MarseRoberts stream has no substreams for further replications");
        Ok(Self::at(number - 1))
    }
}

rand_generator!([] MarseRoberts, |this| word_from(|| this.uniform()));
seedable!([] MarseRoberts);

/// L'Ecuyer's 1988 combination of two multiplicative generators, with a period near 2.3e18.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Ecuyer1988 {
    state: [u64; 2],
}

impl Ecuyer1988 {
    const MULTIPLIERS: [u64; 2] = [40_014, 40_692];
    const MODULI: [u64; 2] = [2_147_483_563, 2_147_483_399];

    /// Starts from the two components' seeds.
    ///
    /// # Errors
    /// Unless each is from 1 to below its modulus.
    pub fn new(state: [u64; 2]) -> Result<Self, InvalidArgument> {
        let fits = state.iter().zip(Self::MODULI).all(|(seed, modulus)| (1..modulus).contains(seed));
        require!(fits, "the seeds {state:?} must be positive and below {:?}", Self::MODULI);
        Ok(Self { state })
    }

    /// Steps, and gives the combined value, from 1 to 2147483562.
    #[inline]
    pub fn next_value(&mut self) -> u64 {
        self.state = [0, 1].map(|k| self.state[k] * Self::MULTIPLIERS[k] % Self::MODULI[k]);
        let [first, second] = self.state;
        if first > second { first - second } else { first + (Self::MODULI[0] - 1) - second }
    }
}

#[diagnostic::do_not_recommend]
impl Generator for Ecuyer1988 {
    #[inline]
    fn uniform(&mut self) -> f64 {
        self.next_value() as f64 / Self::MODULI[0] as f64
    }
}

impl Streams for Ecuyer1988 {
    const NAME: &str = "Ecuyer1988";

    fn named(key: StreamKey) -> Result<Start<Self>, InvalidArgument> {
        const LENGTH: u64 = 1 << 32;
        let segment = key.segment(500_000_000, Self::NAME)?;
        let jump = |k: usize| power(Self::MULTIPLIERS[k], segment * LENGTH, Self::MODULI[k]);
        let state = [0, 1].map(|k| multiply([1_234_567_890, 123_456_789][k], jump(k), Self::MODULI[k]));
        Ok(Start { generator: Self { state }, segment: Some((segment, LENGTH)) })
    }
}

rand_generator!([] Ecuyer1988, |this| word_from(|| this.uniform()));
seedable!([] Ecuyer1988);
