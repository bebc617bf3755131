"""The connection to a server, and the retry logic for calls on it."""

import asyncio
import json
import os
import random
import time
from pathlib import Path
from typing import Any, TypeVar
from urllib.parse import unquote, urlsplit

import grpc
from google.protobuf.message import Message

from venire._channels import Channels
from venire._errors import OverLimitError, error_for
from venire._private_server import PrivateServer

M = TypeVar("M", bound=Message)

MAX_MESSAGE_BYTES = 16 << 20

# An attempt that lasted this long had reached a server, so its failure restarts the `patience` timer.
# The number of restarts is limited, because every attempt on a server that hangs lasts that long.
_RECOVERED_SECONDS = 3
_MAX_TIMER_RESTARTS = 20

_LOOPBACK = ("localhost", "127.0.0.1", "::1")

_OPTIONS = [
    ("grpc.service_config", json.dumps({"loadBalancingConfig": [{"round_robin": {}}]})),
    ("grpc.max_receive_message_length", -1),
    ("grpc.initial_reconnect_backoff_ms", 200),
    ("grpc.max_reconnect_backoff_ms", 2_000),
    ("grpc.dns_min_time_between_resolutions_ms", 2_000),
    # Detects a server that disappeared without closing its socket.
    ("grpc.keepalive_time_ms", 30_000),
    ("grpc.http2.max_pings_without_data", 0),
    # Without this, a forked child would reuse its parent's sockets.
    ("grpc.use_local_subchannel_pool", 1),
]


class Retries:
    """Decides whether and when one call is retried."""

    def __init__(self, patience: float, timeout: float | None, server: PrivateServer | None = None) -> None:
        self._patience = patience
        self._server = server
        self._end = None if timeout is None else time.monotonic() + timeout
        self._failing_since: float | None = None
        self._delay = 0.1
        self._attempt_start = time.monotonic()
        self._timer_restarts = 0

    def time_left(self) -> float | None:
        return None if self._end is None else max(0, self._end - time.monotonic())

    def progressed(self) -> None:
        self._failing_since = None
        self._delay = 0.1
        self._timer_restarts = 0

    def delay_after(self, error: Any) -> float:
        """Returns the seconds to wait before the next attempt, or raises if the call should not be retried."""
        trailers = dict(error.trailing_metadata() or ())
        pushback = trailers.get("grpc-retry-pushback-ms")
        # A connection that closes during a call shows as CANCELLED. A call that we cancel never gets here.
        transient = error.code() in (grpc.StatusCode.UNAVAILABLE, grpc.StatusCode.CANCELLED) or pushback is not None
        if transient and self._server:
            self._server.check_running()
        if time.monotonic() - self._attempt_start > _RECOVERED_SECONDS and self._timer_restarts < _MAX_TIMER_RESTARTS:
            self._failing_since = None
            self._timer_restarts += 1
        self._failing_since = self._failing_since or time.monotonic()
        if not transient or time.monotonic() - self._failing_since >= self._patience:
            late = error.code() == grpc.StatusCode.DEADLINE_EXCEEDED
            reason = trailers.get("venire-invalid-reason")
            raise error_for(error.code().name, error.details() or "", reason, transient or late) from None
        self._delay = min(2 * self._delay, 2)
        delay = max(self._delay, int(pushback or 0) / 1000) * random.uniform(1, 1.5)
        self._attempt_start = time.monotonic() + delay
        left = self.time_left()
        return delay if left is None else min(delay, left)


class Connection:
    """Opens its channel on first use in each process, so that it can be pickled and used after a fork."""

    def __init__(
        self, url: str | None, key: str | None, ca_file: str | os.PathLike[str] | None, patience: float
    ) -> None:
        url = url or os.environ.get("VENIRE_URL") or "localhost:8080"
        parts = urlsplit(url if "://" in url else f"//{url}")
        if parts.scheme not in ("", "http", "https", "dns"):
            raise ValueError("the server's URL must be host:port, or start with http://, https:// or dns:///")
        ca_file = ca_file or os.environ.get("VENIRE_CA_FILE")
        self._secure = parts.scheme == "https" or (bool(ca_file) and parts.scheme != "http")
        self._ca_certificates = Path(ca_file).read_bytes() if ca_file and self._secure else None
        address = parts.netloc.rpartition("@")[2]
        default_port = {"": ":8080", "http": ":80", "https": ":443"}.get(parts.scheme, "")
        self.target = url if parts.scheme == "dns" else address + ("" if parts.port else default_port)
        key = key or unquote(parts.password or "") or os.environ.get("VENIRE_API_KEY")
        self._metadata = (("authorization", f"Bearer {key.strip()}"),) if key else ()
        self.patience = patience
        # Whatever holds the connection, such as a stream, thereby keeps a private server running.
        self.server: PrivateServer | None = None
        host = urlsplit(f"/{parts.path}").hostname if parts.scheme == "dns" else parts.hostname
        self._is_loopback = host in _LOOPBACK
        # A proxy would take a loopback address for its own.
        self._options = _OPTIONS + ([("grpc.enable_http_proxy", 0)] if self._is_loopback else [])
        self._channels: dict[int, Channels] = {}

    def __getstate__(self) -> dict[str, Any]:
        return self.__dict__ | {"_channels": {}}

    def close(self) -> None:
        if channels := self._channels.pop(os.getpid(), None):
            channels.close()

    def count_replicas(self, timeout: float | None) -> int:
        """Returns how many replicas the next calls will be spread over."""
        channels = self._own_channels()
        channels.refresh(timeout)
        return channels.replicas

    def retries(self, timeout: float | None, repeatable: bool = True) -> Retries:
        return Retries(self.patience if repeatable else 0, timeout, self.server)

    def start(self, kind: str, method: str, request: object, response: type[Message], timeout: float | None) -> Any:
        """Starts a call. `kind` is one of gRPC's four call types, such as `unary_stream`."""

        def start_on(channel: grpc.Channel) -> Any:
            stub = getattr(channel, kind)(
                f"/venire.v1.{method}", lambda message: message.SerializeToString(), response.FromString
            )
            return (stub.future if kind.endswith("unary") else stub)(request, timeout=timeout, metadata=self._metadata)

        return self._own_channels().start(start_on)

    def call(self, method: str, request: Message, response: type[M], timeout: float | None) -> M:
        retries = self.retries(timeout)
        while True:
            self._own_channels().refresh(retries.time_left())
            call = self.start("unary_unary", method, check_size(request), response, retries.time_left())
            try:
                answer: M = call.result()
                return answer
            except grpc.RpcError as error:
                time.sleep(retries.delay_after(error))
            finally:
                call.cancel()

    async def call_async(self, method: str, request: Message, response: type[M], timeout: float | None) -> M:
        """Like `call`. It uses the blocking channel, because a grpc.aio channel would be tied to one event loop."""
        retries = self.retries(timeout)
        while True:
            if self._own_channels().is_stale():
                await asyncio.to_thread(self._own_channels().refresh, retries.time_left())
            call = self.start("unary_unary", method, check_size(request), response, retries.time_left())
            try:
                await _wait_until_done(call)
                answer: M = call.result()
                return answer
            except grpc.RpcError as error:
                await asyncio.sleep(retries.delay_after(error))
            finally:
                call.cancel()

    def _own_channels(self) -> Channels:
        process = os.getpid()
        if process not in self._channels:
            channels = Channels(self._connect, self._metadata, may_have_replicas=not self._is_loopback)
            self._channels.setdefault(process, channels)
        return self._channels[process]

    def _connect(self) -> grpc.Channel:
        if self._secure:
            return grpc.secure_channel(self.target, grpc.ssl_channel_credentials(self._ca_certificates), self._options)
        return grpc.insecure_channel(self.target, self._options)


def check_size(request: Message) -> Message:
    if request.ByteSize() > MAX_MESSAGE_BYTES:
        raise OverLimitError("RESOURCE_EXHAUSTED", "the message is larger than the limit of 16 MiB")
    return request


async def _wait_until_done(call: Any) -> None:
    loop = asyncio.get_running_loop()
    ended = asyncio.Event()

    def wake(_: object) -> None:
        if not loop.is_closed():
            loop.call_soon_threadsafe(ended.set)

    call.add_done_callback(wake)
    await ended.wait()
