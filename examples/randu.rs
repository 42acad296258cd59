//! Can a generator look uniform and still be bad? RANDU passes in one dimension, but its triples lie on 15 planes.

use des_runtime::prelude::*;
use des_runtime::rand::SeedableRng;
use des_runtime::random::InvalidArgument;
use des_runtime::random::empirical_tests::*;

/// IBM's generator of the 1960s.
pub type Randu = Lcg<65_539, 0, 2_147_483_648>;

/// Each test's name and outcome on 100,000 numbers.
pub fn battery(mut generator: impl Generator) -> Result<[(&'static str, Outcome); 6], InvalidArgument> {
    let uniforms: Vec<f64> = (0..100_000).map(|_| generator.uniform()).collect();
    Ok([
        ("chi-square", chi_square(&uniforms, 1000)?),
        ("Kolmogorov-Smirnov", kolmogorov_smirnov(&uniforms, &Uniform::new(0.0, 1.0))?),
        ("runs up and down", runs_up_and_down(&uniforms)?),
        ("autocorrelation", autocorrelation(&uniforms, 1)?),
        ("serial pairs", serial_pairs(&uniforms, 64)?),
        ("serial triples", serial_triples(&uniforms, 16)?),
    ])
}

fn main() -> Result<(), InvalidArgument> {
    let (randu, default) = (battery(Randu::new(123_456_789)?)?, battery(Xoshiro256PlusPlus::seed_from_u64(1))?);
    let verdict = |outcome: Outcome| {
        format!("{:.4} {}", outcome.p_value, if outcome.p_value < 0.001 { "FAILS" } else { "passes" })
    };
    println!("{:20} {:14} Xoshiro256PlusPlus", "p-values", "RANDU");
    for ((test, randu), (_, default)) in randu.into_iter().zip(default) {
        println!("{test:20} {:14} {}", verdict(randu), verdict(default));
    }
    Ok(())
}
