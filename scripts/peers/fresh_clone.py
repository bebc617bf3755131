"""Clones this repository from a git URL, has the clone grade its quick start, and installs the client from it.

That client has no server of its own, so `venire.local` must use the clone's, or say how to get one.
"""

import os
import subprocess
import sys
import tempfile
from pathlib import Path


def main() -> None:
    with tempfile.TemporaryDirectory() as home, tempfile.TemporaryDirectory() as elsewhere:
        clone = Path(home, "a clone")
        subprocess.run(["git", "clone", "--quiet", Path.cwd().as_uri(), clone], check=True)
        subprocess.run([clone / "venire", "grade", clone / "examples/quickstart"], cwd=elsewhere, check=True)
        assert len(Path(elsewhere, "venire-out/grades.jsonl").read_text().splitlines()) == 6
        client = f"git+file://localhost{Path.cwd()}#subdirectory=clients/python"
        subprocess.run([sys.executable, "-m", "pip", "install", "--quiet", "--target", elsewhere, client], check=True)
        start = [sys.executable, "-c", "import venire; print(venire.local())"]
        subprocess.run(start, cwd=elsewhere, env=os.environ | {"PATH": f"{clone}:{os.environ['PATH']}"}, check=True)
        assert b"scripts/release" in subprocess.run(start, cwd=elsewhere, env={"PATH": ""}, capture_output=True).stderr


if __name__ == "__main__":
    main()
