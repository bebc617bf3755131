"""Sends rounds of four 15 MB submissions to a server with a 256 MB heap, PostgreSQL and Redis.

Each must be graded or refused by name, and the server must live. The argument is the number of rounds.
"""

import itertools
import json
import os
import subprocess
import sys
import tempfile
import threading
import time
from collections import Counter
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from http.client import HTTPConnection
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from typing import Any

from servers import PROGRAM, free_port, postgres

import venire

Json = dict[str, Any]

SIZE = 15_000_000
CONTRACT = {"criteria": [{"id": "sum", "exact_match": {"reference": "4"}}, {"id": "why", "requirement": "Explains."}]}

# The start of each text, and the piece that is repeated to fill it.
TEXTS = {
    "ASCII": ("", "Two and two are added. "),
    "CJK": ("", "二加二等于四。"),
    "escapes": ("", 'print("a\\tb")\n\t\x1b[0m'),
    "thinking": ("<think>Add them.</think>", "Two and two are added.\n"),
    "ASCII with one emoji": ("🙂", "Two and two are added. "),
}


class Judge(BaseHTTPRequestHandler):
    """Votes MET. If the prompt says `at length`, its reason has nearly 4 MiB."""

    protocol_version = "HTTP/1.1"

    def do_POST(self) -> None:
        prompt = self.rfile.read(int(self.headers["content-length"]))
        vote = json.dumps({"reason": "Because. " * (440_000 if b"at length" in prompt else 1), "verdict": "MET"})
        body = json.dumps({"choices": [{"message": {"content": vote}}]}).encode()
        self.send_response_only(200)
        self.send_header("content-length", str(len(body)))
        self.end_headers()
        self.wfile.write(body)


def to_json(value: object) -> bytes:
    return json.dumps(value, ensure_ascii=False).encode()


def request(kind: str, request_id: str) -> Json:
    """A request of 15 MB as JSON. Its text holds its id, so that no vote comes from the cache."""
    start, piece = TEXTS[kind]
    text = start + piece * (SIZE // (len(to_json(piece)) - 2)) + f"\n{request_id}\nAnswer: 4\n"
    return {"request_id": request_id, "contract": CONTRACT, "submission": {"text": text}}


def rest(port: int, path: str, requests: list[Json] | None = None) -> list[Json]:
    """Returns the lines of the answer. It reads while it sends, as a stream requires."""
    body = b"".join(to_json(each) + b"\n" for each in requests or [])
    with closing(HTTPConnection("127.0.0.1", port, timeout=300)) as connection:
        connection.putrequest("POST" if requests else "GET", path)
        connection.putheader("content-length", str(len(body)))
        connection.endheaders()
        threading.Thread(target=connection.sock.sendall, args=(body,), daemon=True).start()
        return [json.loads(line) for line in connection.getresponse() if line.strip()]


def rest_stream(port: int, requests: list[Json]) -> list[Json]:
    return rest(port, "/v1/grade/stream", requests)


def rest_batch(port: int, requests: list[Json]) -> list[Json]:
    (batch,) = rest(port, "/v1/batches", requests)
    return rest(port, f"/v1/batches/{batch['id']}/results")


def as_json(grade: venire.Grade) -> Json:
    failure = {"message": grade.failure}
    return {"request_id": grade.request_id, "status": grade.status, "score": grade.score, "failure": failure}


def grpc_stream(port: int, requests: list[Json]) -> list[Json]:
    with venire.Client(f"127.0.0.1:{port}", patience=0) as client:
        return [as_json(grade) for grade in client.stream(requests)]


def grpc_batch(port: int, requests: list[Json]) -> list[Json]:
    with venire.Client(f"127.0.0.1:{port}", patience=0) as client:
        return [as_json(grade) for grade in client.batch_results(client.create_batch(requests).id)]


def outcome(grade: Json) -> str:
    if grade["status"] == "GRADED":
        assert grade["score"] == 1, grade
        return "graded"
    assert grade["status"] == "REJECTED", grade
    assert "heap" in grade["failure"]["message"], grade
    return "refused"


@contextmanager
def running(*command: object, **options: Any) -> Iterator[subprocess.Popen[bytes]]:
    with subprocess.Popen([str(part) for part in command], **options) as process:
        try:
            yield process
        finally:
            process.kill()


@contextmanager
def small_server(folder: Path) -> Iterator[int]:
    """Gives the port of a server with a 256 MB heap and both stores, and checks afterwards that it is still running."""
    with ExitStack() as stack:
        judge = stack.enter_context(ThreadingHTTPServer(("127.0.0.1", 0), Judge))
        judge.socket.listen(256)
        threading.Thread(target=judge.serve_forever, daemon=True).start()
        redis, port = free_port(), free_port()
        options = ["--bind", "127.0.0.1", "--port", redis, "--save", ""]
        stack.enter_context(running("redis-server", *options, stdout=subprocess.DEVNULL))
        configuration = {
            "providers": {"fake": {"api": "openai", "base-url": f"http://127.0.0.1:{judge.server_port}"}},
            "judges": {"judge": {"provider": "fake", "model": "judge"}},
            "juries": {"one": ["judge"]},
            "policies": {"default": {"jury": "one"}},
            "postgres": stack.enter_context(postgres(folder / "postgres")),
            "redis": f"redis://127.0.0.1:{redis}",
        }
        (folder / "venire.yaml").write_text(json.dumps(configuration))
        environment = os.environ | {"JAVA_OPTS": "-Xmx256m " + os.environ.get("JAVA_OPTS", "")}
        command = [PROGRAM, "serve", "--config", folder / "venire.yaml", "--port", port]
        server = stack.enter_context(running(*command, env=environment, stdout=subprocess.PIPE))
        assert b"Venire serves" in server.stdout.readline()
        try:
            yield port
        finally:
            time.sleep(1)
            assert server.poll() is None, f"the server died: {server.stdout.read().decode()}"


def main(rounds: int) -> None:
    outcomes: dict[str, Counter[str]] = {kind: Counter() for kind in TEXTS}
    # There are four ways and five texts, so twenty rounds cover every pair.
    ways = itertools.cycle([grpc_batch, rest_stream, rest_batch, grpc_stream])
    with tempfile.TemporaryDirectory() as folder, small_server(Path(folder)) as port:
        for number, send, kind in zip(range(rounds), ways, itertools.cycle(TEXTS)):
            ids = [f"round-{number}-{i}" for i in range(4)]
            grades = send(port, [request(kind, each) for each in ids])
            assert sorted(grade.get("request_id", "") for grade in grades) == ids, grades
            found = Counter(map(outcome, grades))
            outcomes[kind] += found
            print(f"round {number + 1}, {send.__name__}, {kind}: {dict(found)}", flush=True)
    for kind, counts in outcomes.items():
        print(f"{kind}: {counts['graded']} graded, {counts['refused']} refused")
    total = sum(outcomes.values(), Counter())
    print(f"{total['graded']} graded and {total['refused']} refused in all, and the server lives")
    assert total["graded"] > total["refused"]


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 50)
