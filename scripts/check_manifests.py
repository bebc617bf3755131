"""Renders k8s/ alone and under overlays such as users write, and checks its schemas and its references."""

import functools
import json
import os
import re
import subprocess
import tempfile
from pathlib import Path
from typing import Any

import kubernetes_validate
import yaml
from cloudcoil.models.keda.v1alpha1 import ScaledObject
from cloudcoil.models.prometheus_operator.v1 import PodMonitor, PrometheusRule

Resource = dict[str, Any]

K8S = Path("k8s").resolve()
# The first version in which a preStop sleep needs no feature gate, and a recent one.
VERSIONS = ("1.30", "1.37")
MODELS = {"ScaledObject": ScaledObject, "PodMonitor": PodMonitor, "PrometheusRule": PrometheusRule}
# No Python package has the schemas of routes. `scripts/interop manifests` applies them to their real definitions.
ROUTES = ("GRPCRoute", "HTTPRoute")
RELEASED_BASE = {"ConfigMap", "Deployment", "PodDisruptionBudget", "Service"}
RELEASED_KINDS = {
    "base": RELEASED_BASE,
    "overlays/hpa": RELEASED_BASE | {"HorizontalPodAutoscaler"},
    "overlays/keda": RELEASED_BASE | {"ScaledObject"},
}
POD_LABELS = {"app.kubernetes.io/name": "venire"}
SELECTOR = re.compile(r"\b(?:venire|jvm)_\w+(?:\{([^}]*)\})?")


class BuildError(Exception):
    """Kustomize failed or warned."""


def render(folder: Path) -> list[Resource]:
    built = subprocess.run(["kubectl", "kustomize", folder], capture_output=True, text=True, check=False)
    if built.returncode or built.stderr:
        raise BuildError(built.stderr)
    return list(yaml.load_all(built.stdout, yaml.CSafeLoader))


def render_under(overlay: str, *, scoped: bool = False, **fields: Any) -> list[Resource]:
    """Renders a user's overlay, which has the given fields, on top of one of ours."""
    with tempfile.TemporaryDirectory() as folder:
        # Kustomize refuses absolute paths.
        k8s = os.path.relpath(K8S, Path(folder).resolve())
        fields["resources"] = [f"{k8s}/overlays/{overlay}"]
        if scoped:
            fields["transformers"] = [f"{k8s}/transformers/scope-query"]
        Path(folder, "kustomization.yaml").write_text(json.dumps(fields))
        return render(Path(folder))


def the(kind: str, resources: list[Resource]) -> Resource:
    (resource,) = (resource for resource in resources if resource["kind"] == kind)
    return resource


def scaling_query(resources: list[Resource]) -> str:
    triggers = the("ScaledObject", resources)["spec"]["triggers"]
    (query,) = (trigger["metadata"]["query"] for trigger in triggers if trigger["type"] == "prometheus")
    return query


def assert_every_selector_has(matcher: str, query: str) -> None:
    selectors = SELECTOR.findall(query)
    assert selectors, query
    assert all(matcher in selector for selector in selectors), f"{query} does not keep to {matcher}"


def check_schemas(resources: list[Resource]) -> None:
    # Validation is slow, and the overlays share most of their resources but for the namespace.
    for resource in resources:
        check_schema(json.dumps(resource | {"metadata": resource["metadata"] | {"namespace": "any"}}))


@functools.cache
def check_schema(document: str) -> None:
    resource = json.loads(document)
    if model := MODELS.get(resource["kind"]):
        # The model drops unknown fields, so a round trip through it reveals a misspelt one.
        known = model.model_validate(resource).model_dump(by_alias=True, exclude_unset=True)
        assert known == resource, known
    elif resource["kind"] not in ROUTES:
        for version in VERSIONS:
            kubernetes_validate.validate(resource, version, strict=True)


def check_released_path(path: str) -> None:
    """It needs no new definitions, takes the namespace of `kubectl apply -n`, and keeps its immutable selector."""
    resources = render(K8S / path)
    check_schemas(resources)
    assert not any("namespace" in resource["metadata"] for resource in resources)
    assert {resource["kind"] for resource in resources} == RELEASED_KINDS[path]
    assert the("Deployment", resources)["spec"]["selector"] == {"matchLabels": POD_LABELS}


def check_example() -> None:
    resources = render(K8S / "overlays/example")
    check_references(resources, "venire")
    # The models are those of KEDA 2.16, which the released overlay must fit. Only this field needs a later version.
    assert the("ScaledObject", resources)["spec"]["fallback"].pop("behavior") == "currentReplicasIfHigher"
    check_schemas(resources)


def check_references(resources: list[Resource], namespace: str) -> None:
    """Each part of the example points at the others, whatever they are called."""
    deployment = the("Deployment", resources)
    assert the("Namespace", resources)["metadata"]["name"] == deployment["metadata"]["namespace"] == namespace
    assert the("ScaledObject", resources)["spec"]["scaleTargetRef"]["name"] == deployment["metadata"]["name"]
    assert_every_selector_has(f'namespace=~"{namespace}"', scaling_query(resources))

    services = {each["metadata"]["name"]: each["spec"] for each in resources if each["kind"] == "Service"}
    for kind, protocol in zip(ROUTES, ("kubernetes.io/h2c", None), strict=True):
        (backend,) = the(kind, resources)["spec"]["rules"][0]["backendRefs"]
        (port,) = services[backend["name"]]["ports"]
        assert (port["port"], port.get("appProtocol")) == (backend["port"], protocol)

    pod = deployment["spec"]["template"]
    monitor, policy = the("PodMonitor", resources)["spec"], the("NetworkPolicy", resources)["spec"]
    selectors = [monitor["selector"]["matchLabels"], policy["podSelector"]["matchLabels"]]
    for selector in selectors + [service["selector"] for service in services.values()]:
        assert selector.items() <= pod["metadata"]["labels"].items(), selector
    (port,) = pod["spec"]["containers"][0]["ports"]
    assert monitor["podMetricsEndpoints"][0]["port"] == policy["ingress"][0]["ports"][0]["port"] == port["name"]
    # The alert for a lost signal finds the pods by this name.
    assert pod["spec"]["containers"][0]["name"] == "venire"


def check_outer_overlays() -> None:
    renamed = {"namespace": "team", "namePrefix": "blue-", "nameSuffix": "-2"}
    check_references(render_under("example", scoped=True, **renamed), "team")
    check_references(render_under("example", namePrefix="blue-"), "venire")
    assert_every_selector_has('namespace=~"team"', scaling_query(render_under("keda", scoped=True, **renamed)))

    unscoped = render_under("keda", **renamed)
    assert the("ScaledObject", unscoped)["spec"]["scaleTargetRef"]["name"] == "blue-venire-2"
    # KEDA refuses a result with several series, so this keeps two fleets from being added up.
    assert scaling_query(unscoped).startswith("sum by (namespace) (")


def check_wrong_namespaces_fail_the_build() -> None:
    for overlay, fields, cause in [
        ("example", {"namespace": "team"}, "add-the-scope-query-transformer-to-the-outermost-overlay"),
        ("keda", {"scoped": True}, "metadata.namespace"),
    ]:
        try:
            render_under(overlay, **fields)
            message = "it was built"
        except BuildError as error:
            message = str(error)
        assert cause in message, f"{overlay} under {fields}: {message}"


def check_dashboard() -> None:
    for panel in json.loads((K8S / "base/dashboard.json").read_text())["panels"]:
        for target in panel["targets"]:
            assert_every_selector_has('namespace="$namespace"', target["expr"])


def main() -> None:
    overlays = {f"overlays/{folder.name}" for folder in (K8S / "overlays").iterdir()}
    assert overlays <= {*RELEASED_KINDS, "overlays/example"}, "an overlay has no check"
    for path in RELEASED_KINDS:
        check_released_path(path)
    check_example()
    check_outer_overlays()
    check_wrong_namespaces_fail_the_build()
    check_dashboard()
    print("k8s: the manifests are valid, and follow an overlay's namespace and names")


if __name__ == "__main__":
    main()
