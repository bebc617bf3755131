"""Sends mixes of legal requests that are hard on memory to a server with a 256 MB heap, PostgreSQL and Redis.

After each mix the server must be alive, hold nothing, and grade a 15 MB submission. Arguments choose among the mixes.
"""

import gzip
import json
import re
import sys
import tempfile
import time
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing, contextmanager, suppress
from http.client import HTTPConnection
from pathlib import Path
from socket import create_connection, socket

from large_submissions import CONTRACT, SIZE, TEXTS, Json, request, small_server, to_json
from servers import eventually

import venire

Outcomes = Counter[object]

CHECK = {"criteria": CONTRACT["criteria"][:1]}


def call(port: int, path: str, body: bytes | None = None, headers: dict[str, str] | None = None) -> tuple[int, bytes]:
    with closing(HTTPConnection("127.0.0.1", port, timeout=300)) as connection:
        connection.request("GET" if body is None else "POST", path, body, headers or {})
        reply = connection.getresponse()
        return reply.status, reply.read()


def at_once(port: int, path: str, bodies: Iterable[bytes | None], headers: dict[str, str] | None = None) -> Outcomes:
    with ThreadPoolExecutor(32) as pool:
        return Counter(pool.map(lambda body: call(port, path, body, headers)[0], bodies))


def one_by_one(port: int, path: str, bodies: Iterable[Json]) -> Outcomes:
    return Counter(call(port, path, to_json(body))[0] for body in bodies)


@contextmanager
def raw_posts(port: int, path: str, length: int, start: bytes, count: int, pause: float = 0) -> Iterator[list[socket]]:
    """Opens connections that each send the start of a body, as far as the server takes it, and read nothing."""
    with ExitStack() as stack:
        clients = [stack.enter_context(create_connection(("127.0.0.1", port), timeout=1)) for _ in range(count)]
        for client in clients:
            with suppress(OSError):
                client.sendall(f"POST {path} HTTP/1.1\r\nHost: x\r\nContent-Length: {length}\r\n\r\n".encode() + start)
            time.sleep(pause)
        yield clients


def small_request(port: int) -> Outcomes:
    return one_by_one(port, "/v1/grade", [{"contract": CHECK, "submission": {"text": "4"}}])


def single_calls(port: int) -> Outcomes:
    return at_once(
        port, "/v1/grade", (to_json(request(kind, f"single-{kind}-{i}")) for i in range(4) for kind in TEXTS)
    )


def other_routes(port: int) -> Outcomes:
    text = request("escapes", "other")["submission"]["text"]
    half = {"text": text[: len(text) // 2]}
    turns = [{"role": "assistant", "content": text[:1_000] + str(i)} for i in range(9_000)]
    bodies = {
        "/v1/grade/group": {"contract": CONTRACT, "submissions": [{"text": text}]},
        "/v1/compare": {"contract": CONTRACT, "a": half, "b": {"text": half["text"] + "b"}},
        "/trainers/slime/-": {"prompt": "Add.", "response": text, "label": CONTRACT},
        "/v1/grade/watch": {"contract": CONTRACT, "task_prompt": text, "submission": {"text": "4"}},
        "/v1/grade": {"contract": CONTRACT, "submission": {"messages": turns}},
    }
    return Counter({f"{path} {call(port, path, to_json(body))[0]}": 1 for path, body in bodies.items()})


def control_characters(port: int) -> Outcomes:
    """Over gRPC a control character takes one byte, and in a judge's prompt it takes six."""
    requests = [{"contract": CONTRACT, "submission": {"text": "\x01a" * size}} for size in (2_000_000, 7_500_000)]
    with venire.Client(f"127.0.0.1:{port}") as client:
        return Counter(grade.status for grade in client.stream(requests * 2))


def slow_senders(port: int) -> Outcomes:
    with (
        raw_posts(port, "/v1/grade", SIZE, b" " * 10_000_000, 30),
        raw_posts(port, "/v1/grade/stream", SIZE, b" " * 10_000_000, 20),
        raw_posts(port, "/v1/grade", SIZE, b" " * 60_000, 800),
    ):
        return small_request(port)


def small_values(port: int) -> Outcomes:
    body = to_json({"contract": CHECK, "submission": {"text": "4"}, "metadata": {"x": [{}] * 240_000}})
    return at_once(port, "/v1/grade", [body] * 32) + at_once(port, "/v1/grades", [None] * 16)


def large_patterns(port: int) -> Outcomes:
    criteria = [{"id": f"c{i}", "regex": {"pattern": f"((abcdefgh{i}){{100}}){{100}}"}} for i in range(100)]
    return at_once(port, "/v1/grade", [to_json({"contract": {"criteria": criteria}, "submission": {}})] * 4)


def clients_that_do_not_read(port: int) -> Outcomes:
    body = to_json({"contract": CHECK, "submission": {"text": "4"}, "metadata": {"x": "x" * 9_000_000}})
    with raw_posts(port, "/v1/grade", len(body), body, 30, pause=0.3):
        return small_request(port)


def idle_streams(port: int) -> Outcomes:
    """Each stream has had its large request graded, and stays open."""
    with ExitStack() as stack:
        for i in range(12):
            line = to_json(request("ASCII", f"idle-{i}")) + b"\n"
            (client,) = stack.enter_context(raw_posts(port, "/v1/grade/stream", 2 * len(line), b"", 1))
            client.settimeout(120)
            client.sendall(line)
            received = b""
            while b'"status"' not in received:
                received += client.recv(65_536) or sys.exit("the stream was closed")
        return small_request(port)


def idle_uploads(port: int) -> Outcomes:
    line = to_json(request("ASCII", "idle")) + b"\n"
    with raw_posts(port, "/v1/batches", 2 * len(line), line, 16, pause=1):
        return small_request(port)


def stored_grades(port: int) -> Outcomes:
    assert call(port, "/v1/grade", to_json(request("ASCII", "stored")))[0] == 200
    paths = ["/v1/grades/stored", "/v1/reports/grades/stored"]
    return sum((at_once(port, path, [None] * 12) for path in paths), Counter([call(port, "/v1/export")[0]]))


def large_contracts(port: int) -> Outcomes:
    contracts = ({"name": f"large-{i}", "contract": CONTRACT | {"guidelines": str(i) * 9_000_000}} for i in range(8))
    requests = [to_json({"contract_name": f"large-{i % 8}", "submission": {"text": "4"}}) for i in range(32)]
    return one_by_one(port, "/v1/contracts", contracts) + at_once(port, "/v1/grade", requests)


def long_replies(port: int) -> Outcomes:
    submissions = [{"text": f"Judge {i} at length.\nAnswer: 4"} for i in range(128)]
    _, group = call(port, "/v1/grade/group", to_json({"contract": CONTRACT, "submissions": submissions}))
    return Counter(grade["status"] for grade in json.loads(group)["grades"])


def compressed_bodies(port: int) -> Outcomes:
    bodies = [gzip.compress(to_json(request("ASCII", "packed"))), gzip.compress(b" " * 200_000_000)]
    return at_once(port, "/v1/grade", bodies * 16, {"content-encoding": "gzip"})


MIXES: list[Callable[[int], Outcomes]] = [
    single_calls,
    other_routes,
    control_characters,
    slow_senders,
    small_values,
    large_patterns,
    clients_that_do_not_read,
    idle_streams,
    idle_uploads,
    stored_grades,
    large_contracts,
    long_replies,
    compressed_bodies,
]


def holds_nothing(port: int) -> bool:
    return float(re.search(rb"(?m)^venire_admitted_bytes (.*)", call(port, "/q/metrics")[1])[1]) == 0


with tempfile.TemporaryDirectory() as folder, small_server(Path(folder)) as server_port:
    for mix in MIXES:
        if mix.__name__ in sys.argv[1:] or not sys.argv[1:]:
            outcomes = mix(server_port)
            print(f"{mix.__name__}: {dict(outcomes)}", flush=True)
            assert 500 not in outcomes
            eventually(lambda: holds_nothing(server_port))
            status, grade = call(server_port, "/v1/grade", to_json(request("ASCII", f"after-{mix.__name__}")))
            assert (status, json.loads(grade).get("score")) == (200, 1), grade
