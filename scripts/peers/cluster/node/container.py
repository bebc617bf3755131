"""Turns a Pod's container into a command that runs on this machine."""

import base64
import os
from dataclasses import dataclass
from pathlib import Path

from servers import JAVA_OPTS, PROGRAM

from cluster.api import Api, Resource, require_only


@dataclass(frozen=True)
class Command:
    arguments: list[str]
    environment: dict[str, str]


def command_for(api: Api, pod: Resource, address: str, root: Path) -> Command:
    """Writes the pod's volumes under `root`. Arguments are changed only to name those files and the pod's address."""
    namespace = pod["metadata"]["namespace"]
    [container] = pod["spec"]["containers"]
    volumes = {volume["name"]: volume for volume in pod["spec"]["volumes"]}
    for mount in container["volumeMounts"]:
        _write_volume(api, namespace, volumes[mount["name"]], root / mount["mountPath"].lstrip("/"))

    def localise(argument: str) -> str:
        return f"{root}{argument}" if argument.startswith("/") else argument.replace("0.0.0.0", address)

    # These take the place of the image's variables.
    environment = {name: os.environ[name] for name in ("PATH", "JAVA_HOME") if name in os.environ}
    environment |= {"JAVA_OPTS": JAVA_OPTS, "HOSTNAME": pod["metadata"]["name"]}
    for source in container.get("envFrom", []):
        require_only(source, "secretRef")
        secret = api.get("secrets", namespace, source["secretRef"]["name"])
        environment |= {name: base64.b64decode(value).decode() for name, value in secret["data"].items()}
    for variable in container.get("env", []):
        require_only(variable, "name", "value")
        environment[variable["name"]] = variable["value"]
    return Command([str(PROGRAM), *map(localise, container["args"])], environment)


def _write_volume(api: Api, namespace: str, volume: Resource, folder: Path) -> None:
    require_only(volume, "name", "configMap", "emptyDir")
    folder.mkdir(parents=True)
    if "configMap" in volume:
        for name, text in api.get("configmaps", namespace, volume["configMap"]["name"])["data"].items():
            (folder / name).write_text(text)
