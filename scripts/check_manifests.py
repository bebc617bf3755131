"""Renders each overlay in k8s/, and validates it against the schemas of Kubernetes and KEDA."""

import subprocess
from pathlib import Path

import kubernetes_validate
import yaml
from cloudcoil.models.keda.v1alpha1 import ScaledObject

# The first version in which a preStop sleep needs no feature gate, and a recent one.
VERSIONS = ("1.30", "1.37")


def main() -> None:
    for overlay in sorted(Path("k8s/overlays").iterdir()):
        resources = list(yaml.safe_load_all(subprocess.check_output(["kubectl", "kustomize", overlay])))
        for resource in resources:
            if resource["kind"] == "ScaledObject":
                # The model drops unknown fields, so a round trip through it reveals a misspelt one.
                known = ScaledObject.model_validate(resource).model_dump(by_alias=True, exclude_unset=True)
                assert known == resource, known
            else:
                for version in VERSIONS:
                    kubernetes_validate.validate(resource, version, strict=True)
        print(f"{overlay}: {len(resources)} resources are valid")


if __name__ == "__main__":
    main()
