"""`local`, which starts a private server and returns its client."""

from __future__ import annotations

import json
import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from venire._client import Client
from venire._private_server import PrivateServer
from venire._values import plain


def local(
    config: str | os.PathLike[str] | Mapping[str, Any] | None = None,
    *,
    timeout: float | None = 3600,
    patience: float = 120,
    start_timeout: float = 120,
) -> LocalClient:
    """Starts a private server on a free loopback port, waits until it is ready, and returns its client.

    The server runs until the client is closed or no longer used, or until this process ends in any way. If it cannot
    start, this raises `VenireError` with the server's own message.

    Args:
        config: The path of a configuration file, or its content as a dict, whose paths start from the working
            directory. The default is VENIRE_CONFIG, or else `venire.yaml` if there is one. Code checks need none.
        timeout: As for `Client`.
        patience: As for `Client`.
        start_timeout: For how many seconds to wait until the server is ready.
    """
    if isinstance(config, Mapping):
        server = PrivateServer(["--config=-"], _to_json(config), start_timeout)
    elif isinstance(config, str | os.PathLike):
        # The path is absolute, so that a file named "-" is not taken for standard input.
        server = PrivateServer([f"--config={Path(config).expanduser().absolute()}"], b"", start_timeout)
    elif config is None:
        server = PrivateServer([], b"", start_timeout)
    else:
        raise TypeError(f"config must be a path or a dict, not {type(config).__name__}")
    return LocalClient(server, timeout=timeout, patience=patience)


class LocalClient(Client):
    """The client that `local` returns. Closing it stops its server, but closing a pickled or forked copy does not."""

    def __init__(self, server: PrivateServer, **settings: Any) -> None:
        super().__init__(f"http://{server.address}", key=server.key, **settings)
        self._server = server
        self._connection.server = server

    @property
    def url(self) -> str:
        """The server's URL with its key, for other programs on this machine. Keep it out of logs."""
        self._server.keep_running()
        return f"http://any:{self._server.key}@{self._server.address}"

    def close(self) -> None:
        super().close()
        self._server.stop()

    def __enter__(self) -> LocalClient:
        return self


def _to_json(config: Mapping[str, Any]) -> bytes:
    def other(value: object) -> str:
        if isinstance(value, os.PathLike):
            return os.fsdecode(value)
        raise TypeError(f"config cannot hold a value of type {type(value).__name__}; use text, numbers, lists or dicts")

    return json.dumps(plain(config), default=other, allow_nan=False).encode()
