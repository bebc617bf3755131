"""Generates venire.v1 from the .proto files whenever the package is built."""

import shutil
import subprocess
import sys
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


class Stubs(BuildHookInterface):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        root = Path(self.root)
        schema = root / "proto" if (root / "proto").exists() else root / "../../src/main/proto"
        if self.target_name == "sdist":
            build_data["force_include"][str(schema.resolve())] = "proto"
            return
        source = root / "src"
        shutil.rmtree(source / "venire/v1", ignore_errors=True)
        files = sorted(str(file.relative_to(schema)) for file in schema.rglob("*.proto"))
        outputs = [f"--python_out={source}", f"--pyi_out={source}"]
        subprocess.run([sys.executable, "-m", "protoc", "-I.", *outputs, *files], cwd=schema, check=True)
        (source / "venire/v1/__init__.py").touch()
