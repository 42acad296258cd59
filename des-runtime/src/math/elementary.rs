//! `ln` and `exp` without branches or tables, so that loops over them compile to vector code.

/// ln 2 in two parts. The high part has 32 bits, so its product with an exponent is exact.
const LN2_HIGH: f64 = 0.693_147_180_369_123_8;
const LN2_LOW: f64 = 1.908_214_929_270_587_7e-10;
/// 2^52: a smaller integer added to it lands in the low bits of the sum.
const SHIFTER: f64 = 4_503_599_627_370_496.0;

/// Within 1 ulp, for a positive normal `x`.
#[inline(always)]
pub fn ln(x: f64) -> f64 {
    // Chebyshev fit of (2 atanh(s) / s - 2) / s^2 in z = s^2.
    const C: [f64; 7] = [
        0.666_666_666_666_667,
        0.399_999_999_998_988_9,
        0.285_714_286_262_538_36,
        0.222_222_110_893_794_96,
        0.181_828_924_325_368_7,
        0.153_316_117_220_550_08,
        0.146_178_071_534_173_25,
    ];
    const HALF_ROOT: u64 = std::f64::consts::FRAC_1_SQRT_2.to_bits();

    // x = 2^k (1 + f) with 1 + f between the square roots of 1/2 and 2.
    let moved = x.to_bits().wrapping_add(1.0_f64.to_bits() - HALF_ROOT);
    let k = f64::from_bits(moved >> 52 | SHIFTER.to_bits()) - (SHIFTER + 1023.0);
    let f = f64::from_bits((moved & ((1 << 52) - 1)) + HALF_ROOT) - 1.0;
    let s = f / (2.0 + f);
    let z = s * s;
    let zz = z * z;
    let series = z * ((C[0] + z * C[1]) + zz * ((C[2] + z * C[3]) + zz * ((C[4] + z * C[5]) + zz * C[6])));
    k * LN2_HIGH + (f - (s * (f - series) - k * LN2_LOW))
}

/// -ln(1 - u), for `u` from 0 to below 1, keeping the digits of a small `u`.
#[inline(always)]
pub fn unit_exponential(u: f64) -> f64 {
    let rest = 1.0 - u;
    (u - (1.0 - rest)) - ln(rest)
}

/// Within 2 ulp. Saturates near 1e-308 and 1e308.
#[inline(always)]
pub fn exp(x: f64) -> f64 {
    // Chebyshev fit of (e^r - 1 - r) / r^2 for |r| up to ln(2) / 2.
    const C: [f64; 10] = [
        0.500_000_000_000_000_1,
        0.166_666_666_666_666_69,
        0.041_666_666_666_623_74,
        0.008_333_333_333_330_032,
        0.001_388_888_891_740_644_7,
        0.000_198_412_698_632_018_28,
        2.480_152_099_682_569_7e-5,
        2.755_726_822_996_322_7e-6,
        2.762_023_056_750_69e-7,
        2.510_049_478_890_504_2e-8,
    ];
    let x = x.clamp(-708.0, 709.0);
    let shifted = x * std::f64::consts::LOG2_E + 1.5 * SHIFTER;
    let k = shifted - 1.5 * SHIFTER;
    let r = (x - k * LN2_HIGH) - k * LN2_LOW;
    let rr = r * r;
    let high = (C[4] + r * C[5]) + rr * ((C[6] + r * C[7]) + rr * (C[8] + r * C[9]));
    let series = (C[0] + r * C[1]) + rr * ((C[2] + r * C[3]) + rr * high);
    (1.0 + (r + rr * series)) * f64::from_bits(shifted.to_bits().wrapping_add(1023) << 52)
}

#[cfg(test)]
mod tests {
    use super::*;
    use rand::{RngExt, SeedableRng};

    fn ulps(a: f64, b: f64) -> u64 {
        a.to_bits().abs_diff(b.to_bits())
    }

    #[test]
    fn agree_with_the_platform_within_two_ulp() {
        let mut rng = rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(1);
        for _ in 0..500_000 {
            let u: f64 = rng.random_range(1e-300..1.0);
            let wide = f64::from_bits(rng.random_range(f64::MIN_POSITIVE.to_bits()..f64::MAX.to_bits()));
            for x in [u, 1.0 + u, 1.0 - 1e-9 * u, wide] {
                assert!(ulps(ln(x), x.ln()) <= 1, "ln {x}");
            }
            for small in [u, u.powi(8)] {
                assert!(ulps(unit_exponential(small), -(-small).ln_1p()) <= 2, "-ln(1 - {small})");
            }
            for x in [u - 0.5, 1400.0 * (u - 0.5)] {
                assert!(ulps(exp(x), x.exp()) <= 2, "exp {x}");
            }
        }
        assert_eq!((ln(1.0), exp(0.0)), (0.0, 1.0));
    }
}
