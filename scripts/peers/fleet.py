"""Grades with two real llama.cpp servers behind one provider, and kills one of them midway. No grade may be lost.

The model is SmolLM2-135M. It is a poor judge, so its verdicts are not checked, and a grammar keeps its replies short.
"""

import json
import re
import subprocess
import tempfile
import time
import urllib.request
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from real_model import free_port, model_file, wait_for

GRADES = 24
KILL_AFTER_REPLIES = 8
MAX_SECONDS = 1200
GRAMMAR = 'root ::= "VERDICT: " ("MET" | "UNMET")'
DIRECT = urllib.request.build_opener(urllib.request.ProxyHandler({}))


@contextmanager
def llama_server(port: int) -> Iterator[subprocess.Popen[bytes]]:
    command = ["llama-server", "--model", str(model_file()), "--host", "127.0.0.1", "--port", str(port)]
    options = ["--threads", "1", "--parallel", "2", "--ctx-size", "4096"]
    with subprocess.Popen(command + options, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as server:
        try:
            wait_for(f"http://127.0.0.1:{port}/health")
            yield server
        finally:
            server.kill()


@contextmanager
def venire_server(ports: list[int]) -> Iterator[str]:
    judge = {"provider": "fleet", "model": "smollm2", "structured-output": False, "max-output-tokens": 64}
    configuration = {
        "providers": {"fleet": {"api": "openai", "base-url": [f"http://127.0.0.1:{port}/v1" for port in ports]}},
        "judges": {"smol": judge | {"extra-body": {"grammar": GRAMMAR}}},
        "juries": {"solo": ["smol"]},
        "policies": {"default": {"jury": "solo"}},
    }
    port = free_port()
    with tempfile.TemporaryDirectory() as folder:
        config = Path(folder, "venire.yaml")
        config.write_text(json.dumps(configuration))
        with subprocess.Popen(["./venire", "serve", "--config", str(config), "--port", str(port)]) as server:
            try:
                wait_for(f"http://127.0.0.1:{port}/q/health/ready")
                yield f"http://127.0.0.1:{port}"
            finally:
                server.terminate()


def grade(url: str, numbers: range) -> list[dict[str, Any]]:
    criteria = [
        {"id": "sum", "requirement": "Gives 12 as the sum."},
        {"id": "sentence", "requirement": "Is a whole sentence."},
    ]
    group = {
        "contract": {"task_prompt": "What is 5 + 7?", "criteria": criteria},
        "submissions": [{"text": f"The sum is {number}."} for number in numbers],
    }
    request = urllib.request.Request(
        f"{url}/v1/grade/group", json.dumps(group).encode(), {"content-type": "application/json"}
    )
    with DIRECT.open(request, timeout=MAX_SECONDS) as response:
        grades: list[dict[str, Any]] = json.load(response)["grades"]
    assert len(grades) == len(numbers)
    assert all(each["status"] == "GRADED" for each in grades), [each.get("failure") for each in grades]
    return grades


def metric(url: str, name: str, port: int, outcome: str = "") -> float:
    with DIRECT.open(f"{url}/q/metrics", timeout=30) as response:
        metrics = response.read().decode()
    values = re.findall(rf'(?m)^{name}{{.*{outcome}.*server="127\.0\.0\.1:{port}".* (\S+)$', metrics)
    return sum(map(float, values))


def calls(url: str, port: int, outcome: str) -> int:
    return int(metric(url, "venire_server_calls_total", port, outcome))


def main() -> None:
    kept, killed = free_port(), free_port()
    with llama_server(kept), llama_server(killed) as victim, venire_server([kept, killed]) as url:
        with ThreadPoolExecutor(1) as pool:
            grading = pool.submit(grade, url, range(GRADES))
            while calls(url, killed, "REPLY") < KILL_AFTER_REPLIES and not grading.done():
                time.sleep(0.1)
            victim.kill()
            grades = grading.result()
        cut_off = calls(url, killed, "OUTAGE")
        cached = sum(each["usage"].get("cached_input_tokens", 0) for each in grades)
        total = sum(each["usage"]["input_tokens"] for each in grades)
        print(
            f"{len(grades)} of {GRADES} graded; {calls(url, kept, 'REPLY')} replies from one server, and "
            f"{calls(url, killed, 'REPLY')} from the other before the kill cut off {cut_off} calls; "
            f"{cached / total:.0%} of input tokens were cached"
        )
        assert cut_off > 0, "the kill came too late to test anything"
        assert metric(url, "venire_server_up", killed) == 0

        with llama_server(killed):
            grade(url, range(GRADES, GRADES + 2))
            assert metric(url, "venire_server_up", killed) == 1
            print("The restarted server was taken back")


if __name__ == "__main__":
    main()
