"""The Venire server, and the `venire` command that runs it on the Java runtime of venire-runtime."""

import os
import shutil
import signal
import sys
from collections.abc import Mapping
from pathlib import Path

from venire_runtime import JAVA_HOME

_HOME = Path(__file__).resolve().parent
_EXIT_INTERNAL_ERROR = 70


def launcher(environment: Mapping[str, str]) -> tuple[list[str], dict[str, str]]:
    """Returns the command and the environment that run the launcher, the same script as in the release archive."""
    # The launcher needs bash and the core utilities, even where the PATH holds only a virtual environment.
    path = os.pathsep.join(filter(None, [environment.get("PATH"), os.defpath]))
    settings = {"PATH": path, "JAVA_HOME": str(JAVA_HOME), "VENIRE_JAR": str(_HOME / "lib/quarkus-run.jar")}
    command = [shutil.which("bash", path=path) or "bash", str(_HOME / "bin/venire")]
    return command, {**_archive_setting(environment), **environment, **settings}


def main() -> None:
    """Replaces this process with the launcher, so that signals and the exit code pass straight through."""
    command, environment = launcher(os.environ)
    # Python ignores these signals, and the launcher would inherit that.
    for number in (signal.SIGPIPE, signal.SIGXFSZ):
        signal.signal(number, signal.SIG_DFL)
    try:
        os.execvpe(command[0], [*command, *sys.argv[1:]], environment)
    except OSError as error:
        print(f"venire: cannot run {command[0]}: {error.strerror}", file=sys.stderr)
        sys.exit(_EXIT_INTERNAL_ERROR)


def _archive_setting(environment: Mapping[str, str]) -> dict[str, str]:
    """The class-data archive goes in the user's cache, because pip would leave it behind in site-packages."""
    for variable, folder in (("XDG_CACHE_HOME", "venire"), ("HOME", ".cache/venire")):
        if (base := Path(environment.get(variable, ""))).is_absolute():
            return {"VENIRE_ARCHIVE_DIR": str(base / folder)}
    return {"VENIRE_WRITE_ARCHIVE": "no"}
