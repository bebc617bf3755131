"""Runs the real Prometheus, and keeps its configuration in step with the PodMonitors and PrometheusRules."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import urllib3
import yaml
from servers import free_port

from cluster.api import Api
from cluster.pod_monitor import scrape_configs
from cluster.processes import repeating, running, wait_for

# This is the Prometheus Operator's default, for scrapes and for rules.
DEFAULT_INTERVAL = "30s"

_HTTP = urllib3.PoolManager(maxsize=16, timeout=60, retries=False)


@contextmanager
def prometheus(api: Api, folder: Path) -> Iterator[str]:
    """Gives its URL."""
    address = f"127.0.0.1:{free_port()}"
    url = f"http://{address}"
    config = folder / "prometheus.yaml"
    config.touch()
    command = [
        "prometheus",
        f"--config.file={config}",
        f"--storage.tsdb.path={folder / 'prometheus'}",
        f"--web.listen-address={address}",
        "--web.enable-lifecycle",
    ]
    loaded: dict[Path, str] = {}

    def reconcile() -> None:
        nonlocal loaded
        if (files := _files(api, config)) != loaded:
            loaded = files
            for path, text in files.items():
                path.write_text(text)
            reply = _HTTP.request("POST", f"{url}/-/reload")
            if reply.status != 200:
                raise RuntimeError(f"Prometheus refused its configuration: {reply.data.decode()}")

    with running(command, folder / "prometheus.log"):
        wait_for("Prometheus", lambda: _is_ready(url))
        with repeating(reconcile, seconds=5):
            yield url


def query(url: str, expression: str) -> list[tuple[dict[str, str], float]]:
    """Returns the labels and the present value of each series."""
    answer = _HTTP.request("GET", f"{url}/api/v1/query", fields={"query": expression}).json()
    if answer["status"] != "success":
        raise RuntimeError(f"Prometheus refused {expression}: {answer['error']}")
    return [(series["metric"], float(series["value"][1])) for series in answer["data"]["result"]]


def rule_errors(url: str) -> list[str]:
    """Returns the errors of the rules whose last evaluation failed."""
    groups = _HTTP.request("GET", f"{url}/api/v1/rules").json()["data"]["groups"]
    return [f"{rule['name']}: {rule['lastError']}" for each in groups for rule in each["rules"] if "lastError" in rule]


def _files(api: Api, config: Path) -> dict[Path, str]:
    rules = {
        config.with_name("rules-{namespace}-{name}.yaml".format_map(rule["metadata"])): yaml.safe_dump(rule["spec"])
        for rule in api.find("prometheusrules")
    }
    settings = {
        "global": {"scrape_interval": DEFAULT_INTERVAL, "evaluation_interval": DEFAULT_INTERVAL},
        "rule_files": list(map(str, rules)),
        "scrape_configs": [job for each in api.find("podmonitors") for job in scrape_configs(each, api.kubeconfig)],
    }
    return rules | {config: yaml.safe_dump(settings)}


def _is_ready(url: str) -> bool:
    try:
        return _HTTP.request("GET", f"{url}/-/ready").status == 200
    except urllib3.exceptions.HTTPError:
        return False
