"""The gRPC channel to a server, which is replaced from time to time so that it reaches new replicas."""

import threading
import time
from collections.abc import Callable
from contextlib import suppress
from typing import Any

import grpc

Metadata = tuple[tuple[str, str], ...]

# gRPC looks a name up again only when it loses a connection, which a fleet that grows gives it no reason to.
_MAX_AGE_SECONDS = 15

# A new channel sends every call to the first replica that it has reached, so the others get this long to connect.
_CONNECT_SECONDS = 0.1
_MAX_COUNT_SECONDS = 2
_MAX_REPLICAS = 64


class _Channel:
    """A gRPC channel that can be closed once its calls have ended."""

    def __init__(self, raw: grpc.Channel) -> None:
        self.raw = raw
        self.replicas = 0
        self.calls = 0


class Channels:
    """One process's current channel, and those before it that still have calls."""

    def __init__(self, connect: Callable[[], grpc.Channel], metadata: Metadata, *, may_have_replicas: bool) -> None:
        self._connect = connect
        self._metadata = metadata
        self._may_have_replicas = may_have_replicas
        self._current = _Channel(connect())
        self._retired: list[_Channel] = []
        self._fresh_until = 0.0
        self._closed = False
        # A garbage collection that ends a stream may run a call's callback on a thread that holds this already.
        self._lock = threading.RLock()
        self._refreshing = threading.Lock()

    @property
    def replicas(self) -> int:
        return max(1, self._current.replicas)

    def is_stale(self) -> bool:
        return self._may_have_replicas and time.monotonic() >= self._fresh_until

    def refresh(self, timeout: float | None) -> None:
        """Replaces a stale channel. Calls that start meanwhile wait for the new one, unless the old one is in use."""
        if not self.is_stale() or not self._refreshing.acquire(blocking=self._current.calls == 0):
            return
        try:
            if self.is_stale():
                self._replace(_MAX_COUNT_SECONDS if timeout is None else min(timeout / 2, _MAX_COUNT_SECONDS))
                self._fresh_until = time.monotonic() + _MAX_AGE_SECONDS
        finally:
            self._refreshing.release()

    def start(self, start_call: Callable[[grpc.Channel], Any]) -> Any:
        if not self._may_have_replicas:
            return start_call(self._current.raw)
        with self._lock:
            channel = self._current
            channel.calls += 1
        try:
            call = start_call(channel.raw)
        except BaseException:
            self._end_call(channel)
            raise
        call.add_done_callback(lambda _: self._end_call(channel))
        return call

    def close(self) -> None:
        with self._lock:
            self._closed = True
            channels, self._retired = [self._current, *self._retired], []
        for channel in channels:
            channel.raw.close()

    def _end_call(self, channel: _Channel) -> None:
        with self._lock:
            channel.calls -= 1

    def _replace(self, timeout: float) -> None:
        """Keeps the old channel if the new one reaches nobody, since the fault may be only in looking up the name."""
        new = _Channel(self._connect())
        new.replicas = _count_replicas(new.raw, self._metadata, timeout, expect_several=self._current.replicas != 1)
        with self._lock:
            if new.replicas > 0 and not self._closed:
                self._current, new = new, self._current
            self._retired.append(new)
            unused = [channel for channel in self._retired if channel.calls == 0]
            self._retired = [channel for channel in self._retired if channel not in unused]
        for channel in unused:
            channel.raw.close()


def _count_replicas(channel: grpc.Channel, metadata: Metadata, timeout: float, *, expect_several: bool) -> int:
    """Sends health checks until the replicas that they name have repeated themselves. It is 0 if none answers."""
    check: grpc.UnaryUnaryMultiCallable[bytes, bytes] = channel.unary_unary("/grpc.health.v1.Health/Check")
    end = time.monotonic() + timeout
    names: set[str | bytes | None] = set()
    checks = 0
    # A replica that does not answer ends the count, and those that did answer are used.
    with suppress(grpc.RpcError):
        while checks < 2 * len(names) + 2 and len(names) < _MAX_REPLICAS:
            call = check.future(b"", timeout=max(0, end - time.monotonic()), metadata=metadata)
            # A gateway may not pass health checks on, and still be a way to the server.
            if call.code() in (grpc.StatusCode.UNAVAILABLE, grpc.StatusCode.DEADLINE_EXCEEDED):
                call.result()
            names.add(dict(call.initial_metadata() or ()).get("venire-replica"))
            checks += 1
            if checks == 1 and expect_several:
                time.sleep(_CONNECT_SECONDS)
    return len(names)
