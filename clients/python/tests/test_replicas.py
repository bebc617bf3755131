"""A name that gains addresses is stood in for by a gRPC target that lists them."""

import asyncio
from contextlib import ExitStack

import pytest
from servers import KEY, Server, eventually, free_port

import venire


@pytest.fixture(scope="module")
def replicas(server, tmp_path_factory):
    with ExitStack() as running:
        yield [server, *(running.enter_context(Server(tmp_path_factory.mktemp("replica"))) for _ in range(2))]


@pytest.fixture
def client():
    with venire.Client("dns:///venire-headless.invalid:8080", key=KEY) as opened:
        opened._connection._options += [("grpc.default_authority", "venire"), ("grpc.enable_http_proxy", 0)]
        yield opened


def resolve_to(client, ports):
    """Changes the addresses, and lets the channel's time run out."""
    client._connection.target = "ipv4:" + ",".join(f"127.0.0.1:{port}" for port in ports)
    client._connection._own_channels()._fresh_until = 0


def find(client, replicas):
    def found():
        resolve_to(client, [replica.port for replica in replicas])
        return client._connection.count_replicas(None) == len(replicas)

    eventually(found)


def stalled(replicas):
    return [replica.judge.stalled for replica in replicas]


def request(text):
    return {"contract": "sum", "submission": text, "reference_answer": 4}


def test_a_stream_is_shared_equally_and_one_that_is_open_outlives_its_channel(client, replicas):
    find(client, replicas[:1])
    with client.stream([request("stall early")]):
        eventually(lambda: stalled(replicas) == [1, 0, 0])
        find(client, replicas)

        with client.stream(request(f"stall stream {i}") for i in range(18)):
            eventually(lambda: stalled(replicas) == [7, 6, 6])

    eventually(lambda: stalled(replicas) == [0, 0, 0])
    assert replicas[0].judge.calls["stall early"] == 1


def test_calls_that_start_together_are_shared_equally(client, replicas):
    async def step():
        calls = [asyncio.create_task(venire.AsyncClient(client).send(request(f"stall call {i}"))) for i in range(12)]
        await asyncio.to_thread(eventually, lambda: stalled(replicas) == [4, 4, 4])
        assert not any(call.done() for call in calls)

    find(client, replicas)
    asyncio.run(step())
    eventually(lambda: stalled(replicas) == [0, 0, 0])


@pytest.mark.parametrize(
    "grade",
    [
        lambda client: client.send(request("4")),
        lambda client: asyncio.run(venire.AsyncClient(client).send(request("4"))),
        lambda client: next(client.stream([request("4")])),
    ],
)
def test_every_kind_of_call_looks_for_new_replicas_and_keeps_the_old_if_it_finds_none(client, replicas, grade):
    find(client, replicas[:1])
    first = client._connection._own_channels()._current

    resolve_to(client, [free_port()])
    assert grade(client).score == 1
    assert client._connection._own_channels()._current is first

    def has_moved():
        resolve_to(client, [replicas[1].port])
        return grade(client).score == 1 and client._connection._own_channels()._current is not first

    eventually(has_moved)
