"""Runs Venire through a real PgBouncer, with its default settings, in each of its modes.

Three replicas start together on an empty database and grade; statement mode and a standby must be refused at start-up.
Then the store's black-box tests run in session mode and in transaction mode. It uses the `pgbouncer` on the PATH, and
otherwise unpacks Debian's.
"""

import os
import shutil
import socket
import subprocess
import tempfile
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from pathlib import Path

from servers import PROGRAM, ROOT, Server, eventually, free_port

STORE_TESTS = "StoredGradesIT,StoredRpcsIT,BatchIT,FleetIT,StoreSettingsIT"
REPLICAS = 3
GRADES = 240
PASSWORD = "sesame"
# PostgreSQL and PgBouncer refuse to run as root, so root runs them in a user namespace.
AS_USER = ["unshare", "-U"] if os.geteuid() == 0 else []


def install_pgbouncer() -> None:
    os.environ["PATH"] += f"{os.pathsep}/usr/sbin"
    if shutil.which("pgbouncer"):
        return
    home = ROOT / ".venv/pgbouncer-debian"
    if not (home / "usr/sbin/pgbouncer").exists():
        home.mkdir(parents=True, exist_ok=True)
        needs = subprocess.run(["apt-cache", "depends", "pgbouncer"], check=True, capture_output=True, text=True)
        libraries = [word for word in needs.stdout.split() if word.startswith(("libevent", "libc-ares", "libcares"))]
        subprocess.run(["apt-get", "download", "pgbouncer", *libraries], cwd=home, check=True)
        for package in home.glob("*.deb"):
            subprocess.run(["dpkg", "--extract", package, home], check=True)
    os.environ["PATH"] += f"{os.pathsep}{home}/usr/sbin"
    os.environ["LD_LIBRARY_PATH"] = os.pathsep.join(map(str, home.glob("usr/lib/*-linux-gnu")))


def run(*command: object) -> None:
    subprocess.run([*AS_USER, *map(str, command)], check=True, stdout=subprocess.DEVNULL)


@contextmanager
def postgres(data: Path) -> Iterator[int]:
    port = free_port()
    run("pg_ctl", "-D", data, "start", "-l", data / "log", "-o", f"-h 127.0.0.1 -p {port} -k ''")
    try:
        yield port
    finally:
        run("pg_ctl", "-D", data, "stop", "-m", "fast")


@contextmanager
def pgbouncer(folder: Path, postgres_port: int, mode: str) -> Iterator[str]:
    """Gives the URL of a database that has the mode's name."""
    port = free_port()
    (folder / "users.txt").write_text(f'"venire" "{PASSWORD}"\n')
    (folder / "pgbouncer.ini").write_text(
        f"[databases]\n* = host=127.0.0.1 port={postgres_port}\n"
        f"[pgbouncer]\nlisten_addr = 127.0.0.1\nlisten_port = {port}\nunix_socket_dir =\n"
        f"auth_type = scram-sha-256\nauth_file = users.txt\npool_mode = {mode}\n"
    )
    with subprocess.Popen([*AS_USER, "pgbouncer", "--quiet", "pgbouncer.ini"], cwd=folder) as process:
        try:
            eventually(lambda: is_listening(port))
            yield f"postgresql://venire:{PASSWORD}@127.0.0.1:{port}/{mode}"
        finally:
            process.kill()


def is_listening(port: int) -> bool:
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


def check_replicas(folder: Path, url: str) -> None:
    replicas = [Server(tempfile.mkdtemp(dir=folder), postgres=url) for _ in range(REPLICAS)]

    def grade(number: int) -> None:
        submission = {"text": f"Rollout {number}.\n4"}
        request = {"request_id": str(number), "contract_name": "sum", "reference_answer": "4", "submission": submission}
        # The second replica must return the grade that the first one stored.
        first, again = (replicas[(number + i) % REPLICAS].post("/v1/grade", request) for i in range(2))
        assert first[0] == 200, first
        assert first == again

    with ExitStack() as stack, ThreadPoolExecutor(24) as pool:
        list(pool.map(stack.enter_context, replicas))
        list(pool.map(grade, range(GRADES)))
    print(f"{REPLICAS} replicas started together, and stored {GRADES} of {GRADES} grades", flush=True)


def check_refused(folder: Path, url: str, cause: str) -> None:
    config = Server(tempfile.mkdtemp(dir=folder), postgres=url).config
    command = [PROGRAM, "serve", "--config", config, "--port", "0"]
    done = subprocess.run(command, capture_output=True, text=True, timeout=120)
    print(done.stderr, end="", flush=True)
    assert (done.returncode, len(done.stderr.splitlines())) == (2, 1)
    assert cause in done.stderr


def check_modes(folder: Path) -> None:
    data = folder / "data"
    run("initdb", "-D", data, "-U", "venire", "-A", "trust", "-E", "UTF8", "--no-sync")
    with postgres(data) as port:
        for mode in ("session", "transaction", "statement"):
            print(f"-- {mode} mode", flush=True)
            run("createdb", "-h", "127.0.0.1", "-p", port, "-U", "venire", mode)
            with pgbouncer(folder, port, mode) as url:
                if mode == "statement":
                    check_refused(folder, url, "set its pool_mode to transaction or session")
                else:
                    check_replicas(folder, url)
    print("-- a standby", flush=True)
    (data / "standby.signal").touch()
    with postgres(data) as port, pgbouncer(folder, port, "transaction") as url:
        check_refused(folder, url, "the server is a standby")


def run_store_tests(mode: str) -> None:
    print(f"-- the store's tests in {mode} mode", flush=True)
    goals = ["test-compile", "failsafe:integration-test", "failsafe:verify"]
    command = [ROOT / "mvnw", "--batch-mode", "--quiet", *goals, f"-Dit.test={STORE_TESTS}"]
    subprocess.run(command, cwd=ROOT, env=os.environ | {"VENIRE_TEST_PGBOUNCER": mode}, check=True)


def main() -> None:
    install_pgbouncer()
    subprocess.run(["pgbouncer", "--version"], check=True)
    with tempfile.TemporaryDirectory() as folder:
        check_modes(Path(folder))
    for mode in ("transaction", "session"):
        run_store_tests(mode)


if __name__ == "__main__":
    main()
