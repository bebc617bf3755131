"""Runs a guide from docs/guides as a reader would, in one shell. scripts/peers uses this too.

A fenced block is one of three things:

- a file, if the paragraph before it ends with "Save this as `NAME`:";
- commands, if its language is `sh`;
- the output of the commands before it, if its language is `text`. In it, `…` stands for any text within a line.

Commands that follow a "Too heavy for CI" comment are left to scripts/peers/training_guide.py.

Three things differ from what the reader runs: each `base-url` points at a fake judge, port 8080 is a free port, and
`venire` is the program under test unless the guide installs the wheels.
"""

import json
import os
import re
import shlex
import signal
import subprocess
import sys
import threading
from contextlib import suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

from servers import JAVA_OPTS, PROGRAM, ROOT, free_port, path_with_program

GUIDES = ROOT / "docs/guides"
HEAVY = "<!-- Too heavy for CI"
BLOCK = re.compile(r"(?P<before>.*?)^```(?P<language>\w*)\n(?P<body>.*?)^```\n", re.DOTALL | re.MULTILINE)
FILE_NAME = re.compile(r"Save\s+this\s+as\s+`([^`]+)`:\s*$")

# For each requirement in the guides: the pattern that meets it, and the judge's reasons for MET and for UNMET.
RULES = {
    "Shows the calculation": (r"\d\s*[*/x\u00d7]\s*\d", "It shows a calculation.", "It gives no calculation."),
    "with its unit": (r"\d (km/h|km|m|g)$", "The answer has a unit.", "The answer has no unit."),
}


class ScriptedJudge(BaseHTTPRequestHandler):
    """An OpenAI-compatible endpoint that votes by RULES, and votes MET on anything else."""

    protocol_version = "HTTP/1.1"
    wbufsize = -1

    def do_POST(self):
        prompt = json.loads(self.rfile.read(int(self.headers["content-length"])))["messages"][-1]["content"]
        submission, criterion = re.search(r"<<<SUBMISSION \w+>>>\n(.*?)\n?<<<END(.*)", prompt, re.DOTALL).groups()
        pattern, met, unmet = next((rule for words, rule in RULES.items() if words in criterion), ("", "Yes.", ""))
        reason, verdict = (met, "MET") if re.search(pattern, submission) else (unmet, "UNMET")
        message = {"content": json.dumps({"reason": reason, "verdict": verdict})}
        usage = {"prompt_tokens": 400, "completion_tokens": 40}
        body = json.dumps({"choices": [{"message": message}], "usage": usage}).encode()
        self.send_response_only(200 if self.headers["authorization"] == "Bearer your-key" else 401)
        self.send_header("content-length", str(len(body)))
        self.end_headers()
        self.wfile.write(body)


def run_guide(name, home, *, heavy=False):
    """Runs the guide with `home` as the home folder, and checks the output that it shows."""
    with ThreadingHTTPServer(("127.0.0.1", 0), ScriptedJudge) as judge:
        threading.Thread(target=judge.serve_forever, daemon=True).start()
        try:
            text = (GUIDES / name).read_text(encoding="utf-8").replace("8080", str(free_port()))
            script, expected = to_script(with_fake_providers(text, judge.server_port), home, heavy)
            exit_code = run_shell(script, home)
        finally:
            judge.shutdown()
    outputs = {file: file.read_text(encoding="utf-8") for file in sorted(home.glob("*.out"))}
    assert exit_code == 0, "A command failed. The output so far:\n" + "".join(outputs.values())
    assert expected, "The guide shows no output."
    for file, shown in expected.items():
        pattern = ".*".join(map(re.escape, shown.split("…")))
        assert re.fullmatch(pattern, outputs[file]), f"The guide shows:\n{shown}\nThe output was:\n{outputs[file]}"


def with_fake_providers(text, port):
    text, replaced = re.subn(r"\bbase-url: [^\s,}]+", f"base-url: http://127.0.0.1:{port}/v1", text)
    assert replaced == len(re.findall(r"\bapi: ", text)), "A provider without a base-url would call the real API."
    return text


def to_script(text, home, heavy):
    """Returns the guide as a shell script, and the expected content of the files that capture its output."""
    script, expected, output = [], {}, None
    for number, block in enumerate(BLOCK.finditer(text)):
        before, language, body = block.groups()
        if file := FILE_NAME.search(before):
            script.append(f"printf %s {shlex.quote(body)} >{shlex.quote(file[1])}")
            if language == "python":
                compile(body, file[1], "exec")
        elif language == "sh":
            output = home / f"{number:02}.out" if heavy or HEAVY not in before else None
            if output:
                script.append(f"{{\n{body}}} >{shlex.quote(str(output))} 2>&1")
        else:
            assert language == "text", f"This block is not a file, commands or output:\n{body}"
            if output:
                expected[output] = body
    return "\n".join(script), expected


def run_shell(script, home):
    # The developer's own settings must not redirect a call, and JVM options would add a line to the output.
    ignored = re.compile(r"VENIRE_.*|_?(JDK_)?JAVA_(TOOL_)?OPTIONS")
    environment = {name: value for name, value in os.environ.items() if not ignored.fullmatch(name)} | {
        "HOME": str(home),
        "PATH": f"{Path(sys.executable).parent}{os.pathsep}{path_with_program(home)}",
        "JAVA_OPTS": JAVA_OPTS,
        "no_proxy": "localhost,127.0.0.1," + os.environ.get("no_proxy", ""),
    }
    # A build would write to the output of the guide's first command, so any build happens here.
    subprocess.run([PROGRAM, "--version"], check=True, stdout=subprocess.DEVNULL)
    command = ["bash", "-e", "-o", "pipefail", "-c", script]
    with subprocess.Popen(command, cwd=ROOT, env=environment, start_new_session=True) as shell:
        try:
            return shell.wait()
        finally:
            # Stops a server that the guide left running in the shell's process group.
            with suppress(ProcessLookupError):
                os.killpg(shell.pid, signal.SIGKILL)
