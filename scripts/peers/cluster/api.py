"""A client of the API server. It knows only the address that it is given, and never reads the user's kubeconfig."""

import json
import subprocess
from collections.abc import Iterable, Mapping
from datetime import datetime, timezone
from pathlib import Path
from typing import Any

import urllib3
import yaml

Resource = dict[str, Any]

_GROUPS = {
    "apiservices": "apis/apiregistration.k8s.io/v1",
    "deployments": "apis/apps/v1",
    "horizontalpodautoscalers": "apis/autoscaling/v2",
    "podmonitors": "apis/monitoring.coreos.com/v1",
    "prometheusrules": "apis/monitoring.coreos.com/v1",
    "scaledobjects": "apis/keda.sh/v1alpha1",
}


class ApiError(Exception):
    """The API server refused a request, or warned of it."""


class NotFoundError(ApiError):
    """The resource does not exist."""


class Api:
    def __init__(self, url: str, token: str, certificate: Path, folder: Path) -> None:
        self.kubeconfig = folder / "kubeconfig"
        self._cache = folder / "kubectl-cache"
        self._url = url
        self._authorization = {"authorization": f"Bearer {token}"}
        self._http = urllib3.PoolManager(maxsize=16, ca_certs=str(certificate), timeout=60, retries=False)
        kubeconfig = {
            "clusters": [{"name": "test", "cluster": {"server": url, "certificate-authority": str(certificate)}}],
            "users": [{"name": "test", "user": {"token": token}}],
            "contexts": [{"name": "test", "context": {"cluster": "test", "user": "test"}}],
            "current-context": "test",
        }
        self.kubeconfig.write_text(yaml.safe_dump(kubeconfig))

    def is_ready(self) -> bool:
        try:
            return self._http.request("GET", f"{self._url}/readyz", headers=self._authorization).status == 200
        except urllib3.exceptions.HTTPError:
            return False

    def get(self, plural: str, namespace: str, name: str) -> Resource:
        return self._request("GET", plural, namespace, f"/{name}")

    def find(self, plural: str, namespace: str = "", selector: str = "") -> list[Resource]:
        """Lists the resources that match a label selector, in one namespace or in all."""
        found: list[Resource] = self._request("GET", plural, namespace, f"?labelSelector={selector}")["items"]
        return found

    def create(self, plural: str, namespace: str, resource: Resource, subresource: str = "") -> None:
        self._request("POST", plural, namespace, subresource and f"/{subresource}", resource)

    def patch(self, plural: str, namespace: str, name: str, changes: Resource) -> None:
        self._request("PATCH", plural, namespace, f"/{name}", changes)

    def delete(self, plural: str, namespace: str, name: str) -> None:
        self._request("DELETE", plural, namespace, f"/{name}?gracePeriodSeconds=0")

    def apply(self, resources: Iterable[Resource]) -> None:
        """Runs `kubectl apply`, for which an unknown field or any warning is an error."""
        strict = ["--validate=strict", "--warnings-as-errors"]
        self.kubectl("apply", *strict, "--filename=-", text=yaml.safe_dump_all(resources))

    def kubectl(self, *arguments: str, text: str = "") -> None:
        command = ["kubectl", f"--kubeconfig={self.kubeconfig}", f"--cache-dir={self._cache}", *arguments]
        done = subprocess.run(command, input=text, capture_output=True, text=True)
        if done.returncode != 0:
            raise ApiError(done.stderr.strip())

    def create_restricted_namespace(self, name: str) -> None:
        """The labels are set apart from `apply`, so that an overlay's own Namespace cannot remove them."""
        self.apply([{"apiVersion": "v1", "kind": "Namespace", "metadata": {"name": name}}])
        labels = {f"pod-security.kubernetes.io/{mode}": "restricted" for mode in ("enforce", "warn")}
        self.patch("namespaces", "", name, {"metadata": {"labels": labels}})

    def _request(self, method: str, plural: str, namespace: str, rest: str, body: Resource | None = None) -> Resource:
        path = f"/{_GROUPS.get(plural, 'api/v1')}{namespace and f'/namespaces/{namespace}'}/{plural}{rest}"
        content_type = "application/merge-patch+json" if method == "PATCH" else "application/json"
        headers = self._authorization | {"content-type": content_type}
        reply = self._http.request(method, self._url + path, body=json.dumps(body) if body else None, headers=headers)
        if reply.status >= 300:
            raise (NotFoundError if reply.status == 404 else ApiError)(f"{method} {path}: {reply.data.decode()}")
        answer: Resource = reply.json()
        return answer


def timestamp() -> str:
    return datetime.now(timezone.utc).strftime("%Y-%m-%dT%H:%M:%SZ")


def selector_of(labels: Mapping[str, str]) -> str:
    return ",".join(f"{key}={value}" for key, value in labels.items())


def has_condition(resource: Resource, condition: str) -> bool:
    conditions = resource.get("status", {}).get("conditions", [])
    return any(each["type"] == condition and each["status"] == "True" for each in conditions)


def require_only(part: Resource, *known: str) -> None:
    """Keeps a stand-in from ignoring a field that would change what the real program does."""
    if unknown := sorted(set(part) - set(known)):
        raise NotImplementedError(f"the stand-in cannot honour {unknown} in {part}")
