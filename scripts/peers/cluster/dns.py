"""Stands in for the cluster's DNS: the name of a headless Service resolves to its ready pods."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from socketserver import BaseRequestHandler, ThreadingUDPServer

from dnslib import QTYPE, RCODE, RR, A, DNSRecord  # type: ignore[import-untyped]

from cluster.api import Api, has_condition, selector_of
from cluster.processes import recording_errors, serving

# This is the default of CoreDNS's Kubernetes plugin.
TTL_SECONDS = 5


@contextmanager
def cluster_dns(api: Api) -> Iterator[str]:
    """Gives its host and port."""

    class Handler(BaseRequestHandler):
        def handle(self) -> None:
            packet, socket = self.request
            with recording_errors():
                socket.sendto(_answer(api, DNSRecord.parse(packet)).pack(), self.client_address)

    server = ThreadingUDPServer(("127.0.0.1", 0), Handler)
    with serving(server):
        yield f"127.0.0.1:{server.server_address[1]}"


def _answer(api: Api, request: DNSRecord) -> DNSRecord:
    reply = request.reply()
    addresses = _addresses(api, str(request.q.qname).lower())
    if not addresses:
        reply.header.rcode = RCODE.NXDOMAIN
    elif request.q.qtype == QTYPE.A:
        reply.add_answer(*(RR(request.q.qname, rdata=A(address), ttl=TTL_SECONDS) for address in addresses))
    return reply


def _addresses(api: Api, name: str) -> list[str]:
    if not (parts := re.fullmatch(r"(?P<service>[\w-]+)\.(?P<namespace>[\w-]+)\.svc\.cluster\.local\.", name)):
        return []
    return [
        pod["status"]["podIP"]
        for service in api.find("services", parts["namespace"])
        if service["metadata"]["name"] == parts["service"] and service["spec"]["clusterIP"] == "None"
        for pod in api.find("pods", parts["namespace"], selector_of(service["spec"]["selector"]))
        if has_condition(pod, "Ready") and "deletionTimestamp" not in pod["metadata"]
    ]
