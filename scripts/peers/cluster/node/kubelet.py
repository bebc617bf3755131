"""Stands in for the scheduler and the kubelet: each Pod object gets a process, on a loopback address of its own."""

import random
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from cluster.api import Api, NotFoundError
from cluster.node.pod import Pod
from cluster.processes import repeating


class Kubelet:
    def __init__(self, api: Api, folder: Path) -> None:
        self._api = api
        self._folder = folder
        self._pods: dict[str, Pod] = {}
        # The network is chosen at random, so that two runs can share a machine.
        network = f"127.{random.randrange(1, 255)}.{random.randrange(1, 255)}"
        self._addresses = (f"{network}.{host}" for host in range(1, 255))

    @contextmanager
    def running(self) -> Iterator[None]:
        try:
            with repeating(self._sync, seconds=1):
                yield
        finally:
            for pod in self.pods():
                pod.kill()

    def pods(self) -> list[Pod]:
        """Returns every pod that has been started, including those that have ended."""
        return list(self._pods.values())

    def _sync(self) -> None:
        for resource in self._api.find("pods"):
            metadata = resource["metadata"]
            if metadata["uid"] not in self._pods and self._bind(metadata["namespace"], metadata["name"]):
                self._pods[metadata["uid"]] = Pod(self._api, resource, next(self._addresses), self._folder)
            if "deletionTimestamp" in metadata and metadata["uid"] in self._pods:
                self._pods[metadata["uid"]].delete()

    def _bind(self, namespace: str, name: str) -> bool:
        """Says whether the pod is still there. Until it is bound to a node, it is deleted without a grace period."""
        binding = {"metadata": {"name": name}, "target": {"kind": "Node", "name": "loopback"}}
        try:
            self._api.create("pods", namespace, binding, f"{name}/binding")
        except NotFoundError:
            return False
        return True
