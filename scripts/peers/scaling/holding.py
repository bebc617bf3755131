"""The scenarios in which more pods would not help, so that the fleet must keep its size.

Each ends by removing the obstacle, after which the same fleet must grow under the same load. That shows that it was
the obstacle that held the fleet, and not an autoscaler that never worked.
"""

import threading
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

from cluster.processes import happens

from scaling.loads import STEP_SECONDS, Step, send_groups, send_stream
from scaling.provider import Fault
from scaling.rollouts import Tally, new_rollouts
from scaling.trial import Trial

# Two pods could make 1,280 calls a minute.
REQUESTS_PER_MINUTE = 600
# This is twice the time in which a healthy fleet must grow, and three of the provider's default timeouts.
HOLD_SECONDS = 6 * STEP_SECONDS
MAX_RECOVERY_SECONDS = 6 * STEP_SECONDS
WARM_UP_GRADES = 16


def shared_quota(trial: Trial) -> None:
    with _training(trial) as steps:
        start = time.monotonic()
        _expect_no_growth(trial)
        rate = sum(trial.calls_by_pod(start, start + HOLD_SECONDS)) * 60 / HOLD_SECONDS
        trial.timeline.expect(
            0.8 < rate / REQUESTS_PER_MINUTE < 1.05, f"the quota of {REQUESTS_PER_MINUTE} is the limit: {rate:.0f}"
        )
        trial.timeline.expect(trial.fleet.metric("min", "venire_redis_up") == 1, "every pod uses Redis")
        trial.fleet.configure(requests_per_minute=None)
        _expect_growth_after(trial, "the quota is lifted by a rolling update")
    total = sum((step.tally for step in steps), Tally())
    trial.timeline.expect(total == Tally(right=total.right), f"every grade is right: {total}")


def faulty_provider(trial: Trial, fault: Fault) -> None:
    warm_up = send_groups(trial.client, new_rollouts(WARM_UP_GRADES))
    trial.timeline.expect(warm_up == Tally(right=WARM_UP_GRADES), "the provider works at first")
    trial.provider.begin(fault)
    trial.timeline.note(f"the provider {fault.value}")
    with _training(trial) as steps:
        try:
            _expect_no_growth(trial)
            trial.timeline.expect(len(trial.provider.calls) == WARM_UP_GRADES, "the provider has answered nothing")
        finally:
            trial.provider.recover()
        _expect_growth_after(trial, "the provider recovers")
    total = sum((step.tally for step in steps), Tally())
    trial.timeline.expect(total.wrong == total.lost == 0, f"every grade is right or has no score: {total}")


@contextmanager
def _training(trial: Trial) -> Iterator[list[Step]]:
    """Sends steps in the background. The list is filled when the block ends."""
    steps: list[Step] = []
    stopped = threading.Event()
    with ThreadPoolExecutor(1) as pool:
        sending = pool.submit(steps.extend, trial.steps(send_stream, stopped))
        try:
            yield steps
        finally:
            stopped.set()
    sending.result()


def _expect_no_growth(trial: Trial) -> None:
    start = time.monotonic()
    time.sleep(HOLD_SECONDS)
    samples = trial.timeline.between(start, time.monotonic())
    pods = max(sample.wanted_pods for sample in samples)
    signals = [sample.signal for sample in samples if sample.signal is not None]
    trial.timeline.expect(len(signals) == len(samples), "the query always has a value")
    trial.timeline.expect(
        pods == trial.fleet.min_pods,
        f"the fleet does not grow in {HOLD_SECONDS} s: {pods} pods, for a query of at most "
        f"{max(signals, default=0):.2f} and a backlog of up to {max(sample.backlog for sample in samples):.0f}",
    )


def _expect_growth_after(trial: Trial, event: str) -> None:
    trial.timeline.note(event)
    start = time.monotonic()
    grew = happens(trial.has_grown, MAX_RECOVERY_SECONDS)
    trial.timeline.expect(grew, f"the fleet then grows: waited {time.monotonic() - start:.0f} s")
