"""A stream of grades that continues when the underlying gRPC calls fail or are replaced."""

import queue
import threading
import time
from collections import deque
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import Any

import grpc

from venire._connection import Connection, Retries, check_size
from venire._errors import VenireError
from venire._results import Grade
from venire.v1 import grade_pb2
from venire.v1.error_pb2 import OVER_LIMIT
from venire.v1.request_pb2 import GradeRequest

# The limit on requests that have been read from the input, and whose grades the caller has not yet consumed.
_MAX_PENDING_REQUESTS = 4096

# A call never moves to another replica. To spread the load, several calls run at once, and each is replaced
# after _CALL_SECONDS.
_CONCURRENT_CALLS = 4
_CALL_SECONDS = 60

_Item = tuple[int, GradeRequest]


@dataclass
class _Call:
    """One gRPC call. Its unanswered requests are keyed by their index within that call, which the server reports."""

    unanswered: dict[int, _Item] = field(default_factory=dict)
    finished: bool = False
    replaced: bool = False


class _StreamWorkers:
    """A stream's threads. They hold no reference to the GradeStream, so an abandoned one is collected and closed."""

    def __init__(self, connection: Connection, timeout: float | None) -> None:
        self.grades: queue.SimpleQueue[Grade | BaseException | None] = queue.SimpleQueue()
        self._connection = connection
        self._deadline = connection.retries(timeout)
        self._changed = threading.Condition()
        self._unsent: deque[_Item] = deque()
        self._calls: set[Any] = set()
        self._pending = 0
        self._all_read = False
        self._closed = False

    def start(self, requests: Iterable[GradeRequest]) -> None:
        self._spawn(self._read, requests)
        for _ in range(_CONCURRENT_CALLS):
            self._spawn(self._run_calls)

    def mark_consumed(self) -> None:
        with self._changed:
            self._pending -= 1
            self._changed.notify_all()
        self._close_if_done()

    def close(self) -> None:
        with self._changed:
            self._closed = True
            calls = list(self._calls)
            self._changed.notify_all()
        for call in calls:
            call.cancel()
        self.grades.put(None)

    def _close_if_done(self) -> None:
        if self._all_read and self._pending == 0:
            self.close()

    def _spawn(self, work: Any, *arguments: object) -> None:
        def guarded() -> None:
            try:
                work(*arguments)
            except BaseException as error:
                self.grades.put(error)
                self.close()

        threading.Thread(target=guarded, name="venire-stream", daemon=True).start()

    def _read(self, requests: Iterable[GradeRequest]) -> None:
        for index, request in enumerate(requests):
            rejection = _rejection(index, request)
            with self._changed:
                self._changed.wait_for(lambda: self._pending < _MAX_PENDING_REQUESTS or self._closed)
                if self._closed:
                    return
                self._pending += 1
                if rejection:
                    self.grades.put(rejection)
                else:
                    self._unsent.append((index, request))
                self._changed.notify_all()
        with self._changed:
            self._all_read = True
            self._changed.notify_all()
        self._close_if_done()

    def _run_calls(self) -> None:
        retries = self._connection.retries(None)
        while True:
            call = _Call()
            with self._changed:
                self._changed.wait_for(lambda: self._unsent or self._closed)
                if self._closed:
                    return
                responses = self._connection.start(
                    "stream_stream",
                    "GradingService/GradeStream",
                    self._send(call),
                    grade_pb2.Grade,
                    self._deadline.time_left(),
                )
                self._calls.add(responses)
            delay = self._receive(call, responses, retries)
            if call.replaced:
                return
            time.sleep(delay)

    def _send(self, call: _Call) -> Iterator[GradeRequest]:
        end = time.monotonic() + _CALL_SECONDS
        sent = 0
        while True:
            with self._changed:
                self._changed.wait_for(
                    lambda: self._unsent or self._all_read or self._closed or call.finished, end - time.monotonic()
                )
                if call.finished or self._closed or not self._unsent:
                    return
                if time.monotonic() > end:
                    call.replaced = True
                    self._spawn(self._run_calls)
                    return
                item = call.unanswered[sent] = self._unsent.popleft()
            sent += 1
            yield item[1]

    def _receive(self, call: _Call, responses: Any, retries: Retries) -> float:
        """Returns how long to wait before the next call."""
        try:
            for trace in responses:
                trace.index, _ = call.unanswered.pop(trace.index)
                retries.progressed()
                self.grades.put(Grade(trace))
            return 0
        except grpc.RpcError as error:
            return 0 if self._closed else retries.delay_after(error)
        finally:
            with self._changed:
                call.finished = True
                self._calls.discard(responses)
                self._unsent.extendleft(reversed(call.unanswered.values()))
                self._changed.notify_all()


class GradeStream:
    """Yields each request's grade exactly once, as it finishes. If a call is lost, its open requests are resent."""

    def __init__(self, connection: Connection, requests: Iterable[GradeRequest], timeout: float | None) -> None:
        self._workers = _StreamWorkers(connection, timeout)
        self._ended = False
        self._workers.start(requests)

    def __iter__(self) -> "GradeStream":
        return self

    def __next__(self) -> Grade:
        item = None if self._ended else self._workers.grades.get()
        if isinstance(item, Grade):
            self._workers.mark_consumed()
            return item
        self._ended = True
        raise item or StopIteration

    def close(self) -> None:
        """Closes the stream, and cancels the judge calls in progress."""
        self._workers.close()

    def __enter__(self) -> "GradeStream":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    __del__ = close


def _rejection(index: int, request: GradeRequest) -> Grade | None:
    """Returns a REJECTED grade for a request that is too large, because sending it would end the whole gRPC call."""
    try:
        check_size(request)
        return None
    except VenireError as error:
        failure = grade_pb2.Failure(
            kind=grade_pb2.Failure.INVALID_REQUEST, message=error.message, invalid_reason=OVER_LIMIT
        )
        return Grade(
            grade_pb2.Grade(
                request_id=request.request_id, index=index, status=grade_pb2.Grade.REJECTED, failure=failure
            )
        )
