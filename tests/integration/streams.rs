//! What a stream's numbers depend on, and that they never change.

use crate::support::*;
use des_runtime::prelude::*;
use des_runtime::rand::RngExt;

macro_rules! first_uniforms {
    ($model:ident, $generator:ty) => {
        simulation! {
            model $model;
            generator $generator;
            parameters { count: usize = 2 }
            variables { drawn: Vec<f64> }
            streams { u }
            event start { drawn = (0..count).map(|_| u()).collect(); }
        }
    };
}
first_uniforms!(OnXoshiro, Xoshiro256PlusPlus);
first_uniforms!(OnMrg, Mrg32k3a);
first_uniforms!(OnMarse, MarseRoberts);
first_uniforms!(OnLcg, Lcg<48271, 0, 2147483647>);
first_uniforms!(OnEcuyer, Ecuyer1988);
first_uniforms!(OnTaus, Taus88);

simulation! {
    model Everything;

    variables { drawn: Vec<Vec<f64>> }
    streams {
        exponential ~ Exponential::mean(2.0), uniform ~ Uniform::new(1.0, 4.0), triangular ~ Triangular::new(1.0, 3.0, 6.0),
        normal ~ Normal::new(10.0, 2.0), lognormal ~ LogNormal::mean_sd(10.0, 2.0), weibull ~ Weibull::new(1.5, 4.0),
        gamma ~ Gamma::new(0.3, 2.0), erlang ~ Erlang::new(3, 6.0), beta ~ Beta::new(2.0, 5.0), pareto ~ Pareto::new(2.5, 1.0),
        bounded ~ Normal::new(1.0, 2.0).truncated(0.0, 5.0), lines ~ Empirical::cdf([(0.0, 0.0), (1.0, 0.5), (5.0, 1.0)]),
        steps ~ Empirical::data([1, 2, 4]), die ~ DiscreteUniform::new(1, 6), poisson ~ Poisson::new(4.2),
        geometric ~ Geometric::new(0.3), binomial ~ Binomial::new(50, 0.3), coin ~ Bernoulli::new(0.4),
        batch ~ Discrete::<u32>::new([(1, 1.0), (10, 3.0)]), arrivals ~ Arrivals::piecewise([(0.0, 0.5), (1.0, 2.0)]).repeat(2.0),
        member[i in 3..5] ~ Exponential::mean(1.0), foreign ~ rand_distr::Gamma::new(2.0, 1.0), bare,
    }
    event start {
        for _ in 0..1000 {
            drawn.push(vec![
                exponential(), uniform(), triangular(), normal(), lognormal(), weibull(), gamma(), erlang(), beta(), pareto(),
                bounded(), lines(), steps(), die() as f64, poisson() as f64, geometric() as f64, binomial() as f64,
                f64::from(coin()), f64::from(batch()), arrivals(), member(4), foreign(), bare.draw(Gamma::new(2.0, 1.0)),
                bare.draw(rand_distr::Exp::new(1.0_f64)), f64::from(bare.random_range(0..100)),
            ]);
        }
    }
}

/// The stored numbers are this product's own. They say nothing of being right, only of being the same for ever.
#[test]
fn a_seed_gives_the_numbers_it_always_gave() {
    macro_rules! uniforms {
        ($($model:ident)+) => { vec![$(state($model::setup()).drawn, state($model::setup().seed(u64::MAX).replication(7)).drawn),+] };
    }
    let drawn = state(Everything::setup()).drawn;
    let digest = |column: usize| {
        drawn
            .iter()
            .fold(0_u64, |hash, row| (hash ^ row[column].to_bits()).wrapping_mul(0x100_0000_01b3).rotate_left(29))
    };
    let numbers = serde_json::json!({
        "generators": uniforms!(OnXoshiro OnMrg OnMarse OnLcg OnEcuyer OnTaus),
        "first": drawn[0],
        "digests": Vec::from_iter((0..drawn[0].len()).map(digest)),
    });
    assert_eq!(
        numbers,
        serde_json::from_str::<serde_json::Value>(&std::fs::read_to_string(data("golden.json")).unwrap()).unwrap()
    );
}

simulation! {
    model Crowded;
    variables { drawn: Vec<f64>, others: Vec<f64> }
    streams { other, family[i in 0..2], u }
    event start {
        for _ in 0..200 {
            others.extend([other(), family(0), family(1)]);
            drawn.push(u());
        }
    }
}

#[test]
fn numbers_depend_on_seed_replication_and_name_alone() {
    let alone = |setup: des_runtime::Setup<OnXoshiro>| state(setup.set("count", "200")).drawn;
    let CrowdedVariables { drawn, mut others } = state(Crowded::setup());
    assert_eq!(alone(OnXoshiro::setup()), drawn);
    others
        .extend([alone(OnXoshiro::setup().seed(2)), alone(OnXoshiro::setup().replication(1)), drawn.clone()].concat());
    others.sort_by(f64::total_cmp);
    others.dedup();
    assert_eq!(others.len(), 1200);
    let mirrored = alone(OnXoshiro::setup().antithetic(true).replication(1));
    assert!(drawn.iter().zip(mirrored).all(|(u, mirror)| u + mirror == 1.0));
}

simulation! {
    model Pinned;
    generator Mrg32k3a;
    variables { drawn: [f64; 3] }
    streams { #[stream(1)] first, #[stream(2)] next[i in 5..7] }
    event start { drawn = [first(), next(5), next(6)]; }
}

#[test]
fn pinned_streams_take_substreams_or_refuse_replications() {
    let at = |streams, substreams| {
        let mut generator = Mrg32k3a::default();
        generator.advance_streams(streams);
        generator.advance_substreams(substreams);
        generator.uniform()
    };
    assert_eq!(state(Pinned::setup().seed(42)).drawn, [at(0, 0), at(1, 0), at(2, 0)]);
    assert_eq!(state(Pinned::setup().replication(3)).drawn, [at(0, 3), at(1, 3), at(2, 3)]);
    assert_says(
        crate::examples::law_kelton::LawKelton::experiment().run().unwrap_err(),
        &["stream `u`", "no substreams"],
    );
}

#[test]
fn a_short_stream_warns_when_it_is_outgrown() {
    assert!(report(OnMarse::setup().set("count", "100000")).warnings.is_empty());
    assert_says(report(OnMarse::setup().set("count", "100001")), &["Warning", "`u` drew 100001", "100000"]);
}

simulation! {
    model Rush;

    parameters { rates: Vec<(f64, f64)> = vec![(1.0, 0.5), (3.0, 0.0), (4.0, 2.0)], period: f64 = 5.0 }
    variables { times: Vec<f64> }
    streams { iat ~ Arrivals::piecewise(rates).repeat(period), closing ~ Arrivals::piecewise([(0.0, 1.0), (2.0, 0.0)]) }
    event start {
        schedule arrival relative iat();
    }
    event arrival {
        times.push(now);
        schedule arrival relative if iat.exhausted() { closing() } else { iat() };
    }
}

#[test]
fn arrivals_invert_the_cumulative_rate() {
    // A period expects 1 arrival from 1 to 3 and 2 more from 4 to 5.
    let uniforms = [0.25_f64, 0.25, 1.0, 7.0].map(|effort| 1.0 - (-effort).exp());
    let times = state(Rush::setup().uniforms("iat", uniforms)).times;
    assert_eq!(times.len(), 4);
    times.into_iter().zip([1.5, 2.0, 4.25, 14.75]).for_each(|(got, wanted)| assert_near(got, wanted, 1e-12));
    assert!(state(Rush::setup().set("rates", "[(0, 0)]")).times.is_empty());
    assert_says(Rush::setup().set("period", "4").build().unwrap_err(), &["stream `iat`", "below the period"]);
}

#[test]
fn replayed_values_must_suit_their_stream() {
    let with = |stream: &str, value: f64| Everything::setup().input(stream, [value; 1000]);
    let row =
        state(with("die", 9.0).input("coin", [1; 1000]).input("foreign", [2.5; 1000]).input("member[4]", [7; 1000]))
            .drawn
            .remove(999);
    assert_eq!([row[13], row[17], row[21], row[20]], [9.0, 1.0, 2.5, 7.0]);
    for (stream, value) in
        [("die", 2.5), ("die", -1.0), ("coin", 2.0), ("batch", 0.5), ("normal", f64::NAN), ("bare", 2.0)]
    {
        assert_says(with(stream, value).build().unwrap_err(), &[stream, "value 1"]);
    }
    assert_says(Everything::setup().uniforms("foreign", [0.5]).build().unwrap_err(), &["only its values"]);
    assert_says(with("die", 1.0).uniforms("die", [0.5]).build().unwrap_err(), &["twice"]);
}
