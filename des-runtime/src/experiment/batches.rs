//! Cuts one run into periods of equal time, each with statistics of its own.

use super::ExperimentError;
use super::runner::{Progress, SLICE, failure};
use super::sample::{Row, Sample};
use super::workers::Workers;
use crate::error::RunError;
use crate::simulation::Model;
use crate::simulation::setup::Setup;
use crate::simulation::{Pause, Simulation};
use crate::time::Clock;

/// When the run ends. Unless the host has said, it takes a run to find out. `None` if that was given up.
pub(super) fn horizon<M: Model>(
    mut simulation: Simulation<M>,
    goes_on: &dyn Fn() -> bool,
) -> Result<Option<M::Time>, RunError> {
    if !M::ENDS_ITSELF && simulation.plan.max_events == u64::MAX && simulation.plan.until.is_some() {
        return Ok(simulation.plan.until);
    }
    while goes_on() && simulation.proceed(SLICE)? {}
    Ok(simulation.stopped().map(|_| simulation.now()))
}

/// The `k`th of `count` equal steps from one time to another.
pub(super) fn between<T: Clock>(from: T, to: T, k: u64, count: u64) -> T {
    let step = to.minus(from).scaled(k as f64 / count as f64).and_then(|part| from.plus(part));
    step.filter(|&time| k < count && time < to).unwrap_or(to)
}

/// A row for each period from the warm-up to `end`; fewer if the run ends sooner or is given up.
pub(super) fn periods<M: Model>(
    mut simulation: Simulation<M>,
    end: M::Time,
    count: u64,
    goes_on: &dyn Fn(u64) -> bool,
) -> Result<Vec<Row>, RunError> {
    let (start, mut rows) = (simulation.plan.warmup.unwrap_or(M::Time::ZERO), Vec::new());
    simulation.plan.until = Some(end);
    for period in 1..=count {
        let boundary = between(start, end, period, count);
        while simulation.advance(Some(boundary.key()), SLICE)? == Pause::OutOfSteps && goes_on(period - 1) {}
        if simulation.now() < boundary || !goes_on(period) {
            break;
        }
        rows.push(simulation.close_period(Row::of)?);
    }
    Ok(rows)
}

/// Fills each scenario's sample with its batches, and says whether all were finished.
pub(super) fn cut_each<M: Model>(
    setups: &[Setup<M>],
    count: u64,
    samples: &mut [Sample],
    workers: &Workers,
    progress: Progress<'_>,
) -> Result<bool, ExperimentError> {
    let planned = count * setups.len() as u64;
    let cut = |scenario: u64, is_wanted: &dyn Fn() -> bool| -> Result<Vec<Row>, ExperimentError> {
        let (setup, goes_on) =
            (&setups[scenario as usize], |done: u64| is_wanted() && progress(scenario * count + done, planned));
        let (simulation, failed) =
            (setup.build()?, |error| failure(setup, scenario as usize, setup.plan.replication, error));
        let Some(end) = horizon(simulation.clone(), &|| goes_on(0)).map_err(failed)? else { return Ok(Vec::new()) };
        let start = setup.plan.warmup.unwrap_or(M::Time::ZERO);
        let is_long_enough = end > start && (!M::Time::WHOLE || end.since(start) >= count as f64);
        super::error::ensure!(
            is_long_enough,
            "the run is observed from {start} to {end}, which is too short for {count} batches"
        );
        let rows = periods(simulation, end, count, &goes_on).map_err(failed)?;
        super::error::ensure!(
            rows.len() as u64 == count || !goes_on(0),
            "the run ended early when cut into batches; its end must not depend on its statistics"
        );
        Ok(rows)
    };
    for (sample, rows) in samples
        .iter_mut()
        .zip(workers.run(0..setups.len() as u64, |scenario, is_wanted| Some(cut(scenario, is_wanted))))
    {
        rows?.into_iter().for_each(|row| sample.push(row));
    }
    Ok(samples.iter().all(|sample| sample.len() as u64 == count))
}
