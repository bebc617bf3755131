"""Writes Harbor's task folders."""

import hashlib
import json
import re
import shutil
from pathlib import Path

from google.protobuf import json_format

from venire._client import Client
from venire._tasks import tasks_of, turns_of
from venire.v1.contract_pb2 import Contract

ANSWER = "/app/answer.txt"

_CONFIG = """\
[metadata]
task_id = {task_id}

[agent]
timeout_sec = 900.0

[verifier]
timeout_sec = 1800.0

[verifier.env]
VENIRE_URL = "${{VENIRE_URL}}"
VENIRE_API_KEY = "${{VENIRE_API_KEY:-}}"
VENIRE_POLICY = "${{VENIRE_POLICY:-}}"
"""

_DOCKERFILE = """\
FROM python:3.12-slim
RUN pip install --no-cache-dir grpcio protobuf
WORKDIR /app
"""

_TEST = """\
#!/bin/bash
# Delete any reward file that the agent planted, so that it cannot count if the verifier fails to start.
rm -rf /logs/verifier/reward.*
# Run from this folder with its copy of the client, so that Python imports none of the agent's files.
cd "$(dirname "$0")" && exec python3 -m venire.harbor verify --contract contract.json "$@"
"""


def export(client: Client, bundle: Path, out: Path) -> list[Path]:
    tasks = {out / _file_name(task_id): (task_id, contract) for task_id, contract in tasks_of(client, bundle).items()}
    if taken := [folder for folder in tasks if folder.exists()]:
        raise ValueError(f"{taken[0]} already exists; choose an empty folder")
    for folder, (task_id, contract) in tasks.items():
        _write(folder, task_id, contract)
    return list(tasks)


def _write(folder: Path, task_id: str, contract: Contract) -> None:
    """Writes one task. The criteria go under tests/, which Harbor copies in only after the agent has finished."""
    references = {_file_name(each.name): each.data or each.text.encode() for each in contract.references}
    turns = turns_of(contract)
    paragraphs = [text if len(turns) == 1 else f"[{role}]\n{text}" for role, text in turns]
    paragraphs += [f"The task comes with the file /app/refs/{name}." for name in references]
    files = {
        "instruction.md": "\n\n".join([*paragraphs, f"Write your whole answer to {ANSWER}.\n"]),
        "task.toml": _CONFIG.format(task_id=json.dumps(task_id, ensure_ascii=False).replace("\x7f", "\\u007f")),
        "environment/Dockerfile": _DOCKERFILE + ("COPY refs refs\n" if references else ""),
        "tests/test.sh": _TEST,
        "tests/contract.json": json_format.MessageToJson(contract, preserving_proto_field_name=True),
    }
    contents = {name: text.encode() for name, text in files.items()}
    for name, data in (contents | {f"environment/refs/{name}": data for name, data in references.items()}).items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(data)
    (folder / "tests/test.sh").chmod(0o755)
    shutil.copytree(
        Path(__file__).parent, folder / "tests/venire", ignore=shutil.ignore_patterns("__pycache__", "*.pyi")
    )


def _file_name(name: str) -> str:
    """Makes a name safe for a file. A changed name is prefixed with its hash, so that two names cannot collide."""
    safe = re.sub(r"^\.|[^a-z0-9._-]", "_", name.lower())[-80:]
    return name if safe == name else f"{hashlib.sha256(name.encode()).hexdigest()[:8]}-{safe}"
