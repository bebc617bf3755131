"""The life of one pod: a real Venire process, from its start to the end of its grace period."""

import subprocess
import threading
import time
from dataclasses import dataclass
from pathlib import Path

from cluster.api import Api, Resource, timestamp
from cluster.node.container import command_for
from cluster.node.probe import Probe
from cluster.processes import recording_errors

TICK_SECONDS = 0.5


@dataclass(frozen=True)
class Drain:
    """How a deleted pod ended. `signalled_at` is the time of its SIGTERM, on the monotonic clock."""

    signalled_at: float
    seconds: float
    was_killed: bool


class Pod:
    """A kubelet would restart a container that exits or fails its probes. Here that fails the run."""

    def __init__(self, api: Api, resource: Resource, address: str, folder: Path) -> None:
        self.namespace: str = resource["metadata"]["namespace"]
        self.name: str = resource["metadata"]["name"]
        self.container: Resource = resource["spec"]["containers"][0]
        self.drain: Drain | None = None
        self._api = api
        self._address = address
        self._grace_seconds = resource["spec"]["terminationGracePeriodSeconds"]
        self._start_time = timestamp()
        self._deleted = threading.Event()
        self._killed = threading.Event()
        root = folder / self.namespace / self.name
        command = command_for(api, resource, address, root)
        with root.with_suffix(".log").open("wb") as log:
            self.process = subprocess.Popen(
                command.arguments, env=command.environment, cwd=root, stdout=log, stderr=log, start_new_session=True
            )
        self._thread = threading.Thread(target=self._run, daemon=True)
        self._thread.start()

    def delete(self) -> None:
        self._deleted.set()

    def kill(self) -> None:
        """Ends the process at once, because the cluster is going away."""
        self._killed.set()
        self._deleted.set()
        self.process.kill()
        self.process.wait()
        self._thread.join()

    def _run(self) -> None:
        with recording_errors():
            self._probe_until_deleted()
            if not self._killed.is_set():
                self._terminate()

    def _probe_until_deleted(self) -> None:
        startup, readiness, liveness = (
            Probe(self.container, f"{kind}Probe", self._address) for kind in ("startup", "readiness", "liveness")
        )
        ready = False
        self._report(ready)
        while not self._deleted.wait(TICK_SECONDS):
            if self.process.poll() is not None or startup.has_failed or liveness.has_failed:
                raise RuntimeError(f"{self.namespace}/{self.name} has exited or failed its probes; see its log")
            for probe in (readiness, liveness) if startup.has_passed else (startup,):
                probe.run_if_due()
            if readiness.has_failed if ready else readiness.has_passed:
                ready = not ready
                self._report(ready)

    def _terminate(self) -> None:
        pre_stop_seconds = self.container["lifecycle"]["preStop"]["sleep"]["seconds"]
        self._killed.wait(pre_stop_seconds)
        signalled_at = time.monotonic()
        self.process.terminate()
        was_killed = False
        try:
            self.process.wait(self._grace_seconds - pre_stop_seconds)
        except subprocess.TimeoutExpired:
            was_killed = True
            self.process.kill()
            self.process.wait()
        self.drain = Drain(signalled_at, time.monotonic() - signalled_at, was_killed)
        self._api.delete("pods", self.namespace, self.name)

    def _report(self, ready: bool) -> None:
        status = {
            "phase": "Running",
            "startTime": self._start_time,
            "podIP": self._address,
            "podIPs": [{"ip": self._address}],
            "conditions": [{"type": "Ready", "status": str(ready), "lastTransitionTime": timestamp()}],
        }
        self._api.patch("pods", self.namespace, f"{self.name}/status", {"status": status})
