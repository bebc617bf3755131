"""Builds a Dockerfile with buildah and no registry, on the stand-ins that images.Containerfile describes."""

import hashlib
import json
import os
import re
import resource
import shutil
import subprocess
import threading
from dataclasses import dataclass
from pathlib import Path

from servers import ROOT

RECIPE = Path(__file__).with_name("images.Containerfile")
CACHE = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache", "venire-images")
# The stand-ins bear the names of real images, so they are kept out of buildah's usual storage.
BUILDAH = ["buildah", "--root", CACHE / "storage", "--runroot", CACHE / "run"]
# By default a step may open 1,024 files, which are too few for Maven. It gets this process's limit.
OPEN_FILES = "--ulimit=nofile={}:{}".format(*resource.getrlimit(resource.RLIMIT_NOFILE))
BUILD = [*BUILDAH, "build", "--pull-never", "--isolation=chroot", "--format=docker", OPEN_FILES]
REGISTRY = "localhost"


@dataclass(frozen=True)
class Image:
    root: Path
    user: str
    environment: dict[str, str]
    entrypoint: list[str]
    command: list[str]


def build(dockerfile: Path, folder: Path) -> Image:
    """Builds the image, and unpacks it in the folder."""
    for base in re.findall(r"(?m)^FROM (\S+)", dockerfile.read_text()):
        make_stand_in(base.replace("${REGISTRY}", REGISTRY))
    tag = f"venire:{dockerfile.name}"
    builder = folder / "builder"
    offer_native_image(builder)
    mounts = [f"--volume={Path.home()}/.m2/repository:/repository", f"--volume={builder}:/builder"]
    arguments = [f"--build-arg=REGISTRY={REGISTRY}"] if "ARG REGISTRY" in dockerfile.read_text() else []
    subprocess.run([*BUILD, *mounts, *arguments, "--file", dockerfile, "--tag", tag, ROOT], check=True)
    buildah("rmi", "--prune")

    image = unpack(tag, folder / "root")
    add_linked_libraries(builder / "project", image)
    return image


def buildah(*arguments: str) -> str:
    return subprocess.check_output([*BUILDAH, *arguments], text=True).strip()


def make_stand_in(name: str) -> None:
    """The stage of the recipe that has the image's name is built once for each version of the recipe."""
    stage, java = re.fullmatch(r"(?:.*/)?(.+):(?:.*temurin-)?(\d*).*", name).groups()
    recipe = hashlib.sha256(RECIPE.read_bytes()).hexdigest()
    if buildah("images", "--quiet", f"--filter=reference={name}", f"--filter=label=recipe={recipe}"):
        return
    print(f"Making a stand-in for {name}", flush=True)
    download("debian", "debootstrap", "--variant=minbase", "--include=locales,ca-certificates,tzdata", "bookworm")
    if stage in ("maven", "eclipse-temurin"):
        for package in (f"openjdk={java}", "maven=3.9"):
            install = ["micromamba", "create", "--yes", "--no-deps", "--channel", "conda-forge", package, "--prefix"]
            download(package.replace("=", "-"), *install)
    options = [f"--target={stage}", f"--build-arg=JAVA={java}", f"--label=recipe={recipe}", f"--tag={name}"]
    subprocess.run([*BUILD, "--quiet", *options, "--file", RECIPE, CACHE / "parts"], check=True)


def download(name: str, *command: str) -> None:
    """Fills a folder of the recipe's context, by a command that takes the folder as its last argument."""
    folder = CACHE / "parts" / name
    if not folder.exists():
        unfinished = folder.with_name(f"{name}.part")
        shutil.rmtree(unfinished, ignore_errors=True)
        subprocess.run([*command, unfinished], check=True, stdout=subprocess.DEVNULL)
        unfinished.rename(folder)


def offer_native_image(folder: Path) -> None:
    """Runs this machine's native-image for the builder's stand-in, which asks through two pipes in the folder."""
    folder.mkdir()
    folder.chmod(0o777)
    for pipe in (folder / "request", folder / "status"):
        os.mkfifo(pipe)
        pipe.chmod(0o666)

    def serve() -> None:
        status = 1
        locale, *arguments = (folder / "request").read_text().split("\0")[:-1]
        try:
            # Quarkus would record these variables as the binary's defaults.
            environment = {name: value for name, value in os.environ.items() if not re.match("QUARKUS_|VENIRE_", name)}
            environment["LC_ALL"] = locale
            status = subprocess.call(["native-image", *arguments], cwd=folder / "project", env=environment)
        finally:
            (folder / "status").write_text(f"{status}\n")

    threading.Thread(target=serve, daemon=True).start()


def unpack(tag: str, root: Path) -> Image:
    container = buildah("from", "--pull-never", tag)
    try:
        subprocess.run(["cp", "--archive", buildah("mount", container), root], check=True)
    finally:
        buildah("rm", container)
    # An engine would add this mount point.
    (root / "etc/hosts").touch()
    config = json.loads(buildah("inspect", "--type", "image", tag))["OCIv1"]["config"]
    environment = dict(variable.split("=", 1) for variable in config["Env"])
    return Image(root, config["User"], environment, config["Entrypoint"], config["Cmd"])


def add_linked_libraries(project: Path, image: Image) -> None:
    """Mandrel links the JDK's C code into the binary. Another builder may leave it in libraries beside the binary."""
    for binary in project.glob("*-runner"):
        linked = subprocess.check_output(["ldd", binary], text=True)
        for library in re.findall(rf"=> {re.escape(str(project))}/(\S+)", linked):
            print(f"This native-image links to {library}, which is added to the image for the tests")
            beside = Path(f"{image.root}{image.entrypoint[0]}").parent / library
            beside.parent.mkdir(exist_ok=True)
            shutil.copy(project / library, beside)
