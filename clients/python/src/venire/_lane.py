"""One part of a stream of grades: a gRPC call, and the calls that take its place when it is lost."""

import threading
import time
from collections import deque
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import Any

import grpc

from venire._connection import Connection, Retries
from venire._results import Grade
from venire.v1 import grade_pb2
from venire.v1.request_pb2 import GradeRequest

# A call that has had nothing to send for this long is ended, so that it does not depend on a proxy's patience.
_MAX_IDLE_SECONDS = 60

_Item = tuple[int, GradeRequest]


@dataclass
class _Call:
    """One gRPC call. Its unanswered requests are keyed by their index within that call, which the server reports."""

    unanswered: dict[int, _Item] = field(default_factory=dict)
    ended: bool = False


class Lane:
    """Sends the requests that it is given, and delivers each one's grade exactly once. `run` does the work."""

    def __init__(self, connection: Connection, deadline: Retries, deliver: Callable[[Grade], None]) -> None:
        self.pending = 0
        self._connection = connection
        self._deadline = deadline
        self._deliver = deliver
        self._changed = threading.Condition()
        self._unsent: deque[_Item] = deque()
        self._responses: Any = None
        self._finishing = False
        self._cancelled = False

    def add(self, index: int, request: GradeRequest) -> None:
        with self._changed:
            self.pending += 1
            self._unsent.append((index, request))
            self._changed.notify_all()

    def finish(self) -> None:
        """No more requests will be added, so `run` returns once those so far are answered."""
        with self._changed:
            self._finishing = True
            self._changed.notify_all()

    def cancel(self) -> None:
        with self._changed:
            self._cancelled = True
            responses = self._responses
            self._changed.notify_all()
        if responses is not None:
            responses.cancel()

    def run(self) -> None:
        retries = self._connection.retries(None)
        while True:
            call = _Call()
            with self._changed:
                self._changed.wait_for(lambda: self._unsent or self._finishing or self._cancelled)
                if self._cancelled or not self._unsent:
                    return
            responses = self._connection.start(
                "stream_stream",
                "GradingService/GradeStream",
                self._send(call),
                grade_pb2.Grade,
                self._deadline.time_left(),
            )
            with self._changed:
                self._responses = responses
            if self._cancelled:
                responses.cancel()
            time.sleep(self._receive(call, responses, retries))

    def _send(self, call: _Call) -> Iterator[GradeRequest]:
        sent = 0
        while True:
            with self._changed:
                self._changed.wait_for(
                    lambda: self._unsent or self._finishing or self._cancelled or call.ended, _MAX_IDLE_SECONDS
                )
                if call.ended or self._cancelled or not self._unsent:
                    return
                item = call.unanswered[sent] = self._unsent.popleft()
            sent += 1
            yield item[1]

    def _receive(self, call: _Call, responses: Any, retries: Retries) -> float:
        """Returns how long to wait before the next call."""
        try:
            for trace in responses:
                with self._changed:
                    trace.index, _ = call.unanswered.pop(trace.index)
                    self.pending -= 1
                retries.progressed()
                self._deliver(Grade(trace))
            return 0
        except grpc.RpcError as error:
            return 0 if self._cancelled else retries.delay_after(error)
        finally:
            with self._changed:
                call.ended = True
                self._responses = None
                self._unsent.extendleft(reversed(call.unanswered.values()))
                self._changed.notify_all()
