"""A container's HTTP probe, with the period, timeout and thresholds of its manifest."""

import time
from contextlib import closing
from http.client import HTTPConnection, HTTPException

from cluster.api import Resource


class Probe:
    def __init__(self, container: Resource, kind: str, address: str) -> None:
        self._spec = container[kind]
        self._address = address
        port = self._spec["httpGet"]["port"]
        self._port = next(each["containerPort"] for each in container["ports"] if port in each.values())
        self._due = time.monotonic() + self._spec.get("initialDelaySeconds", 0)
        self._successes = 0
        self._failures = 0

    @property
    def has_passed(self) -> bool:
        return bool(self._successes >= self._spec["successThreshold"])

    @property
    def has_failed(self) -> bool:
        return bool(self._failures >= self._spec["failureThreshold"])

    def run_if_due(self) -> None:
        if time.monotonic() >= self._due:
            self._due = time.monotonic() + self._spec["periodSeconds"]
            self._successes, self._failures = (self._successes + 1, 0) if self._succeeds() else (0, self._failures + 1)

    def _succeeds(self) -> bool:
        with closing(HTTPConnection(self._address, self._port, timeout=self._spec["timeoutSeconds"])) as connection:
            try:
                connection.request("GET", self._spec["httpGet"]["path"])
                return 200 <= connection.getresponse().status < 400
            except (OSError, HTTPException):
                return False
