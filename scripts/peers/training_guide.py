"""Runs every block of the training guide, including the real TRL run that is too heavy for CI. Only the judge is faked.

It downloads SmolLM2-135M-Instruct from Hugging Face.
"""

import ast
import os
import re
import subprocess
import sys
import tempfile
from pathlib import Path

from guides import run_guide


def main() -> None:
    # The guide runs in a temporary home folder, which would otherwise hide the download cache and pip's settings.
    os.environ.setdefault("XDG_CACHE_HOME", str(Path.home() / ".cache"))
    os.environ.setdefault("XDG_CONFIG_HOME", str(Path.home() / ".config"))
    os.environ["HF_HUB_DISABLE_TELEMETRY"] = "1"
    # pip would keep the wheels of an earlier run, since they have the same version.
    packages = ["venire", "venire-server", "venire-runtime"]
    subprocess.run([sys.executable, "-m", "pip", "uninstall", "--quiet", "--yes", *packages], check=True)
    with tempfile.TemporaryDirectory() as folder:
        home = Path(folder)
        run_guide("train-with-rewards.md", home, heavy=True)
        output = "".join(file.read_text(encoding="utf-8") for file in home.glob("*.out"))
        steps = [ast.literal_eval(step) for step in re.findall(r"\{'loss'.*?\}", output)]
        print([{key: value for key, value in step.items() if "venire" in key} for step in steps])
        assert len(steps) == 3
        assert any(float(step["rewards/venire/mean"]) > 0 and float(step["grad_norm"]) > 0 for step in steps)
        for key in ("venire/unscored", "venire/lower_bound", "venire/retries"):
            assert all(float(step[key]) == 0 for step in steps)
        assert (home / "venire-training/model/model.safetensors").exists()


if __name__ == "__main__":
    main()
