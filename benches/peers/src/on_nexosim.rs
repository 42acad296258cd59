//! An event model as one actor of NeXosim, on one thread.

use crate::event_models::{Event, EventModel};
use crate::on_simrs::duration;
use nexosim::model::{Context, Model, schedulable};
use nexosim::simulation::{Mailbox, SimInit};
use nexosim::time::MonotonicTime;
use serde::{Deserialize, Serialize};
use std::sync::{Arc, Mutex};

/// Takes the time and the event, which is `None` at the start.
type Handler = Box<dyn FnMut(f64, Option<Event>, &Context<Whole>) + Send>;

#[derive(Serialize, Deserialize)]
struct Whole {
    #[serde(skip)]
    handler: Option<Handler>,
}

#[Model]
impl Whole {
    #[nexosim(init)]
    async fn init(&mut self, context: &Context<Self>) {
        self.handler.as_mut().unwrap()(0.0, None, context);
    }

    #[nexosim(schedulable)]
    fn fire(&mut self, event: Event, context: &Context<Self>) {
        let now = context.time().duration_since(MonotonicTime::EPOCH).as_secs_f64();
        self.handler.as_mut().unwrap()(now, Some(event), context);
    }

    fn schedule(context: &Context<Self>, delay: f64, event: Event) {
        context.schedule_event(duration(delay), schedulable!(Self::fire), event).unwrap();
    }
}

pub fn run(model: impl EventModel, end: f64) -> f64 {
    let model = Arc::new(Mutex::new(model));
    let shared = Arc::clone(&model);
    let handler: Handler = Box::new(move |now, event, context| {
        let (mut model, schedule) = (shared.lock().unwrap(), |delay, event| Whole::schedule(context, delay, event));
        match event {
            Some(event) => model.handle(now, event, schedule),
            None => model.start(schedule),
        }
    });
    let bench = SimInit::with_num_threads(1).add_model(Whole { handler: Some(handler) }, Mailbox::new(), "whole");
    bench.init(MonotonicTime::EPOCH).unwrap().step_until(duration(end)).unwrap();
    model.lock().unwrap().answer(end)
}
