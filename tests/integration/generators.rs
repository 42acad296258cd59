//! Each generator against its published values, and the empirical tests against worked examples.

use crate::support::*;
use des_runtime::prelude::*;
use des_runtime::rand::{Rng, RngExt, SeedableRng};
use des_runtime::random::empirical_tests::*;
use serde_json::{Value, from_value};

fn reference(generator: &str) -> Value {
    serde_json::from_str::<Value>(&std::fs::read_to_string(data("generators.json")).unwrap()).unwrap()[generator].take()
}

fn check_lcg<const A: u64, const C: u64, const M: u64>(position: usize, period: u128, is_full: bool) {
    let case = &reference("lcg")[position];
    assert_eq!([&case["a"], &case["c"], &case["m"]], [A, C, M]);
    let mut generator = Lcg::<A, C, M>::new(case["seed"].as_u64().unwrap()).unwrap();
    let mut jumped = generator.clone();
    let values: Vec<u64> = (0..10_000).map(|_| generator.next_state()).collect();
    assert_eq!(
        (Value::from(&values[..5]), Value::from(values[9999])),
        (case["first"].clone(), case["value_10000"].clone())
    );
    jumped.advance(10_000);
    assert_eq!((&jumped, generator.period(), generator.has_full_period()), (&generator, period, is_full));
}

#[test]
fn congruential_generators() {
    check_lcg::<16_807, 0, 2_147_483_647>(0, (1 << 31) - 2, true);
    check_lcg::<48_271, 0, 2_147_483_647>(1, (1 << 31) - 2, true);
    check_lcg::<65_539, 0, 2_147_483_648>(2, 1 << 29, false);
    check_lcg::<5, 3, 16>(3, 16, true);
    // By listing the cycles: a = 13 and m = 64 have periods 16, 8, 16 and 4 from seeds 1 to 4.
    assert_eq!([1, 2, 3, 4].map(|seed| Lcg::<13, 0, 64>::new(seed).unwrap().period()), [16, 8, 16, 4]);
    assert!(Lcg::<6_364_136_223_846_793_005, 1, 0>::new(0).unwrap().has_full_period());
    assert_eq!(Lcg::<6, 1, 100>::new(0).unwrap().period(), 25);
    assert!(Lcg::<5, 0, 16>::new(0).is_err() && Lcg::<5, 3, 16>::new(16).is_err());
}

#[test]
fn marse_and_roberts() {
    let case = reference("marse_roberts");
    for (stream, seed) in case["stream_seeds"].as_object().unwrap() {
        assert_eq!(*seed, MarseRoberts::stream(stream.parse().unwrap()).unwrap().state());
    }
    let mut first = MarseRoberts::stream(1).unwrap();
    assert_eq!(case["stream_1_uniforms"], Value::from_iter((0..5).map(|_| first.uniform())));
    assert!(MarseRoberts::stream(0).is_err() && MarseRoberts::stream(101).is_err());
}

#[test]
fn combined_generators() {
    let (mut ecuyer, mut taus) = (Ecuyer1988::new([1, 1]).unwrap(), Taus88::new([341; 3]).unwrap());
    assert_eq!(reference("ecuyer1988")["value_10000"], (0..10_000).fold(0, |_, _| ecuyer.next_value()));
    assert_eq!(reference("taus88")["value_10000"], (0..10_000).fold(0, |_, _| taus.next_u32()));
    assert!(
        Ecuyer1988::new([0, 1]).is_err()
            && Taus88::new([1, 8, 16]).is_err()
            && Mrg32k3a::new([0, 0, 0, 1, 1, 1]).is_err()
    );

    let case = reference("mrg32k3a");
    let [mut plain, mut stream, mut substream] =
        [(); 3].map(|()| Mrg32k3a::new(from_value(case["state"].clone()).unwrap()).unwrap());
    case["uniforms"]
        .as_array()
        .unwrap()
        .iter()
        .for_each(|wanted| assert_near(plain.uniform(), wanted.as_f64().unwrap(), 3e-16));
    stream.advance_streams(1);
    substream.advance_substreams(1);
    assert_eq!(
        (Value::from(stream.state()), Value::from(substream.state())),
        (case["next_stream_state"].clone(), case["next_substream_state"].clone())
    );
    substream.advance_substreams((1 << 51) - 1);
    assert_eq!(substream, stream);
}

#[test]
fn xoshiro() {
    let mut generator =
        Xoshiro256PlusPlus::from_seed(std::array::from_fn(|byte| if byte % 8 == 0 { byte as u8 / 8 + 1 } else { 0 }));
    assert_eq!(reference("xoshiro256plusplus")["first"], Value::from_iter((0..5).map(|_| generator.next_u64())));
}

#[test]
fn each_serves_rand_with_even_bits() {
    fn p_value<G: Generator + SeedableRng>() -> f64 {
        let mut generator = G::seed_from_u64(5);
        let low_bits: Vec<f64> = (0..20_000).map(|_| f64::from(generator.random::<u32>() % 1024) / 1024.0).collect();
        serial_pairs(&low_bits, 16).unwrap().p_value
    }
    let all = [
        p_value::<Lcg>(),
        p_value::<MarseRoberts>(),
        p_value::<Ecuyer1988>(),
        p_value::<Taus88>(),
        p_value::<Mrg32k3a>(),
    ];
    assert!(all.iter().all(|p| (0.001..0.999).contains(p)), "{all:?}");
}

#[test]
fn tests_give_the_worked_values() {
    // Counts of 3 and 1 where 2 are expected give 1, which a chi-square of one degree exceeds 31.73% of the time.
    let outcome = chi_square(&[0.1, 0.2, 0.3, 1.0], 2).unwrap();
    assert_eq!(outcome.statistic, 1.0);
    assert_near(outcome.p_value, 0.317_310_507_862_914, 1e-12);
    // The largest gap is 0.4 - 0.14, whose exact p-value for five values is 0.81.
    let outcome = kolmogorov_smirnov(&[0.44, 0.81, 0.14, 0.05, 0.93], &Uniform::new(0.0, 1.0)).unwrap();
    assert_near(outcome.statistic, 0.26, 1e-12);
    assert_near(outcome.p_value, 0.81, 0.03);
    assert_eq!(kolmogorov_smirnov(&[1.0, 2.0, 1.0, 2.0], &DiscreteUniform::new(1, 2)).unwrap().statistic, 0.0);
    // Three runs in five values are the expected (2 * 5 - 1) / 3, and four are one more.
    assert_eq!(runs_up_and_down(&[1.0, 2.0, 1.0, 2.0, 3.0]).unwrap().p_value, 1.0);
    assert_near(runs_up_and_down(&[1.0, 2.0, 1.0, 2.0, 1.0]).unwrap().statistic, (90.0_f64 / 51.0).sqrt(), 1e-12);
    // Every fifth value gives five products, whose mean is 0.25 with a deviation of sqrt(13 * 4 + 7) / 60.
    let spaced: Vec<f64> =
        [0.23, 0.28, 0.33, 0.27, 0.05, 0.36].into_iter().flat_map(|u| [u, 0.5, 0.5, 0.5, 0.5]).collect();
    let products = 0.23 * 0.28 + 0.28 * 0.33 + 0.33 * 0.27 + 0.27 * 0.05 + 0.05 * 0.36;
    assert_near(
        autocorrelation(&spaced, 5).unwrap().statistic,
        (products / 5.0 - 0.25) / (59_f64.sqrt() / 60.0),
        1e-12,
    );
    assert!(
        chi_square(&[0.5, 1.5], 2).is_err()
            && serial_triples(&[0.5; 20], 2).is_err()
            && autocorrelation(&[0.5], 1).is_err()
    );
}

#[test]
fn p_values_of_good_numbers_are_uniform() {
    type Test = fn(&[f64]) -> Outcome;
    let tests: [Test; 6] = [
        |u| chi_square(u, 30).unwrap(),
        |u| serial_pairs(u, 6).unwrap(),
        |u| serial_triples(u, 3).unwrap(),
        |u| kolmogorov_smirnov(u, &Uniform::new(0.0, 1.0)).unwrap(),
        |u| runs_up_and_down(u).unwrap(),
        |u| autocorrelation(u, 2).unwrap(),
    ];
    let mut generator = Xoshiro256PlusPlus::seed_from_u64(3);
    for test in tests {
        let p_values: Vec<f64> =
            (0..300).map(|_| test(&Vec::from_iter((0..900).map(|_| generator.uniform()))).p_value).collect();
        assert!(chi_square(&p_values, 4).unwrap().p_value > 0.001);
    }
}
