//! The event graph, as read from the source.

use crate::examples::{bank::Bank, cashier::Cashier};
use crate::support::*;
use des_runtime::prelude::*;

#[test]
fn the_cashier_by_hand() {
    let wanted = r#"digraph "Cashier" {
  "start" [label="start", shape=ellipse];
  "arrival" [label="arrival", shape=ellipse];
  "departure" [label="departure", shape=ellipse];
  "end" [label="end", shape=ellipse];
  "start" -> "end" [label="at end_time"];
  "start" -> "arrival" [label="after 0"];
  "arrival" -> "arrival" [label="after iat()"];
  "arrival" -> "departure" [label="after service() [cashier_state == Idle]"];
  "departure" -> "departure" [label="after service() [queue_length != 0]"];
}
"#;
    assert_eq!(Cashier::graph().to_dot(), wanted);
    assert_says(Cashier::graph().to_mermaid(), &["flowchart", r#"n1 -->|"after iat()"| n1"#]);
}

simulation! {
    model Winding;

    variables { timer: EventId, text: String, count: u32 }

    routine arm() {
        if count > 3 {
            return;
        }
        timer = schedule alarm relative 2;
    }
    event start {
        if text != "<b>\"" { arm(); }
    }
    event alarm {
        match count {
            0 => cancel timer,
            _ => retime alarm by 2,
        }
    }
}

#[test]
fn routines_are_followed_cancelling_is_dashed_and_text_stays_text() {
    let graph = Winding::graph();
    assert_says(
        graph.to_dot(),
        &[
            r#"after 2 [text != \"<b>\\\"\" &amp;&amp; count <= 3]"#,
            r#""alarm" -> "alarm" [label="cancel [count is 0]", style=dashed]"#,
            "retime by 2",
        ],
    );
    assert_says(graph.to_svg(), &["&lt;b&gt;", "stroke-dasharray"]);
    assert!(!graph.to_svg().contains("<b>") && !graph.to_mermaid().contains("<b>"));
}

#[test]
fn a_process_shows_its_statements() {
    let edges = [
        r#""hold iat()" -> "customer" [label="activate"]"#,
        r#""hold iat()" -> "hold iat()""#,
        r#""customer" -> "seize tellers within patience()" [label="[tellers.waiting() < longest_queue]"]"#,
        r#""seize tellers within patience()" -> "hold service()" [label="[granted]"]"#,
    ];
    assert_says(Bank::graph().to_dot(), &edges);
    assert_says(Shell::new().run("graph --format svg"), &["<svg", "seize server"]);
}
