"""Puts the control plane, Prometheus and the stand-ins together."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from cluster.api import Api
from cluster.control_plane import control_plane
from cluster.dns import cluster_dns
from cluster.keda import Keda
from cluster.node.kubelet import Kubelet
from cluster.node.metrics_server import MetricsServer
from cluster.prometheus import prometheus


@dataclass(frozen=True)
class Cluster:
    api: Api
    kubelet: Kubelet
    prometheus_url: str
    dns_address: str
    folder: Path


@contextmanager
def whole_cluster(folder: Path) -> Iterator[Cluster]:
    with control_plane(folder) as api:
        kubelet = Kubelet(api, folder / "pods")
        with (
            prometheus(api, folder) as prometheus_url,
            kubelet.running(),
            MetricsServer(api, kubelet).running(folder),
            Keda(api).running(folder),
            cluster_dns(api) as dns_address,
        ):
            yield Cluster(api, kubelet, prometheus_url, dns_address, folder)
