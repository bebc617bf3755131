"""Runs the real etcd, API server and controllers."""

import secrets
import subprocess
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

from servers import free_port

from cluster.api import Api
from cluster.crds import install_crds
from cluster.processes import running, wait_for

CONTROLLERS = "deployment,replicaset,horizontalpodautoscaling,serviceaccount"


@contextmanager
def control_plane(folder: Path) -> Iterator[Api]:
    certificate, key = self_signed_certificate(folder / "api-server")
    token = secrets.token_hex()
    (folder / "tokens.csv").write_text(f"{token},admin,admin,system:masters\n")
    port, etcd_url = free_port(), f"http://127.0.0.1:{free_port()}"
    api = Api(f"https://127.0.0.1:{port}", token, certificate, folder)
    etcd = [
        "etcd",
        f"--data-dir={folder / 'etcd'}",
        f"--listen-client-urls={etcd_url}",
        f"--advertise-client-urls={etcd_url}",
        f"--listen-peer-urls=http://127.0.0.1:{free_port()}",
    ]
    api_server = [
        "kube-apiserver",
        f"--etcd-servers={etcd_url}",
        "--bind-address=127.0.0.1",
        f"--secure-port={port}",
        # A loopback address cannot be an endpoint of the `kubernetes` Service.
        "--advertise-address=127.0.0.1",
        "--endpoint-reconciler-type=none",
        "--service-cluster-ip-range=10.96.0.0/16",
        f"--tls-cert-file={certificate}",
        f"--tls-private-key-file={key}",
        f"--token-auth-file={folder / 'tokens.csv'}",
        "--authorization-mode=RBAC",
        "--service-account-issuer=venire-test",
        f"--service-account-key-file={certificate}",
        f"--service-account-signing-key-file={key}",
    ]
    controller_manager = [
        "kube-controller-manager",
        f"--kubeconfig={api.kubeconfig}",
        f"--controllers={CONTROLLERS}",
        "--secure-port=0",
        "--leader-elect=false",
    ]
    with ExitStack() as stack:
        stack.enter_context(running(etcd, folder / "etcd.log"))
        stack.enter_context(running(api_server, folder / "api-server.log"))
        wait_for("the API server", api.is_ready)
        stack.enter_context(running(controller_manager, folder / "controller-manager.log"))
        install_crds(api)
        yield api


def self_signed_certificate(stem: Path) -> tuple[Path, Path]:
    """Returns the files of a certificate for 127.0.0.1 and of its key."""
    certificate, key = stem.with_suffix(".crt"), stem.with_suffix(".key")
    names = ["-subj", "/CN=localhost", "-addext", "subjectAltName=IP:127.0.0.1"]
    command = ["openssl", "req", "-x509", "-newkey", "rsa:2048", "-nodes", *names]
    subprocess.run([*command, "-out", certificate, "-keyout", key], check=True, capture_output=True)
    return certificate, key
