"""Tests the example overlay's alerts, dashboard and scaling query with promtool, as kustomize renders them.

Each alert must fire in the cases of alerts.yaml, and only there. Each metric and label that a query reads must be
exported by a real server and be documented. No query's result may change when a second job scrapes the same pods.
"""

import json
import re
import shutil
import subprocess
import tempfile
import urllib.request
from pathlib import Path
from typing import Any

import yaml
from servers import CONTRACT, ROOT, Server, free_port, postgres

Json = dict[str, Any]

DEBIAN_HOME = ROOT / ".venv/alerts-promtool"
DIRECT = urllib.request.build_opener(urllib.request.ProxyHandler({}))
POD = "venire-7d4b9c6f5-x2k8p"
JOBS = ("pod-monitor", "annotations")
# Prometheus adds these labels to what a server exports.
TARGET_LABELS = {"namespace", "job", "pod"}
OWN_METRIC = re.compile(r"\b(?:venire|jvm)_\w+")
LABEL_VALUE = re.compile(r'(\w+)="([^"]*)"')


def find_promtool() -> Path:
    """Unpacks Debian's Prometheus if there is no promtool on the path, which needs no root and starts no service."""
    promtool = Path(shutil.which("promtool") or DEBIAN_HOME / "usr/bin/promtool")
    if not promtool.exists():
        DEBIAN_HOME.mkdir(parents=True, exist_ok=True)
        # Since Debian 13, promtool is a package of its own.
        separate = subprocess.run(["apt-cache", "show", "promtool"], capture_output=True, check=False).stdout
        subprocess.run(["apt-get", "download", "promtool" if separate else "prometheus"], cwd=DEBIAN_HOME, check=True)
        for package in DEBIAN_HOME.glob("*.deb"):
            subprocess.run(["dpkg", "--extract", package, DEBIAN_HOME], check=True)
            package.unlink()
    return promtool


def run_tests(folder: Path, tests: list[Json]) -> None:
    file = folder / "tests.yaml"
    file.write_text(json.dumps({"rule_files": ["rules.yaml"], "tests": [{"interval": "1m"} | test for test in tests]}))
    subprocess.run([find_promtool(), "test", "rules", file], check=True)


def series(name: str, labels: dict[str, str]) -> str:
    return name + "{" + ", ".join(f'{label}="{value}"' for label, value in labels.items()) + "}"


def parse(selector: str) -> tuple[str, dict[str, str]]:
    return selector.partition("{")[0], dict(LABEL_VALUE.findall(selector))


def scraped(samples: dict[str, str], namespace: str, jobs: tuple[str, ...]) -> list[Json]:
    """The samples as Prometheus holds them, when each of the jobs scrapes them."""
    return [
        {"series": series(name, {"namespace": namespace, "job": job, "pod": POD} | labels), "values": values}
        for selector, values in samples.items()
        for name, labels in [parse(selector.replace("NAMESPACE", namespace))]
        for job in jobs
    ]


def expect_one(expression: str, labels: str = "{}") -> Json:
    return {"expr": expression, "eval_time": "30m", "exp_samples": [{"labels": labels, "value": 1}]}


def alert_test(case: Json, rule: Json, jobs: tuple[str, ...]) -> Json:
    labels = {"namespace": "faulty"} | case.get("labels", {}) | rule["labels"]
    named = set(re.findall(r"\$labels\.(\w+)", json.dumps(rule["annotations"])))
    assert named <= labels.keys(), f"{rule['alert']} has no label {named - labels.keys()}"
    alert = series("ALERTS", {"alertname": rule["alert"], "alertstate": "firing"} | labels)
    return {
        "name": f"{rule['alert']}: {case['rule']}",
        "input_series": scraped(case["firing"], "faulty", jobs) + scraped(case["silent"], "healthy", jobs),
        "promql_expr_test": [expect_one('ALERTS{alertstate="firing"}', alert)],
    }


def check_alerts(folder: Path, rules: dict[str, Json], cases: list[Json]) -> None:
    untested = rules.keys() - {case["alert"] for case in cases if case["firing"] and case["silent"]}
    assert not untested, f"alerts.yaml has no case for {untested}"
    manual = (ROOT / "docs/kubernetes.md").read_text()
    for name, rule in rules.items():
        assert rule["annotations"].keys() == {"summary", "description"}, name
        assert f"| `{name}` | {rule['labels']['severity']} |" in manual, f"docs/kubernetes.md lacks {name}"
    run_tests(folder, [alert_test(case, rules[case["alert"]], jobs) for case in cases for jobs in (JOBS[:1], JOBS)])
    print(f"{len(rules)} alerts fire in {len(cases)} cases, under one job and under two")


def scrape_real_server(folder: Path) -> dict[str, float]:
    """The samples of a server with caps and both stores, after a grade. Its Redis need not answer."""
    settings = {
        "judges": {"judge": {"provider": "fake", "model": "judge", "price": {"input": 1, "output": 1}}},
        "juries": {"one": ["judge"]},
        "policies": {"default": {"jury": "one"}},
        "spending-cap": {"per-run": 1, "per-day": 1},
        "redis": f"redis://127.0.0.1:{free_port()}",
    }
    with postgres(folder / "postgres") as url, Server(folder, postgres=url, **settings) as server:
        request = {"contract": CONTRACT, "reference_answer": "4", "submission": {"text": "4"}}
        assert server.post("/v1/grade", request)[0] == 200
        with DIRECT.open(f"http://127.0.0.1:{server.port}/q/metrics") as reply:
            lines = reply.read().decode().splitlines()
    samples = (line.partition(" # ")[0].rpartition(" ") for line in lines if OWN_METRIC.match(line))
    return {selector: float(value) for selector, _, value in samples}


def check_rules_read_real_series(rules: dict[str, Json], cases: list[Json], samples: dict[str, float]) -> None:
    """A rule and its case could share a misspelling, so the cases' series must be the server's."""
    exported = exported_labels(samples)
    for rule in rules.values():
        check_metrics(rule["expr"], exported)
        for name, value in re.findall(r"(venire_\w+)\{([^}]+)\}", rule["expr"]):
            assert any(sample.startswith(name) and value in sample for sample in samples), f"{name} lacks {value}"
    for name, labels in (parse(selector) for case in cases for selector in case["firing"] | case["silent"]):
        if OWN_METRIC.match(name):
            assert labels.keys() - TARGET_LABELS == exported[name], f"{name} has the labels {exported[name]}"


def check_panels_read_real_series(targets: list[Json], samples: dict[str, float]) -> None:
    exported = exported_labels(samples)
    for target in targets:
        query = target["expr"]
        check_metrics(query, exported)
        grouped = set(re.findall(r"\w+", " ".join(re.findall(r"\bby \(([^)]*)\)", query))))
        known = TARGET_LABELS.union(*(exported[name] for name in OWN_METRIC.findall(query)))
        legend = set(re.findall(r"\{\{(\w+)\}\}", target.get("legendFormat", "")))
        assert legend <= grouped <= known, f"{query} has only the labels {known}, and its legend names {legend}"


def exported_labels(samples: dict[str, float]) -> dict[str, set[str]]:
    return {name: set(labels) for name, labels in map(parse, samples)}


def check_metrics(query: str, exported: dict[str, set[str]]) -> None:
    manual = (ROOT / "docs/observability.md").read_text()
    rows = [line.split("|") for line in manual.splitlines() if line.startswith("| `venire_")]
    documented = {name: set(re.findall(r"`(\w+)`", row[2])) for row in rows for name in OWN_METRIC.findall(row[1])}
    for name in OWN_METRIC.findall(query):
        assert name in exported, f"the server does not export {name}"
        if name.startswith("venire_"):
            labels = documented.get(name.removesuffix("_bucket"))
            assert labels == exported[name] - {"le"}, f"docs/observability.md gives {name} the labels {labels}"


def check_pods_count_once(folder: Path, targets: list[Json], samples: dict[str, float]) -> None:
    """On the server's own series, each query must give a result, and the same one under two jobs as under one."""
    rising = {selector: f"1+{round(abs(value)) + 1}x30" for selector, value in samples.items()}
    expectations = []
    for target in targets:
        query = target["expr"].replace("$__rate_interval", "5m")
        once, twice = (query.replace("$namespace", namespace) for namespace in ("once", "twice"))
        # The order in which Prometheus adds up floating-point numbers can change their last digits.
        expectations.append(expect_one(f"abs(sum({once}) / sum({twice}) - 1) < bool 1e-9"))
    inputs = scraped(rising, "once", JOBS[:1]) + scraped(rising, "twice", JOBS)
    run_tests(folder, [{"input_series": inputs, "promql_expr_test": expectations}])
    print(f"{len(targets)} queries of the dashboard and the autoscaler read real series, and count each pod once")


def main() -> None:
    rendered = yaml.safe_load_all(subprocess.check_output(["kubectl", "kustomize", ROOT / "k8s/overlays/example"]))
    specs = {resource["kind"]: resource.get("spec") for resource in rendered}
    rules = {rule["alert"]: rule for group in specs["PrometheusRule"]["groups"] for rule in group["rules"]}
    cases = yaml.safe_load(Path(__file__).with_suffix(".yaml").read_text())
    dashboard = json.loads((ROOT / "k8s/base/dashboard.json").read_text())
    targets = [target for panel in dashboard["panels"] for target in panel["targets"]]
    scaling_query = specs["ScaledObject"]["triggers"][0]["metadata"]["query"]
    targets.append({"expr": scaling_query.replace('"venire"', '"$namespace"')})

    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "rules.yaml").write_text(json.dumps(specs["PrometheusRule"]))
        subprocess.run([find_promtool(), "check", "rules", folder / "rules.yaml"], check=True)
        check_alerts(folder, rules, cases)
        samples = scrape_real_server(folder)
        check_rules_read_real_series(rules, cases, samples)
        check_panels_read_real_series(targets, samples)
        check_pods_count_once(folder, targets, samples)


if __name__ == "__main__":
    main()
