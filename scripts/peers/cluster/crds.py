"""Installs the real definitions of the custom resources that the overlays use, from their projects' Go modules."""

import json
import subprocess
import tempfile
from pathlib import Path

from cluster.api import Api

CRD_FILES = {
    "github.com/kedacore/keda/v2@v2.20.2": ["config/crd/bases/keda.sh_scaledobjects.yaml"],
    "github.com/prometheus-operator/prometheus-operator@v0.86.1": [
        "example/prometheus-operator-crd/monitoring.coreos.com_podmonitors.yaml",
        "example/prometheus-operator-crd/monitoring.coreos.com_prometheusrules.yaml",
    ],
    "sigs.k8s.io/gateway-api@v1.4.1": [
        "config/crd/standard/gateway.networking.k8s.io_gateways.yaml",
        "config/crd/standard/gateway.networking.k8s.io_grpcroutes.yaml",
        "config/crd/standard/gateway.networking.k8s.io_httproutes.yaml",
    ],
}


def install_crds(api: Api) -> None:
    files = []
    for module, paths in CRD_FILES.items():
        folder = _download(module)
        files += [f"--filename={folder / path}" for path in paths]
    api.kubectl("create", *files)
    api.kubectl("wait", "--for=condition=Established", "--timeout=120s", "customresourcedefinitions", "--all")


def _download(module: str) -> Path:
    command = ["go", "mod", "download", "-json", module]
    answer = json.loads(subprocess.run(command, cwd=tempfile.gettempdir(), stdout=subprocess.PIPE).stdout)
    if "Error" in answer:
        raise RuntimeError(answer["Error"])
    return Path(answer["Dir"])
