"""Makes the Java runtime of venire-runtime from the JDK that the launcher would use, and prints its notice.

Usage: link_runtime.py OUTPUT
"""

import os
import re
import shutil
import subprocess
import sys
import warnings
from importlib.metadata import version
from pathlib import Path

import certifi
from cryptography import x509
from cryptography.hazmat.primitives.serialization import NoEncryption, pkcs12

TEXTS = Path(__file__).parent / "licenses"

# Services are found only at run time, so jdeps cannot give this list. The modules that these require come with them.
MODULES = {
    "java.desktop": "java.beans, for Hibernate, Jackson and SnakeYAML",
    "java.instrument": "Byte Buddy, for Hibernate",
    "java.net.http": "grade --server",
    "java.rmi": "the exceptions of Jakarta Transactions",
    "java.security.jgss": "the PostgreSQL driver",
    "java.sql": "Flyway",
    "jdk.charsets": "files in any charset",
    "jdk.crypto.ec": "TLS with elliptic curves",
    "jdk.jfr": "OpenTelemetry",
    "jdk.management": "the metrics of memory, collections and processors",
    "jdk.naming.dns": "finding the system's name servers",
    "jdk.net": "socket options",
    "jdk.unsupported": "Unsafe, for Netty and protobuf",
    "jdk.zipfs": "reading resources in jars as paths",
}
# Nothing draws or plays sound, and these would need X11, FreeType and ALSA on the user's machine.
DESKTOP_LIBRARIES = re.compile(
    r"lib(awt.*|fontmanager|freetype|javajpeg|jawt|jsound|lcms|mlib_image|splashscreen|atk-wrapper)\.so"
)

NOTICE = """\
The folder venire_runtime/java is an OpenJDK runtime that jlink made from this build:

    {implementor} {version}

It is under the GNU General Public License, version 2, with the Classpath Exception. That text is in
venire_runtime/java/legal/LICENSE, and the licences of the code that OpenJDK includes are in the folders beside it.

The source of this build is at {source}

Two changes were made. The native libraries for graphics and sound are left out. The trusted certificate authorities in
lib/security/cacerts are those of Mozilla, from certifi {certifi} (https://github.com/certifi/python-certifi). They are
under the Mozilla Public License 2.0 (https://mozilla.org/MPL/2.0/).
"""


def find_jdk() -> Path:
    home = os.environ.get("JAVA_HOME")
    jlink = shutil.which(f"{home}/bin/jlink" if home else "jlink")
    if not jlink:
        sys.exit("release: needs jlink, which comes with a full JDK; install one or set JAVA_HOME")
    return Path(jlink).resolve().parents[1]


def link(jdk: Path, output: Path) -> None:
    # Some JDKs keep hundreds of megabytes of native symbols, which jlink strips with objcopy.
    strip = "--strip-debug" if shutil.which("objcopy") else "--strip-java-debug-attributes"
    options = [strip, "--no-header-files", "--no-man-pages", "--add-modules", ",".join(MODULES), "--output", output]
    subprocess.run([jdk / "bin/jlink", "-J-XX:TieredStopAtLevel=1", *options], check=True, stdout=sys.stderr)
    for file in list(output.rglob("*")):
        if DESKTOP_LIBRARIES.fullmatch(file.name) or file.suffix == ".jsa":
            file.unlink()
        elif file.is_symlink():
            # A wheel cannot hold a link.
            content = file.read_bytes()
            file.unlink()
            file.write_bytes(content)


def replace_trust_store(runtime: Path) -> None:
    """The JDK's own store is often the build machine's, with that machine's private authorities."""
    with warnings.catch_warnings():
        # Some old authorities have the serial number 0, which Java accepts.
        warnings.filterwarnings("ignore", "Parsed a serial number")
        authorities = x509.load_pem_x509_certificates(Path(certifi.where()).read_bytes())
    entries = [pkcs12.PKCS12Certificate(each, f"authority-{i}".encode()) for i, each in enumerate(authorities)]
    store = runtime / "lib/security/cacerts"
    store.unlink(missing_ok=True)
    store.write_bytes(pkcs12.serialize_java_truststore(entries, NoEncryption()))


def add_licenses(jdk: Path, runtime: Path) -> None:
    """Debian's JDK leaves the licence out of its modules, and has a copyright file in its place."""
    shutil.copyfile(TEXTS / "openjdk.txt", runtime / "legal/LICENSE")
    for file in (jdk / "NOTICE", jdk / "docs/copyright"):
        if file.exists():
            shutil.copyfile(file, runtime / "legal" / file.name)


def notice(jdk: Path) -> str:
    release = dict(re.findall(r'(\w+)="(.*)"', (jdk / "release").read_text()))
    implementor, feature = release.get("IMPLEMENTOR", "OpenJDK"), release["JAVA_VERSION"].split(".")[0]
    if implementor == "Oracle Corporation" and not (jdk / "legal/java.base/ASSEMBLY_EXCEPTION").exists():
        sys.exit("release: Oracle's JDK is not under OpenJDK's licence; set JAVA_HOME to a build of OpenJDK")
    sources = {
        "Debian": f"https://snapshot.debian.org/package/openjdk-{feature}/",
        "Ubuntu": f"https://launchpad.net/ubuntu/+source/openjdk-{feature}",
    }
    return NOTICE.format(
        implementor=implementor,
        version=release.get("JAVA_RUNTIME_VERSION", release["JAVA_VERSION"]),
        source=release.get("SOURCE_REPO") or sources.get(implementor, f"https://github.com/openjdk/jdk{feature}u"),
        certifi=version("certifi"),
    )


def main(output: Path) -> None:
    jdk = find_jdk()
    print(notice(jdk), end="")
    link(jdk, output)
    replace_trust_store(output)
    add_licenses(jdk, output)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
