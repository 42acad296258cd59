//! Carries an experiment out. A job is one replication of one scenario, numbered by replication first.

use super::error::ensure;
use super::estimate::Estimator;
use super::sample::{Row, Sample};
use super::shard::{Design, Shard};
use super::workers::Workers;
use super::{DEFAULT_REPLICATIONS, Experiment, ExperimentError};
use crate::error::{RunError, hint};
use crate::report::Observation;
use crate::simulation::Model;
use crate::simulation::Simulation;
use crate::simulation::observer::Observer;
use crate::simulation::setup::Setup;
use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

const MOST_REPLICATIONS: u64 = 100_000_000;
const MOST_BATCHES: u64 = 100_000;
const MOST_THREADS: usize = 4096;
/// Every figure of every run is kept, at eight bytes each.
const MOST_FIGURES: u64 = 500_000_000;
/// Jobs handed out at a time, and the most figures that their rows may hold.
const WAVE: (u64, u64) = (1 << 14, 1 << 24);
/// Steps between looks at whether to go on.
pub(super) const SLICE: u64 = 1 << 18;

/// Told how many runs are done and how many are planned; says whether to go on.
pub(crate) type Progress<'a> = &'a (dyn Fn(u64, u64) -> bool + Sync);

/// Runs a range of jobs here and gives their rows, up to the first that did not finish.
pub(crate) type RunJobs<'a> = &'a dyn Fn(Range<u64>) -> Vec<Result<Row, ExperimentError>>;

/// Shares a range of jobs among machines.
pub(crate) trait Spread {
    fn spread(&self, jobs: Range<u64>, run: RunJobs<'_>) -> Vec<Result<Row, ExperimentError>>;
}

pub(crate) struct Hooks<'a> {
    pub progress: Progress<'a>,
    pub observe: Option<&'a mut dyn FnMut(Observation<'_>)>,
    pub cluster: Option<&'a dyn Spread>,
}

impl<'a> Hooks<'a> {
    pub fn new(progress: Progress<'a>) -> Self {
        Self { progress, observe: None, cluster: None }
    }
}

struct Runner<'a, 'h, M: Model> {
    setups: &'a [Setup<M>],
    workers: &'a Workers,
    hooks: Hooks<'h>,
    samples: Vec<Sample>,
    wave: u64,
    first_job: u64,
    done: AtomicU64,
}

pub(super) fn failure<M: Model>(
    setup: &Setup<M>,
    scenario: usize,
    replication: u64,
    error: RunError,
) -> ExperimentError {
    ExperimentError::Failed { scenario, replication, rerun: setup.flags(replication), error: Box::new(error) }
}

/// The row of a finished run, or `None` if it was given up.
fn replicate<M: Model>(
    setup: &Setup<M>,
    (scenario, replication): (usize, u64),
    mut run: impl FnMut(&mut Simulation<M>) -> Result<bool, RunError>,
) -> Option<Result<Row, ExperimentError>> {
    let row = setup.build_replication(replication).map_err(ExperimentError::from).and_then(|mut simulation| {
        let row = run(&mut simulation).and_then(|finished| finished.then(|| Row::of(&simulation)).transpose());
        row.map_err(|error| failure(setup, scenario, replication, error))
    });
    row.transpose()
}

impl<M: Model> Runner<'_, '_, M> {
    /// Adds replications, and says whether all were finished.
    fn add(&mut self, replications: Range<u64>) -> Result<bool, ExperimentError> {
        let (scenarios, group) = (self.setups.len() as u64, 1 + u64::from(self.setups[0].antithetic));
        self.samples.iter_mut().for_each(|sample| sample.reserve((replications.end - replications.start) as usize));
        let wave = self.wave.next_multiple_of(scenarios * group);
        for start in (replications.start * scenarios..replications.end * scenarios).step_by(wave as usize) {
            let jobs = start..(start + wave).min(replications.end * scenarios);
            self.done.store(start - self.first_job, Relaxed);
            let rows = self
                .run(jobs.clone(), replications.end * scenarios - self.first_job)
                .into_iter()
                .collect::<Result<Vec<Row>, _>>()?;
            let (is_whole, usable) =
                (rows.len() as u64 == jobs.end - jobs.start, rows.len() - rows.len() % (scenarios * group) as usize);
            for (job, row) in rows.into_iter().take(usable).enumerate() {
                self.samples[job % self.setups.len()].push(row);
            }
            if !is_whole {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn run(&mut self, jobs: Range<u64>, planned: u64) -> Vec<Result<Row, ExperimentError>> {
        let (setups, progress, done) = (self.setups, self.hooks.progress, &self.done);
        let place = |job: u64| ((job % setups.len() as u64) as usize, job / setups.len() as u64);
        if let Some(see) = &mut self.hooks.observe {
            let mut rows = Vec::new();
            for job in jobs {
                let row = replicate(&setups[place(job).0], place(job), |simulation| {
                    let (mut observer, finished) =
                        (Observer::attach(simulation, place(job).0), done.fetch_add(1, Relaxed));
                    while simulation.stopped().is_none()
                        && (simulation.events() % 4096 > 0 || progress(finished, planned))
                    {
                        simulation.proceed(1)?;
                        observer.look(simulation, *see);
                    }
                    Ok(simulation.stopped().is_some())
                });
                let goes_on = matches!(row, Some(Ok(_)));
                rows.extend(row);
                if !goes_on {
                    break;
                }
            }
            return rows;
        }
        let here = |jobs: Range<u64>| {
            let (before, first) = (done.load(Relaxed), jobs.start);
            self.workers.run(jobs, |job, is_wanted| {
                replicate(&setups[place(job).0], place(job), |simulation| {
                    while is_wanted() && progress(before + job - first, planned) && simulation.proceed(SLICE)? {}
                    Ok(simulation.stopped().is_some())
                })
            })
        };
        self.hooks.cluster.map_or_else(|| here(jobs.clone()), |cluster| cluster.spread(jobs.clone(), &here))
    }
}

impl<M: Model> Experiment<M> {
    fn check_choices(&self, shard: Option<(u64, u64)>) -> Result<(), ExperimentError> {
        let Self { replications, threads, confidence, batches, cap, .. } = *self;
        ensure!(
            confidence > 0.0 && confidence < 1.0,
            "the confidence must be between 0 and 1, such as 0.95, not {confidence}"
        );
        ensure!(
            threads.is_none_or(|threads| (1..=MOST_THREADS).contains(&threads)),
            "the number of threads must be from 1 to {MOST_THREADS}"
        );
        for count in [replications.unwrap_or(1), cap] {
            ensure!(
                (1..=MOST_REPLICATIONS).contains(&count),
                "the number of replications must be from 1 to the limit of {MOST_REPLICATIONS}, not {count}"
            );
        }
        ensure!(
            !self.setup.antithetic || replications.unwrap_or(2).is_multiple_of(2),
            "antithetic pairs need an even number of replications"
        );
        ensure!(self.setup.restore.is_none(), "a checkpoint goes on as one run, not as an experiment");
        for (figure, target) in &self.precisions {
            ensure!(
                *target > 0.0 && target.is_finite(),
                "the precision of `{figure}` must be a positive share, such as 0.01, not {target}"
            );
        }
        if let Some(batches) = batches {
            ensure!(
                (2..=MOST_BATCHES).contains(&batches),
                "the number of batches must be from 2 to {MOST_BATCHES}, not {batches}"
            );
            let is_alone = replications.is_none_or(|count| count == 1)
                && self.precisions.is_empty()
                && !self.setup.antithetic
                && shard.is_none();
            ensure!(
                is_alone,
                "batches are cut from one run, so they do not go with replications, a precision, antithetic pairs or shards"
            );
        }
        if let Some((index, count)) = shard {
            ensure!(index < count, "there is no shard {index} of {count}: they are numbered from 0");
            ensure!(
                self.precisions.is_empty(),
                "a shard cannot tell when a precision is reached; give the number of replications"
            );
        }
        Ok(())
    }

    /// An empty sample for each scenario. Building each once refuses bad parameters before anything runs.
    fn empty_samples(
        &self,
        setups: &[Setup<M>],
        runs: u64,
        progress: Progress<'_>,
    ) -> Result<Vec<Sample>, ExperimentError> {
        let mut samples = Vec::new();
        for (scenario, setup) in setups.iter().enumerate() {
            setup.build_replication(if self.batches.is_some() { 0 } else { runs - 1 })?;
            let mut simulation = setup.build_replication(0)?;
            // A `value` may be undefined until the run is under way, as when it divides by a count.
            let names = Row::names(&simulation).or_else(|_| {
                while progress(0, 0) && simulation.proceed(SLICE)? {}
                Row::names(&simulation)
            });
            let sample = Sample::new(names.map_err(|error| failure(setup, scenario, 0, error))?);
            let columns = sample.by_name();
            for (figure, _) in &self.precisions {
                ensure!(
                    columns.contains_key(figure),
                    "there is no figure `{figure}`; {}",
                    hint(figure, columns.keys().map(String::as_str))
                );
            }
            let figures = (columns.len() as u64 + 4).saturating_mul(runs).saturating_mul(setups.len() as u64);
            ensure!(
                figures <= MOST_FIGURES,
                "that would keep {figures} figures, and the limit is {MOST_FIGURES}; use fewer replications, scenarios or statistics"
            );
            samples.push(sample);
        }
        Ok(samples)
    }

    pub(crate) fn conduct(&self, shard: Option<(u64, u64)>, hooks: Hooks<'_>) -> Result<Shard, ExperimentError> {
        self.check_choices(shard)?;
        let (mut setups, workers) = (self.scenarios()?, Workers::new(self.threads)?);
        let replications = self.replications.unwrap_or(if self.precisions.is_empty() {
            DEFAULT_REPLICATIONS
        } else {
            DEFAULT_REPLICATIONS.min(self.cap.next_multiple_of(2))
        });
        let mut samples = self.empty_samples(&setups, self.batches.unwrap_or(replications), hooks.progress)?;
        let mut warnings = Vec::new();
        if self.auto_warmup {
            let pilots = if self.batches.is_some() { 1 } else { replications.min(super::warmup::PILOTS) };
            let time = super::warmup::choose(&setups, 0..pilots, &workers, hooks.progress, &mut warnings);
            setups.iter_mut().for_each(|setup| setup.plan.warmup = time);
        }
        let mut design = Design::of(self, &setups, replications, warnings);
        let (index, count) = shard.unwrap_or((0, 1));
        if let Some(batches) = self.batches {
            ensure!(hooks.observe.is_none(), "observations are of runs, not batches; ask for them without batches");
            let is_whole = super::batches::cut_each(&setups, batches, &mut samples, &workers, hooks.progress)?;
            return Ok(Shard::new(design, (0, 1), !is_whole, samples));
        }
        let range = design.range_of(index, count);
        let widest = samples.iter().map(|sample| sample.columns().count() as u64).max().unwrap_or(0);
        let (wave, first_job) = (WAVE.0.min(WAVE.1 / (widest + 1)).max(64), range.start * setups.len() as u64);
        let mut runner =
            Runner { setups: &setups, workers: &workers, hooks, samples, wave, first_job, done: AtomicU64::new(0) };
        let mut is_whole = runner.add(range)?;
        let cap = self.cap.min(MOST_FIGURES / (widest + 4) / setups.len() as u64);
        while is_whole && let Some(wanted) = self.more_for_precision(&runner.samples, cap, &mut design.warnings) {
            is_whole = runner.add(runner.samples[0].len() as u64..wanted)?;
        }
        Ok(Shard::new(design, (index, count), !is_whole, runner.samples))
    }

    /// How many replications to have next, judged from those so far and so alike on any number of threads.
    fn more_for_precision(&self, samples: &[Sample], cap: u64, warnings: &mut Vec<String>) -> Option<u64> {
        let mut estimator = Estimator::new(self.confidence, self.setup.antithetic);
        let (mut shortfall, mut worst) = (1.0, None);
        for (columns, (figure, target)) in samples
            .iter()
            .map(Sample::by_name)
            .flat_map(|columns| self.precisions.iter().map(move |wanted| (columns.get(&wanted.0).copied(), wanted)))
        {
            let estimate = estimator.estimate(columns?);
            let ratio =
                if estimate.n < 2 { f64::INFINITY } else { estimate.half_width / (target * estimate.mean.abs()) };
            if ratio > shortfall {
                (shortfall, worst) = (ratio, Some((figure, target)));
            }
        }
        let ((figure, target), have) = (worst?, samples[0].len() as u64);
        let cap = cap - cap % (1 + u64::from(self.setup.antithetic));
        if have >= cap {
            warnings.push(format!(
                "the cap of {cap} replications was reached before `{figure}` had a precision of {target}"
            ));
            return None;
        }
        let growth = (shortfall * shortfall * 1.05).clamp(1.1, 4.0);
        Some(((have as f64 * growth).ceil() as u64).next_multiple_of(2).min(cap))
    }
}
