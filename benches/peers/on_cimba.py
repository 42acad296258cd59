"""`on_cimba.py WORKLOAD SIZE END` runs one workload, and prints its seconds, without compiling, and its answer."""

import sys
import time

import cimba as cb

TIMED_OUT = -5


class Mm1(cb.Model):
    queue: cb.Container
    answer: cb.Output[float]

    @cb.process
    def source(self) -> None:
        while True:
            cb.hold(cb.random.exponential(1 / 0.9))
            self.queue.put(1)

    @cb.process
    def server(self) -> None:
        while True:
            self.queue.get(1)
            cb.hold(cb.random.exponential(1.0))

    @cb.on_end
    def measure(self) -> None:
        self.answer = self.queue.mean_level()


class Customer(cb.Model):
    shop: cb.Ref["Shop"]

    @cb.process
    def visit(self) -> None:
        arrived = cb.now()
        self.shop.server.acquire()
        self.shop.waited += cb.now() - arrived
        cb.hold(cb.random.exponential(1.0))
        self.shop.server.release()
        cb.release(self)


class Shop(cb.Model):
    server: cb.Resource
    waited: float = 0.0
    answer: cb.Output[float]

    @cb.process
    def source(self) -> None:
        while True:
            cb.hold(cb.random.exponential(1 / 0.9))
            cb.spawn(Customer, shop=self)

    @cb.on_end
    def measure(self) -> None:
        self.answer = self.waited / cb.now()


class Call(cb.Model):
    centre: cb.Ref["CallCentre"]

    @cb.process
    def ring(self) -> None:
        if self.centre.agents.available() == 0:
            cb.this_process().timer_set(cb.random.exponential(2.0), TIMED_OUT)
        if self.centre.agents.acquire() == 0:
            cb.this_process().timers_clear()
            cb.hold(cb.random.exponential(1.0))
            self.centre.agents.release()
        else:
            self.centre.lost += 1
        cb.release(self)


class CallCentre(cb.Model):
    agents: cb.Resource = cb.Resource(capacity=100)
    calls: int = 0
    lost: int = 0
    answer: cb.Output[float]

    @cb.process
    def source(self) -> None:
        while True:
            cb.hold(cb.random.exponential(0.01))
            self.calls += 1
            cb.spawn(Call, centre=self)

    @cb.on_end
    def measure(self) -> None:
        self.answer = self.lost / self.calls


class Station(cb.Model):
    network: cb.Ref["Network"]
    following: cb.Param[int] = 0
    queue: cb.Container
    served_for: float = 0.0

    @cb.process
    def serve(self) -> None:
        while True:
            self.queue.get(1)
            service = cb.random.exponential(1.0)
            cb.hold(service)
            self.served_for += service
            if self.following < len(self.network.stations):
                self.network.stations[self.following].queue.put(1)


class Network(cb.Model):
    stations: list[Station]
    answer: cb.Output[float]

    def __init__(self, size: int) -> None:
        self.stations = [Station() for _ in range(size)]
        for index, station in enumerate(self.stations):
            station.network, station.following = self, index + 1

    @cb.process
    def source(self) -> None:
        while True:
            cb.hold(cb.random.exponential(2.0))
            self.stations[0].queue.put(1)

    @cb.on_end
    def measure(self) -> None:
        total = 0.0
        for index in range(len(self.stations)):
            total += self.stations[index].queue.mean_level() + self.stations[index].served_for / cb.now()
        self.answer = total / len(self.stations)


class Timer(cb.Model):
    hold: cb.Ref["Hold"]

    @cb.process
    def ring(self) -> None:
        while True:
            cb.hold(cb.random.exponential(1.0))
            self.hold.rings += 1


class Hold(cb.Model):
    size: cb.Param[int] = 0
    rings: int = 0
    answer: cb.Output[float]

    def __init__(self, size: int) -> None:
        self.size = size

    @cb.process
    def begin(self) -> None:
        for _ in range(self.size):
            cb.spawn(Timer, hold=self)

    @cb.on_end
    def measure(self) -> None:
        self.answer = self.rings / cb.now() / self.size


def main(workload: str, size: int, end: float) -> None:
    sized = {"network": Network, "hold": Hold}
    fixed = {"mm1": Mm1, "mm1-processes": Shop, "call-centre": CallCentre}
    model = sized[workload](size) if workload in sized else fixed[workload]()
    cb.Experiment(model, window=cb.Window(duration=1e-3 if workload == "hold" else 1.0)).run(workers=1)
    experiment = cb.Experiment(model, window=cb.Window(duration=end), seed=1)
    start = time.perf_counter()
    results = experiment.run(workers=1, on_failure="raise")
    print(time.perf_counter() - start, results[model].answer.values.mean())


if __name__ == "__main__":
    main(sys.argv[1], int(sys.argv[2]), float(sys.argv[3]))
