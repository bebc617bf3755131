"""Records what happens to a fleet, and which of a scenario's expectations fail."""

import time
from dataclasses import dataclass
from pathlib import Path

from scaling.fleet import Fleet

HEADING = " time  wanted  ready   query  backlog"


@dataclass(frozen=True)
class Sample:
    time: float
    wanted_pods: int
    ready_pods: int
    signal: float | None
    backlog: float


class Timeline:
    """It keeps every sample, and writes a row for each event and each change in the number of pods."""

    def __init__(self, fleet: Fleet, log: Path) -> None:
        self.failures: list[str] = []
        self._samples: list[Sample] = []
        self._fleet = fleet
        self._log = log
        self._start = time.monotonic()
        self.write(HEADING)

    def sample(self) -> None:
        now = self._observe()
        before = self._samples[-1] if self._samples else None
        self._samples.append(now)
        if not before or (now.wanted_pods, now.ready_pods) != (before.wanted_pods, before.ready_pods):
            self._write_row(now, "")

    def between(self, start: float, end: float) -> list[Sample]:
        return [sample for sample in self._samples if start <= sample.time <= end]

    def note(self, event: str) -> None:
        self._write_row(self._observe(), event)

    def expect(self, holds: bool, expectation: str) -> bool:
        """A scenario goes on after a failure, so that one long run shows all that is wrong."""
        self.write(f"{'ok    ' if holds else 'FAILED'} {expectation}")
        if not holds:
            self.failures.append(expectation)
        return holds

    def write(self, line: str) -> None:
        with self._log.open("a") as log:
            print(line, file=log)

    def _observe(self) -> Sample:
        fleet = self._fleet
        backlog = fleet.metric("sum", "venire_backlog")
        return Sample(time.monotonic(), fleet.wanted_pods(), fleet.ready_pods(), fleet.signal(), backlog)

    def _write_row(self, sample: Sample, event: str) -> None:
        minutes, seconds = divmod(round(sample.time - self._start), 60)
        signal = "none" if sample.signal is None else f"{sample.signal:.2f}"
        row = f"{minutes:2}:{seconds:02}{sample.wanted_pods:8}{sample.ready_pods:7}{signal:>8}{sample.backlog:9.0f}"
        self.write(f"{row}  {event}".rstrip())
