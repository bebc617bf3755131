"""A stream of grades that continues when the underlying gRPC calls fail or are replaced."""

import math
import queue
import threading
import time
from collections.abc import Callable, Iterable

from venire._connection import Connection, check_size
from venire._errors import VenireError
from venire._lane import Lane
from venire._results import Grade
from venire.v1 import grade_pb2
from venire.v1.error_pb2 import OVER_LIMIT
from venire.v1.request_pb2 import GradeRequest

# The limit on requests that have been read from the input, and whose grades the caller has not yet consumed.
_MAX_PENDING_REQUESTS = 4096

# A call never moves to another replica. To spread the load, every replica gets the same number of lanes, and after
# _CALL_SECONDS new lanes take over.
_MIN_LANES = 4
_CALL_SECONDS = 30


class _StreamWorkers:
    """A stream's threads. They hold no reference to the GradeStream, so an abandoned one is collected and closed."""

    def __init__(self, connection: Connection, timeout: float | None) -> None:
        self.grades: queue.SimpleQueue[Grade | BaseException | None] = queue.SimpleQueue()
        self._connection = connection
        self._deadline = connection.retries(timeout)
        self._changed = threading.Condition()
        self._running_lanes: set[Lane] = set()
        self._open_lanes: list[Lane] = []
        self._replace_lanes_at = 0.0
        self._pending = 0
        self._all_read = False
        self._closed = False

    def start(self, requests: Iterable[GradeRequest]) -> None:
        self._spawn(lambda: self._read(requests))

    def mark_consumed(self) -> None:
        with self._changed:
            self._pending -= 1
            self._changed.notify_all()
        self._close_if_done()

    def close(self) -> None:
        with self._changed:
            self._closed = True
            lanes = list(self._running_lanes)
            self._changed.notify_all()
        for lane in lanes:
            lane.cancel()
        self.grades.put(None)

    def _close_if_done(self) -> None:
        if self._all_read and self._pending == 0:
            self.close()

    def _spawn(self, work: Callable[[], None]) -> None:
        def guarded() -> None:
            try:
                work()
            except BaseException as error:
                self.grades.put(error)
                self.close()

        threading.Thread(target=guarded, name="venire-stream", daemon=True).start()

    def _read(self, requests: Iterable[GradeRequest]) -> None:
        for index, request in enumerate(requests):
            with self._changed:
                self._changed.wait_for(lambda: self._pending < _MAX_PENDING_REQUESTS or self._closed)
                if self._closed:
                    return
                self._pending += 1
            if rejection := _rejection(index, request):
                self.grades.put(rejection)
            else:
                self._least_busy_lane().add(index, request)
        self._finish_lanes()
        with self._changed:
            self._all_read = True
        self._close_if_done()

    def _least_busy_lane(self) -> Lane:
        if time.monotonic() >= self._replace_lanes_at:
            self._finish_lanes()
            replicas = self._connection.count_replicas(self._deadline.time_left())
            self._open_lanes = [self._start_lane() for _ in range(replicas * math.ceil(_MIN_LANES / replicas))]
            self._replace_lanes_at = time.monotonic() + _CALL_SECONDS
        return min(self._open_lanes, key=lambda lane: lane.pending)

    def _finish_lanes(self) -> None:
        for lane in self._open_lanes:
            lane.finish()

    def _start_lane(self) -> Lane:
        lane = Lane(self._connection, self._deadline, self.grades.put)
        with self._changed:
            if not self._closed:
                self._running_lanes.add(lane)
                self._spawn(lambda: self._run_lane(lane))
        return lane

    def _run_lane(self, lane: Lane) -> None:
        lane.run()
        with self._changed:
            self._running_lanes.discard(lane)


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
