"""Grades the quick start with examples/providers/ollama.yaml, on a real Ollama that serves SmolLM2-135M.

That model cannot think, so Ollama rejects the example's reasoning-effort, and Venire has to go on without it. This is
a peer of its own because conda-forge's Ollama crashes in an environment that also holds llama.cpp.
"""

import os
import subprocess
import tempfile
from pathlib import Path

from real_model import assert_judged, free_port, grade, model_file, running


def main() -> None:
    address = f"127.0.0.1:{free_port()}"
    with tempfile.TemporaryDirectory() as home:
        environment = os.environ | {"HOME": home, "OLLAMA_HOST": address, "OLLAMA_NO_CLOUD": "1"}
        definition = Path(home, "Modelfile")
        definition.write_text(f"FROM {model_file()}\nPARAMETER num_thread 1\nPARAMETER temperature 0\n")
        with running(["ollama", "serve"], f"http://{address}/", environment):
            create = ["ollama", "create", "smol", "--file", str(definition)]
            subprocess.run(create, env=environment, capture_output=True, check=True)
            endings, log = grade(
                "ollama",
                {
                    "PROVIDERS_OLLAMA_BASE_URL": f"http://{address}/v1",
                    "JUDGES_LOCAL_MODEL": "smol",
                    "JUDGES_LOCAL_MAX_OUTPUT_TOKENS": "48",
                },
            )
    assert_judged(endings)
    assert log.count("rejects its reasoning-effort") == 1, log


if __name__ == "__main__":
    main()
