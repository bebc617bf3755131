"""Runs the real Redis and PostgreSQL."""

import os
import signal
import subprocess
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from cluster.processes import running, wait_for
from servers import free_port

# PostgreSQL refuses to run as root, so root runs it in a user namespace.
AS_USER = ["unshare", "-U"] if os.geteuid() == 0 else []


@contextmanager
def redis(folder: Path) -> Iterator[str]:
    port = str(free_port())
    with running(["redis-server", "--bind", "127.0.0.1", "--port", port, "--save", ""], folder / "redis.log"):
        wait_for("Redis", lambda: _succeeds("redis-cli", "-h", "127.0.0.1", "-p", port, "ping"))
        yield f"redis://127.0.0.1:{port}"


@contextmanager
def postgres(folder: Path) -> Iterator[str]:
    port, data = str(free_port()), folder / "postgres"
    initdb = [*AS_USER, "initdb", "-D", str(data), "-U", "venire", "-A", "trust", "-E", "UTF8", "--no-sync"]
    subprocess.run(initdb, check=True, stdout=subprocess.DEVNULL)
    command = [*AS_USER, "postgres", "-D", data, "-h", "127.0.0.1", "-p", port, "-k", ""]
    with running(command, folder / "postgres.log", stop=signal.SIGQUIT):
        wait_for("PostgreSQL", lambda: _succeeds("pg_isready", "-h", "127.0.0.1", "-p", port, "-U", "venire"))
        yield f"postgresql://venire@127.0.0.1:{port}/postgres"


def _succeeds(*command: str) -> bool:
    return subprocess.run(command, capture_output=True).returncode == 0
