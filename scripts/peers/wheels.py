"""Installs a release's wheels in a new virtual environment outside the checkout, and uses them with no Java in sight.

They run the README's example, the `venire` command, eight ranks that share a quota through Redis, and TRL's trainer.
"""

import json
import re
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from servers import ROOT, Server, free_port

RANKS = 8
GRADES_PER_RANK = 5
CALLS_PER_SECOND = 5

RANK = f"""
import json, sys, venire

with venire.local(sys.argv[1]) as client:
    print(json.dumps(client.url), flush=True)
    sys.stdin.readline()
    texts = [f"Rank {{sys.argv[2]}}, rollout {{i}}.\\n4" for i in range({GRADES_PER_RANK})]
    assert all(grade.score == 1 for grade in client.grade_group("sum", texts, reference_answer="4"))
    print("graded", flush=True)
    sys.stdin.readline()
"""


class Installation:
    def __init__(self, home: Path) -> None:
        self.home = home
        self.bin = home / "a venv/bin"
        self.environment = {"HOME": str(home), "PATH": str(self.bin), "JAVA_HOME": "/nowhere"}
        subprocess.run([sys.executable, "-m", "venv", self.bin.parent], check=True)

    def pip(self, *arguments: str | Path) -> None:
        subprocess.run([self.bin / "python", "-m", "pip", "--quiet", *arguments], check=True)

    def run(self, program: str, *arguments: str | Path) -> subprocess.CompletedProcess[str]:
        start = time.monotonic()
        command = [self.bin / program, *arguments]
        done = subprocess.run(command, cwd=self.home, env=self.environment, capture_output=True, text=True)
        print(f"{program} {arguments[0]}: {time.monotonic() - start:.1f} s")
        return done


def check_readme(installed: Installation) -> None:
    example = re.findall(r"(?s)```python\n(.*?)```", (ROOT / "README.md").read_text())[0]
    (installed.home / "example.py").write_text(example)
    done = installed.run("python", "example.py")
    assert (done.stdout, done.stderr) == (example.rpartition("  # ")[2], ""), done


def check_command(installed: Installation) -> None:
    shutil.copytree(ROOT / "examples/quickstart", installed.home / "quickstart")
    done = installed.run("venire", "grade", "quickstart")
    assert re.search("All +6/6", done.stdout), done
    assert "WARNING" not in done.stderr, done
    assert [file.stat().st_size > 0 for file in installed.home.glob(".cache/venire/*.jsa")] == [True, True]
    assert installed.run("venire", "check", "missing").returncode == 2


def check_ranks(installed: Installation) -> None:
    port = free_port()
    server = Server(tempfile.mkdtemp(dir=installed.home), redis=f"redis://127.0.0.1:{port}")
    config = json.loads(server.config.read_text())
    config["providers"]["fake"]["requests-per-minute"] = 60 * CALLS_PER_SECOND
    server.config.write_text(json.dumps(config))
    redis = ["redis-server", "--bind", "127.0.0.1", "--port", str(port), "--save", ""]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True, "env": installed.environment}
    started = [subprocess.Popen(redis, cwd=installed.home, stdout=subprocess.DEVNULL)]
    try:
        start = time.monotonic()
        command = [installed.bin / "python", "-c", RANK, server.config]
        ranks = [subprocess.Popen([*command, str(rank)], cwd=installed.home, **pipes) for rank in range(RANKS)]
        started += ranks
        assert len({json.loads(rank.stdout.readline()) for rank in ranks}) == RANKS
        ready = time.monotonic()
        for rank in ranks:
            print(file=rank.stdin, flush=True)
        assert [rank.stdout.readline() for rank in ranks] == ["graded\n"] * RANKS
        seconds = server.judge.times[-1] - server.judge.times[0]
        print(f"{RANKS} ranks: ready in {ready - start:.1f} s, {len(server.judge.times)} calls in {seconds:.1f} s")
        # A slow machine only makes this longer. Each rank with a quota of its own would need about one second.
        assert seconds > RANKS * GRADES_PER_RANK / CALLS_PER_SECOND - 2
        assert [(rank.communicate("\n")[0], rank.returncode) for rank in ranks] == [("", 0)] * RANKS
    finally:
        for process in started:
            process.kill()
            process.wait()


def check_trl(installed: Installation) -> None:
    installed.pip("install", "--no-compile", "--requirement", ROOT / "scripts/peers/trl_grpo.txt")
    # servers.py, which has the fake judge, expects three folders above its own.
    folder = installed.home / "a/b/c"
    folder.mkdir(parents=True)
    for file in ("scripts/peers/trl_grpo.py", "clients/python/tests/servers.py"):
        shutil.copy(ROOT / file, folder)
    done = installed.run("python", folder / "trl_grpo.py")
    assert done.returncode == 0, done.stderr
    print(done.stdout.splitlines()[-1])


def main() -> None:
    if not shutil.which("redis-server"):
        sys.exit("wheels: needs redis-server on the PATH")
    subprocess.run([ROOT / "scripts/release"], check=True)
    with tempfile.TemporaryDirectory() as folder:
        installed = Installation(Path(folder))
        installed.pip("install", *ROOT.glob("target/*.whl"))
        for check in (check_readme, check_command, check_ranks, check_trl):
            check(installed)
        installed.pip("uninstall", "--yes", "venire", "venire-server", "venire-runtime")
        assert not list(installed.bin.parent.glob("**/site-packages/venire*"))


if __name__ == "__main__":
    main()
