//! Quantiles against mpmath's, draws against quantiles, and fitting.

use crate::support::*;
use des_runtime::prelude::*;
use des_runtime::rand::SeedableRng;
use des_runtime::random::fit;

/// Calls `check(name, quantile, cdf, draws)` for each distribution; `draws` are a stream's values for given uniforms.
macro_rules! for_each_of {
    ($check:expr; $($stream:ident ~ $distribution:expr),+ $(,)?) => {{
        simulation! {
            model All;
            parameters { which: String = String::new() }
            variables { drawn: Vec<f64> }
            streams { $($stream ~ $distribution),+ }
            event start {
                $(while which == stringify!($stream) && !$stream.exhausted() { drawn.push($stream() as f64); })+
            }
        }
        $(
            let (distribution, name) = ($distribution, stringify!($stream));
            let draws = |uniforms: &[f64]| state(All::setup().set("which", name).uniforms(name, uniforms)).drawn;
            $check(&stringify!($distribution).replace(char::is_whitespace, ""), &|u| distribution.quantile(u) as f64, &|x| distribution.cdf(x), &draws);
        )+
    }};
}

type Function<'a> = &'a dyn Fn(f64) -> f64;
type Draws<'a> = &'a dyn Fn(&[f64]) -> Vec<f64>;

#[test]
#[allow(clippy::unnecessary_cast)]
fn quantiles_and_draws_agree_with_the_reference() {
    let text = std::fs::read_to_string(data("quantiles.json")).unwrap().replace(char::is_whitespace, "");
    let mut reference: std::collections::BTreeMap<String, Vec<f64>> = serde_json::from_str(&text).unwrap();
    let uniforms = reference.remove("u").unwrap();
    let mut check = |name: &str, quantile: Function<'_>, _: Function<'_>, draws: Draws<'_>| {
        for ((&u, wanted), drawn) in uniforms.iter().zip(reference.remove(name).unwrap()).zip(draws(&uniforms)) {
            let allowed = 1e-9 * wanted.abs() + if name.contains("truncated") { 1e-14 } else { 0.0 };
            assert!(
                (quantile(u) - wanted).abs() <= allowed && (drawn - wanted).abs() <= allowed,
                "{name} at {u}: {} and {drawn}, not {wanted}",
                quantile(u)
            );
        }
    };
    for_each_of!(check;
        a ~ Exponential::mean(2.5), b ~ Triangular::new(1.0, 3.0, 6.0), c ~ Normal::new(10.0, 2.0),
        d ~ Normal::new(1.0, 2.0).truncated(0.0, 5.0), e ~ LogNormal::mean_sd(10.0, 2.0), f ~ Weibull::new(1.5, 4.0),
        g ~ Pareto::new(2.5, 1.0), h ~ Gamma::new(0.3, 2.0), i ~ Gamma::new(200.0, 0.5), j ~ Erlang::new(3, 6.0),
        k ~ Beta::new(2.0, 5.0), l ~ Beta::new(0.5, 0.5), m ~ Poisson::new(4.2), n ~ Poisson::new(1000.0),
        o ~ Geometric::new(0.3), p ~ Binomial::new(50, 0.3),
    );
    assert!(reference.is_empty(), "{:?} were not checked", reference.keys());
}

#[test]
#[allow(clippy::unnecessary_cast)]
fn extreme_parameters_give_finite_monotone_draws_that_invert_the_cdf() {
    let mut generator = Xoshiro256PlusPlus::seed_from_u64(2);
    let mut uniforms: Vec<f64> =
        (0..120).map(|k| generator.uniform().powi(1 + k % 4)).flat_map(|u| [u, 1.0 - u]).collect();
    uniforms.extend([0.0, 0.5, 1.0]);
    uniforms.sort_by(f64::total_cmp);
    let check = |name: &str, quantile: Function<'_>, cdf: Function<'_>, draws: Draws<'_>| {
        let drawn = draws(&uniforms);
        assert!(drawn.iter().all(|x| x.is_finite()) && drawn.is_sorted(), "{name}: {drawn:?}");
        for (&u, &x) in uniforms
            .iter()
            .zip(&drawn)
            .filter(|(u, x)| (1e-12..1.0 - 1e-12).contains(*u) && (1e-290..1e290).contains(&x.abs()))
        {
            let slack = 2e-10 * x.abs();
            assert!((x - quantile(u)).abs() <= slack, "{name} draws {x} at {u}, not {}", quantile(u));
            assert!(cdf(x - slack) <= u + 1e-9 && cdf(x + slack) >= u - 1e-9, "{name} has {} at {x}, not {u}", cdf(x));
        }
    };
    for_each_of!(check;
        a ~ Gamma::new(0.01, 1.0), b ~ Gamma::new(1e6, 1.0), c ~ Gamma::new(1.0, 1e-9), d ~ Beta::new(0.05, 300.0),
        e ~ Beta::new(1e5, 2e5), f ~ Beta::new(40.0, 0.2), g ~ Pareto::new(0.01, 5.0), h ~ Weibull::new(0.02, 1.0),
        i ~ LogNormal::mu_sigma(0.0, 3.0), j ~ Normal::new(0.0, 1.0).truncated(9.0, f64::INFINITY),
        k ~ Gamma::new(2.0, 1.0).truncated(1.0, 3.0), l ~ Exponential::rate(2.0).truncated(100.0, 101.0),
        m ~ Triangular::new(0.0, 0.0, 1.0), n ~ Triangular::new(0.0, 1.0, 1.0), o ~ Uniform::spread(5.0, 3.0),
        p ~ Poisson::new(1e-3), q ~ Poisson::new(1e6), r ~ Binomial::new(1000, 0.999), s ~ Binomial::new(7, 1.0),
        t ~ Poisson::new(0.0), v ~ Geometric::new(1.0), w ~ Geometric::new(1e-6), x ~ DiscreteUniform::new(3, 9),
        y ~ Empirical::cdf([(1.0, 0.2), (2.0, 0.2), (5.0, 1.0)]), z ~ Empirical::data([4, 1, 1, 9]).truncated(4.0, 9.0),
        aa ~ Discrete::<u32>::new([(7, 1.0), (2, 0.0), (3, 2.0)]), ab ~ Normal::new(3.0, 0.0), ac ~ Binomial::new(7, 0.0),
        ad ~ Beta::new(0.01, 0.01), ae ~ Normal::new(0.0, 1.0).truncated(-1.0, 3.0).truncated(-0.5, 0.7),
    );
}

fn moments(distribution: impl Distribution) -> [f64; 2] {
    [distribution.mean(), distribution.variance()]
}

#[test]
fn means_and_variances_are_the_textbook_ones() {
    let pi = std::f64::consts::PI;
    for (got, wanted) in [
        (moments(Exponential::rate(4.0)), [0.25, 0.0625]),
        (moments(Uniform::spread(5.0, 3.0)), [5.0, 3.0]),
        (moments(Triangular::new(1.0, 3.0, 6.0)), [10.0 / 3.0, 19.0 / 18.0]),
        (moments(LogNormal::mean_sd(10.0, 2.0)), [10.0, 4.0]),
        (moments(Weibull::new(2.0, 1.0)), [pi.sqrt() / 2.0, 1.0 - pi / 4.0]),
        (moments(Erlang::new(3, 6.0)), [6.0, 12.0]),
        (moments(Beta::new(2.0, 5.0)), [2.0 / 7.0, 10.0 / 392.0]),
        (moments(Pareto::new(3.0, 2.0)), [3.0, 3.0]),
        (moments(Normal::new(0.0, 1.0).truncated(0.0, f64::INFINITY)), [(2.0 / pi).sqrt(), 1.0 - 2.0 / pi]),
        (moments(Pareto::new(3.0, 1.0).truncated(2.0, f64::INFINITY)), [3.0, 3.0]),
        (moments(Empirical::cdf([(0.0, 0.0), (1.0, 0.5), (5.0, 1.0)])), [1.75, 16.0 / 3.0 - 1.75 * 1.75]),
        (moments(Replay::new([1, 2, 6])), [3.0, 14.0 / 3.0]),
        (moments(DiscreteUniform::new(1, 6)), [3.5, 35.0 / 12.0]),
        (moments(Geometric::new(0.25)), [3.0, 12.0]),
        (moments(Binomial::new(10, 0.3)), [3.0, 2.1]),
        (moments(Bernoulli::new(0.3)), [0.3, 0.21]),
        (moments(Discrete::new([(1, 1.0), (10, 3.0)])), [7.75, 15.1875]),
    ] {
        assert_near(got[0], wanted[0], 1e-10);
        assert_near(got[1], wanted[1], 1e-10);
    }
    assert_eq!(moments(Pareto::new(1.0, 1.0).truncated(2.0, f64::INFINITY)), [f64::INFINITY; 2]);
}

#[test]
fn a_uniform_typed_on_a_step_belongs_to_that_step() {
    assert_eq!([0.07, 0.0701, 1.0].map(|u| DiscreteUniform::new(1, 100).quantile(u)), [7, 8, 100]);
    assert_eq!(
        [0.1, 0.8, 0.81].map(|u| Discrete::new([("a", 0.1), ("b", 0.7), ("c", 0.2)]).quantile(u)),
        ["a", "b", "c"]
    );
    assert_eq!([0.7, 0.71].map(|u| Bernoulli::new(0.3).quantile(u)), [false, true]);
}

#[test]
fn bad_parameters_are_named() {
    for (outcome, words) in [
        (Exponential::rate(0.0).validate(), "rate"),
        (Uniform::new(2.0, 1.0).validate(), "rise"),
        (Triangular::new(1.0, 7.0, 6.0).validate(), "mode"),
        (Normal::new(0.0, -1.0).validate(), "standard deviation"),
        (LogNormal::mean_sd(-1.0, 1.0).validate(), "mean"),
        (Gamma::new(f64::NAN, 1.0).truncated(0.0, 1.0).validate(), "shape"),
        (Erlang::new(0, 1.0).validate(), "stages"),
        (Uniform::new(0.0, 1.0).truncated(2.0, 3.0).validate(), "no probability"),
        (Empirical::cdf([(0.0, 0.0), (1.0, 0.9)]).validate(), "must be 1"),
        (Empirical::data([0.0; 0]).validate(), "no data"),
        (Discrete::new([(1, -1.0), (2, 3.0)]).validate(), "negative"),
        (Binomial::new(3, 1.5).validate(), "probability"),
        (Replay::new([f64::NAN]).validate(), "finite"),
    ] {
        assert_says(outcome.unwrap_err(), &[words]);
    }
}

fn assert_recovered(distribution: impl Distribution<Value = f64>, name: &str, parameters: &[f64]) {
    let data: Vec<f64> = (0..2000).map(|k| distribution.quantile((f64::from(k) + 0.5) / 2000.0)).collect();
    let best = fit(&data).unwrap().ranked.remove(0);
    assert!(best.name == name && best.p_value > 0.99, "{best:?} is not {name}");
    best.parameters.iter().zip(parameters).for_each(|(got, wanted)| assert_near(*got, *wanted, 0.02));
}

#[test]
fn fitting_recovers_each_distribution() {
    assert_recovered(Exponential::mean(2.5), "Exponential", &[2.5]);
    assert_recovered(Normal::new(-3.0, 2.0), "Normal", &[-3.0, 2.0]);
    assert_recovered(Uniform::new(2.0, 8.0), "Uniform", &[2.0, 8.0]);
    assert_recovered(Triangular::new(2.0, 3.0, 6.0), "Triangular", &[2.0, 3.0, 6.0]);
    assert_recovered(LogNormal::mu_sigma(1.0, 0.8), "LogNormal", &[1.0, 0.8]);
    assert_recovered(Gamma::new(2.5, 3.0), "Gamma", &[2.5, 3.0]);
    assert_recovered(Weibull::new(1.7, 4.0), "Weibull", &[1.7, 4.0]);
    assert_recovered(Pareto::new(2.5, 3.0), "Pareto", &[2.5, 3.0]);
    assert_recovered(Beta::new(0.7, 2.0), "Beta", &[0.7, 2.0]);
    assert_says(fit(&[2.0; 5]).unwrap_err(), &["Constant::new(2.0)"]);
    assert!(fit(&[1.0, 2.0]).is_err() && fit(&[1.0, 2.0, f64::NAN]).is_err());
    // The exponential's log-likelihood is -n (ln mean + 1).
    let fits = fit(&[1.0, 2.0, 6.0]).unwrap();
    assert_near(
        fits.ranked.iter().find(|fit| fit.name == "Exponential").unwrap().log_likelihood,
        -3.0 * (3_f64.ln() + 1.0),
        1e-12,
    );
}
