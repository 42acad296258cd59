//! The models that are timed, here and against other simulators. Each reports one figure, `answer`, to check.

use des_runtime::prelude::*;

simulation! {
    /// M/M/1 at load 0.9. The mean queue is 8.1.
    pub model Mm1Events;

    variables { waiting: u32, busy: bool }
    streams { iat ~ Exponential::rate(0.9), service ~ Exponential::rate(1.0) }
    statistics { queue: time_weighted(waiting), server: utilization(busy), answer: value(queue.mean()) }

    event start { schedule arrival relative iat(); }
    event arrival {
        schedule arrival relative iat();
        if busy {
            waiting += 1;
        } else {
            busy = true;
            schedule departure relative service();
        }
    }
    event departure {
        if waiting == 0 {
            busy = false;
        } else {
            waiting -= 1;
            schedule departure relative service();
        }
    }
}

simulation! {
    /// The same, with a process for each customer.
    pub model Mm1Resource;

    streams { iat ~ Exponential::rate(0.9), service ~ Exponential::rate(1.0) }
    resources { server: resource(1) }
    statistics { answer: value(server.mean_queue()) }

    event start { activate source; }
    process source {
        loop {
            hold iat();
            activate customer;
        }
    }
    process customer {
        seize server;
        hold service();
        release server;
    }
}

simulation! {
    /// 100 agents, 100 calls in a mean talk time, and a mean patience of two. The answer is the share that hang up.
    pub model CallCentre;

    parameters { rate: f64 = 100.0, mean_patience: f64 = 2.0 }
    streams { iat ~ Exponential::rate(rate), talk ~ Exponential::rate(1.0), patience ~ Exponential::mean(mean_patience) }
    resources { agents: resource(100, quiet) }
    statistics { calls: counter, lost: counter, answer: value(lost.count() as f64 / calls.count() as f64) }

    event start { activate source; }
    process source {
        loop {
            hold iat();
            activate call;
        }
    }
    process call {
        calls.increment();
        if seize agents within patience() {
            hold talk();
            release agents;
        } else {
            lost.increment();
        }
    }
}

simulation! {
    /// Stations in series at load 0.5, each with a stream and a statistic. Each holds one job on average.
    pub model Network;

    parameters { size: usize = 1000 }
    variables { present: Vec<u32> = vec![0; size] }
    streams { iat ~ Exponential::rate(0.5), service[i in 0..size] ~ Exponential::rate(1.0) }
    statistics {
        length[i in 0..size]: time_weighted(present[i]),
        answer: value((0..size).map(|i| length[i].mean()).sum::<f64>() / size as f64),
    }

    routine join(station: usize) {
        present[station] += 1;
        if present[station] == 1 {
            schedule finish(station) relative service(station);
        }
    }
    event start { schedule arrival relative iat(); }
    event arrival {
        schedule arrival relative iat();
        join(0);
    }
    event finish(station: usize) {
        present[station] -= 1;
        if present[station] > 0 {
            schedule finish(station) relative service(station);
        }
        if station + 1 < size {
            join(station + 1);
        }
    }
}

simulation! {
    /// Timers that set themselves again. Each rings once a unit of time on average.
    pub model Hold;

    parameters { size: usize = 1000 }
    streams { delay ~ Exponential::rate(1.0) }
    statistics { rings: counter, answer: value(rings.rate() / size as f64) }

    event start {
        for _ in 0..size {
            schedule ring relative delay();
        }
    }
    event ring {
        rings.increment();
        schedule ring relative delay();
    }
}
