"""Runs `venire serve` as a child process, and passes its output on to the logger `venire`."""

import logging
import os
import re
import signal
import subprocess
import threading
from collections import deque
from collections.abc import Iterator
from contextlib import suppress

from venire._errors import VenireError

_LOG = logging.getLogger("venire")
_READY = re.compile(r"Venire serves .* on http://127\.0\.0\.1:(\d+)")
_LOG_LINE = re.compile(r"\d{4}-\S+ (INFO|WARN|ERROR) +(.*)")
_LEVELS = {"INFO": logging.INFO, "WARN": logging.WARNING, "ERROR": logging.ERROR}

_EXIT_BAD_INPUT = 2
_MAX_KEPT_LINES = 40
# The server's default `drain-timeout` is 20 s.
_STOP_SECONDS = 30
_LAST_OUTPUT_SECONDS = 2


class ServerProcess:
    """One server process. Only the process that started it can stop it, so a forked child's exit does it no harm."""

    def __init__(self, command: list[str], environment: dict[str, str], standard_input: bytes) -> None:
        self._parent = os.getpid()
        self._port: int | None = None
        self._stopped = False
        self._last_lines: deque[str] = deque(maxlen=_MAX_KEPT_LINES)
        self._ready_or_ended = threading.Event()
        output, server_end = os.pipe()
        # If this process is suspended and the pipe fills, the server loses log lines and goes on grading.
        os.set_blocking(server_end, False)
        try:
            # In a session of its own, the server does not get the Ctrl-C that interrupts a cell or a prompt.
            self._process = subprocess.Popen(
                command,
                bufsize=0,
                env=environment,
                stdin=subprocess.PIPE,
                stdout=server_end,
                stderr=server_end,
                start_new_session=True,
            )
        except OSError as error:
            os.close(output)
            raise VenireError("FAILED_PRECONDITION", f"cannot run {command[0]}: {error.strerror}") from None
        finally:
            os.close(server_end)
        self._reader = threading.Thread(target=self._read, args=(output,), name="venire-server-log", daemon=True)
        self._reader.start()
        threading.Thread(target=self._write, args=(standard_input,), name="venire-server-input", daemon=True).start()

    def wait_for_port(self, seconds: float) -> int:
        """Returns the port once the server is ready, or raises with what the server said."""
        if not self._ready_or_ended.wait(min(seconds, threading.TIMEOUT_MAX)):
            problem = f"the server was not ready within start_timeout, which is {seconds:g} s"
            raise VenireError("DEADLINE_EXCEEDED", problem + self._last_output())
        if self._port is not None:
            return self._port
        with suppress(subprocess.TimeoutExpired):
            self._process.wait(_LAST_OUTPUT_SECONDS)
        if self._process.returncode == _EXIT_BAD_INPUT:
            message = "\n".join(line.removeprefix("venire: ") for line in self._last_lines)
            if re.search("^Unknown option", message, re.MULTILINE):
                raise VenireError("FAILED_PRECONDITION", f"the venire program is too old for this client: {message}")
            raise VenireError("INVALID_ARGUMENT", message)
        raise VenireError("UNAVAILABLE", f"the server did not start: it {self.describe_end() or 'closed its output'}")

    def is_ours(self) -> bool:
        return os.getpid() == self._parent

    def describe_end(self) -> str | None:
        """Says how the server ended, or returns None while it runs."""
        if self._stopped:
            return "was stopped when its client was closed"
        if (code := self._process.poll()) is None:
            return None
        self._reader.join(_LAST_OUTPUT_SECONDS)
        return (f"was killed by signal {-code}" if code < 0 else f"exited with code {code}") + self._last_output()

    def stop(self) -> None:
        """Lets the server finish its work, and kills it if that takes too long."""
        if not self.is_ours():
            return
        self._stopped = True
        try:
            self._signal(signal.SIGTERM)
            with suppress(subprocess.TimeoutExpired):
                self._process.wait(_STOP_SECONDS)
        finally:
            self.kill()

    def kill(self) -> None:
        self._signal(signal.SIGKILL)
        with suppress(subprocess.TimeoutExpired):
            self._process.wait(_STOP_SECONDS)
        # The garbage collector may stop the server from any thread, even the reader.
        if threading.current_thread() is not self._reader:
            self._reader.join(_LAST_OUTPUT_SECONDS)

    def _signal(self, number: int) -> None:
        """Signals the whole group, since the program may be a script that runs the server as its child."""
        if self._process.poll() is None:
            with suppress(ProcessLookupError):
                os.killpg(self._process.pid, number)

    def _write(self, data: bytes) -> None:
        assert self._process.stdin
        with suppress(BrokenPipeError), self._process.stdin as pipe:
            while data:
                data = data[pipe.write(data) :]

    def _read(self, output: int) -> None:
        """Holds back the lines of start-up until it succeeds. If it fails, they are the error's message."""
        try:
            for line in _lines(output):
                if self._port is None and (ready := _READY.fullmatch(line)):
                    while self._last_lines:
                        _log(self._last_lines.popleft())
                    self._port = int(ready[1])
                    self._ready_or_ended.set()
                    continue
                self._last_lines.append(line)
                if self._port is not None:
                    _log(line)
        finally:
            os.close(output)
            self._ready_or_ended.set()

    def _last_output(self) -> str:
        return ". Its last output was:\n" + "\n".join(self._last_lines) if self._last_lines else ""


def _lines(descriptor: int) -> Iterator[str]:
    """Reads without a buffered file, whose lock would stay held for ever in a child that is forked during a read."""
    rest = b""
    while chunk := os.read(descriptor, 1 << 16):
        *lines, rest = (rest + chunk).split(b"\n")
        yield from (line.decode(errors="replace") for line in lines)
    if rest:
        yield rest.decode(errors="replace")


def _log(line: str) -> None:
    logged = _LOG_LINE.fullmatch(line)
    level, message = (_LEVELS[logged[1]], logged[2]) if logged else (logging.WARNING, line.removeprefix("venire: "))
    _LOG.log(level, "Venire server: %s", message)
