//! Process models against the formulas of queueing theory.

use crate::support::*;
use des_runtime::prelude::*;

simulation! {
    model Station;

    parameters { rate: f64 = 1.0, servers: u32 = 1, room: usize = usize::MAX, stages: u32 = 1, mean_patience: f64 = 1e300 }
    streams { iat ~ Exponential::rate(rate), service ~ Erlang::new(stages, 1.0), patience ~ Exponential::mean(mean_patience) }
    resources { server: resource(servers) }
    statistics { lost: counter }

    event start { schedule arrival relative iat(); }
    event arrival {
        schedule arrival relative iat();
        if server.in_use() + server.waiting() < room { activate customer; } else { lost.increment(); }
    }
    process customer {
        if seize server within patience() {
            hold service();
            release server;
        }
    }
}

#[test]
fn mmc() {
    let report = report(Station::setup().parameters(|p| (p.rate, p.servers) = (2.0, 3)).until(1.5e5));
    assert_figures(
        &report,
        0.03,
        &[("server.mean_queue", 8.0 / 9.0), ("server.mean_wait", 4.0 / 9.0), ("server.mean_in_use", 2.0)],
    );
}

#[test]
fn mm1k() {
    let chain = birth_death(4, |_| 1.2, |_| 1.0);
    let report = report(Station::setup().parameters(|p| (p.rate, p.room) = (1.2, 4)).until(1e5));
    assert_figures(
        &report,
        0.02,
        &[("lost.rate", 1.2 * chain[4]), ("server.utilization", 1.0 - chain[0]), ("server.max_queue", 3.0)],
    );
}

#[test]
fn mg1() {
    // Pollaczek and Khinchine: rate * E[S^2] / (2 (1 - load)), with E[S^2] = 1 + 1/4.
    let report = report(Station::setup().parameters(|p| (p.rate, p.stages) = (0.6, 4)).until(3e5));
    assert_figures(&report, 0.03, &[("server.mean_wait", 0.6 * 1.25 / 0.8)]);
}

#[test]
fn erlang_a() {
    let chain = birth_death(100, |_| 5.0, |n| n.min(4.0) + (n - 4.0).max(0.0) / 2.0);
    let queue = expectation(&chain, |n| (n - 4.0).max(0.0));
    let report =
        report(Station::setup().parameters(|p| (p.rate, p.servers, p.mean_patience) = (5.0, 4, 2.0)).until(3e4));
    assert_figures(&report, 0.03, &[("server.mean_queue", queue), ("server.timed_out", 3e4 * queue / 2.0)]);
}

simulation! {
    model Classes;

    streams { iat[class in 0..2] ~ Exponential::rate(0.3), service ~ Exponential::mean(1.0) }
    resources { polite: resource(1), pushy: resource(1, preempt resume) }
    statistics { waited[class in 0..2]: tally, stayed[class in 0..2]: tally }

    event start {
        for class in 0..2 {
            schedule arrival(class) relative iat(class);
        }
    }
    event arrival(class: i32) {
        schedule arrival(class) relative iat(class);
        activate queuer(class);
        activate pusher(class) priority class;
    }
    process queuer(class: i32) {
        let arrived = now;
        seize polite priority class;
        waited[class].record(now - arrived);
        hold service();
        release polite;
    }
    process pusher(class: i32) {
        let arrived = now;
        seize pushy;
        hold service();
        release pushy;
        stayed[class].record(now - arrived);
    }
}

#[test]
fn priority_queues_follow_cobham() {
    let report = report(Classes::setup().until(3e5));
    assert_figures(&report, 0.03, &[("waited[1].mean", 0.6 / 0.7), ("waited[0].mean", 0.6 / (0.7 * 0.4))]);
    assert_figures(&report, 0.03, &[("stayed[1].mean", 1.0 / 0.7), ("stayed[0].mean", 1.0 / (0.7 * 0.4))]);
}
