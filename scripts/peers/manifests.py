"""Applies every overlay to a real API server, in a namespace that enforces the `restricted` Pod Security Standard.

Each is applied to an empty namespace, and over the first release's manifests. There must be no warning and no unknown
field, and the pods that the real controllers then create must be admitted. Last, overlays that were broken on purpose
must be refused. No pod is started: autoscaling.py does that.
"""

import shutil
import subprocess
from collections.abc import Callable
from pathlib import Path

from cluster.api import Api, ApiError, Resource
from cluster.control_plane import control_plane
from cluster.kustomize import render, the
from cluster.processes import log_folder, wait_for
from servers import ROOT

RELEASE = "70fa9c7"


def install(api: Api, namespace: str, *versions: list[Resource]) -> None:
    api.create_restricted_namespace(namespace)
    wait_for("the default service account", lambda: api.find("serviceaccounts", namespace))
    for resources in versions:
        api.apply(resources)
        await_admitted_pods(api, namespace, the("Deployment", resources)["metadata"]["name"])


def await_admitted_pods(api: Api, namespace: str, name: str) -> None:
    def newest_replica_set_has_pods() -> bool:
        deployment = api.get("deployments", namespace, name)
        if deployment["status"].get("observedGeneration") != deployment["metadata"]["generation"]:
            return False
        for condition in deployment["status"]["conditions"]:
            if condition["type"] == "ReplicaFailure":
                raise ApiError(condition["message"])
        return bool(deployment["status"].get("updatedReplicas"))

    wait_for(f"the pods of {namespace}", newest_replica_set_has_pods)


def check_overlay(api: Api, overlay: Path, released: Path) -> None:
    fresh, upgraded = overlay.name, f"{overlay.name}-upgraded"
    resources = render(overlay, fresh)
    install(api, fresh, resources)
    before = released / overlay.name if (released / overlay.name).exists() else released / "keda"
    install(api, upgraded, render(before, upgraded), render(overlay, upgraded))
    print(f"{overlay.name}: {len(resources)} resources apply, alone and over the release's {before.name} overlay")


def allow_root(resources: list[Resource]) -> None:
    _pod_spec(resources)["securityContext"]["runAsNonRoot"] = False


def misspell_a_field(resources: list[Resource]) -> None:
    the("ScaledObject", resources)["spec"]["maxReplicas"] = 3


def name_a_missing_account(resources: list[Resource]) -> None:
    _pod_spec(resources)["serviceAccountName"] = "missing"


def change_the_selector(resources: list[Resource]) -> None:
    spec = the("Deployment", resources)["spec"]
    spec["selector"]["matchLabels"]["tier"] = spec["template"]["metadata"]["labels"]["tier"] = "grading"


def _pod_spec(resources: list[Resource]) -> Resource:
    spec: Resource = the("Deployment", resources)["spec"]["template"]["spec"]
    return spec


FAULTS: dict[Callable[[list[Resource]], None], str] = {
    allow_root: "would violate PodSecurity",
    misspell_a_field: 'unknown field "spec.maxReplicas"',
    name_a_missing_account: 'serviceaccount "missing" not found',
    change_the_selector: "field is immutable",
}


def check_faults_are_refused(api: Api, overlay: Path, released: Path) -> None:
    for fault, cause in FAULTS.items():
        namespace = fault.__name__.replace("_", "-")
        resources = render(overlay, namespace)
        fault(resources)
        try:
            install(api, namespace, render(released / overlay.name, namespace), resources)
        except ApiError as error:
            if cause not in str(error):
                raise
            print(f"{namespace}: refused, as it must be: {cause}")
        else:
            raise AssertionError(f"{namespace}: a broken overlay was accepted")


def released_overlays(folder: Path) -> Path:
    folder.mkdir()
    archive = subprocess.run(["git", "archive", RELEASE, "k8s"], cwd=ROOT, check=True, stdout=subprocess.PIPE)
    subprocess.run(["tar", "--extract"], input=archive.stdout, cwd=folder, check=True)
    return folder / "k8s/overlays"


def main() -> None:
    with log_folder() as folder, control_plane(folder) as api:
        overlays = shutil.copytree(ROOT / "k8s", folder / "k8s") / "overlays"
        released = released_overlays(folder / "release")
        for overlay in sorted(overlays.iterdir()):
            check_overlay(api, overlay, released)
        check_faults_are_refused(api, overlays / "keda", released)


if __name__ == "__main__":
    main()
