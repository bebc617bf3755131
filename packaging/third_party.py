"""Prints the licences and notices of the jars in a Quarkus application folder. It fails if a jar's are not known.

Usage: third_party.py APPLICATION MAVEN_REPOSITORY
"""

import re
import sys
import zipfile
from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path
from xml.etree import ElementTree

TEXTS = Path(__file__).parent / "licenses"

# The SPDX name of each licence that may be bundled, and how POMs spell it. A jar that offers a choice gets the first.
LICENSES = {
    "Apache-2.0": r"(The )?Apache( Software)?( License)?[-, ]+(Version )?2(\.0)?",
    "CC0-1.0": r"Public Domain, per Creative Commons CC0",
    "Public domain": r"Public Domain",
    "MIT-0": r"MIT-0",
    "MIT": r"MIT( License)?",
    "BSD-2-Clause": r'BSD.2-Clause( "Simplified" License)?',
    "BSD-3-Clause": r"BSD-3-Clause|Go License|(EDL|Eclipse Distribution License)[- v.]+1\.0",
    "EPL-2.0": r"(EPL|Eclipse Public License)[- v.]+2\.0",
}
# The other licences must be passed on with their own text, from the jar or else from TEXTS.
NEED_NO_TEXT = {"Apache-2.0", "CC0-1.0", "Public domain", "MIT-0"}
LEGAL_FILE = re.compile(r"(.*/)?([\w.-]*(licen[sc]e|notice|copying)[\w-]*(\.(txt|md))?|about\.html)", re.IGNORECASE)

HEADER = """\
Third-party software in Venire

Venire bundles the libraries below. The source of each is its "sources" artifact in Maven Central, under the same
coordinates. The text of the Apache License 2.0 is in the file LICENSE. Other texts and all notices follow the list.
"""


@dataclass(frozen=True)
class Library:
    group: str
    artifact: str
    version: str

    def __str__(self) -> str:
        return f"{self.group}:{self.artifact}:{self.version}"


def bundled_jars(application: Path) -> dict[Path, Library]:
    libraries = {}
    for line in (application / "quarkus-app-dependencies.txt").read_text().split():
        group, artifact, classifier, _, version = line.split(":")
        name = "-".join(filter(None, [f"{group}.{artifact}", version, classifier]))
        libraries[f"{name}.jar"] = Library(group, artifact, version)
    jars = sorted(application.glob("lib/**/*.jar"), key=lambda jar: jar.name)
    if unlisted := [jar.name for jar in jars if jar.name not in libraries]:
        sys.exit(f"release: {unlisted[0]} is not among the build's dependencies, so its licence is not known")
    return {jar: libraries[jar.name] for jar in jars}


def declared_licenses(library: Library, repository: Path) -> list[str]:
    """Returns the names in the library's POM, or else in the nearest parent POM that has any."""
    folder = repository.joinpath(*library.group.split("."), library.artifact, library.version)
    pom = ElementTree.parse(folder / f"{library.artifact}-{library.version}.pom")
    names = [(name.text or "").strip() for name in pom.findall("{*}licenses/{*}license/{*}name")]
    parent = [pom.findtext(f"{{*}}parent/{{*}}{part}", "").strip() for part in ("groupId", "artifactId", "version")]
    return names if names or not all(parent) else declared_licenses(Library(*parent), repository)


def license_of(library: Library, repository: Path) -> str:
    declared = declared_licenses(library, repository)
    for license_name, spelling in LICENSES.items():
        if any(re.fullmatch(spelling, name, re.IGNORECASE) for name in declared):
            return license_name
    sys.exit(f"release: {library} has no known licence (its POM names {declared}); see LICENSES in {__file__}")


def legal_texts(jar: Path, library: Library) -> list[str]:
    with zipfile.ZipFile(jar) as opened:
        texts = [opened.read(name) for name in sorted(opened.namelist()) if LEGAL_FILE.fullmatch(name)]
    texts += [file.read_bytes() for file in TEXTS.glob(f"{library.group}.txt")]
    return [text.decode(errors="replace").replace("\r\n", "\n").strip("\n") for text in texts]


def report(application: Path, repository: Path) -> str:
    rows = []
    libraries_by_text: defaultdict[str, list[Library]] = defaultdict(list)
    for jar, library in bundled_jars(application).items():
        license_name, texts = license_of(library, repository), legal_texts(jar, library)
        if license_name not in NEED_NO_TEXT and not texts:
            sys.exit(f"release: {library} lacks the text of its licence; put it in {TEXTS / library.group}.txt")
        rows.append(f"{license_name:14} {library}")
        for text in dict.fromkeys(texts):
            libraries_by_text[text].append(library)
    sections = [
        "\n".join(["=" * 100, *map(str, libraries), "=" * 100, "", text, ""])
        for text, libraries in libraries_by_text.items()
    ]
    return "\n".join([HEADER, *rows, "", *sections])


if __name__ == "__main__":
    sys.stdout.buffer.write(report(*map(Path, sys.argv[1:])).encode())
