"""The checks that stop scripts/release from packing what is not fit to publish."""

import subprocess
import sys
import zipfile

import pytest
from servers import ROOT

METADATA = "Name: venire-server\nVersion: 1.0\nLicense-File: LICENSE\nRequires-Dist: venire-runtime==1.0\n"


def run(script, *arguments):
    return subprocess.run([sys.executable, ROOT / "packaging" / script, *arguments], capture_output=True, text=True)


def write_zip(path, files):
    path.parent.mkdir(parents=True, exist_ok=True)
    with zipfile.ZipFile(path, "w") as archive:
        for name, text in files.items():
            archive.writestr(name, text)
    return path


def third_party(folder, license_name, files):
    """Lists one jar, whose licence is in the POM of its parent."""
    poms = {
        "library": "<parent><groupId>a.b</groupId><artifactId>parent</artifactId><version>1</version></parent>",
        "parent": f"<licenses><license><name>{license_name}</name></license></licenses>",
    }
    for name, body in poms.items():
        (folder / f"a/b/{name}/1").mkdir(parents=True)
        (folder / f"a/b/{name}/1/{name}-1.pom").write_text(f"<project>{body}</project>")
    write_zip(folder / "lib/main/a.b.library-1.jar", files)
    (folder / "quarkus-app-dependencies.txt").write_text("a.b:library::jar:1\n")
    return run("third_party.py", folder, folder)


def test_a_jar_is_listed_with_its_licence_and_its_notice(tmp_path):
    listed = third_party(tmp_path, "The Apache License, Version 2.0", {"META-INF/NOTICE.txt": "By Ada."}).stdout

    assert "Apache-2.0     a.b:library:1" in listed
    assert "By Ada." in listed


@pytest.mark.parametrize(("license_name", "problem"), [("AGPL-3.0", "no known licence"), ("MIT", "lacks the text")])
def test_a_jar_without_a_known_licence_and_its_text_stops_the_release(license_name, problem, tmp_path):
    done = third_party(tmp_path, license_name, {"a/b/License.class": ""})

    assert done.returncode == 1
    assert problem in done.stderr


@pytest.mark.parametrize(
    ("files", "problem"),
    [
        ({}, ""),
        ({"large": 100_000_000}, "the limit is 100,000,000"),
        ({"lib/run.jsa": 1}, "suits only this machine"),
        ({"venire_runtime.libs/libz.so": 1}, "system library"),
        ({"a.dist-info/METADATA": METADATA.replace("==1.0", "")}, "names the versions"),
        ({"a.dist-info/METADATA": METADATA.replace("LICENSE", "")}, "has no licence"),
    ],
)
def test_a_wheel_that_is_not_fit_to_publish_stops_the_release(files, problem, tmp_path):
    contents = {name: bytes(value) if isinstance(value, int) else value for name, value in files.items()}
    wheel = write_zip(tmp_path / "a.whl", {"a.dist-info/METADATA": METADATA} | contents)
    done = run("check_wheels.py", "1.0", wheel)
    wheel.unlink()

    assert done.returncode == bool(problem)
    assert problem in done.stderr
