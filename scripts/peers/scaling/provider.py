"""A slow fake provider. It only sleeps, so that the pods' slots are the limit, and not this machine's cores."""

import json
import socket
import threading
import time
from dataclasses import dataclass
from enum import Enum
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

from servers import free_port

from scaling.rollouts import Rollout

POD_HEADER = "x-pod"


class Fault(Enum):
    REFUSE = "refuses connections"
    FAIL = "answers 500"
    HANG = "never answers"


@dataclass(frozen=True)
class Call:
    """A call that the provider set out to answer, and so would charge for. Its times are on the monotonic clock."""

    pod: str
    rollout: int
    start: float
    end: float


class Provider(ThreadingHTTPServer):
    request_queue_size = 256

    def __init__(self) -> None:
        super().__init__(("127.0.0.1", free_port()), _Handler)
        self.url = f"http://127.0.0.1:{self.server_port}/v1"
        self.calls: list[Call] = []
        self.fault: Fault | None = None
        self.recovered = threading.Event()
        self._serve()

    def begin(self, fault: Fault) -> None:
        self.fault = fault
        if fault is Fault.REFUSE:
            self.shutdown()
            # This stops the listening but keeps the port, which another program could otherwise take.
            self.socket.shutdown(socket.SHUT_RDWR)

    def recover(self) -> None:
        fault, self.fault = self.fault, None
        self.recovered.set()
        if fault is Fault.REFUSE:
            self.server_activate()
            self._serve()

    def handle_error(self, request: object, client_address: object) -> None:
        """Venire hangs up on calls that it no longer needs."""

    def _serve(self) -> None:
        threading.Thread(target=self.serve_forever, daemon=True).start()


class _Handler(BaseHTTPRequestHandler):
    protocol_version = "HTTP/1.1"
    wbufsize = -1
    server: Provider

    def do_POST(self) -> None:
        rollout = Rollout.found_in(self.rfile.read(int(self.headers["content-length"])).decode())
        match self.server.fault:
            case None:
                self._vote(rollout)
            case Fault.FAIL:
                self._reply(500, {"error": {"message": "The provider is down."}})
            case Fault.HANG:
                self.server.recovered.wait()
                self.close_connection = True
            case Fault.REFUSE:
                self.close_connection = True

    def _vote(self, rollout: Rollout) -> None:
        now = time.monotonic()
        self.server.calls.append(Call(self.headers[POD_HEADER], rollout.number, now, now + rollout.judge_seconds))
        time.sleep(rollout.judge_seconds)
        vote = {"reason": "It says so.", "verdict": "MET" if rollout.is_right else "UNMET"}
        self._reply(200, {"choices": [{"message": {"content": json.dumps(vote)}}]})

    def _reply(self, status: int, answer: object) -> None:
        body = json.dumps(answer).encode()
        self.send_response_only(status)
        self.send_header("content-length", str(len(body)))
        self.end_headers()
        self.wfile.write(body)
