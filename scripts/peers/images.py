"""Builds both images, and runs the black-box tests on each. It also checks compose.yaml and the GitHub workflow.

No registry and no container engine is used: buildah builds on stand-ins for the base images, and bubblewrap runs the
result. It needs root, Debian's buildah, bubblewrap and debootstrap, and native-image on the path. IMAGES=jvm or
IMAGES=native does one image alone. The stand-ins are kept in ~/.cache/venire-images.
"""

import json
import os
import re
import shutil
import signal
import subprocess
import sys
import tempfile
from pathlib import Path

from image_builds import Image, build
from image_compose import check_compose
from image_sandbox import container, program
from servers import KEY, ROOT

DOCKERFILES = {"jvm": "Dockerfile", "native": "Dockerfile.native"}
TRUST_STORE = "-Djavax.net.ssl.trustStore=/etc/venire/authorities.p12"


def main() -> None:
    builds = os.environ.get("IMAGES", "jvm native").split()
    require_tools(builds)
    os.umask(0o022)
    subprocess.run(["actionlint", *ROOT.glob(".github/workflows/*")], check=True)
    failed = []
    for name in builds:
        with tempfile.TemporaryDirectory(dir="/tmp") as temporary:
            folder = Path(temporary)
            folder.chmod(0o755)
            image = build(ROOT / DOCKERFILES[name], folder)
            assert image.user == "10001:10001"
            check_default_command(image)
            check_heap(image, name)
            check_compose(image, folder)
            failed += [f"{suite} on the {name} image" for suite in failing_suites(image, name, folder)]
    if failed:
        sys.exit(f"images: these failed: {', '.join(failed)}")
    print("images: passed on", " and ".join(builds))


def require_tools(builds: list[str]) -> None:
    if not builds or not set(builds) <= DOCKERFILES.keys():
        sys.exit("images: IMAGES must be jvm or native")
    if os.geteuid() != 0:
        sys.exit("images: debootstrap and buildah need root")
    if missing := [tool for tool in ("buildah", "bwrap", "debootstrap", "curl") if not shutil.which(tool)]:
        sys.exit(f"images: needs {', '.join(missing)}; run: apt-get install buildah bubblewrap debootstrap curl")
    if "native" in builds and not shutil.which("native-image"):
        sys.exit("images: needs native-image on the path, or IMAGES=jvm")


def check_default_command(image: Image) -> None:
    """As process 1, with nowhere to write, the server grades, and it stops on SIGTERM."""
    with container(image, [], {"VENIRE_API_KEYS": KEY}, []) as server:
        first = server.process.stdout.readline()
        assert "http://0.0.0.0:8080" in first, first
        request = {"contract": {"criteria": [{"id": "a", "contains": {"text": "é"}}]}, "submission": {"text": "é"}}
        curl = ["curl", "--silent", "--noproxy", "*", "--oauth2-bearer", KEY, "--data", json.dumps(request)]
        reply = subprocess.check_output(
            ["nsenter", "--net", f"--target={server.pid}", *curl, "127.0.0.1:8080/v1/grade"]
        )
        assert json.loads(reply)["passed"], reply
        os.kill(server.pid, signal.SIGTERM)
        assert server.process.wait(timeout=60) in (0, 128 + signal.SIGTERM)
    print("The default command grades, and stops on SIGTERM")


def check_heap(image: Image, name: str) -> None:
    """The heap keeps its share beside other options, and a size that the user gives wins."""
    half = heap_megabytes(image, name, {"VENIRE_HEAP_PERCENT": "50"})
    cases = [({}, half * 1.3)]
    for variable in ("JAVA_OPTS", "JAVA_TOOL_OPTIONS", "JDK_JAVA_OPTIONS"):
        cases += [
            ({variable: TRUST_STORE}, half * 1.3),
            ({variable: f"{TRUST_STORE} -XX:MaxRAMPercentage=40"}, half * 0.8),
            ({variable: "-Xmx300m"}, 300),
        ]
    for environment, expected in cases:
        found = heap_megabytes(image, name, environment)
        assert abs(found / expected - 1) < 0.02, (environment, found, expected)
    print("The heap is 65% of the memory, unless the user sizes it")


def heap_megabytes(image: Image, name: str, environment: dict[str, str]) -> int:
    """Each runtime has its own way to print it."""
    if name == "jvm":
        environment = environment | {"_JAVA_OPTIONS": "-XX:+PrintCommandLineFlags"}
        arguments, pattern, shift = ["--version"], r"-XX:MaxHeapSize=(\d+)", 20
    else:
        arguments, pattern, shift = ["-XX:+VerboseGC", "serve"], r"Maximum heap size: (\d+)M", 0
    with container(image, arguments, environment, []) as command:
        for line in command.process.stdout:
            if size := re.search(pattern, line):
                return int(size[1]) >> shift
    raise AssertionError(f"no heap size was printed with {environment}")


def failing_suites(image: Image, name: str, folder: Path) -> list[str]:
    # The test that is left out packs a release from the checkout, and never runs the program under test.
    tests = "-Dit.test='*IT,!DeploymentIT#theArchive*'"
    suites = {
        "the ITs": f"./mvnw --batch-mode test-compile failsafe:integration-test failsafe:verify {tests}",
        "the Python tests": "source scripts/venv.sh; use_client_venv; cd clients/python; pytest -q",
    }
    with program(image, folder) as script:
        environment = os.environ | {"VENIRE_TEST_PROGRAM": str(script), "VENIRE_TEST_BUILD": name}
        del environment["PYTHONPATH"]
        return [
            suite
            for suite, command in suites.items()
            if subprocess.call(["bash", "-ec", command], cwd=ROOT, env=environment) != 0
        ]


if __name__ == "__main__":
    main()
