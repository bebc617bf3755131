"""What every scenario has: a fleet, its provider, one long-lived client and a timeline."""

import threading
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass

import venire
from scaling.fleet import Fleet
from scaling.loads import Sender, Step, training_steps
from scaling.provider import Provider
from scaling.rollouts import Tally
from scaling.timeline import Timeline


@dataclass(frozen=True)
class Trial:
    fleet: Fleet
    provider: Provider
    client: venire.Client
    timeline: Timeline

    def steps(self, send: Sender, stopped: threading.Event) -> Iterator[Step]:
        for step in training_steps(self.client, send, stopped):
            shares = self.calls_by_pod(step.start, step.end)
            self.timeline.note(f"step {step.number} took {step.seconds:.1f} s; calls by pod: {shares}")
            yield step

    def has_grown(self) -> bool:
        return self.fleet.wanted_pods() > self.fleet.min_pods

    def calls_by_pod(self, start: float, end: float) -> list[int]:
        pods = Counter(call.pod for call in self.provider.calls if start <= call.start <= end)
        return sorted(pods.values(), reverse=True)

    def expect_all_graded(self, total: Tally) -> None:
        self.timeline.expect(total == Tally(right=total.right), f"every grade is right: {total}")
        calls = len(self.provider.calls)
        repeated = calls - len({call.rollout for call in self.provider.calls})
        self.timeline.expect(repeated == 0, f"no vote is paid for twice: {repeated} of {calls} calls were repeats")
