"""Grades through Squid, which asks for a login, against a judge whose certificate is from a private authority.

Loopback is never proxied, so the judge is called judge.test, a name that only Squid's own hosts file knows.
"""

import json
import os
import shutil
import socket
import ssl
import subprocess
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any
from urllib.parse import quote

from servers import PROGRAM, ROOT, Judge, eventually, free_port

SQUID_HOME = ROOT / ".venv/proxy-programs"
PASSWORD = "p@ss/w:rd"
KEY = "the-judges-key"

SQUID_CONFIGURATION = """
http_port 127.0.0.1:{port}
hosts_file {folder}/hosts
auth_param basic program {home}/usr/lib/squid/basic_ncsa_auth {folder}/passwords
acl known proxy_auth REQUIRED
acl judges dstdomain -n judge.test misnamed.test
http_access deny !known
http_access allow judges
http_access deny all
access_log stdio:{folder}/access.log
log_mime_hdrs on
cache_log {folder}/squid.log
cache deny all
pid_filename none
netdb_filename none
pinger_enable off
visible_hostname squid.test
shutdown_lifetime 0 seconds
mime_table /dev/null
icon_directory {folder}
error_directory {home}/usr/share/squid-langpack/templates
unlinkd_program {home}/usr/lib/squid/unlinkd
logfile_daemon {home}/usr/lib/squid/log_file_daemon
"""


def install_squid() -> None:
    """Unpacks Debian's Squid and the libraries that this machine lacks, which needs no root and starts no service."""
    if (SQUID_HOME / "installed").exists():
        return
    shutil.rmtree(SQUID_HOME, ignore_errors=True)
    SQUID_HOME.mkdir(parents=True)
    plan = run("apt-get", "install", "--simulate", "--no-install-recommends", "squid")
    missing = {line.split()[1] for line in plan.splitlines() if line.startswith("Inst lib")}
    run("apt-get", "download", "squid", "squid-langpack", *missing, cwd=SQUID_HOME)
    for package in SQUID_HOME.glob("*.deb"):
        run("dpkg", "--extract", package, SQUID_HOME)
        package.unlink()
    (SQUID_HOME / "installed").touch()


def run(*command: str | Path, cwd: Path | None = None) -> str:
    done = subprocess.run(command, cwd=cwd, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stderr
    return done.stdout


@contextmanager
def squid(folder: Path) -> Iterator[int]:
    port = free_port()
    (folder / "hosts").write_text("127.0.0.1 judge.test misnamed.test\n")
    (folder / "passwords").write_text("venire:" + run("openssl", "passwd", "-apr1", PASSWORD))
    (folder / "squid.conf").write_text(SQUID_CONFIGURATION.format(port=port, folder=folder, home=SQUID_HOME))
    libraries = os.pathsep.join(str(path) for path in SQUID_HOME.glob("usr/lib/*-linux-gnu"))
    # Under root, Squid would change to a user who cannot read these files.
    as_user = ["unshare", "-U"] if os.geteuid() == 0 else []
    command = [*as_user, SQUID_HOME / "usr/sbin/squid", "-N", "-n", f"venire{port}", "-f", folder / "squid.conf"]
    with subprocess.Popen(command, env=os.environ | {"LD_LIBRARY_PATH": libraries}) as process:
        try:
            eventually(lambda: process.poll() is not None or is_listening(port))
            assert process.poll() is None, (folder / "squid.log").read_text()
            yield port
        finally:
            process.terminate()


def is_listening(port: int) -> bool:
    with socket.socket() as client:
        return client.connect_ex(("127.0.0.1", port)) == 0


class SecureJudge(Judge):
    """Serves TLS as judge.test, under a new authority whose certificate it writes to authority.pem."""

    def __init__(self, folder: Path) -> None:
        (folder / "names").write_text("subjectAltName=DNS:judge.test")
        for arguments in (
            "req -x509 -newkey rsa:2048 -nodes -subj /CN=Authority -keyout authority.key -out authority.pem",
            "req -newkey rsa:2048 -nodes -subj /CN=Judge -keyout judge.key -out request",
            "x509 -req -in request -CA authority.pem -CAkey authority.key -set_serial 1 -extfile names -out judge.pem",
        ):
            run("openssl", *arguments.split(), cwd=folder)
        self.tls = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
        self.tls.load_cert_chain(folder / "judge.pem", folder / "judge.key")
        super().__init__()

    def finish_request(self, request: Any, client_address: Any) -> None:
        with self.tls.wrap_socket(request, server_side=True) as secure:
            super().finish_request(secure, client_address)


def venire(folder: Path, url: str, variables: dict[str, str], *arguments: str, **settings: str) -> tuple[int, str]:
    """Runs a command with only these proxy and certificate variables, and returns its exit code and output."""
    configuration = {
        "providers": {"far": {"api": "openai", "base-url": url, "api-key-file": "token", "max-attempts": 1} | settings},
        "judges": {"judge": {"provider": "far", "model": "judge"}},
        "juries": {"solo": ["judge"]},
        "policies": {"default": {"jury": "solo"}},
    }
    (folder / "venire.yaml").write_text(json.dumps(configuration))
    (folder / "token").write_text(KEY + "\n")
    others = {name: value for name, value in os.environ.items() if "PROXY" not in name.upper() and "SSL_" not in name}
    done = subprocess.run(
        [PROGRAM, *arguments, "--config", folder / "venire.yaml"],
        env=others | variables,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        check=False,
    )
    print(done.stdout, flush=True)
    assert not any(secret in done.stdout for secret in (KEY, PASSWORD, quote(PASSWORD, safe="")))
    return done.returncode, done.stdout


def check_grading(folder: Path, judge: Judge, url: str, variables: dict[str, str], **settings: str) -> None:
    with tempfile.TemporaryDirectory() as out:
        code, output = venire(folder, url, variables, "grade", "examples/quickstart", "--out", out, **settings)
        grades = [json.loads(line) for line in Path(out, "grades.jsonl").read_text().splitlines()]
    assert code == 0
    assert "go through the proxy http://127.0.0.1:" in output
    assert {grade["status"] for grade in grades} == {"GRADED"}
    assert judge.prompts


def check_failure(folder: Path, url: str, variables: dict[str, str], words: str) -> None:
    code, output = venire(folder, url, variables, "check", "--judges")
    assert code == 1
    assert words in output


def main() -> None:
    install_squid()
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        secure, plain = SecureJudge(folder), Judge()
        url = f"https://judge.test:{secure.server_port}/v1"
        with squid(folder) as port:
            proxy = f"http://venire:{quote(PASSWORD, safe='')}@127.0.0.1:{port}"
            variables = {"HTTPS_PROXY": proxy, "SSL_CERT_FILE": str(folder / "authority.pem")}
            check_grading(folder, secure, url, variables)
            check_failure(folder, url, {"HTTPS_PROXY": proxy}, "unknown authority")
            check_failure(folder, url, variables | {"HTTPS_PROXY": f"http://venire:wrong@127.0.0.1:{port}"}, "407")
            check_failure(folder, url.replace("judge", "misnamed"), variables, "for another name")
            check_failure(folder, url.replace("judge", "forbidden"), variables, "403 Forbidden")
            check_failure(folder, f"https://judge.test:{plain.server_port}/v1", variables, "plain HTTP")

            # Squid has logged every header that it was sent so far.
            log = (folder / "access.log").read_text()
            assert f"CONNECT judge.test:{secure.server_port} venire" in log
            assert KEY not in log

            check_grading(folder, plain, f"http://judge.test:{plain.server_port}/v1", {}, proxy=proxy)
        check_failure(folder, url, variables, "cannot be reached")
    print(f"Squid carried {len(secure.prompts)} TLS calls and {len(plain.prompts)} plain ones.")


if __name__ == "__main__":
    main()
