"""The scenarios in which the fleet must grow."""

import itertools
import statistics
import threading
import time

from cluster.processes import happens

from scaling.loads import TWO_POD_STEP_SECONDS, Sender, Step, light_load, send_batch
from scaling.rollouts import Tally, new_rollouts
from scaling.trial import Trial

STEPS = 7
MAX_STEPS_TO_GROW = 3
MAX_SHRINK_SECONDS = 30 * 60
MAX_FALLBACK_SECONDS = 20 * 60
# Two pods would need nearly five minutes.
BATCH_GRADES = 6000


def training_run(trial: Trial, send: Sender) -> None:
    """The fleet grows under a step every minute, stays up between steps, and shrinks after the last one."""
    steps = list(itertools.islice(trial.steps(send, threading.Event()), STEPS))
    _expect_growth(trial, steps)
    tallies = [step.tally for step in steps]
    if trial.has_grown():
        with light_load(trial.client, send) as light_tallies:
            _expect_shrinking(trial)
        _expect_clean_drains(trial)
        tallies += light_tallies
    trial.expect_all_graded(sum(tallies, Tally()))


def batch(trial: Trial) -> None:
    start = time.monotonic()
    total = send_batch(trial.client, new_rollouts(BATCH_GRADES))
    end = time.monotonic()
    shares = trial.calls_by_pod(start, end)
    trial.timeline.note(f"the batch took {end - start:.0f} s; calls by pod: {shares}")
    trial.timeline.expect(trial.has_grown(), "the fleet grows")
    trial.timeline.expect(len(shares) > trial.fleet.min_pods, "the new pods take a part of the batch")
    trial.expect_all_graded(total)


def lost_metric(trial: Trial) -> None:
    """Prometheus stops scraping an idle fleet, so only the fallback can make it grow."""
    fleet, timeline = trial.fleet, trial.timeline
    fallback = fleet.scaling.get("fallback", {}).get("replicas", 0)
    if not timeline.expect(fallback > fleet.min_pods, "the ScaledObject has a fallback above its minimum"):
        return
    fleet.stop_scraping()
    timeline.note("the PodMonitor is deleted")
    if not timeline.expect(happens(lambda: fleet.signal() is None, MAX_FALLBACK_SECONDS), "the query loses its value"):
        return
    timeline.note("the query has no value")
    expected = min(fallback, fleet.scaling["maxReplicaCount"])
    fell_back = happens(lambda: fleet.ready_pods() == expected, MAX_FALLBACK_SECONDS)
    timeline.expect(fell_back, f"the fleet falls back to {expected} pods")


def _expect_growth(trial: Trial, steps: list[Step]) -> None:
    timeline, first = trial.timeline, steps[0]
    timeline.expect(first.seconds > 30, f"the first step takes over 30 s: {first.seconds:.1f} s")
    early = timeline.between(first.start, steps[MAX_STEPS_TO_GROW - 1].end)
    pods = max(sample.wanted_pods for sample in early)
    timeline.expect(pods > trial.fleet.min_pods, f"the fleet grows within {MAX_STEPS_TO_GROW} steps: {pods} pods")
    # A first step that used its two pods badly must not make the gain look larger than it is.
    before = min(first.seconds, TWO_POD_STEP_SECONDS)
    after = statistics.mean(step.seconds for step in steps[-3:])
    timeline.expect(
        after <= before * 2 / 3,
        f"a step's time falls by a third: from {before:.1f} s to a mean of {after:.1f} s in the last three",
    )
    sizes = [sample.wanted_pods for sample in timeline.between(first.start, steps[-1].end)]
    timeline.expect(sizes == sorted(sizes), "no pod is removed between steps")


def _expect_shrinking(trial: Trial) -> None:
    fleet, start = trial.fleet, time.monotonic()
    surplus = fleet.wanted_pods() - fleet.min_pods
    shrank = happens(lambda: len(fleet.drains()) >= surplus and not trial.has_grown(), MAX_SHRINK_SECONDS)
    minutes = (time.monotonic() - start) / 60
    trial.timeline.expect(shrank, f"the fleet shrinks to {fleet.min_pods} pods: {minutes:.1f} min after the last step")


def _expect_clean_drains(trial: Trial) -> None:
    drains = trial.fleet.drains()
    in_progress = [
        sum(call.pod == pod and call.start < drain.signalled_at < call.end for call in trial.provider.calls)
        for pod, drain in drains.items()
    ]
    trial.timeline.expect(any(in_progress), f"pods are stopped with work in them: {in_progress} calls")
    seconds = [round(drain.seconds, 1) for drain in drains.values()]
    killed = any(drain.was_killed for drain in drains.values())
    trial.timeline.expect(not killed, f"each ends within its grace period: {seconds} s")
