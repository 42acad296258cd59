//! What does an (s, S) ordering policy cost a month? The data are those of Law and Kelton's section 1.5.
//! Try `--sweep reorder_below=20,40 --sweep order_up_to=60,80`.

use des_runtime::prelude::*;

simulation! {
    /// One product, reviewed monthly, with backlogging.
    pub model Inventory;

    parameters {
        /// s
        reorder_below: i32 = 20,
        /// S
        order_up_to: i32 = 40,
        months: f64 = 120.0,
    }
    variables { level: i32 = 60 }
    streams {
        gap ~ Exponential::mean(0.1),
        size ~ Discrete::<i32>::new([(1, 1.0), (2, 2.0), (3, 2.0), (4, 1.0)]),
        lag ~ Uniform::new(0.5, 1.0),
    }
    statistics {
        on_hand: time_weighted(level.max(0)),
        backlog: time_weighted((-level).max(0)),
        order_cost: tally,
        monthly_cost: value(order_cost.sum() / now + on_hand.mean() + 5.0 * backlog.mean()),
    }

    event start {
        schedule demand relative gap();
        schedule review relative 0;
        schedule end absolute months;
    }
    event demand {
        level -= size();
        schedule demand relative gap();
    }
    event review {
        if level < reorder_below {
            let quantity = order_up_to - level;
            order_cost.record(32 + 3 * quantity);
            schedule delivery(quantity) relative lag();
        }
        if now + 1.0 < months {
            schedule review relative 1;
        }
    }
    event delivery(quantity: i32) {
        level += quantity;
    }
}

fn main() -> ExitCode {
    Inventory::main()
}
