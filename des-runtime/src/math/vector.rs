//! Applies a formula to a block of numbers with the widest vector instructions that this CPU has.
//!
//! The formula is compiled once for each instruction set. All round alike, so all give the same bits.
//! NEON is part of every 64-bit ARM CPU, so there the plain loop is the vector one.

#[inline(always)]
fn plain(block: &mut [f64], formula: impl Fn(f64) -> f64) {
    for value in block {
        *value = formula(*value);
    }
}

#[cfg(not(target_arch = "x86_64"))]
pub fn map(block: &mut [f64], formula: impl Fn(f64) -> f64) {
    plain(block, formula);
}

#[cfg(target_arch = "x86_64")]
pub fn map(block: &mut [f64], formula: impl Fn(f64) -> f64) {
    x86::map(block, formula, x86::Width::Avx512);
}

#[cfg(target_arch = "x86_64")]
#[expect(unsafe_code, reason = "calls code for a detected CPU feature, which about halves the cost of a draw")]
mod x86 {
    use super::plain;

    #[derive(Clone, Copy, PartialEq, PartialOrd)]
    pub enum Width {
        Avx2,
        Avx512,
    }

    #[inline(always)]
    pub fn map(block: &mut [f64], formula: impl Fn(f64) -> f64, at_most: Width) {
        if at_most >= Width::Avx512 && is_x86_feature_detected!("avx512f") {
            // SAFETY: the CPU has the one feature that the function needs.
            unsafe { avx512(block, formula) }
        } else if at_most >= Width::Avx2 && is_x86_feature_detected!("avx2") {
            // SAFETY: as above.
            unsafe { avx2(block, formula) }
        } else {
            plain(block, formula);
        }
    }

    #[target_feature(enable = "avx512f")]
    fn avx512(block: &mut [f64], formula: impl Fn(f64) -> f64) {
        plain(block, formula);
    }

    #[target_feature(enable = "avx2")]
    fn avx2(block: &mut [f64], formula: impl Fn(f64) -> f64) {
        plain(block, formula);
    }

    #[test]
    fn every_width_gives_the_bits_of_scalar_code() {
        use crate::math::elementary::{exp, ln, unit_exponential};
        let formula = |u| 4.0 * exp(ln(unit_exponential(u)) / 1.5);
        let uniforms: Vec<f64> = (1..100_003).map(|k| f64::from(k) / 100_003.0).collect();
        let scalar: Vec<f64> = uniforms.iter().map(|&u| formula(std::hint::black_box(u))).collect();
        let mut blocks = [uniforms.clone(), uniforms.clone(), uniforms];
        plain(&mut blocks[0], formula);
        map(&mut blocks[1], formula, Width::Avx2);
        map(&mut blocks[2], formula, Width::Avx512);
        assert!(blocks.iter().all(|block| *block == scalar));
    }
}
