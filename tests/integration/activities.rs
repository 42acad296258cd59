//! Three-phase and two-phase activity scanning.

use crate::support::*;
use des_runtime::prelude::*;

const URGENT: i32 = 5;

simulation! {
    model Phases;

    variables { log: String, tokens: u32, is_rung: bool }

    event start {
        schedule supply absolute 0;
        schedule supply absolute 0 priority i32::MIN;
        schedule end absolute 9;
        schedule supply absolute 10;
    }
    event supply { tokens += 1; log.push('B'); }
    event echo priority 99 { log.push('b'); }
    activity first when tokens == 1 { tokens = 0; log.push('1'); }
    activity second when tokens == 1 { log.push('2'); }
    activity urgent priority URGENT when tokens == 2 {
        tokens = 1;
        log.push('U');
        schedule echo relative 0;
    }
    activity closing when now >= 9.0 && !is_rung { is_rung = true; log.push('C'); }
    event end { log.push('E'); }
}

#[test]
fn all_of_b_then_all_of_c_and_a_last_scan_before_the_end() {
    assert_eq!(state(Phases::setup()).log, "BBU1bCE");
    assert_eq!(report(Phases::setup()).events, 6);
}

simulation! {
    model Ranks;

    variables { log: String }

    activity a priority 1 when !log.contains('a') { log.push('a'); }
    activity b priority 3 when !log.contains('b') { log.push('b'); }
    activity c priority -1 when !log.contains('c') { log.push('c'); }
    activity d priority 3 when !log.contains('d') { log.push('d'); }
    activity e priority 2 when !log.contains('e') { log.push('e'); }
    activity f when !log.contains('f') { log.push('f'); }
}

#[test]
fn activities_go_by_priority_then_as_declared() {
    assert_eq!(state(Ranks::setup()).log, "bdeafc");
}

simulation! {
    model TwoPhase;

    scan every step;
    parameters { forgetful: bool = false, step: f64 = 1.0 }
    variables { waiting: u32, busy: bool, t_arrival: f64, t_depart: f64 = f64::INFINITY, ends: Vec<f64> }

    activity arrive when now >= t_arrival {
        waiting += 1;
        t_arrival += 2.5;
    }
    activity begin when waiting > 0 && !busy {
        waiting -= 1;
        busy = true;
        t_depart = now + 1.5;
    }
    activity depart when now >= t_depart {
        busy = false;
        ends.push(now);
        if !forgetful {
            t_depart = f64::INFINITY;
        }
    }
}

#[test]
fn a_fixed_step_notices_late() {
    assert_eq!(state(TwoPhase::setup().until(10)).ends, [2.0, 5.0, 7.0, 10.0]);
    // Five arrive and begin, and four depart. A scan that finds nothing is no event.
    assert_eq!(report(TwoPhase::setup().until(10)).events, 14);
    assert_eq!(state(TwoPhase::setup().set("step", "0.5").until(10)).ends, [1.5, 4.0, 6.5, 9.0]);
    assert_says(TwoPhase::setup().set("step", "0").build().unwrap_err(), &["scan", "positive"]);
}

#[test]
fn an_activity_that_stays_enabled_is_named() {
    let error = fault(TwoPhase::setup().set("forgetful", "true").max_events_per_instant(50).until(10));
    assert_says(error, &["activity `depart` never makes its condition false", "at time 2"]);
}
