"""Has Compose resolve compose.yaml, and starts the image with the mounts and variables that come out."""

import json
import os
import re
import shutil
import subprocess
from pathlib import Path
from typing import Any

from image_builds import Image
from image_sandbox import container
from servers import ROOT

OWN_CONFIGURATION = """
providers:
  a: {api: openai, base-url: "http://127.0.0.1:1", api-key-env: KEY_IN_ENV_FILE}
  b: {api: openai, base-url: "http://127.0.0.1:1", api-key-file: secrets/token}
judges: {a: {provider: a, model: m}, b: {provider: b, model: m}}
juries: {both: [a, b]}
policies: {default: {jury: both}}
contracts: contracts
"""


def check_compose(image: Image, folder: Path) -> None:
    project, outside = folder / "project", folder / "outside"
    shutil.copytree(ROOT / "examples", project / "examples")
    shutil.copy(ROOT / "compose.yaml", project)
    write(project / ".env", "KEY_IN_ENV_FILE=a-key\n")
    for home in (project, project / "my judges", outside):
        write(home / "own.yaml", OWN_CONFIGURATION)
        write(home / "secrets/token", "a-token")
        write(home / "contracts/sum.yaml", "criteria: [{id: sum, exact_match: {}}]")

    for variables in (
        {},
        {"VENIRE_CONFIG": "examples/openrouter.yaml", "OPENROUTER_API_KEY": "a-key"},
        {"VENIRE_CONFIG": f"{project}/examples/openrouter.yaml", "OPENROUTER_API_KEY": "a-key"},
        {"VENIRE_CONFIG": "own.yaml"},
        {"VENIRE_CONFIG": "./my judges/own.yaml"},
        {"VENIRE_CONFIG": "../outside/own.yaml", "VENIRE_CONFIG_DIR": "../outside"},
        {"VENIRE_CONFIG": f"{outside}/own.yaml", "VENIRE_CONFIG_DIR": str(outside)},
    ):
        start(image, resolve(project, variables))
        print("Compose's mounts and variables start the server with", variables)

    examples = "".join(file.read_text() for file in project.glob("examples/**/*.yaml"))
    keys = dict.fromkeys(re.findall(r"api-key-env: (\w+)", examples), "a-key")
    assert keys.items() <= resolve(project, keys)["environment"].items(), keys
    mounts = resolve(project, {"VENIRE_CONFIG": "missing.yaml"})["volumes"]
    assert [mount["bind"] for mount in mounts if "missing" in mount["source"]] == [{"create_host_path": False}]


def write(file: Path, text: str) -> None:
    file.parent.mkdir(parents=True, exist_ok=True)
    file.write_text(text)


def resolve(project: Path, variables: dict[str, str]) -> dict[str, Any]:
    environment = {"PATH": os.environ["PATH"], "VENIRE_API_KEYS": "a-key"} | variables
    resolved = subprocess.check_output(["docker-compose", "config", "--format=json"], cwd=project, env=environment)
    return json.loads(resolved)["services"]["venire"]


def start(image: Image, service: dict[str, Any]) -> None:
    """The other services are not run, so the server goes without its stores."""
    environment = {
        name: value
        for name, value in service["environment"].items()
        if value is not None and not re.match("VENIRE_(REDIS|POSTGRES)", name)
    }
    options = ["--chdir", service["working_dir"]]
    for mount in sorted(service["volumes"], key=lambda mount: mount["target"]):
        options += ["--ro-bind", mount["source"], mount["target"]]
    with container(image, [], environment, options) as server:
        first = server.process.stdout.readline()
        assert first.startswith("Venire serves"), first
