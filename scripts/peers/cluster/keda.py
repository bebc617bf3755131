"""Stands in for KEDA 2.20: it makes each ScaledObject's HPA, and answers that HPA's requests for external metrics.

It follows KEDA's controllers/keda/hpa.go, pkg/scalers/prometheus_scaler.go and pkg/fallback/fallback.go. It does not
scale to zero.
"""

import math
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from cluster.aggregated_api import MetricError, aggregated_api
from cluster.api import Api, Resource, require_only, timestamp
from cluster.processes import repeating
from cluster.prometheus import query

NAME_LABEL = "scaledobject.keda.sh/name"


class Keda:
    def __init__(self, api: Api) -> None:
        self._api = api
        self._generations: dict[str, int] = {}
        self._failures: Counter[tuple[str, str]] = Counter()

    @contextmanager
    def running(self, folder: Path) -> Iterator[None]:
        with (
            aggregated_api(self._api, "external.metrics.k8s.io", "ExternalMetricValueList", self._list, folder),
            repeating(self._reconcile, seconds=3),
        ):
            yield

    def _reconcile(self) -> None:
        for scaled_object in self._api.find("scaledobjects"):
            metadata = scaled_object["metadata"]
            if self._generations.get(metadata["uid"]) != metadata["generation"]:
                self._api.apply([_autoscaler_for(scaled_object)])
                self._generations[metadata["uid"]] = metadata["generation"]

    def _list(self, namespace: str, metric: str, selector: str) -> list[Resource]:
        scaled_object = self._api.get("scaledobjects", namespace, selector.removeprefix(f"{NAME_LABEL}="))
        spec, key = scaled_object["spec"], (scaled_object["metadata"]["uid"], metric)
        trigger = next(each for index, each in enumerate(spec["triggers"]) if _metric_name(index, each) == metric)
        try:
            value = trigger_value(trigger)
            self._failures[key] = 0
        except MetricError:
            self._failures[key] += 1
            if "fallback" not in spec or self._failures[key] <= spec["fallback"]["failureThreshold"]:
                raise
            value = self._fallback_replicas(namespace, spec) * float(trigger["metadata"]["threshold"])
        return [{"metricName": metric, "timestamp": timestamp(), "value": _quantity(value)}]

    def _fallback_replicas(self, namespace: str, spec: Resource) -> int:
        given: int = spec["fallback"]["replicas"]
        current: int = self._api.get("deployments", namespace, spec["scaleTargetRef"]["name"])["spec"]["replicas"]
        return {
            "static": given,
            "currentReplicas": current,
            "currentReplicasIfHigher": max(current, given),
            "currentReplicasIfLower": min(current, given),
        }[spec["fallback"]["behavior"]]


def trigger_value(trigger: Resource) -> float:
    """Runs a Prometheus trigger's query."""
    settings = trigger["metadata"]
    values = [value for _, value in query(settings["serverAddress"], settings["query"])]
    if len(values) > 1:
        raise MetricError("the query returned several series")
    if values and math.isfinite(values[0]):
        return values[0]
    if settings.get("ignoreNullValues", "true") == "true":
        return 0
    raise MetricError("the query returned no value")


def _autoscaler_for(scaled_object: Resource) -> Resource:
    name, spec = scaled_object["metadata"]["name"], scaled_object["spec"]
    require_only(spec, "scaleTargetRef", "minReplicaCount", "maxReplicaCount", "advanced", "fallback", "triggers")
    require_only(spec["advanced"], "horizontalPodAutoscalerConfig")
    settings = spec["advanced"]["horizontalPodAutoscalerConfig"]
    return {
        "apiVersion": "autoscaling/v2",
        "kind": "HorizontalPodAutoscaler",
        "metadata": {
            "namespace": scaled_object["metadata"]["namespace"],
            "name": settings.get("name", f"keda-hpa-{name}"),
        },
        "spec": {
            "scaleTargetRef": {"apiVersion": "apps/v1", "kind": "Deployment"} | spec["scaleTargetRef"],
            "minReplicas": spec["minReplicaCount"],
            "maxReplicas": spec["maxReplicaCount"],
            "behavior": settings.get("behavior"),
            "metrics": [_metric_for(name, index, trigger) for index, trigger in enumerate(spec["triggers"])],
        },
    }


def _metric_for(scaled_object_name: str, index: int, trigger: Resource) -> Resource:
    require_only(trigger, "type", "name", "metricType", "metadata")
    settings = trigger["metadata"]
    match trigger["type"], trigger.get("metricType", "AverageValue"):
        case "cpu", "Utilization":
            require_only(settings, "value")
            target = {"type": "Utilization", "averageUtilization": int(settings["value"])}
            return {"type": "Resource", "resource": {"name": "cpu", "target": target}}
        case "prometheus", "AverageValue":
            require_only(settings, "serverAddress", "query", "threshold", "ignoreNullValues")
            selector = {"matchLabels": {NAME_LABEL: scaled_object_name}}
            target = {"type": "AverageValue", "averageValue": _quantity(float(settings["threshold"]))}
            metric = {"name": _metric_name(index, trigger), "selector": selector}
            return {"type": "External", "external": {"metric": metric, "target": target}}
    raise NotImplementedError(f"the stand-in cannot honour the trigger {trigger}")


def _metric_name(index: int, trigger: Resource) -> str:
    return f"s{index}-{trigger['type']}"


def _quantity(value: float) -> str:
    return f"{round(value * 1000)}m"
