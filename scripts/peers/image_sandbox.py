"""Runs an image's root under bubblewrap, in place of a container: read-only, as the image's user."""

import json
import os
import re
import shlex
import signal
import subprocess
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from image_builds import Image
from servers import ROOT


@dataclass(frozen=True)
class Sandbox:
    """The process is bubblewrap's, which has the output and the exit code. The pid is that of the command."""

    process: subprocess.Popen[str]
    pid: int


@contextmanager
def sandbox(image: Image, options: list[Any], command: list[str], **popen: Any) -> Iterator[Sandbox]:
    user, group = image.user.split(":")
    # The root is put together from its entries, so that the options can add mount points before it is sealed.
    root = []
    for entry in image.root.iterdir():
        if entry.is_symlink():
            root += ["--symlink", entry.readlink(), f"/{entry.name}"]
        elif entry.name != "tmp":
            root += ["--ro-bind", entry, f"/{entry.name}"]
    root += ["--dir", "/tmp", "--dev", "/dev", "--ro-bind", "/sys", "/sys", "--ro-bind", "/etc/hosts", "/etc/hosts"]

    reader, writer = os.pipe()
    bwrap = ["bwrap", "--die-with-parent", "--unshare-user", "--uid", user, "--gid", group, "--info-fd", str(writer)]
    process = subprocess.Popen(
        [*bwrap, *root, *options, "--remount-ro", "/", "--", *command],
        pass_fds=[writer],
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        **popen,
    )
    os.close(writer)
    with process, os.fdopen(reader) as pipe:
        info = pipe.read()
        assert info, process.stdout.read()
        pid = json.loads(info)["child-pid"]
        try:
            yield Sandbox(process, pid)
        finally:
            if process.poll() is None:
                with suppress(ProcessLookupError):
                    os.kill(pid, signal.SIGKILL)


def container(
    image: Image, arguments: list[str], environment: dict[str, str], options: list[Any]
) -> AbstractContextManager[Sandbox]:
    """Runs the entry point as process 1, with a network of its own. Outside, too, its user is the image's."""
    user, group = map(int, image.user.split(":"))
    return sandbox(
        image,
        ["--unshare-pid", "--as-pid-1", "--proc", "/proc", "--unshare-net", *options],
        [*image.entrypoint, *(arguments or image.command)],
        env=image.environment | environment,
        cwd="/",
        user=user,
        group=group,
        extra_groups=[],
    )


@contextmanager
def program(image: Image, folder: Path) -> Iterator[Path]:
    """Gives a script that runs the entry point in the image, for VENIRE_TEST_PROGRAM.

    Bubblewrap stays between its caller and its command, and forwards no signals. So it only holds the sandbox open, and
    the script enters that and becomes the program, with the pid that the test knows. The image's user is mapped to the
    tests' own, since they share private folders in /tmp.
    """
    with sandbox(image, folders_of_the_tests(), ["sh", "-c", "echo ready; read -r _"], stdin=subprocess.PIPE) as holder:
        line = holder.process.stdout.readline()
        assert line == "ready\n", line
        script = folder / "venire"
        script.write_text(
            ENTER.format(
                peer=os.getpid(),
                holder=holder.pid,
                image_environment=shlex.join(f"{name}={value}" for name, value in image.environment.items()),
                entrypoint=shlex.join(image.entrypoint),
            )
        )
        script.chmod(0o755)
        yield script


def folders_of_the_tests() -> list[Any]:
    """The tests give the program files from the checkout and from the public data, and have it write in two places."""
    locator = (ROOT / "src/test/java/dev/venire/testing/SharedData.java").read_text()
    data = (ROOT / re.search(r'Path\.of\("(.+?)"', locator)[1]).resolve()
    mounts = [
        ("--ro-bind", "/proc"),
        ("--bind", "/tmp"),
        ("--ro-bind", ROOT),
        ("--bind", ROOT / "target"),
        ("--ro-bind-try", data),
    ]
    return [argument for option, folder in mounts for argument in (option, folder, folder)]


# The program gets the image's variables, and those that a test has set. It gets none that the test only inherited.
ENTER = """#!/bin/bash
declare -A inherited
while IFS= read -rd '' variable; do inherited[$variable]=yes; done </proc/{peer}/environ
given=()
while IFS= read -rd '' variable; do
  [[ ${{inherited[$variable]:-}} || $variable =~ ^(PATH|JAVA_HOME)= ]] || given+=("$variable")
done </proc/$$/environ
exec /usr/bin/setpriv --no-new-privs /usr/bin/nsenter --target {holder} --user --mount --preserve-credentials \\
  --wdns="$PWD" /usr/bin/env -i {image_environment} "${{given[@]}}" {entrypoint} "$@"
"""
