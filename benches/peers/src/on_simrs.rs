//! An event model as a component of simrs.

use crate::event_models::{Event, EventModel};
use simrs::{Component, ComponentId, Executor, Scheduler, Simulation, State};
use std::cell::RefCell;
use std::rc::Rc;
use std::time::Duration;

/// Rounding to nanoseconds by hand is cheaper than `Duration::from_secs_f64`.
pub fn duration(seconds: f64) -> Duration {
    Duration::from_nanos((seconds * 1e9) as u64 + 1)
}

struct Whole<M>(Rc<RefCell<M>>);

impl<M: EventModel> Component for Whole<M> {
    type Event = Event;

    fn process_event(&self, id: ComponentId<Event>, event: &Event, scheduler: &mut Scheduler, _: &mut State) {
        let now = scheduler.time().as_secs_f64();
        self.0.borrow_mut().handle(now, *event, |delay, event| scheduler.schedule(duration(delay), id, event));
    }
}

pub fn run(model: impl EventModel, end: f64) -> f64 {
    let (mut simulation, model) = (Simulation::default(), Rc::new(RefCell::new(model)));
    let id = simulation.add_component(Whole(Rc::clone(&model)));
    model.borrow_mut().start(|delay, event| simulation.schedule(duration(delay), id, event));
    simulation.execute(Executor::timed(duration(end)));
    model.borrow().answer(end)
}
