//! The normal, gamma and beta distribution functions and their inverses, accurate in both tails.
//!
//! Series and continued fractions are 6.5.29, 6.5.31 and 26.5.8 of Abramowitz and Stegun.

use libm::{erfc, exp, lgamma, log, log1p};
use std::f64::consts::{FRAC_1_SQRT_2, TAU};

/// A probability and its complement, each to full relative precision.
#[derive(Clone, Copy, Debug)]
pub struct Tails {
    pub below: f64,
    pub above: f64,
}

impl Tails {
    pub fn from_below(below: f64) -> Self {
        Self { below, above: 1.0 - below }
    }

    pub fn flipped(self) -> Self {
        Self { below: self.above, above: self.below }
    }

    /// -ln(above)
    pub fn hazard(self) -> f64 {
        if self.below < 0.5 { -log1p(-self.below) } else { -log(self.above) }
    }

    pub fn from_hazard(hazard: f64) -> Self {
        Self { below: -libm::expm1(-hazard), above: exp(-hazard) }
    }
}

pub fn normal(z: f64) -> Tails {
    Tails { below: 0.5 * erfc(-z * FRAC_1_SQRT_2), above: 0.5 * erfc(z * FRAC_1_SQRT_2) }
}

pub fn normal_inverse(Tails { below, above }: Tails) -> f64 {
    let tail = below.min(above);
    if tail == 0.5 {
        return 0.0;
    }
    // Abramowitz and Stegun's 26.2.23 gives three digits, and each Halley step triples them.
    let t = (-2.0 * log(tail)).sqrt();
    let mut z =
        t - (2.515_517 + t * (0.802_853 + t * 0.010_328)) / (1.0 + t * (1.432_788 + t * (0.189_269 + t * 0.001_308)));
    for _ in 0..2 {
        let excess = if tail > 0.25 {
            (0.5 - tail) - 0.5 * libm::erf(z * FRAC_1_SQRT_2)
        } else {
            0.5 * erfc(z * FRAC_1_SQRT_2) - tail
        };
        let step = excess * TAU.sqrt() / exp(-0.5 * z * z);
        z += step / (1.0 - 0.5 * z * step);
    }
    let z = if tail > 0.0 { z } else { f64::INFINITY };
    if below < above { -z } else { z }
}

/// ln(x^a e^-x / Γ(a)). For a large `a` the terms nearly cancel, so Stirling's series takes over.
pub fn ln_gamma_kernel(a: f64, x: f64, ln_x: f64) -> f64 {
    if a < 100.0 || x < 0.5 * a {
        return a * ln_x - x - lgamma(a);
    }
    let (excess, inverse_square) = ((x - a) / a, 1.0 / (a * a));
    let stirling = (1.0 / 12.0 - inverse_square * (1.0 / 360.0 - inverse_square / 1260.0)) / a;
    a * (log1p(excess) - excess) + 0.5 * log(a / TAU) - stirling
}

/// ln(x^a y^b / B(a, b)) for y = 1 - x.
pub fn ln_beta_kernel(a: f64, b: f64, ln_x: f64, ln_y: f64) -> f64 {
    let (n, ln_n) = (a + b, log(a + b));
    ln_gamma_kernel(a, n * exp(ln_x), ln_n + ln_x) + ln_gamma_kernel(b, n * exp(ln_y), ln_n + ln_y)
        - ln_gamma_kernel(n, n, ln_n)
}

/// b0 + a1 / (b1 + a2 / (b2 + ...)) by Lentz's method. `term(k)` gives (ak, bk).
fn continued_fraction(b0: f64, term: impl Fn(f64) -> (f64, f64)) -> f64 {
    let nonzero = |x: f64| if x.abs() < 1e-300 { 1e-300 } else { x };
    let (mut value, mut c, mut d) = (nonzero(b0), nonzero(b0), 0.0);
    for k in 1..1_000_000 {
        let (a, b) = term(f64::from(k));
        (c, d) = (nonzero(b + a / c), 1.0 / nonzero(b + a * d));
        value *= c * d;
        if (c * d - 1.0).abs() <= f64::EPSILON || value.is_nan() {
            break;
        }
    }
    value
}

/// Logarithms of both tails and of the density, on the scale that `solve` works on.
struct Point {
    below: f64,
    above: f64,
    density: f64,
}

impl Point {
    fn new(tail: f64, is_lower: bool, density: f64) -> Self {
        let (tail, other) = (tail.min(0.0), log(-libm::expm1(tail.min(-1e-300))));
        let (below, above) = if is_lower { (tail, other) } else { (other, tail) };
        Self { below, above, density }
    }

    fn tails(&self) -> Tails {
        Tails { below: exp(self.below), above: exp(self.above) }
    }
}

fn gamma_at(a: f64, x: f64, ln_x: f64) -> Point {
    let kernel = ln_gamma_kernel(a, x, ln_x);
    if x < a + 1.0 {
        let (mut term, mut sum, mut k) = (1.0 / a, 1.0 / a, a);
        while term > 1e-17 * sum {
            k += 1.0;
            term *= x / k;
            sum += term;
        }
        Point::new(kernel + log(sum), true, kernel)
    } else {
        let fraction = continued_fraction(x + 1.0 - a, |k| (k * (a - k), x + 1.0 - a + 2.0 * k));
        Point::new(kernel - log(fraction), false, kernel)
    }
}

fn beta_at(a: f64, b: f64, ln_x: f64, ln_y: f64) -> Point {
    let kernel = ln_beta_kernel(a, b, ln_x, ln_y);
    let is_lower = exp(ln_x) < (a + 1.0) / (a + b + 2.0);
    let (a, b, x) = if is_lower { (a, b, exp(ln_x)) } else { (b, a, exp(ln_y)) };
    let fraction = continued_fraction(1.0, |k| {
        let m = (k / 2.0).floor();
        let top = if k == 2.0 * m { m * (b - m) } else { -(a + m) * (a + b + m) };
        (top * x / ((a + k - 1.0) * (a + k)), 1.0)
    });
    Point::new(kernel - log(a * fraction), is_lower, kernel)
}

/// Newton's method on the logarithm of the smaller tail. That is concave for both distributions, so it
/// converges from anywhere; the growing limit on a step only avoids a long walk back from an overshoot.
fn solve(target: Tails, mut t: f64, mut longest_step: f64, at: impl Fn(f64) -> Point) -> f64 {
    let is_lower = target.below <= target.above;
    let goal = log(target.below.min(target.above));
    if goal.is_infinite() {
        return if is_lower { f64::NEG_INFINITY } else { f64::INFINITY };
    }
    for _ in 0..200 {
        let point = at(t);
        let (tail, sign) = if is_lower { (point.below, 1.0) } else { (point.above, -1.0) };
        let step = sign * (goal - tail) * exp(tail - point.density);
        t += step.clamp(-longest_step, longest_step);
        if step.abs() > longest_step {
            longest_step *= 2.0;
        } else if (goal - tail).abs() < 1e-9 || step.abs() <= f64::EPSILON * t.abs() || step.is_nan() {
            break;
        }
    }
    t
}

/// Of the gamma distribution with scale 1.
pub fn gamma(shape: f64, x: f64) -> Tails {
    match x {
        ..=0.0 => Tails::from_below(0.0),
        f64::INFINITY => Tails::from_below(1.0),
        _ => gamma_at(shape, x, log(x)).tails(),
    }
}

pub fn gamma_inverse(shape: f64, target: Tails) -> f64 {
    // Wilson and Hilferty's cube where it makes sense, else the first term of the series.
    let root = 1.0 - 1.0 / (9.0 * shape) + normal_inverse(target) / (3.0 * shape.sqrt());
    let start = if shape > 0.5 && root > 0.3 {
        log(shape) + 3.0 * log(root)
    } else {
        (log(target.below) + lgamma(shape + 1.0)) / shape
    };
    exp(solve(target, start, 1.0, |t| gamma_at(shape, exp(t), t)))
}

pub fn beta(a: f64, b: f64, x: f64) -> Tails {
    match x {
        ..=0.0 => Tails::from_below(0.0),
        1.0.. => Tails::from_below(1.0),
        _ => beta_at(a, b, log(x), log1p(-x)).tails(),
    }
}

/// Solved on the logit scale.
pub fn beta_inverse(a: f64, b: f64, target: Tails) -> f64 {
    let ln_logistic = |t: f64| t.min(0.0) - log1p(exp(-t.abs()));
    let spread = (1.0 / a + 1.0 / b).sqrt().min(2.0);
    let start = log(a / b) + spread * normal_inverse(target);
    exp(ln_logistic(solve(target, start, spread, |t| beta_at(a, b, ln_logistic(t), ln_logistic(-t)))))
}

/// The `t` with probability `confidence` between `-t` and `t` under Student's distribution.
pub fn student_interval(confidence: f64, freedom: f64) -> f64 {
    let inside = Tails::from_below(confidence);
    let (x, rest) = (beta_inverse(0.5, freedom / 2.0, inside), beta_inverse(freedom / 2.0, 0.5, inside.flipped()));
    (freedom * x / rest).sqrt()
}

#[test]
fn student_matches_the_printed_table() {
    for (confidence, freedom, t) in
        [(0.95, 1.0, 12.7062), (0.95, 9.0, 2.2622), (0.99, 30.0, 2.7500), (0.9, 1e7, 1.6449)]
    {
        assert!((student_interval(confidence, freedom) - t).abs() < 5e-5, "{confidence} {freedom}");
    }
}
