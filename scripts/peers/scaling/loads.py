"""The ways in which a trainer sends rollouts through the Python client."""

import asyncio
import itertools
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass

import venire
from scaling.rollouts import CONTRACT, Rollout, Tally, new_rollouts, tally

STEP_SECONDS = 60
STEP_GRADES = 768
# Two pods have 32 slots, and a judge takes 1.5 s on average.
TWO_POD_STEP_SECONDS = 36
GROUP_SIZE = 8
MAX_SEND_SECONDS = 1200

LIGHT_LOAD_GRADES = 12
# These calls outlast a pod's preStop sleep, so a pod that is removed still has some when it is told to stop.
LIGHT_LOAD_JUDGE_SECONDS = (15, 20)

Sender = Callable[[venire.Client, list[Rollout]], Tally]


def send_stream(client: venire.Client, rollouts: list[Rollout]) -> Tally:
    requests = [client.request(CONTRACT, rollout.text) for rollout in rollouts]
    with client.stream(requests, timeout=MAX_SEND_SECONDS) as grades:
        return tally(rollouts, ((grade.index, grade) for grade in grades))


def send_groups(client: venire.Client, rollouts: list[Rollout]) -> Tally:
    """Sends all the groups at once."""

    async def send(group: list[Rollout]) -> Tally:
        grades = await venire.AsyncClient(client).grade_group(CONTRACT, [rollout.text for rollout in group])
        return tally(group, enumerate(grades))

    async def send_all() -> list[Tally]:
        return await asyncio.gather(*(send(rollouts[i : i + GROUP_SIZE]) for i in range(0, len(rollouts), GROUP_SIZE)))

    return sum(asyncio.run(send_all()), Tally())


def send_batch(client: venire.Client, rollouts: list[Rollout]) -> Tally:
    batch = client.create_batch([client.request(CONTRACT, rollout.text) for rollout in rollouts])
    return tally(rollouts, ((grade.index, grade) for grade in client.batch_results(batch.id)))


@dataclass(frozen=True)
class Step:
    number: int
    start: float
    end: float
    tally: Tally

    @property
    def seconds(self) -> float:
        return self.end - self.start


def training_steps(client: venire.Client, send: Sender, stopped: threading.Event) -> Iterator[Step]:
    """Starts a step every minute, or as soon as the last one has ended if that took longer."""
    for number in itertools.count(1):
        start = time.monotonic()
        graded = send(client, new_rollouts(STEP_GRADES))
        yield Step(number, start, time.monotonic(), graded)
        if stopped.wait(start + STEP_SECONDS - time.monotonic()):
            return


@contextmanager
def light_load(client: venire.Client, send: Sender) -> Iterator[list[Tally]]:
    """Keeps fewer grades in progress than one pod has slots. The list is complete when the block ends."""
    tallies: list[Tally] = []
    stopped = threading.Event()

    def keep_sending() -> None:
        while not stopped.is_set():
            tallies.append(send(client, new_rollouts(1, LIGHT_LOAD_JUDGE_SECONDS)))

    with ThreadPoolExecutor(LIGHT_LOAD_GRADES) as pool:
        senders = [pool.submit(keep_sending) for _ in range(LIGHT_LOAD_GRADES)]
        try:
            yield tallies
        finally:
            stopped.set()
    for sender in senders:
        sender.result()
