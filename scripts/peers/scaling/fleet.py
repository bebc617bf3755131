"""The shipped example overlay, which adds monitoring to the KEDA overlay, in a namespace of its own."""

import math
import secrets
import shutil
from collections.abc import Mapping

from cluster.aggregated_api import MetricError
from cluster.api import Resource
from cluster.keda import trigger_value
from cluster.kustomize import editing, render, the
from cluster.node.pod import Drain
from cluster.processes import wait_for
from cluster.prometheus import query
from cluster.whole_cluster import Cluster
from servers import ROOT

from scaling.provider import POD_HEADER

SLOTS_PER_POD = 16
MAX_PODS = 6


class Fleet:
    """It changes the judges, the namespace, Prometheus's address and the most pods. All else is as shipped."""

    def __init__(self, cluster: Cluster, namespace: str, provider_url: str) -> None:
        self.namespace = namespace
        self.url = f"dns://{cluster.dns_address}/venire-headless.{namespace}.svc.cluster.local:8080"
        self.key = secrets.token_hex()
        self._cluster = cluster
        self._api = cluster.api
        self._provider_url = provider_url
        self._manifests = shutil.copytree(ROOT / "k8s", cluster.folder / "manifests" / namespace)
        self._scaled_object = the("ScaledObject", self._render())
        self.scaling: Resource = self._scaled_object["spec"]
        self.min_pods: int = self.scaling["minReplicaCount"]

    def install(self, variables: Mapping[str, str], requests_per_minute: int | None = None) -> None:
        """Returns once the fleet is at its minimum size and the autoscaler's query has a value."""
        self._api.create_restricted_namespace(self.namespace)
        secret = {"metadata": {"name": "venire"}, "stringData": {"VENIRE_API_KEYS": self.key, **variables}}
        self._api.create("secrets", self.namespace, secret)
        self.configure(requests_per_minute)
        wait_for(f"the pods of {self.namespace}", lambda: self.ready_pods() >= self.min_pods)
        wait_for(f"the metrics of {self.namespace}", lambda: self.metric("count", "venire_backlog") >= self.min_pods)
        wait_for(f"the query of {self.namespace}", lambda: self.signal() is not None)

    def configure(self, requests_per_minute: int | None) -> None:
        provider = {
            "api": "openai",
            "base-url": self._provider_url,
            "max-concurrency": SLOTS_PER_POD,
            "headers": {POD_HEADER: "${HOSTNAME}"},
        }
        quota = {"requests-per-minute": requests_per_minute} if requests_per_minute else {}
        with editing(self._manifests / "base/venire.yaml") as configuration:
            configuration["providers"] = {"fake": provider | quota}
            configuration["judges"] = {"slow": {"provider": "fake", "model": "slow"}}
            configuration["juries"] = {"solo": ["slow"]}
            configuration["policies"] = {"default": {"jury": "solo"}}
        self._api.apply(self._render())

    def stop_scraping(self) -> None:
        self._api.delete("podmonitors", self.namespace, "venire")

    def scale_to_zero(self) -> None:
        """Frees the machine for the other scenarios. An HPA leaves a Deployment of no replicas alone."""
        self._api.patch("deployments", self.namespace, "venire", {"spec": {"replicas": 0}})

    def wanted_pods(self) -> int:
        return int(self._deployment()["spec"]["replicas"])

    def ready_pods(self) -> int:
        return int(self._deployment()["status"].get("readyReplicas", 0))

    def drains(self) -> dict[str, Drain]:
        pods = self._cluster.kubelet.pods()
        return {pod.name: pod.drain for pod in pods if pod.namespace == self.namespace and pod.drain}

    def signal(self) -> float | None:
        """Returns the value of the ScaledObject's query, if it has one."""
        try:
            return trigger_value(_prometheus_trigger(self._scaled_object))
        except MetricError:
            return None

    def metric(self, aggregation: str, name: str) -> float:
        found = query(self._cluster.prometheus_url, f'{aggregation}({name}{{namespace="{self.namespace}"}})')
        return found[0][1] if found else math.nan

    def fired_alerts(self) -> list[str]:
        expression = f'count_over_time(ALERTS{{namespace="{self.namespace}", alertstate="firing"}}[2h])'
        return sorted({labels["alertname"] for labels, _ in query(self._cluster.prometheus_url, expression)})

    def _deployment(self) -> Resource:
        return self._api.get("deployments", self.namespace, "venire")

    def _render(self) -> list[Resource]:
        resources = render(self._manifests / "overlays/example", self.namespace)
        scaled_object = the("ScaledObject", resources)
        scaled_object["spec"]["maxReplicaCount"] = MAX_PODS
        _prometheus_trigger(scaled_object)["metadata"]["serverAddress"] = self._cluster.prometheus_url
        return resources


def _prometheus_trigger(scaled_object: Resource) -> Resource:
    triggers: list[Resource] = scaled_object["spec"]["triggers"]
    [trigger] = (each for each in triggers if each["type"] == "prometheus")
    return trigger
