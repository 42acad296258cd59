//! Modular arithmetic and factoring, for the periods and jumps of congruential generators.

pub fn multiply(a: u64, b: u64, modulus: u64) -> u64 {
    (u128::from(a) * u128::from(b) % u128::from(modulus)) as u64
}

pub fn power(mut base: u64, mut exponent: u64, modulus: u64) -> u64 {
    let mut result = 1;
    while exponent > 0 {
        if exponent % 2 == 1 {
            result = multiply(result, base, modulus);
        }
        (base, exponent) = (multiply(base, base, modulus), exponent / 2);
    }
    result
}

/// As Miller-Rabin witnesses these decide every 64-bit number.
const SMALL_PRIMES: [u64; 12] = [2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37];

/// For a number with no small factor.
fn is_prime(n: u64) -> bool {
    let twos = (n - 1).trailing_zeros();
    SMALL_PRIMES.iter().all(|&witness| {
        let first = power(witness, (n - 1) >> twos, n);
        let mut squares = std::iter::successors(Some(first), |&x| Some(multiply(x, x, n))).take(twos as usize);
        first == 1 || squares.any(|x| x == n - 1)
    })
}

fn gcd(a: u64, b: u64) -> u64 {
    if b == 0 { a } else { gcd(b, a % b) }
}

/// Pollard's rho, for a composite number.
fn divisor(n: u64) -> u64 {
    let attempt = |offset: u64| {
        let step = |x: u64| ((u128::from(x) * u128::from(x) + u128::from(offset)) % u128::from(n)) as u64;
        let (mut slow, mut fast, mut found) = (2, 2, 1);
        while found == 1 {
            (slow, fast) = (step(slow), step(step(fast)));
            found = gcd(slow.abs_diff(fast), n);
        }
        found
    };
    (1..n).map(attempt).find(|&found| found != n).unwrap_or(n)
}

/// The prime factors, repeats included.
pub fn factors(n: u64) -> Vec<u64> {
    let part = match SMALL_PRIMES.iter().find(|&&prime| n.is_multiple_of(prime)) {
        _ if n < 2 => return Vec::new(),
        Some(&prime) => prime,
        None if is_prime(n) => n,
        None => divisor(n),
    };
    if part == n { vec![n] } else { [factors(part), factors(n / part)].concat() }
}

#[test]
fn factors_fermat_and_mersenne_numbers() {
    let sorted = |n| {
        let mut found = factors(n);
        found.sort_unstable();
        found
    };
    assert_eq!(sorted(u64::MAX), [3, 5, 17, 257, 641, 65_537, 6_700_417]);
    assert_eq!(sorted((1 << 61) - 1), [(1 << 61) - 1]);
    assert_eq!(sorted(41 * 41 * 4), [2, 2, 41, 41]);
}
