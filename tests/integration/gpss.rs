//! Every GPSS block against a case worked by hand.

use crate::support::*;
use des_runtime::prelude::*;
use des_runtime::stats::Figure;
use des_runtime::{Report, RunErrorKind};

fn counts(report: &Report) -> Vec<(u64, u64)> {
    report.blocks.iter().map(|block| (block.entries, block.current)).collect()
}

/// A model of GPSS alone, in which `(note(x))` logs the clock and a value.
macro_rules! program {
    ($model:ident { $($blocks:tt)* }) => {
        simulation! {
            #[checkpoint]
            model $model;
            variables { log: Vec<(f64, f64)> }
            routine note(value: f64) -> f64 {
                log.push((now, value));
                0.0
            }
            gpss { $($blocks)* }
        }
    };
}

macro_rules! assert_log {
    ($model:ident, $($time:literal: $value:expr),*) => {
        assert_eq!(state($model::setup()).log, [$((f64::from($time), f64::from($value))),*]);
    };
}

program!(Clockwork {
    waits QTABLE    wait,0,3,4
          GENERATE  4
          QUEUE     wait
          SEIZE     wait
          DEPART    wait
          ADVANCE   7
          RELEASE   wait
          TERMINATE
          generate  23
          terminate 1
          START     1
});

#[test]
fn a_queue_and_a_facility_by_gpss_rules() {
    // Arrivals at 4, 8, 12, 16 and 20 have waited 0, 3, 6, 7 and 3 by 23.
    let report = report(Clockwork::setup());
    assert_figures(
        &report,
        1e-12,
        &[("wait.entries", 3.0), ("wait.utilization", 19.0 / 23.0), ("wait.mean_hold", 19.0 / 3.0)],
    );
    let queue = [
        ("entries", 5.0),
        ("zero_entries", 1.0),
        ("length", 2.0),
        ("max_length", 2.0),
        ("mean_wait", 3.8),
        ("mean_nonzero_wait", 4.75),
        ("mean_length", 19.0 / 23.0),
    ];
    queue
        .into_iter()
        .for_each(|(field, wanted)| assert_figures(&report, 1e-12, &[(&format!("queue[wait].{field}"), wanted)]));
    assert_eq!(counts(&report), [(5, 0), (5, 2), (3, 0), (3, 0), (3, 1), (2, 0), (2, 0), (1, 0), (1, 0)]);
    // 0, 3 and 6 are each on an upper limit.
    let table = report.statistics.get("waits").unwrap();
    assert_eq!(
        (table.get("underflow"), table.get("cells")),
        (Some(&Figure::Count(1)), Some(&Figure::Counts(vec![1, 1])))
    );
    assert_says(&report, &["Blocks", "Facilities", "Queues", "Tables", "0 < x <= 3"]);

    let mut snapshots = Vec::new();
    Clockwork::setup().build().unwrap().trace(|snapshot| snapshots.push(json(&snapshot))).unwrap();
    assert_says(
        &snapshots[2],
        &["transaction #3 moved up to `SEIZE wait`", "#1 to RELEASE wait", r##""delay wait":["#3"]"##],
    );
}

program!(Order {
          GENERATE  ,,5,2
          ADVANCE   (note(XN1))
          BUFFER
          PRIORITY  7
          ADVANCE   (note(PR))
          PRIORITY  -1,BU
          ADVANCE   (note(-XN1))
          TERMINATE
          GENERATE  5,,,1,3
          ADVANCE   (note(100))
          TERMINATE
});

#[test]
fn the_current_events_chain_goes_by_priority_then_arrival() {
    assert_log!(Order, 5: 100, 5: 1, 5: 3, 5: 7, 5: 7, 5: -1, 5: -3);
}

program!(Storages {
    room  STORAGE   4
    need  FUNCTION  XN1,D4
    1,3/2,3/3,2/4,1
          GENERATE  1,,,4
          ASSIGN    units,FN$need
          ENTER     room,P$units
          ADVANCE   (10 + note(P$units + 10#R$room))
          LEAVE     room,P$units
          TERMINATE
});

#[test]
fn a_storage_lets_in_whoever_fits() {
    assert_log!(Storages, 1: 13, 4: 1, 11: 3, 21: 22);
    assert_figures(
        &report(Storages::setup()),
        1e-12,
        &[
            ("room.entries", 9.0),
            ("room.max_in_use", 4.0),
            ("room.mean_in_use", 90.0 / 31.0),
            ("room.utilization", 22.5 / 31.0),
        ],
    );
}

program!(Preempting {
          GENERATE  ,,,1
          SEIZE     cpu
          ADVANCE   10
          RELEASE   cpu
          ADVANCE   (note(1))
          TERMINATE
          GENERATE  1,,2,2
          PREEMPT   cpu
          ADVANCE   (3 + note(10 + FI$cpu))
          RETURN    cpu
          TERMINATE
          GENERATE  ,,1,1
          SEIZE     cpu
          ADVANCE   (5 + note(2))
          RELEASE   cpu
          TERMINATE
    evict ADVANCE   (note(P$left))
          TERMINATE
          GENERATE  ,,17,1,0
          PREEMPT   cpu,PR
          ADVANCE   (note(3))
          RETURN    cpu
          TERMINATE
          GENERATE  ,,18,1,1
          PREEMPT   cpu,PR,evict,left,RE
          ADVANCE   1
          RETURN    cpu
          TERMINATE
});

#[test]
fn preemption_by_interrupt_and_by_priority() {
    // The second interrupter waits for the first; the owner then has 8 left, and goes before those who seize.
    assert_log!(Preempting, 2: 11, 5: 11, 16: 1, 16: 2, 18: 3, 19: 3);
    assert_figures(&report(Preempting::setup()), 1e-12, &[("cpu.entries", 6.0), ("cpu.utilization", 1.0)]);
}

program!(Gates {
          INITIAL   X$limit,2
          GENERATE  1,,,4
          ASSIGN    1,XN1
          GATE LS   door
          TEST LE   N$pass,X$limit,late
    pass  ADVANCE   (note(P1))
          TERMINATE
    late  TEST E    X$limit,0
          ADVANCE   (note(-P1))
          TERMINATE

          GENERATE  ,,10,1
          LOGIC S   door
          BUFFER
          LOGIC I   door
          GATE NU   idle,never
          ADVANCE   (5 + note(LS$door))
          SAVEVALUE limit-,2
    never TERMINATE
});

#[test]
fn a_gate_opened_for_an_instant_lets_all_through_in_order() {
    assert_log!(Gates, 10: 1, 10: 3, 10: 4, 10: 0, 15: -5);
}

program!(Tickets {
          GENERATE  ,,,3
          ASSIGN    ticket,(4 - XN1)
          TEST E    P$ticket,(X$serving + 1)
          ADVANCE   (1 + note(XN1))
          SAVEVALUE serving+,1
          TERMINATE
});

#[test]
fn a_test_on_a_parameter_picks_from_the_middle_of_the_line() {
    assert_log!(Tickets, 0: 3, 1: 2, 2: 1);
}

program!(Choices {
          GENERATE  1,,,5
          TRANSFER  ALL,one,three,4
    one   SEIZE     1
          ADVANCE   (10 + note(1))
          RELEASE   1
          TERMINATE
          SEIZE     2
          ADVANCE   (5 + note(2))
          RELEASE   2
          TERMINATE
    three SEIZE     3
          ADVANCE   (20 + note(3))
          RELEASE   3
          TERMINATE
          GENERATE  6,,,1
          TRANSFER  BOTH,,away
          SEIZE     3
    away  ADVANCE   (note(W$one + 10#W2))
          TERMINATE
});

#[test]
fn transfers_take_the_first_open_way_or_wait_for_one() {
    assert_log!(Choices, 1: 1, 2: 2, 3: 3, 6: 20, 7: 2, 11: 1);
}

program!(Arithmetic {
    rate  EQU       2.5
    curve FUNCTION  P1,C3
    0,0/2,10
    4,11
    route FUNCTION  P1,D2
    0,done/9,again
    twice VARIABLE  2#P1 + 7@4 - 2^3/4
    big   BVARIABLE (P1 > 2)&(X$3 >= 0)
    spent TABLE     MP$since,1,1,3
          GENERATE  ,,,1
          ASSIGN    1,3
          MARK      since
    again ADVANCE   rate,FN$curve
          ADVANCE   (note(V$twice + 100#BV$big))
          SAVEVALUE P1+,M1
          MARK
          LOOP      1,again
          TABULATE  spent,2
          TRANSFER  FN,route
    done  ASSIGN    2,1
          ADVANCE   (note(X*2 + TB$spent + TC$spent + SQR(INT(ABS(-16.5)))))
          TERMINATE
});

#[test]
fn functions_variables_and_loops() {
    // The curve gives 10.5, 10 and 5, each times 2.5.
    assert_log!(Arithmetic, 26.25: 107, 51.25: 5, 63.75: 3, 63.75: 12.5 + 63.75 + 2.0 + 4.0);
    assert_figures(
        &report(Arithmetic::setup()),
        0.0,
        &[("savevalue[3].value", 26.25), ("savevalue[2].value", 25.0), ("spent.overflow", 2.0)],
    );
}

program!(Families {
          GENERATE  1,,,2
          SPLIT     2,,part
          ADVANCE   (3#P$part)
          GATHER    3
          ADVANCE   (note(P$part))
          TEST NE   P$part,3,slow
          TEST E    P$part,1,join
    meet  MATCH     other
          ADVANCE   (note(10#A1))
    join  ASSEMBLE  3
          ADVANCE   (note(100#P$part + M1))
          TERMINATE
    slow  ADVANCE   5
          GATE M    meet
    other MATCH     meet
          TRANSFER  ,join
});

#[test]
fn assembly_sets_gather_match_and_assemble_apart() {
    assert_log!(Families, 10: 1, 10: 2, 10: 3, 11: 1, 11: 2, 11: 3, 15: 10, 15: 214, 16: 20, 16: 214);
}

program!(Chains {
    size  FUNCTION  XN1,D5
    1,5/3,7/4,2/5,7/6,4
          GENERATE  1,,,5
          ASSIGN    job,FN$size
          LINK      sorted,P$job,first
    out   ADVANCE   (note(XN1))
          LINK      stack,LIFO
    first LINK      line,FIFO
    last  ADVANCE   (note(-XN1))
          TERMINATE

          GENERATE  ,,10,1
          UNLINK    sorted,out,1
          UNLINK    sorted,out,1,BACK
          UNLINK GE sorted,out,ALL,job,5
          UNLINK    sorted,out,,(P$job = 9),,none
          TERMINATE
    none  ADVANCE   (1 + note(CH$sorted))
          UNLINK    stack,last
          UNLINK    line,last
          TERMINATE
});

#[test]
fn user_chains_keep_their_order() {
    // The first finds the link indicator off. The rest stand as 4, 6, 3, 5 by their sizes 2, 4, 7, 7.
    assert_log!(Chains, 10: 1, 10: 4, 10: 5, 10: 3, 11: -3, 11: -5, 11: -4, 11: -1);
    assert_figures(
        &report(Chains::setup()),
        1e-12,
        &[
            ("sorted.entries", 4.0),
            ("sorted.max_length", 4.0),
            ("sorted.length", 1.0),
            ("sorted.mean_wait", 27.0 / 4.0),
        ],
    );
}

simulation! {
    model Mixed;

    clock u64;
    parameters { spreads: Vec<u32> = vec![0, 2] }
    variables { is_open: bool, gaps: Vec<u64>, last: u64 }
    statistics { shut: utilization(!is_open), ticks: counter }

    routine close() -> bool {
        gaps.push(now - last);
        (last, is_open) = (now, false);
        schedule open relative 1;
        true
    }
    event start { schedule open absolute 3; }
    event open { is_open = true; ticks.increment(); }
    gpss {
               GENERATE  ,,,1
               ASSIGN    kind,1
        round: TEST E    is_open,1
               ASSIGN    2,(close())
               ADVANCE   5,(spreads[P$kind])
               SPLIT     1,round
               TERMINATE 1
               START     100,NP
               RESET
               START     500
    }
}

#[test]
fn blocks_and_events_share_a_clock_and_a_warm_up() {
    let mut simulation = Mixed::setup().build().unwrap();
    let report = simulation.run().unwrap();
    let seen: std::collections::BTreeSet<u64> = simulation.state().gaps.iter().copied().collect();
    assert_eq!(
        (Vec::from_iter(seen), report.blocks[6].entries, report.blocks[0].entries),
        (vec![3, 4, 5, 6, 7], 500, 0)
    );
    assert_figures(&report, 0.05, &[("shut.mean", 0.2), ("ticks.count", 500.0)]);
}

simulation! {
    model OneInstant;

    variables { log: String }

    routine note() -> bool { log.push('t'); true }
    event start { schedule wipe absolute 4 priority -9; }
    event wipe { log.push('e'); reset statistics; }
    activity notice when log.ends_with('e') || log.ends_with("et") { log.push('a'); }
    gpss {
        GENERATE  2
        ASSIGN    1,(note())
        TERMINATE
    }
}

#[test]
fn transactions_move_between_events_and_activities_and_an_event_can_reset_them() {
    assert_eq!(state(OneInstant::setup().until(6)).log, "tetat");
    assert_eq!(report(OneInstant::setup().until(6)).blocks[1].entries, 2);
}

simulation! {
    model Servers;

    parameters { count: u32 = 1, gap: f64 = 2.0 }
    gpss {
        pool STORAGE   count
             GENERATE  (Exponential(1,0,gap))
             QUEUE     line
             ENTER     pool
             DEPART    line
             ADVANCE   (EXPONENTIAL(2,0,1))
             LEAVE     pool
             TERMINATE 1
             START     300000
    }
}

#[test]
fn mm1_and_mmc() {
    assert_figures(
        &report(Servers::setup()),
        0.03,
        &[("line.mean_length", 0.5), ("line.mean_wait", 1.0), ("line.zero_entries", 1.5e5)],
    );
    assert_figures(
        &report(Servers::setup().set("count", "3").set("gap", "0.5")),
        0.03,
        &[("line.mean_length", 8.0 / 9.0), ("pool.utilization", 2.0 / 3.0)],
    );
}

program!(Library {
    GENERATE  ,,,1
    ADVANCE   (note(UNIFORM(1,2,6)) + note(TRIANGULAR(1,0,4,1)) + note(NORMAL(1,5,2)) + note(DUNIFORM(1,-2,1)))
    ADVANCE   (note(WEIBULL(1,1,3,2)) + note(GAMMA(1,1,3,2)) + note(BETA(1,1,3,2,5)) + note(LOGNORMAL(1,1,0,2)))
    ADVANCE   (note(PARETO(1,3,2)) + note(POISSON(1,4.2)) + note(BINOMIAL(1,50,0.3)) + note(GEOMETRIC(1,0.1)) + note(RN1))
    TERMINATE
});

#[test]
fn the_library_takes_its_arguments_in_gpss_worlds_order() {
    let setup = Library::setup()
        .uniforms("ADVANCE1", [0.25; 4])
        .uniforms("ADVANCE2", [0.25; 4])
        .uniforms("ADVANCE3", [0.25; 5]);
    let z = -0.674_489_750_196_081_7;
    let wanted = [
        3.0,
        1.0,
        5.0 + 2.0 * z,
        -2.0,
        1.0 + 3.0 * (-0.75_f64.ln()).sqrt(),
        1.0 + 3.0 * 0.961_278_763_114_777,
        1.0 + 2.0 * 0.161_162_916_790_326_5,
    ];
    let wanted = wanted.into_iter().chain([1.0 + (2.0 * z).exp(), 3.0 / 0.75_f64.sqrt(), 3.0, 13.0, 2.0, 250.0]);
    let log = state(setup).log;
    assert_eq!(log.len(), 13);
    log.into_iter().zip(wanted).for_each(|((_, got), wanted)| assert_near(got, wanted, 1e-9));
}

simulation! {
    model Blunders;

    parameters { case: u32 = 0 }
    gpss {
        room  STORAGE   2
        circle VARIABLE V$circle + 1
              GENERATE  ,,7,1
              ASSIGN    way,(first + case)
              TRANSFER  ,P$way
        first RELEASE   cpu
              DEPART    line
              ENTER     room,3
              LEAVE     room
              ADVANCE   (1 - case)
              ADVANCE   P9
              ADVANCE   (1/X$zero)
              ADVANCE   V$circle
              ENTER     P$way
        spin  TRANSFER  ,spin
              GATE LS   never
              TERMINATE 1
              START     1
    }
}

simulation! {
    model Endless;
    gpss {
        GENERATE  1
        TERMINATE
    }
}

#[test]
fn faults_name_the_block_and_its_line() {
    let source = include_str!("gpss.rs");
    let cases = [
        ("cannot release facility `cpu`", "RELEASE   cpu"),
        ("queue `line` would go negative", "DEPART    line"),
        ("3 units are more than storage `room` has", "ENTER     room,3"),
        ("only 0 are in use", "LEAVE     room"),
        ("ADVANCE time -3 is negative", "(1 - case)"),
        ("no parameter 9", "P9"),
        ("division by zero", "X$zero"),
        ("in a circle", "ADVANCE   V$circle"),
        ("there is no storage", "ENTER     P$way"),
        ("no time passing", "spin  TRANSFER"),
        ("no way to end", "START     1"),
    ];
    for (case, (words, code)) in (0..).zip(cases) {
        let error = fault(Blunders::setup().max_events_per_instant(100).parameters(|p| p.case = case));
        assert_says(&error, &[words, "transaction #1 at `", "time 7"]);
        assert_says(source.lines().nth(error.line as usize - 1).unwrap(), &[code]);
    }
    assert_eq!(fault(Endless::setup()).kind, RunErrorKind::Stuck);
    assert_eq!(report(Endless::setup().until(5)).events, 5);
}

simulation! {
    model Ferry;
    gpss "../data/ferry-1251.gps";
}

#[test]
fn a_file_in_a_windows_code_page() {
    let wanted =
        [("Выручка.value", 24.0), ("Deck.entries", 4.0), ("Deck.mean_in_use", 16.0 / 21.0), ("Quay.length", 0.0)];
    assert_figures(&report(Ferry::setup()), 1e-12, &wanted);
    let error = fault(Ferry::setup().max_events_per_instant(1));
    assert_eq!((&*error.file, error.line), ("../data/ferry-1251.gps", 4));
    assert_says(Ferry::graph().to_dot(), &[r#""UNLINK Quay,board,2" -> "Board: ENTER deck" [label="the unlinked"]"#]);
}

#[test]
fn every_chain_survives_a_checkpoint() {
    use crate::checkpoints::assert_resumes_exactly;
    assert_resumes_exactly(Preempting::setup(), 100);
    assert_resumes_exactly(Gates::setup(), 100);
    assert_resumes_exactly(Families::setup(), 100);
    assert_resumes_exactly(Chains::setup(), 100);
    assert_resumes_exactly(Storages::setup(), 100);

    let stored = data("format-1/families.checkpoint");
    assert_eq!(
        json(&report(des_runtime::Setup::<Families>::from_checkpoint(stored).unwrap())),
        json(&report(Families::setup()))
    );
}
