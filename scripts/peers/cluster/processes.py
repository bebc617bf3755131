"""Starts programs, servers and loops, and ends them when their `with` block ends."""

import shutil
import signal
import subprocess
import sys
import tempfile
import threading
import time
import traceback
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from socketserver import BaseServer

MAX_START_SECONDS = 300

# The errors of background threads. A run must fail if there are any, since a stand-in has not done its job.
background_errors: list[str] = []


@contextmanager
def log_folder() -> Iterator[Path]:
    """Gives a folder for a run's files and logs, which is kept if the run fails."""
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    folder = Path(tempfile.mkdtemp(prefix="venire-cluster-"))
    print(f"The logs are in {folder}, and are kept if the run fails.", flush=True)
    yield folder
    if background_errors:
        sys.exit("A stand-in failed:\n" + background_errors[0])
    shutil.rmtree(folder)


@contextmanager
def running(
    command: Sequence[object], log: Path, stop: signal.Signals = signal.SIGKILL
) -> Iterator[subprocess.Popen[bytes]]:
    with (
        log.open("ab") as output,
        subprocess.Popen(list(map(str, command)), stdout=output, stderr=output, start_new_session=True) as process,
    ):
        try:
            yield process
        finally:
            process.send_signal(stop)
            process.wait()


@contextmanager
def serving(server: BaseServer) -> Iterator[None]:
    with server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        try:
            yield
        finally:
            server.shutdown()


@contextmanager
def repeating(work: Callable[[], None], seconds: float) -> Iterator[None]:
    stopped = threading.Event()

    def loop() -> None:
        while not stopped.is_set():
            with recording_errors():
                work()
            stopped.wait(seconds)

    thread = threading.Thread(target=loop, daemon=True)
    thread.start()
    try:
        yield
    finally:
        stopped.set()
        thread.join()


@contextmanager
def recording_errors() -> Iterator[None]:
    try:
        yield
    except Exception:
        error = traceback.format_exc()
        if error not in background_errors:
            background_errors.append(error)
            print(error, file=sys.stderr, flush=True)


def happens(condition: Callable[[], object], seconds: float) -> bool:
    """Waits until the condition holds, and says whether it did so in time."""
    end = time.monotonic() + seconds
    while not condition():
        if time.monotonic() > end:
            return False
        time.sleep(1)
    return True


def wait_for(what: str, condition: Callable[[], object]) -> None:
    if not happens(condition, MAX_START_SECONDS):
        raise TimeoutError(f"waited {MAX_START_SECONDS} s for {what}")
