"""Finds the `venire` program, and decides how long a server that `local` started stays alive."""

import importlib.util
import os
import secrets
import shutil
import socket
import weakref
from typing import Any

from venire._errors import VenireError
from venire._server_process import ServerProcess

_NO_PROGRAM = (
    "venire.local needs the Venire server, but the package venire-server is not installed and there is no `venire` on "
    "the PATH. In a checkout of Venire, run `scripts/release` and then `pip install target/*.whl`. Or put that "
    "checkout, or the bin folder of a release archive, on the PATH; those two need Java 17 or newer, and a checkout "
    "must first build itself with `./venire --version`."
)
_PROBE_SECONDS = 1

_running: "weakref.WeakSet[PrivateServer]" = weakref.WeakSet()
# The garbage collector cannot see a user in another process, so these are held until they are stopped.
_kept: "set[PrivateServer]" = set()


class PrivateServer:
    """A server on loopback with a random key. A pickled or forked copy can reach the server, but cannot stop it."""

    def __init__(self, options: list[str], standard_input: bytes, start_timeout: float) -> None:
        self.key = secrets.token_urlsafe(32)
        # Writing a class-data archive would delay this start by more than it saves.
        command, environment = _program({**os.environ, "VENIRE_API_KEYS": self.key, "VENIRE_WRITE_ARCHIVE": "no"})
        serve = ["serve", "--host=127.0.0.1", "--port=0", "--no-tls", f"--exit-with-parent={os.getpid()}", *options]
        process = ServerProcess([*command, *serve], environment, standard_input)
        try:
            self._port = process.wait_for_port(start_timeout)
        except BaseException:
            process.kill()
            raise
        self.address = f"127.0.0.1:{self._port}"
        self._process: ServerProcess | None = process
        weakref.finalize(self, process.stop)
        _running.add(self)

    def __getstate__(self) -> dict[str, Any]:
        self.keep_running()
        return self.__dict__ | {"_process": None}

    def keep_running(self) -> None:
        """Keeps the server until `stop` or the end of this process, even if nothing here refers to it."""
        if self in _running:
            _kept.add(self)

    def stop(self) -> None:
        _running.discard(self)
        _kept.discard(self)
        if self._process:
            self._process.stop()

    def check_running(self) -> None:
        """Raises if the server is gone. Nothing will start it again, so that is not an outage to wait out."""
        if self._process and self._process.is_ours():
            problem = self._process.describe_end()
        elif _refuses_connections(self._port):
            problem = "has ended, or runs on another machine; call venire.local in the process that needs it"
        else:
            problem = None
        if problem:
            raise VenireError("UNAVAILABLE", f"the server that venire.local started {problem}") from None


def _program(environment: dict[str, str]) -> tuple[list[str], dict[str, str]]:
    """Returns the command that runs Venire, and its environment. The extra comes first: its version is the client's."""
    if importlib.util.find_spec("venire_server"):
        import venire_server

        return venire_server.launcher(environment)
    if found := shutil.which("venire"):
        return [found], environment
    raise VenireError("FAILED_PRECONDITION", _NO_PROGRAM)


def _refuses_connections(port: int) -> bool:
    try:
        socket.create_connection(("127.0.0.1", port), _PROBE_SECONDS).close()
    except OSError as error:
        return isinstance(error, ConnectionRefusedError)
    return False


if hasattr(os, "register_at_fork"):
    os.register_at_fork(before=lambda: _kept.update(_running))
