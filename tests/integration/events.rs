//! Scheduling, ordering, ending, run errors, and the host's control of a run.

use crate::examples::{bank::Bank, cashier::*, processor_sharing::ProcessorSharing};
use crate::support::*;
use des_runtime::prelude::*;
use des_runtime::{Model, Moment, RunErrorKind, Setup, Stopped};

simulation! {
    model Order;

    parameters { halt_at: u64 = 0 }
    variables { seen: u64 = 0 }
    stop when seen == halt_at && seen > 100;

    routine note(digit: u64) {
        seen = seen * 10 + digit;
        if seen == halt_at && seen < 100 {
            stop;
        }
    }
    event start {
        schedule end absolute 5;
        schedule end absolute 5;
        schedule low(3) absolute 5;
        schedule low(4) absolute 5;
        schedule high absolute 5;
        schedule low(1) absolute 5 priority 9;
        schedule low(9) absolute 5.5;
    }
    event high priority 1 {
        note(2);
        schedule low(6) relative 0 priority i32::MIN;
        schedule low(5) relative 0;
    }
    event low(digit: u64) { note(digit) }
    event end { note(7) }
}

#[test]
fn ties_go_by_priority_then_arrival_and_end_runs_once_however_the_run_ends() {
    for (setup, seen, events, stopped) in [
        (Order::setup(), 1_234_567, 6, Stopped::End),
        (Order::setup().until(5), 1_234_567, 6, Stopped::End),
        (Order::setup().max_events(2), 127, 2, Stopped::MaxEvents),
        (Order::setup().max_events(0), 7, 0, Stopped::MaxEvents),
        (Order::setup().max_events(2).until(5), 127, 2, Stopped::MaxEvents),
        (Order::setup().max_events(2).until(6), 127, 2, Stopped::MaxEvents),
        (Order::setup().max_events(0).until(3), 7, 0, Stopped::Until),
        (Order::setup().until(3), 7, 0, Stopped::Until),
        (Order::setup().set("halt_at", "12"), 127, 2, Stopped::Stop),
        (Order::setup().set("halt_at", "1234"), 12_347, 4, Stopped::Stop),
    ] {
        let mut simulation = setup.build().unwrap();
        let report = simulation.run().unwrap();
        assert_eq!(json(&simulation.run().unwrap()), json(&report));
        assert_eq!((simulation.state().seen, report.events, report.stopped), (seen, events, stopped));
    }
}

simulation! {
    model Shuffle;

    variables { fired: Vec<(u64, i32, u32)>, issued: u32 }
    streams { pick ~ DiscreteUniform::new(0, 3) }

    routine more() {
        let (delay, rank) = (pick() + 1, pick() as i32);
        issued += 1;
        match pick() {
            0 => schedule a(rank, issued) relative delay priority rank,
            1 => schedule b(rank, issued) relative delay priority rank,
            2 => schedule c(issued) relative delay,
            _ => _ = schedule a(rank, issued) relative delay priority rank,
        }
    }
    routine fire(rank: i32, number: u32) {
        fired.push((now as u64, -rank, number));
        // The list swells past the short one's size, and shrinks to the slots again.
        for _ in 0..[2, 1, 0, 1][fired.len() / 150 % 4].max(u32::from(issued as usize == fired.len())) {
            more();
        }
    }
    event start { more() }
    event a(rank: i32, number: u32) { fire(rank, number) }
    event b(rank: i32, number: u32) { fire(rank, number) }
    event c(number: u32) priority 2 { fire(2, number) }
}

#[test]
fn the_order_is_the_same_in_slots_and_in_the_calendar() {
    // Many share an instant, and the limit on that starts afresh at each.
    let fired = state(Shuffle::setup().max_events(20_000).max_events_per_instant(500)).fired;
    assert!(fired.len() == 20_000 && fired.is_sorted());
}

simulation! {
    model Alarms;

    variables { rang: Vec<(u32, f64)>, first: EventId, victim: EventId, moved: EventId, answers: Vec<bool>, left: usize }

    event start {
        first = schedule ring(1) absolute 1;
        victim = schedule ring(9) absolute 2;
        moved = schedule ring(4) absolute 3;
        schedule ring(3) absolute 4;
        schedule meddle absolute 2;
        schedule never absolute 50;
        schedule never relative f64::INFINITY;
        for (digit, time, rank) in [(6, 12, 5), (5, 10, 0)] {
            schedule late(digit) absolute time priority rank;
        }
        schedule end absolute 3;
    }
    event meddle priority 1 {
        answers = vec![cancel victim, cancel first, cancel victim, cancel EventId::default(), cancel never, cancel never];
        schedule ring(2) relative 0;
        reschedule moved absolute 4;
        reschedule first absolute 4;
        retime late by 0.5;
        reschedule end relative 100;
        left = pending(ring);
        assert_eq!((time_of(moved), time_of(first)), (Some(4.0), None));
        schedule squeeze absolute 5;
    }
    event squeeze { retime late by 0; }
    event ring(digit: u32) { rang.push((digit, now)) }
    event late(digit: u32) { rang.push((digit, now)) }
    event never { rang.clear() }
}

#[test]
fn cancelling_moving_and_retiming() {
    let mut simulation = Alarms::setup().build().unwrap();
    assert_eq!(simulation.run().unwrap().time, Moment::Real(102.0));
    assert_eq!(simulation.state().rang, [(1, 1.0), (2, 2.0), (3, 4.0), (4, 4.0), (5, 5.0), (6, 5.0)]);
    assert_eq!(simulation.state().answers, [true, false, false, false, true, false]);
    assert_eq!(simulation.state().left, 3);
}

simulation! {
    model Moved;
    clock u64;

    parameters { factor: f64 = 2.0 }
    variables { log: String }

    event start {
        schedule end absolute 1;
        reschedule end absolute 8;
        let ids = [schedule mark('b') absolute 1, schedule mark('a') absolute 1];
        reschedule ids[1] absolute 3;
        reschedule ids[0] absolute 3;
        schedule stretched('c') absolute 2 priority -1;
        schedule stretched('d') absolute 4 priority 1;
        schedule mark('e') absolute 8;
        retime stretched by factor;
        schedule mark('f') absolute 8 priority i32::MIN;
    }
    event mark(letter: char) { log.push(letter) }
    event stretched(letter: char) { log.push(letter) }
}

#[test]
fn a_moved_event_keeps_its_priority_and_a_moved_end_stays_last() {
    assert_eq!(state(Moved::setup()).log, "abcdef");
    assert_says(fault(Moved::setup().set("factor", "1e19")), &["overflows the clock"]);
}

simulation! {
    model Faults;

    parameters { case: u32 = 0, delay: f64 = -1.0 }
    variables { stock: i32 = 0, length: u32 = 0, lengths: Vec<u8> = vec![255] }
    streams { few ~ Replay::new([1.0]), service[i in 1..3] ~ Constant::new(1.0), u }
    statistics { wait: tally, ratio: time_weighted(0.0 / f64::from(stock - 5)), seen: counter }
    invariant stock_is_kept: stock >= 0;

    event start { schedule blunder absolute 7.5; }
    event blunder {
        match case {
            0 => schedule blunder relative delay,
            1 => schedule blunder relative delay.sqrt(),
            2 => schedule blunder absolute now + delay,
            3 => stock -= 1,
            4 => while few() > 0.0 {},
            5 => wait.record(delay.sqrt()),
            6 => stock = 5,
            7 => _ = service(0),
            8 => length -= 1,
            9 => lengths[0] += 1,
            10 => _ = u.draw(Exponential::mean(delay)),
            11 => seen.add(-1),
            12 => retime blunder by delay,
            13 => _ = lengths[case as usize],
            14 => schedule blunder relative delay + 1.0,
            15 => schedule blunder absolute delay,
            _ => schedule blunder relative delay / -0.0,
        }
    }
}

#[test]
fn each_fault_names_its_cause_event_time_and_line() {
    use RunErrorKind::*;
    let source = include_str!("events.rs");
    for (case, kind, words, code) in [
        (0, BadTime, "-1 is negative", "0 => schedule"),
        (1, BadTime, "NaN", "1 => schedule"),
        (2, BadTime, "6.5 is in the past", "2 => schedule"),
        (3, Invariant, "stock_is_kept", "invariant"),
        (4, Exhausted, "`few` is exhausted", "4 => while"),
        (5, BadValue, "NaN", "5 => wait"),
        (6, BadValue, "NaN", "ratio: time_weighted"),
        (7, OutOfRange, "`service[0]` is out of range", "7 => _"),
        (8, Overflow, "`length` would go below zero", "8 => length"),
        (9, Overflow, "`lengths` would overflow", "9 => lengths"),
        (10, BadValue, "mean must be positive", "10 => _"),
        (11, BadValue, "only counts up", "11 => seen"),
        (12, BadTime, "factor -1 is negative", "12 => retime"),
        (13, Panic, "out of bounds", "event blunder"),
        (14, Stuck, "more than 1000 events", "event blunder"),
        (15, BadTime, "-1 is negative, so in the past", "15 => schedule"),
    ] {
        let mut simulation =
            Faults::setup().check(true).max_events_per_instant(1000).parameters(|p| p.case = case).build().unwrap();
        let error = simulation.run().unwrap_err();
        assert_eq!((case, error.kind), (case, kind));
        assert_says(&error, &[words, "event `blunder`", "time 7.5", "events.rs"]);
        assert_says(source.lines().nth(error.line as usize - 1).unwrap(), &[code]);
        assert_eq!(simulation.step(), Err(error));
    }
    let never = report(Faults::setup().set("case", "99"));
    assert_eq!((never.time, never.stopped), (Moment::Real(7.5), Stopped::Empty));
    assert_eq!(state(Faults::setup().set("case", "3").check(false)).stock, -1);
}

simulation! {
    model Ticks;

    clock u64;
    parameters { step: i128 = 1 }
    variables { last: u64, gap: u64, is_on: bool }
    statistics { on: time_weighted(u8::from(is_on)) }

    event start { schedule tick absolute 1152921504606846976; }
    event tick {
        (last, is_on) = (now, true);
        reset statistics;
        schedule tock relative step;
    }
    event tock { gap = now - last; }
}

#[test]
fn ticks_are_exact_to_the_last() {
    let done = report(Ticks::setup());
    assert_eq!((done.time, done.figure("on.mean")), (Moment::Ticks((1 << 60) + 1), Some(1.0)));
    let to_the_last = i128::from(u64::MAX) - (1 << 60);
    assert_eq!(i128::from(state(Ticks::setup().parameters(|p| p.step = to_the_last)).gap), to_the_last);
    assert_eq!(fault(Ticks::setup().parameters(|p| p.step = to_the_last + 1)).kind, RunErrorKind::Overflow);
    assert_eq!(fault(Ticks::setup().parameters(|p| p.step = -1)).kind, RunErrorKind::BadTime);
}

fn gives_the_same_bits_however_it_is_driven<M: Model>(setup: Setup<M>)
where
    f64: des_runtime::IntoTime<M::Time>,
{
    let (setup, mut snapshots) = (setup.until(3000.0).warmup(77.7), 0);
    let straight = json(&report(setup.clone()));
    let [mut sliced, mut stepped, mut traced, mut observed] = [(); 4].map(|()| setup.build().unwrap());
    for until in [0.0, 5.0, 5.0, 77.7, 300.0] {
        sliced.run_until(until).unwrap();
        sliced.report().unwrap();
    }
    while stepped.step().unwrap() {}
    traced.trace(|_| snapshots += 1).unwrap();
    observed.observe(|_| {}).unwrap();
    assert_eq!(snapshots, traced.events() + 2);
    for mut simulation in [sliced.clone(), sliced, stepped, traced, observed] {
        assert_eq!(json(&simulation.run().unwrap()), straight);
    }
}

#[test]
fn slices_steps_traces_and_clones_change_nothing() {
    gives_the_same_bits_however_it_is_driven(Cashier::setup().set("end_time", "1e9"));
    gives_the_same_bits_however_it_is_driven(ProcessorSharing::setup());
    gives_the_same_bits_however_it_is_driven(Bank::setup());
    gives_the_same_bits_however_it_is_driven(crate::examples::call_centre::CallCentre::setup());
    gives_the_same_bits_however_it_is_driven(crate::examples::fuel_station::FuelStation::setup());
}

#[test]
fn the_host_steps_reads_and_schedules() {
    let mut simulation = Cashier::setup().input("iat", [6, 3, 900]).input("service", [8, 1, 1, 1, 1]).build().unwrap();
    assert!(simulation.step().unwrap() && simulation.step().unwrap());
    assert_eq!((simulation.now(), simulation.events(), simulation.state().queue_length), (6.0, 2, 1));
    simulation.run_until(7.5).unwrap();
    assert_eq!((simulation.now(), simulation.statistics().queue.mean()), (7.5, 0.2));
    assert_eq!(simulation.report().unwrap().stopped, Stopped::Interrupted);

    assert_says(simulation.run_until(1.0).unwrap_err(), &["past", "run_until", "events.rs"]);
    assert_says(simulation.schedule(CashierEvent::Arrival, f64::NAN).unwrap_err(), &["NaN"]);
    let mut what_if = simulation.clone();
    what_if.schedule(CashierEvent::End, 8.5).unwrap();
    let ends = [what_if.clone(), simulation]
        .map(|mut run| std::thread::spawn(move || run.run().unwrap().time).join().unwrap());
    assert_eq!(ends, [Moment::Real(8.5), Moment::Real(480.0)]);
    what_if.run_until(100).unwrap();
    assert_eq!((what_if.now(), what_if.stopped(), what_if.step()), (8.5, Some(Stopped::End), Ok(false)));
    assert_says(what_if.schedule(CashierEvent::Arrival, 200).unwrap_err(), &["has ended"]);
}

#[test]
fn bad_choices_are_refused_by_name() {
    for (setup, words) in [
        (Cashier::setup().set("iat_maen", "1"), "did you mean `iat_mean`"),
        (Cashier::setup().set("iat_mean", "soon"), "`iat_mean` cannot be `soon`"),
        (Cashier::setup().set("iat_mean", "0"), "stream `iat`: the mean must be positive"),
        (Cashier::setup().until(-1), "`until` needs a finite time"),
        (Cashier::setup().until(5).warmup(5), "warm-up 5 must be before"),
        (Cashier::setup().input("servce", [1]), "did you mean `service`"),
        (Cashier::setup().uniforms("iat", [1.5]), "uniform 1 is 1.5"),
    ] {
        assert_says(setup.build().unwrap_err(), &[words]);
    }
    let short = crate::examples::job_shop::JobShop::setup().set("routes", "[]");
    assert_says(short.build().unwrap_err(), &["stream `kind`"]);
}

#[test]
fn real_time_does_not_run_ahead_of_the_wall() {
    let started = std::time::Instant::now();
    let paced = Cashier::setup().build().unwrap().run_in_real_time(std::time::Duration::from_micros(100)).unwrap();
    assert!(started.elapsed().as_micros() >= 48_000);
    assert_eq!(paced, report(Cashier::setup()));
}
