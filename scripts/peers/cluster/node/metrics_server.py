"""Stands in for metrics-server: it answers metrics.k8s.io from the CPU time that the pods' processes have used."""

import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import psutil

from cluster.aggregated_api import aggregated_api
from cluster.api import Api, Resource, timestamp
from cluster.node.kubelet import Kubelet
from cluster.node.pod import Pod
from cluster.processes import repeating

RESOLUTION_SECONDS = 15


class MetricsServer:
    def __init__(self, api: Api, kubelet: Kubelet) -> None:
        self._api = api
        self._kubelet = kubelet
        self._readings: dict[Pod, tuple[float, float]] = {}
        self._metrics: dict[tuple[str, str], Resource] = {}

    @contextmanager
    def running(self, folder: Path) -> Iterator[None]:
        with (
            repeating(self._measure_all, RESOLUTION_SECONDS),
            aggregated_api(self._api, "metrics.k8s.io", "PodMetricsList", self._list, folder),
        ):
            yield

    def _list(self, namespace: str, _resource: str, selector: str) -> list[Resource]:
        keys = [(namespace, pod["metadata"]["name"]) for pod in self._api.find("pods", namespace, selector)]
        return [self._metrics[key] for key in keys if key in self._metrics]

    def _measure_all(self) -> None:
        for pod in self._kubelet.pods():
            if pod.process.returncode is None:
                with suppress(psutil.NoSuchProcess):
                    self._measure(pod)

    def _measure(self, pod: Pod) -> None:
        process = psutil.Process(pod.process.pid)
        now, cpu_seconds = time.monotonic(), process.cpu_times().user + process.cpu_times().system
        if pod in self._readings:
            then, cpu_seconds_then = self._readings[pod]
            cores = (cpu_seconds - cpu_seconds_then) / (now - then)
            usage = {"cpu": f"{round(cores * 1000)}m", "memory": str(process.memory_info().rss)}
            self._metrics[pod.namespace, pod.name] = {
                "metadata": {"namespace": pod.namespace, "name": pod.name},
                "timestamp": timestamp(),
                "window": f"{now - then:.3f}s",
                "containers": [{"name": pod.container["name"], "usage": usage}],
            }
        self._readings[pod] = now, cpu_seconds
