//! When must the tanker be called so that cars seldom find the tank dry? Try `--sweep reorder_at=200:1400:400`.

use des_runtime::prelude::*;

simulation! {
    /// Two pumps on one tank. Times are in minutes and amounts in litres.
    pub model FuelStation;

    parameters {
        tank_size: f64 = 5000.0,
        reorder_at: f64 = 600.0,
        tanker_delay: f64 = 60.0,
        end_time: f64 = 10_000.0,
    }
    streams {
        iat ~ Exponential::mean(4.0),
        litres ~ Triangular::new(15.0, 40.0, 65.0),
    }
    resources { pumps: resource(2), tank: level(tank_size, tank_size) }
    statistics { dry_wait: tally, sold: tally, delivered: tally }

    event start {
        activate road;
        activate supplier;
        schedule end absolute end_time;
    }
    process road {
        loop {
            hold iat();
            activate car(litres());
        }
    }
    process car(wanted: f64) {
        seize pumps;
        let at_pump = now;
        get tank amount wanted;
        dry_wait.record(now - at_pump);
        sold.record(wanted);
        hold 2.0 + wanted / 20.0;
        release pumps;
    }
    process supplier {
        loop {
            wait until tank.amount() < reorder_at;
            hold tanker_delay;
            let room = tank_size - tank.amount();
            put room into tank;
            delivered.record(room);
        }
    }
}

fn main() -> ExitCode {
    FuelStation::main()
}
