"""`on_simpy.py WORKLOAD SIZE END` runs one workload, and prints its seconds and its answer."""

import random
import sys
import time
from collections.abc import Callable, Generator
from typing import Any

import simpy

Process = Generator[simpy.Event, Any, None]


class Level:
    """A count, and its integral over time."""

    def __init__(self, env: simpy.Environment) -> None:
        self.env, self.count, self.since, self.area = env, 0, 0.0, 0.0

    def change(self, by: int) -> None:
        self.area += self.count * (self.env.now - self.since)
        self.count, self.since = self.count + by, self.env.now

    def mean(self) -> float:
        self.change(0)
        return self.area / self.env.now


def run_source(env: simpy.Environment, rate: float, end: float, arrive: Callable[[], object]) -> None:
    def source() -> Process:
        while True:
            yield env.timeout(random.expovariate(rate))
            arrive()

    env.process(source())
    env.run(end)


def mm1_processes(env: simpy.Environment, _size: int, end: float) -> float:
    server, waiting = simpy.Resource(env), Level(env)

    def customer() -> Process:
        waiting.change(1)
        with server.request() as request:
            yield request
            waiting.change(-1)
            yield env.timeout(random.expovariate(1.0))

    run_source(env, 0.9, end, lambda: env.process(customer()))
    return waiting.mean()


def line(env: simpy.Environment, size: int, end: float, rate: float, counts_waiting: bool) -> float:
    stores, levels = [simpy.Store(env) for _ in range(size)], [Level(env) for _ in range(size)]

    def join(index: int) -> None:
        levels[index].change(1)
        stores[index].put(None)

    def station(index: int) -> Process:
        service = random.Random(index)
        while True:
            yield stores[index].get()
            if counts_waiting:
                levels[index].change(-1)
            yield env.timeout(service.expovariate(1.0))
            if not counts_waiting:
                levels[index].change(-1)
            if index + 1 < size:
                join(index + 1)

    for index in range(size):
        env.process(station(index))
    run_source(env, rate, end, lambda: join(0))
    return sum(level.mean() for level in levels) / size


def call_centre(env: simpy.Environment, _size: int, end: float) -> float:
    agents, calls, lost = simpy.Resource(env, 100), 0, 0

    def call() -> Process:
        nonlocal calls, lost
        calls += 1
        with agents.request() as request:
            if request.triggered or request in (yield request | env.timeout(random.expovariate(0.5))):
                yield env.timeout(random.expovariate(1.0))
            else:
                lost += 1

    run_source(env, 100.0, end, lambda: env.process(call()))
    return lost / calls


def hold(env: simpy.Environment, size: int, end: float) -> float:
    rings = 0

    def timer() -> Process:
        nonlocal rings
        while True:
            yield env.timeout(random.expovariate(1.0))
            rings += 1

    for _ in range(size):
        env.process(timer())
    env.run(end)
    return rings / end / size


WORKLOADS: dict[str, Callable[[simpy.Environment, int, float], float]] = {
    "mm1": lambda env, _size, end: line(env, 1, end, 0.9, counts_waiting=True),
    "mm1-processes": mm1_processes,
    "call-centre": call_centre,
    "network": lambda env, size, end: line(env, size, end, 0.5, counts_waiting=False),
    "hold": hold,
}

if __name__ == "__main__":
    random.seed(2**32)
    start = time.perf_counter()
    answer = WORKLOADS[sys.argv[1]](simpy.Environment(), int(sys.argv[2]), float(sys.argv[3]))
    print(time.perf_counter() - start, answer)
