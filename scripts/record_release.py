"""Has a release's own build write its fixtures. See src/test/resources/release/README.md.

Usage: record_release.py CHECKOUT FOLDER POSTGRES_URL REDIS_URL

CHECKOUT is the release, after scripts/test has built it. FOLDER holds `inputs`, and gets the rest. The database and
Redis must be empty, and pg_dump must be on the path.
"""

import hashlib
import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
import time
import urllib.request
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

CHECKOUT, FOLDER = Path(sys.argv[1]).resolve(), Path(sys.argv[2]).resolve()
POSTGRES, REDIS = sys.argv[3:5]
LAUNCHER = CHECKOUT / "src/main/sh/venire"
ENVIRONMENT = os.environ | {
    "VENIRE_JAR": str(CHECKOUT / "target/quarkus-app/quarkus-run.jar"),
    "VENIRE_CONFIG": "inputs/venire.yaml",
    "VENIRE_API_KEYS": "first-key,second-key",
}
DIFF = "--- a/stats.py\n+++ b/stats.py\n@@ -1 +1,2 @@\n def mean(values):\n+    if not values: return None\n"


def output(*command: Any, folder: Path = FOLDER) -> str:
    return subprocess.run(command, cwd=folder, env=ENVIRONMENT, check=True, stdout=subprocess.PIPE, text=True).stdout


def write(name: str, lines: Iterable[str]) -> None:
    (FOLDER / name).parent.mkdir(exist_ok=True)
    (FOLDER / name).write_text("".join(line + "\n" for line in lines))


def ndjson(values: Iterable[Any]) -> str:
    return "".join(json.dumps(value) + "\n" for value in values)


class Server:
    def __init__(self, url: str) -> None:
        self.url = url
        self.exchanges: list[dict[str, Any]] = []

    def text(self, path: str, body: str | None = None, key: str = "first-key") -> str:
        request = urllib.request.Request(self.url + path, body and body.encode(), {"authorization": f"Bearer {key}"})
        with urllib.request.urlopen(request, timeout=60) as response:
            return response.read().decode()

    def call(self, path: str, body: str | None = None, key: str = "first-key") -> Any:
        """Keeps the exchange, and returns the first line of the answer."""
        answer = [json.loads(line) for line in self.text(path, body, key).splitlines()]
        self.exchanges.append({"key": key, "path": path, "body": body, "answer": answer})
        return answer[0]

    def save(self, name: str) -> None:
        write(name, (json.dumps(exchange, separators=(",", ":")) for exchange in self.exchanges))
        self.exchanges = []


@contextmanager
def serving(**variables: str) -> Iterator[Server]:
    environment = ENVIRONMENT | {"VENIRE_POSTGRES": POSTGRES} | variables
    command = [LAUNCHER, "serve", "--port", "0"]
    with subprocess.Popen(command, cwd=FOLDER, env=environment, stdout=subprocess.PIPE, text=True) as process:
        try:
            yield Server(re.search(r"http://[\d.]+:\d+", process.stdout.readline())[0])
        finally:
            process.terminate()


def seasons(request_id: str, text: str, **fields: Any) -> dict[str, Any]:
    request = {"request_id": request_id, "contract_name": "seasons", "policy": "one", "submission": {"text": text}}
    return request | fields


def record_files() -> None:
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name)
        shutil.copytree(FOLDER / "inputs", scratch / "inputs")
        # The policies that need the two files cannot load until those are written.
        config = scratch / "inputs/venire.yaml"
        config.write_text(re.sub(r".*\.json.*\n", "", config.read_text()))
        rows = []
        for n in range(120):
            tilt, light = n % 2 == 0, n % 3 == 0
            text = f"Essay {n}." + " The axis is tilted." * tilt + " Summer has steeper sunlight." * light
            # Some labels disagree with the judges, so that precision and recall are not all 1.
            truth = {"tilt": "MET" if tilt or n % 7 == 0 else "UNMET", "light": "MET" if light and n % 5 else "UNMET"}
            rows.append(seasons("", text, policy="default", task_id=f"q{n}", metadata={"ground_truth": truth}))
        (scratch / "essays.jsonl").write_text(ndjson(rows))
        output(LAUNCHER, "study", "essays.jsonl", folder=scratch)
        output(LAUNCHER, "calibrate", "essays.jsonl", "--out", "calibrated", folder=scratch)
        shutil.copy(scratch / "calibrated/calibration.json", FOLDER)
        (FOLDER / "votes").mkdir()
        for file in ("votes.jsonl", "juries.json"):
            shutil.copy(scratch / "venire-out" / file, FOLDER / "votes")

        analysis = scratch / "analysis"
        output(LAUNCHER, "tune", "votes/votes.jsonl", "--target", "0.97", "--out", analysis)
        shutil.copy(analysis / "policy.json", FOLDER)
        output(LAUNCHER, "grade", "inputs/requests.jsonl", "--out", "results")
        output(LAUNCHER, "calibrate", "inputs/requests.jsonl", "--grades", "results/grades.jsonl", "--out", analysis)
        output(LAUNCHER, "study", "votes/votes.jsonl", "--out", analysis)
        (FOLDER / "analysis").mkdir()
        for file in ("agreement.json", "study.json", "tuning.json"):
            shutil.copy(analysis / file, FOLDER / "analysis")


def fill_database(server: Server) -> tuple[str, str]:
    """Returns the ids of the finished batch and of the unfinished one."""
    every_field = json.loads(server.text("/v1/contracts/every-field"))["contract"]
    checked = {"criteria": [{"id": "sum", "exact_match": {"reference": "4"}}]}
    for name, contract in (("team/every-field", every_field), ("team/moved", every_field), ("team/moved", checked)):
        server.text("/v1/contracts", json.dumps({"name": name, "contract": contract}))

    retried = seasons("retried", "Its axis is tilted, I think.", policy="default")
    assert json.loads(server.text("/v1/grade", json.dumps(retried | {"time_budget_ms": 1})))["status"] == "INCOMPLETE"
    evidence = {"agent": "careful", "diff": DIFF, "verify": {"command": "pytest", "exit_code": 0}}
    agent = {"thinking": "It may be empty.", "output": "It returns None.\nAnswer: 3", "evidence": evidence}
    blind = every_field | {"forbid_blind_votes": False}
    for request in (
        retried,
        seasons("single", "The tilted axis gives steeper sunlight.", task_id="t1", metadata={"b": 1, "a": ["x"]}),
        seasons("awkward \\ \0 é", "A NUL \0, a backslash \\0 and 🌍."),
        {"request_id": "named", "contract_name": "team/moved", "submission": {"text": "Answer: 4"}},
        {"request_id": "agent", "contract": blind, "policy": "one", "submission": agent},
    ):
        assert server.call("/v1/grade", json.dumps(request))["status"] == "GRADED"
    group = {"request_id": "group", "contract_name": "conversation", "policy": "one"}
    server.call("/v1/grade/group", json.dumps(group | {"submissions": [{"text": "Scattering."}, {"text": "Paint."}]}))
    server.text("/v1/grade/stream", ndjson([seasons("rejected", "Tilted.", contract_name="missing")]))

    items = ndjson([seasons("item-0", "A tilted axis."), seasons("item-1", "Magic.", policy="missing")]) + "{broken\n"
    finished = json.loads(server.text("/v1/batches?request_id=finished", items))["id"]
    server.text(f"/v1/batches/{finished}/results")
    while server.text(f"/v1/batches/{finished}").count('"DONE"') == 0:
        time.sleep(0.1)
    server.call("/v1/batches?request_id=finished", items)
    server.save("server/resent.jsonl")

    # This has a key of its own, so that its progress changes none of the first key's lists.
    items = ndjson([seasons("quick", "Steeper sunlight."), seasons("slow", "The axis is tilted.", policy="slow")])
    unfinished = json.loads(server.text("/v1/batches?request_id=unfinished", items, "second-key"))["id"]
    while json.loads(server.text(f"/v1/batches/{unfinished}", key="second-key"))["pending"] > 1:
        time.sleep(0.1)
    return finished, unfinished


def record_answers(server: Server, finished: str, unfinished: str) -> None:
    server.call(f"/v1/batches/{unfinished}/results", key="second-key")
    server.save("server/unfinished-batch.jsonl")

    contracts = json.loads(server.text("/v1/contracts"))["contracts"]
    write("contract-hashes.txt", (f"{contract['name']} {contract['hash']}" for contract in contracts))
    for contract in contracts:
        server.call(f"/v1/contracts/{contract['name']}")
    server.call("/v1/contracts/" + server.call("/v1/grades/agent")["contract_hash"])
    page = server.call("/v1/grades?page_size=1&status=GRADED")
    server.call(f"/v1/grades?page_size=1&status=GRADED&page_token={page['next_page_token']}")
    for path in (
        "/v1/export",
        "/v1/grades?contract=team/moved",
        "/v1/grades/retried",
        "/v1/grades/retried?attempt=1",
        "/v1/grades/group?index=1",
        f"/v1/grades/item-0?batch_id={finished}",
        "/v1/batches",
        f"/v1/batches/{finished}",
        f"/v1/batches/{finished}/results",
    ):
        server.call(path)
    server.save("server/stored.jsonl")

    for policy, count in (("tuned", 6), ("calibrated", 1)):
        for n in range(count):
            text = f"Answer {n}." + " The axis is tilted." * (n % 2)
            server.call("/v1/grade", json.dumps(seasons(f"{policy}-{n}", text, policy=policy)), "second-key")
    server.save("server/policies.jsonl")


def server_names(server: Server) -> None:
    routes = [f"GET /q/{path}" for path in ("health", "health/live", "health/ready", "metrics", "openapi")]
    for path, operations in json.loads(server.text("/q/openapi"))["paths"].items():
        for method, operation in operations.items():
            routes.append(f"{method.upper()} {path}")
            query = (each["name"] for each in operation.get("parameters", []) if each["in"] == "query")
            routes += [f"{method.upper()} {path} {name}" for name in query]
    write("names/routes.txt", sorted(routes))

    server.text("/trainers/slime/seasons", json.dumps({"prompt": "Why?", "response": "A tilted axis."}), "second-key")
    metrics = set()
    for name, labels in re.findall(r"(?m)^(venire_\w+)(\{.*})? ", server.text("/q/metrics")):
        metrics |= {name, *(f"{name} {label}" for label in re.findall(r'(\w+)="', labels))}
    write("names/metrics.txt", sorted(metrics))


def command_names(*command: str) -> Iterator[str]:
    usage = output(LAUNCHER, *command, "--help")
    name = " ".join(("venire", *command))
    yield name
    for flags in re.findall(r"(?m)^ {2,6}(?:(-\w), )?(--[\w-]+)", usage):
        yield from (f"{name} {flag}" for flag in flags if flag)
    for child in re.findall(r"(?m)^  ([a-z]+) ", usage.partition("Commands:")[2]):
        yield from command_names(*command, child)


def record_schemas() -> None:
    buf = CHECKOUT / ".venv/tools/bin/buf"
    output(buf, "build", "--exclude-source-info", "--output", FOLDER / "schema.binpb", folder=CHECKOUT)
    files = json.loads(output(buf, "build", "--output", "-#format=json", folder=CHECKOUT))["file"]
    rpcs = [
        f"{file['package']}.{service['name']}/{method['name']}"
        for file in files
        for service in file.get("service", [])
        for method in service["method"]
    ]
    write("names/rpcs.txt", sorted([*rpcs, "grpc.health.v1.Health/Check"]))
    migrations = sorted((CHECKOUT / "src/main/resources/db/migration").iterdir())
    write("migrations.txt", (f"{file.name} {hashlib.sha256(file.read_bytes()).hexdigest()}" for file in migrations))


def main() -> None:
    record_files()
    with serving(VENIRE_PROVIDERS_SMALL_SIMULATION_LATENCY="200ms", VENIRE_PROVIDERS_SLOW_SIMULATION_LATENCY="1h") as s:
        batches = fill_database(s)
    dump = output("pg_dump", "--inserts", "--no-owner", "--no-privileges", POSTGRES)
    # Lines that begin with a backslash are commands of psql, which JDBC cannot run.
    write("database.sql", (line for line in dump.splitlines() if line and not line.startswith(("--", "\\"))))
    with serving(VENIRE_REDIS=REDIS) as server:
        record_answers(server, *batches)
        server_names(server)
    record_schemas()
    write("names/commands.txt", sorted(command_names()))
    lister = Path(__file__).resolve().parents[1] / "clients/python/tests/test_released_names.py"
    write("names/python.txt", output(CHECKOUT / ".venv/client/bin/python", "-B", lister).splitlines())


main()
