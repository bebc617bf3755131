"""Translates a PodMonitor into scrape jobs, as the Prometheus Operator's generatePodMonitorConfig does."""

import re
from pathlib import Path

from cluster.api import Resource, require_only

_POD = "__meta_kubernetes_pod"
_ENDPOINT_SETTINGS = {"path": "metrics_path", "interval": "scrape_interval", "scrapeTimeout": "scrape_timeout"}


def scrape_configs(monitor: Resource, kubeconfig: Path) -> list[Resource]:
    namespace, name, spec = monitor["metadata"]["namespace"], monitor["metadata"]["name"], monitor["spec"]
    require_only(spec, "selector", "podMetricsEndpoints", "podTargetLabels", "jobLabel")
    require_only(spec["selector"], "matchLabels")
    discovery = {"role": "pod", "kubeconfig_file": str(kubeconfig), "namespaces": {"names": [namespace]}}
    jobs = []
    for index, endpoint in enumerate(spec["podMetricsEndpoints"]):
        require_only(endpoint, "port", "relabelings", "metricRelabelings", *_ENDPOINT_SETTINGS)
        job = {
            "job_name": f"podMonitor/{namespace}/{name}/{index}",
            "kubernetes_sd_configs": [discovery],
            "relabel_configs": [
                *_choose_targets(spec, endpoint["port"]),
                *_label_targets(spec, f"{namespace}/{name}", endpoint["port"]),
                *map(_snake_case_keys, endpoint.get("relabelings", [])),
            ],
            "metric_relabel_configs": list(map(_snake_case_keys, endpoint.get("metricRelabelings", []))),
        }
        jobs.append(job | {setting: endpoint[key] for key, setting in _ENDPOINT_SETTINGS.items() if key in endpoint})
    return jobs


def _choose_targets(spec: Resource, port: str) -> list[Resource]:
    labels = spec["selector"]["matchLabels"]
    return [
        {"action": "drop", "source_labels": [f"{_POD}_phase"], "regex": "(Failed|Succeeded)"},
        *({"action": "keep", "source_labels": [_pod_label(key)], "regex": value} for key, value in labels.items()),
        {"action": "keep", "source_labels": [f"{_POD}_container_port_name"], "regex": port},
    ]


def _label_targets(spec: Resource, job: str, port: str) -> list[Resource]:
    return [
        _copy("__meta_kubernetes_namespace", "namespace"),
        _copy(f"{_POD}_container_name", "container"),
        _copy(f"{_POD}_name", "pod"),
        *(_copy(_pod_label(key), _label_name(key)) for key in spec.get("podTargetLabels", [])),
        {"target_label": "job", "replacement": job},
        *([_copy(_pod_label(spec["jobLabel"]), "job")] if "jobLabel" in spec else []),
        {"target_label": "endpoint", "replacement": port},
    ]


def _copy(source: str, target: str) -> Resource:
    return {"source_labels": [source], "target_label": target, "regex": "(.+)"}


def _pod_label(key: str) -> str:
    return f"{_POD}_label_{_label_name(key)}"


def _label_name(key: str) -> str:
    return re.sub(r"\W", "_", key)


def _snake_case_keys(relabeling: Resource) -> Resource:
    return {re.sub("([A-Z])", r"_\1", key).lower(): value for key, value in relabeling.items()}
