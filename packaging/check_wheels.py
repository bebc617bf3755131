"""Fails unless the wheels are fit to publish, in the ways that twine does not check.

Usage: check_wheels.py VERSION WHEEL...
"""

import re
import stat
import sys
import zipfile
from collections.abc import Iterator
from pathlib import Path

# This is the Python Package Index's limit on one file.
MAX_WHEEL_BYTES = 100_000_000


def problems(wheel: Path, version: str) -> Iterator[str]:
    if wheel.stat().st_size >= MAX_WHEEL_BYTES:
        yield f"has {wheel.stat().st_size:,} bytes, and the limit is {MAX_WHEEL_BYTES:,}"
    with zipfile.ZipFile(wheel) as opened:
        entries = opened.infolist()
        metadata = opened.read(next(each for each in entries if each.filename.endswith(".dist-info/METADATA"))).decode()
    versions = re.findall(r"^(?:Version: |Requires-Dist: venire[\w-]*(?:==)?)([^;\s]*)", metadata, re.MULTILINE)
    if set(versions) != {version}:
        yield f"names the versions {versions}, but the server's is {version}"
    if "\nLicense-File: LICENSE\n" not in metadata:
        yield "has no licence"
    for entry in entries:
        if stat.S_ISLNK(entry.external_attr >> 16) or entry.filename.endswith(".jsa"):
            yield f"holds {entry.filename}, which suits only this machine"
        if ".libs/" in entry.filename and not entry.is_dir():
            yield f"holds the system library {entry.filename} without its licence; use a JDK that does not need it"


if __name__ == "__main__":
    version, *wheels = sys.argv[1:]
    found = [f"release: {Path(wheel).name} {problem}" for wheel in wheels for problem in problems(Path(wheel), version)]
    sys.exit("\n".join(found) or None)
