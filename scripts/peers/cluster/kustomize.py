"""Renders the shipped overlays, after the edits that a user would make to a copy of them."""

import subprocess
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import yaml

from cluster.api import Resource


@contextmanager
def editing(path: Path) -> Iterator[Resource]:
    document = yaml.safe_load(path.read_text())
    yield document
    path.write_text(yaml.safe_dump(document))


def render(overlay: Path, namespace: str) -> list[Resource]:
    """Sets the namespace in the overlay's own file, so the overlay must be a copy."""
    with editing(overlay / "kustomization.yaml") as kustomization:
        kustomization["namespace"] = namespace
    done = subprocess.run(["kubectl", "kustomize", overlay], capture_output=True, text=True)
    if done.returncode != 0 or done.stderr:
        raise RuntimeError(f"kustomize objects to {overlay}: {done.stderr}")
    return list(yaml.safe_load_all(done.stdout))


def the(kind: str, resources: list[Resource]) -> Resource:
    [resource] = (each for each in resources if each["kind"] == kind)
    return resource
