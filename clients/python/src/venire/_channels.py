"""The gRPC channel to a server, which is replaced from time to time so that it reaches new replicas."""

import threading
import time
from collections.abc import Callable
from concurrent.futures import Future
from contextlib import suppress
from typing import Any

import grpc

Metadata = tuple[tuple[str, str], ...]
_Names = set[str | bytes | None]

# gRPC looks a name up again only when it loses a connection, which a fleet that grows gives it no reason to.
_MAX_AGE_SECONDS = 15

# Calls that follow a pause this long may be a whole training step, so they wait for the new channel.
_PAUSE_SECONDS = 1

# Each channel has a socket for every replica, and stays open for as long as its slowest call.
_MAX_RETIRED = 8

# A new channel sends every call to the first replica that it has reached, so the others get this long to connect.
_CONNECT_SECONDS = 0.1
_MAX_SEARCH_SECONDS = 2
_MAX_REPLICAS = 64


class _Channel:
    """A gRPC channel that can be closed once its calls have ended."""

    def __init__(self, raw: grpc.Channel) -> None:
        self.raw = raw
        self.replicas: _Names = set()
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
        self._last_call_at = 0.0
        self._awaited: Future[None] | None = None
        self._closed = False
        # A garbage collection that ends a stream may run a call's callback on a thread that holds this already.
        self._lock = threading.RLock()

    @property
    def replicas(self) -> int:
        return max(1, len(self._current.replicas))

    def refresh(self) -> Future[None] | None:
        """Starts to replace a channel that is too old. Returns what a call should wait for first, if anything."""
        if not self._may_have_replicas:
            return None
        now = time.monotonic()
        with self._lock:
            if now >= self._fresh_until:
                self._fresh_until = now + _MAX_AGE_SECONDS
                done: Future[None] = Future()
                self._awaited = done if now - self._last_call_at >= _PAUSE_SECONDS else None
                threading.Thread(target=self._refresh, args=(done,), name="venire-refresh", daemon=True).start()
            self._last_call_at = now
            return None if self._awaited is None or self._awaited.done() else self._awaited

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

    def _refresh(self, done: Future[None]) -> None:
        try:
            new = _Channel(self._connect())
            new.replicas = _find_replicas(new.raw, self._metadata, expect_several=len(self._current.replicas) != 1)
            self._choose(new)
        finally:
            done.set_result(None)

    def _choose(self, new: _Channel) -> None:
        """Keeps the old channel unless the new one reaches a replica that the old one did not."""
        with self._lock:
            if new.replicas <= self._current.replicas:
                self._current.replicas = new.replicas or self._current.replicas
            elif not self._closed and len(self._retired) < _MAX_RETIRED:
                self._current, new = new, self._current
            self._retired.append(new)
            unused = [channel for channel in self._retired if channel.calls == 0]
            self._retired = [channel for channel in self._retired if channel not in unused]
        for channel in unused:
            channel.raw.close()


def _find_replicas(channel: grpc.Channel, metadata: Metadata, *, expect_several: bool) -> _Names:
    """Sends health checks until the names of the replicas that answer have repeated themselves."""
    check: grpc.UnaryUnaryMultiCallable[bytes, bytes] = channel.unary_unary("/grpc.health.v1.Health/Check")
    end = time.monotonic() + _MAX_SEARCH_SECONDS
    names: _Names = set()
    checks = 0
    # A replica that does not answer ends the search, and those that did answer are used.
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
    return names
