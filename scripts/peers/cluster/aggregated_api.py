"""Serves a metrics API over HTTPS, and has the API server pass that API's requests on to it."""

import json
import re
import ssl
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from urllib.parse import parse_qs, urlsplit

from cluster.api import Api, Resource, has_condition
from cluster.control_plane import self_signed_certificate
from cluster.processes import recording_errors, serving, wait_for

VERSION = "v1beta1"

# It takes a namespace, the name of a resource or metric, and a label selector.
Lister = Callable[[str, str, str], list[Resource]]


class MetricError(Exception):
    """A metric has no value, which the HPA controller is told."""


@contextmanager
def aggregated_api(api: Api, group: str, list_kind: str, lister: Lister, folder: Path) -> Iterator[None]:
    group_version = f"{group}/{VERSION}"

    def answer(target: str) -> tuple[int, Resource]:
        url = urlsplit(target)
        if url.path == f"/apis/{group_version}":
            resource = {"name": "pods", "namespaced": True, "kind": list_kind.removesuffix("List"), "verbs": ["get"]}
            return 200, {"kind": "APIResourceList", "groupVersion": group_version, "resources": [resource]}
        if not (path := re.fullmatch(f"/apis/{group_version}/namespaces/([^/]+)/([^/]+)", url.path)):
            return _failure(404, "not found")
        try:
            items = lister(path[1], path[2], parse_qs(url.query)["labelSelector"][0])
        except MetricError as error:
            return _failure(500, str(error))
        return 200, {"apiVersion": group_version, "kind": list_kind, "items": items}

    server = _https_server(answer, folder / group.partition(".")[0])
    with serving(server):
        _register(api, group, server.server_port)
        yield


def _failure(code: int, message: str) -> tuple[int, Resource]:
    return code, {"apiVersion": "v1", "kind": "Status", "status": "Failure", "code": code, "message": message}


def _https_server(answer: Callable[[str], tuple[int, Resource]], certificate_stem: Path) -> ThreadingHTTPServer:
    class Handler(BaseHTTPRequestHandler):
        protocol_version = "HTTP/1.1"

        def do_GET(self) -> None:
            status, resource = _failure(500, "the stand-in failed")
            with recording_errors():
                status, resource = answer(self.path)
            body = json.dumps(resource).encode()
            self.send_response_only(status)
            self.send_header("content-type", "application/json")
            self.send_header("content-length", str(len(body)))
            self.end_headers()
            self.wfile.write(body)

    class Server(ThreadingHTTPServer):
        def handle_error(self, request: object, client_address: object) -> None:
            """The API server drops the connections that it no longer needs."""

    tls = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    tls.load_cert_chain(*self_signed_certificate(certificate_stem))
    server = Server(("127.0.0.1", 0), Handler)
    server.socket = tls.wrap_socket(server.socket, server_side=True, do_handshake_on_connect=False)
    return server


def _register(api: Api, group: str, port: int) -> None:
    name, service = f"{VERSION}.{group}", group.replace(".", "-")
    localhost = {"type": "ExternalName", "externalName": "localhost"}
    api.create("services", "default", {"metadata": {"name": service}, "spec": localhost})
    spec = {
        "group": group,
        "version": VERSION,
        "service": {"namespace": "default", "name": service, "port": port},
        "insecureSkipTLSVerify": True,
        "groupPriorityMinimum": 100,
        "versionPriority": 100,
    }
    api.create("apiservices", "", {"metadata": {"name": name}, "spec": spec})
    wait_for(name, lambda: has_condition(api.get("apiservices", "", name), "Available"))
