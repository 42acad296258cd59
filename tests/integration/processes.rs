//! Activating, sleeping, interrupting, killing and waiting; stores, levels and queues.

use crate::support::*;
use des_runtime::prelude::*;
use des_runtime::{RunErrorKind, Stopped};

simulation! {
    model Lifecycle;

    variables { log: Vec<String>, flag: bool }

    routine note(what: impl std::fmt::Debug) { log.push(format!("{now} {what:?}")); }

    event start {
        activate boss;
        note("start");
    }
    process boss {
        let napper = activate sleeper;
        let late = activate idler relative 50;
        activate watcher(napper) priority 1;
        note([status(current), status(napper), status(ProcessId::default())]);
        hold 2;
        note((status(napper), interrupt napper, cancel late, status(late)));
        activate napper relative 1;
        hold 3;
        activate napper;
        interrupt napper;
        hold 1;
        cancel napper;
        hold 1;
        activate napper;
        activate late;
        hold 1;
        flag = true;
        kill current;
        note("unreachable");
    }
    process sleeper {
        passivate;
        note(hold 10);
        note(hold 10);
    }
    process idler { note("idler"); }
    process watcher(other: ProcessId) {
        note(wait for other within 1);
        wait for other;
        note(status(other));
        wait for other;
        let limit = 7;
        wait until flag && now > f64::from(limit) && status(current) != Status::Finished;
        note(wait until now >= 10.0 within 2);
        note(wait until !flag within 0);
    }
}

#[test]
fn a_life_by_hand() {
    let wanted = [
        "0 \"start\"",
        "0 [Active, Suspended, Finished]",
        "1 false",
        "2 (Passive, false, true, Passive)",
        "5 Interrupted { remaining: 8.0 }",
        "7 Interrupted { remaining: 9.0 }",
        "7 \"idler\"",
        "7 Finished",
        "10 true",
        "10 false",
    ];
    assert_eq!(state(Lifecycle::setup()).log, wanted);
}

simulation! {
    model Depot;

    variables { got: Vec<(f64, u32)>, missed: bool, last_put: f64, filled: Vec<(f64, bool)>, wanted_digit: u32 = 0 }
    resources { shelf[i in 1..3]: store<u32>(2), tank: level(10, 100) }

    event start {
        activate impatient;
        activate picky(3);
        activate producer absolute 2;
        activate consumer absolute 5;
        activate car(30.0, 3.0);
        activate car(5.0, 9.0) absolute 1;
        activate car(50.0, 9.0) absolute 3.5;
        activate tanker absolute 4;
    }
    process impatient { missed = (get shelf[2] within 1).is_none(); }
    process picky(least: u32) {
        let item = get shelf[2] where |&item| item > least;
        got.push((now, item));
    }
    process producer {
        for item in 1..=4_u32 {
            put item into shelf[2];
        }
        last_put = now;
        assert!(put 5 into shelf[2] within 0);
        assert!(!(put 6 into shelf[2] within 1));
    }
    process consumer {
        let item = get shelf[2] where |item| item % 2 == wanted_digit;
        got.push((now, item));
        hold 1;
        let item = get shelf[2];
        got.push((now, item));
    }
    process car(litres: f64, patience: f64) {
        let is_filled = get tank amount litres within patience;
        filled.push((now, is_filled));
    }
    process tanker {
        put 90 into tank;
        put 55 into tank;
    }
}

#[test]
fn stores_and_levels_by_hand() {
    let mut simulation = Depot::setup().build().unwrap();
    let report = simulation.run().unwrap();
    let DepotVariables { got, missed, last_put, filled, .. } = simulation.state().clone();
    assert_eq!((got, missed, last_put), (vec![(5.0, 2), (6.0, 1), (6.0, 4)], true, 6.0));
    // The small car waits behind the large one until that gives up.
    assert_eq!(filled, [(3.0, false), (3.0, true), (4.0, true)]);
    assert_figures(
        &report,
        1e-12,
        &[
            ("shelf[2].entered", 5.0),
            ("shelf[2].length", 2.0),
            ("shelf[2].mean_wait", 7.0 / 3.0),
            ("shelf[2].mean_length", 10.0 / 7.0),
        ],
    );
    assert_figures(&report, 1e-12, &[("tank.current", 100.0), ("tank.min", 5.0), ("tank.mean", 335.0 / 7.0)]);
}

simulation! {
    model Lines;

    variables { order: Vec<char> }
    resources { line: queue<char>, quiet silent: queue<u8> }

    event start {
        "abc".chars().for_each(|item| line.push(item));
        line.push_with_priority('u', 2);
        line.push_with_priority('z', -1);
        line.push_with_priority('v', 2);
        silent.push(1);
        schedule serve relative 3;
    }
    event serve {
        order.extend(line.iter().take(2));
        order.extend([line.remove_where(|&item| item == 'b'), line.remove_where(|&item| item == 'b'), line.pop()].into_iter().flatten());
        assert_eq!((line.len(), line.mean_wait(), silent.len()), (4, 3.0, 1));
    }
}

#[test]
fn a_queue_goes_by_priority_and_a_quiet_one_is_not_reported() {
    assert_eq!(String::from_iter(state(Lines::setup()).order), "uvbu");
    let report = report(Lines::setup().until(6));
    assert_figures(&report, 0.0, &[("line.mean_length", 5.0), ("line.max_length", 6.0), ("line.entered", 6.0)]);
    assert!(report.statistics.get("silent").is_none());
}

simulation! {
    model Troubles;

    parameters { case: u32 = 0 }
    resources { cutlery[i in 0..2]: resource(1), pantry: store<u8>, tank: level(0, 5) }

    routine quit() { kill current; }

    event start {
        activate diner(0);
        activate diner(1);
    }
    process diner(seat: usize) {
        seize cutlery[seat];
        hold 1;
        match case {
            0 => seize cutlery[1 - seat],
            1 => release cutlery[1 - seat],
            2 => release cutlery[seat] units 2,
            3 => return,
            4 => loop { wait until true; },
            5 => seize cutlery[seat + 2],
            6 => get tank amount 6,
            7 => quit(),
            _ => _ = get pantry,
        }
        release cutlery[seat];
    }
}

#[test]
fn faults_name_the_process_and_its_statement() {
    use RunErrorKind::*;
    let source = include_str!("processes.rs");
    for (case, kind, words, code) in [
        (0, Deadlock, "diner #2 at `seize cutlery[1 - seat]` holds `cutlery[1]` and awaits `cutlery[0]`", "0 => seize"),
        (1, Resource, "cannot release `cutlery[1]`", "1 => release"),
        (2, Resource, "2 units of `cutlery[0]`: the process holds 1", "2 => release"),
        (3, Resource, "ended while holding `cutlery[0]`", "process diner"),
        (4, Stuck, "without suspending", "4 => loop"),
        (5, OutOfRange, "`cutlery[2]`", "5 => seize"),
        (6, BadValue, "capacity of `tank`", "6 => get"),
        (7, BadValue, "cannot kill itself", "routine quit"),
    ] {
        let error = fault(Troubles::setup().max_events_per_instant(100).parameters(|p| p.case = case));
        assert_eq!((case, error.kind), (case, kind));
        assert_says(&error, &[words, "process diner #", "after `hold 1`", "at time 1"]);
        assert_says(source.lines().nth(error.line as usize - 1).unwrap(), &[code]);
    }
}

#[test]
fn those_who_merely_wait_are_listed() {
    let report = report(Troubles::setup().set("case", "99"));
    assert_eq!(report.stopped, Stopped::Empty);
    assert_says(json(&report), &[r#""waiting":[{"process":"diner","statement":"get pantry","count":2}]"#]);
    let mut events = Vec::new();
    Troubles::setup().set("case", "99").build().unwrap().trace(|snapshot| events.push(snapshot)).unwrap();
    assert_eq!((&*events[3].event, &*events[3].pending[0].event), ("diner #1 after `hold 1`", "diner #2 at `hold 1`"));
}
