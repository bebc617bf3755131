import asyncio
import multiprocessing
import pickle
import subprocess
import threading
from types import SimpleNamespace

import grpc
import pytest
from servers import CONTRACT, KEY, ROOT, Server, eventually, free_port

import venire


def request(text):
    return {"contract": "sum", "submission": text, "reference_answer": 4}


def test_a_contract_is_a_name_a_dict_or_a_file(client, tmp_path):
    (tmp_path / "rubric.csv").write_text("requirement;weight\nExplains.;2,5\n")

    assert client.grade("sum", "4", reference_answer=4).score == 1
    assert client.grade(CONTRACT, [{"role": "assistant", "content": "5\ud83d"}], reference_answer="4").score == 0.5
    assert client.grade(str(tmp_path / "rubric.csv"), "4").to_dict()["raw_score"] == 2.5
    assert client.grade(ROOT / "examples/quickstart", "Answer: 60", task_id="train").passed is True
    assert client.grade(client.register_contract("again", CONTRACT), "4", reference_answer="4").score == 1
    with pytest.raises(ValueError, match="no task 'nope'"):
        client.grade(ROOT / "examples/quickstart", "", task_id="nope")


def test_what_is_unknown_is_none_and_not_zero(client):
    grade = client.grade("sum", "garble\n4", reference_answer="4")

    assert (grade.status, grade.score, grade.passed, grade.bounds) == ("INCOMPLETE", None, None, (0.5, 1))
    assert "score" not in grade.to_dict()
    assert client.get_grade(grade.request_id).trace.request.submission.text == "garble\n4"


def test_errors_name_their_cause_and_are_not_retried(server, client):
    with pytest.raises(venire.VenireError, match="INVALID_ARGUMENT: contract_name: unknown contract"):
        client.grade("nope", "")
    with pytest.raises(venire.VenireError, match="UNAUTHENTICATED"):
        venire.Client(f"127.0.0.1:{server.port}", key="wrong").grade("sum", "")
    with pytest.raises(ValueError, match="polcy"):
        client.grade("sum", "", polcy="x")
    with pytest.raises(venire.VenireError, match="UNAVAILABLE") as away:
        venire.Client(f"127.0.0.1:{free_port()}", patience=0.2).grade("sum", "")
    assert pickle.loads(pickle.dumps(away.value)).transient
    assert KEY not in repr(client)


@pytest.mark.parametrize(
    ("number", "text"), [(40.0, "40"), (2.50, "2.5"), (1e-7, "0.0000001"), (1e16, "10000000000000000"), (-0.0, "0")]
)
def test_a_number_as_reference_answer_is_its_shortest_decimal(client, number, text):
    assert client.grade("sum", text, reference_answer=number).score == 1


def test_a_reference_answer_is_one_value_or_several(client):
    with pytest.raises(venire.VenireError, match="unless there is a reference_answer"):
        client.grade("sum", "NaN", reference_answer=float("nan"))
    assert client.grade("sum", "4", reference_answer=[4.0]).score == 1
    assert client.grade("sum", "4", reference_answer="four", reference_answers=["IV", 4]).score == 1
    with pytest.raises(ValueError, match="reference_answer: holds an object"):
        client.grade("sum", "4", reference_answer={"target": "4"})


def test_patience_starts_again_after_an_attempt_that_reached_the_server(monkeypatch):
    lost = SimpleNamespace(code=lambda: grpc.StatusCode.UNAVAILABLE, trailing_metadata=tuple, details=str)
    clock = SimpleNamespace(now=1, monotonic=lambda: clock.now)
    monkeypatch.setattr(venire._connection, "time", clock)
    retries = venire._connection.Retries(patience=2, timeout=None)

    for clock.now in (2, 500, 501):
        retries.delay_after(lost)
    clock.now = 502
    with pytest.raises(venire.VenireError, match="UNAVAILABLE"):
        retries.delay_after(lost)


def test_an_upload_that_is_cancelled_starts_no_batch(server, client):
    reading, cancelled = threading.Event(), threading.Event()

    def requests():
        yield request("abandoned")
        reading.set()
        cancelled.wait()

    async def abandon():
        task = asyncio.create_task(venire.AsyncClient(client).create_batch(requests(), request_id="abandoned"))
        await asyncio.to_thread(reading.wait)
        task.cancel()
        await asyncio.gather(task, return_exceptions=True)
        cancelled.set()

    asyncio.run(abandon())
    assert client.create_batch([request("4"), request("5")], request_id="abandoned").total == 2


def test_groups_and_comparisons(client):
    assert [grade.score for grade in client.grade_group("sum", ["4", "wrong"], reference_answer="4")] == [1, 0]
    assert client.compare("sum", "wrong", "4", reference_answer="4").winner == "B"
    assert client.compare("sum", "one", "two", reference_answer="4").bias_detected


def test_a_deadline_a_cancellation_and_a_closed_stream_stop_the_judge(server, client):
    async def cancelled():
        task = asyncio.create_task(venire.AsyncClient(client).send(request("stall 2")))
        await asyncio.to_thread(eventually, lambda: server.judge.stalled == 1)
        task.cancel()

    with pytest.raises(venire.VenireError, match="DEADLINE_EXCEEDED"):
        venire.Client(server.url, timeout=0.5).send(request("stall 1"))
    eventually(lambda: server.judge.stalled == 0)
    asyncio.run(cancelled())
    eventually(lambda: server.judge.stalled == 0)
    with client.stream([request("stall 3")]):
        eventually(lambda: server.judge.stalled == 1)
    eventually(lambda: server.judge.stalled == 0)


def test_a_stream_rejects_bad_items_alone_and_raises_what_its_input_raises(client):
    def broken():
        yield request("4")
        raise KeyError("the dataset")

    grades = client.stream([request("4"), request("x" * (17 << 20)), {"contract": "nope", "submission": ""}])

    assert sorted((grade.index, grade.status) for grade in grades) == [(0, "GRADED"), (1, "REJECTED"), (2, "REJECTED")]
    assert list(client.stream([])) == []
    with pytest.raises(KeyError, match="the dataset"):
        list(client.stream(broken()))
    with pytest.raises(KeyError, match="the dataset"):
        client.create_batch(broken())


def test_a_stream_of_5000_across_a_restart_returns_each_grade_once(server, client, monkeypatch):
    monkeypatch.setattr("venire._stream._CALL_SECONDS", 0.5)
    scores = []
    for grade in client.stream(request(f"Item {i}. Answer: {i % 8}") for i in range(5000)):
        scores.append((grade.index, grade.score))
        if len(scores) == 1000:
            assert len(server.judge.calls) < 5000
            server.restart()

    assert sorted(scores) == [(i, 1 if i % 8 == 4 else 0.5) for i in range(5000)]


def test_batches(client):
    requests = [request("4"), request("Batched, and flaky.\n4")]
    batch = client.create_batch(requests, request_id="from-python")

    assert [grade.score for grade in client.batch_results(batch.id)] == [1, None]
    assert client.create_batch(requests, request_id="from-python").id == batch.id
    client.retry_batch(batch.id)
    assert [grade.score for grade in client.batch_results(batch.id, start_index=1)] == [1]
    assert client.get_batch(batch.id).graded == client.cancel_batch(batch.id).graded == 2


def test_the_asyncio_client_works_on_one_loop_after_another(server):
    client = venire.AsyncClient(server.url)

    async def requests():
        for text in ("4", "5"):
            yield request(text)

    async def scores():
        singles = await asyncio.gather(*(client.grade("sum", text, reference_answer=4) for text in "45"))
        group = await client.grade_group("sum", ["4", "5"], reference_answer=4)
        streamed = sorted([grade async for grade in client.stream(requests())], key=lambda grade: grade.index)
        batch = [grade async for grade in client.batch_results((await client.create_batch(requests())).id)]
        assert (await client.compare("sum", "4", "wrong", reference_answer=4)).winner == "A"
        return [grade.score for grade in [*singles, *group, *streamed, *batch]]

    assert asyncio.run(scores()) == asyncio.run(scores()) == [1, 0.5] * 4


def grade_in_child(client, results):
    results.put([client.send(request("4")).score, *(grade.score for grade in client.stream([request("5")]))])


@pytest.mark.filterwarnings("ignore:This process .* is multi-threaded")
@pytest.mark.parametrize("method", ["fork", "spawn"])
def test_a_client_that_was_used_works_in_another_process(client, method):
    context = multiprocessing.get_context(method)
    results = context.Queue()
    assert client.send(request("4")).score == 1
    assert len(list(client.stream([request("4")]))) == 1

    child = context.Process(target=grade_in_child, args=(client, results), daemon=True)
    child.start()

    assert results.get(timeout=30) == [1, 0.5]
    assert client.send(request("4")).score == 1
    child.join(30)
    assert child.exitcode == 0


def test_tls_checks_the_servers_certificate(tmp_path):
    command = (
        "openssl req -x509 -newkey rsa:2048 -nodes -subj /CN=x -addext subjectAltName=IP:127.0.0.1 -keyout k -out c"
    )
    subprocess.run(command.split(), cwd=tmp_path, check=True, capture_output=True)
    with Server(tmp_path, tls={"certificate": "c", "key": "k"}) as server:
        url = server.url.replace("http", "https")

        assert venire.Client(url, ca_file=tmp_path / "c").send(request("4")).score == 1
        with pytest.raises(venire.VenireError, match="UNAVAILABLE"):
            venire.Client(url, patience=0).send(request("4"))
