//! M/M/1 at load 0.9 as an expert would write it, with its two event times in variables.

use des_runtime::rand::{RngExt, SeedableRng};
use des_runtime::rand_distr::Exp;
use des_runtime::random::Xoshiro256PlusPlus as Rng;

/// The queue's mean, its standard deviation and its maximum, and the utilization.
pub fn mm1(end_time: f64) -> [f64; 4] {
    let (mut arrivals, mut services) = (Rng::seed_from_u64(1), Rng::seed_from_u64(2));
    let (iat, service) = (Exp::new(0.9).unwrap(), Exp::new(1.0).unwrap());
    let (mut now, mut arrival, mut departure) = (0.0, arrivals.sample(iat), f64::INFINITY);
    let (mut waiting, mut longest, mut busy) = (0_u32, 0, false);
    let (mut area, mut squares, mut busy_time) = (0.0, 0.0, 0.0);
    while now < end_time {
        let next = if arrival < departure { arrival } else { departure };
        let (elapsed, level) = (next - now, f64::from(waiting));
        area += level * elapsed;
        squares += level * level * elapsed;
        busy_time += if busy { elapsed } else { 0.0 };
        now = next;
        if arrival < departure {
            arrival = now + arrivals.sample(iat);
            if busy {
                waiting += 1;
                longest = longest.max(waiting);
            } else {
                (busy, departure) = (true, now + services.sample(service));
            }
        } else if waiting == 0 {
            (busy, departure) = (false, f64::INFINITY);
        } else {
            waiting -= 1;
            departure = now + services.sample(service);
        }
    }
    [area / now, (squares / now - (area / now).powi(2)).sqrt(), f64::from(longest), busy_time / now]
}
