//! A draw inside a model: our distributions against `rand_distr`'s, on the same generator.

use crate::harness::{Table, best_of_each, run};
use des_runtime::prelude::*;

const DRAWS: usize = 10_000_000;

macro_rules! compare {
    ($($name:literal: ($($ours:tt)*) ($($theirs:tt)*))*) => {
        pub fn speed() {
            let table = Table::new("Draws inside a model, ns each", ["distribution", "ours", "rand_distr", "ratio"]);
            $({
                compare!(@model Ours $($ours)*);
                compare!(@model Theirs $($theirs)*);
                let [ours, theirs] = best_of_each(5, DRAWS, [&mut || _ = run(Ours::setup()), &mut || _ = run(Theirs::setup())]);
                table.row([&$name, &ours, &theirs, &(ours / theirs)]);
            })*
        }
    };
    (@model $model:ident $($distribution:tt)*) => {
        simulation! {
            model $model;
            streams { value ~ $($distribution)* }
            event start {
                for _ in 0..DRAWS {
                    std::hint::black_box(value());
                }
            }
        }
    };
}

compare! {
    "exponential": (Exponential::rate(2.0)) (rand_distr::Exp::<f64>::new(2.0))
    "normal": (Normal::new(1.0, 2.0)) (rand_distr::Normal::<f64>::new(1.0, 2.0))
    "lognormal": (LogNormal::mu_sigma(1.0, 0.5)) (rand_distr::LogNormal::<f64>::new(1.0, 0.5))
    "Weibull": (Weibull::new(1.5, 2.0)) (rand_distr::Weibull::<f64>::new(2.0, 1.5))
    "triangular": (Triangular::new(1.0, 2.0, 5.0)) (rand_distr::Triangular::<f64>::new(1.0, 5.0, 2.0))
    "gamma, shape 2.5": (Gamma::new(2.5, 2.0)) (rand_distr::Gamma::<f64>::new(2.5, 2.0))
    "gamma, shape 0.5": (Gamma::new(0.5, 2.0)) (rand_distr::Gamma::<f64>::new(0.5, 2.0))
    "beta": (Beta::new(2.0, 5.0)) (rand_distr::Beta::<f64>::new(2.0, 5.0))
    "Poisson, mean 4": (Poisson::new(4.0)) (rand_distr::Poisson::<f64>::new(4.0))
    "Poisson, mean 1000": (Poisson::new(1000.0)) (rand_distr::Poisson::<f64>::new(1000.0))
}
