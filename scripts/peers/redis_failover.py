"""Two replicas share one quota, while a real cluster and a real Sentinel set each lose two primaries under load.

The first primary is killed, and the second hangs. The cluster also moves the quota's hash slot. Every connection uses
TLS and an ACL user, and the certificate has only the name in the URL. No grade may be lost, no minute may exceed the
quota, and afterwards the replicas must share their votes again.
"""

import bisect
import itertools
import json
import signal
import subprocess
import tempfile
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from pathlib import Path
from urllib.request import Request, urlopen

import servers
from servers import KEY, Server, eventually, free_port

CALLS_PER_MINUTE = 1200
SECONDS_OF_LOAD = 70
CLIENTS_PER_REPLICA = 4
QUOTA_KEY = "venire:quota:fake:"
ADMIN_PASSWORD = "for-the-operator"
# These are the rights that docs/redis.md lists.
ACL_USER = (
    "user venire on >p@ss ~venire:* +get +mget +set +eval +time +hmget +hset +pexpire +expire +incrbyfloat"
    " +zadd +zrem +zcard +zremrangebyscore +select +cluster|slots +asking"
)


class Deployment:
    """The processes of one Redis, by port."""

    def __init__(self, product: str, folder: Path, certificate: Path) -> None:
        self.product = product
        self.folder = folder
        self.certificate = certificate
        self.processes: dict[int, subprocess.Popen[bytes]] = {}
        self.lost: set[int] = set()

    def start(self, *settings: str, sentinel: bool = False) -> int:
        port = free_port()
        home = Path(tempfile.mkdtemp(dir=self.folder))
        tls = [f"tls-{kind}-file {self.certificate}" for kind in ("cert", "key", "ca-cert")]
        tls += ["port 0", f"tls-port {port}", "tls-auth-clients no", "tls-replication yes", "tls-cluster yes"]
        data = ['save ""', "repl-diskless-sync-delay 0", f"masterauth {ADMIN_PASSWORD}", ACL_USER]
        lines = ["bind 127.0.0.1", f"requirepass {ADMIN_PASSWORD}", *tls, *([] if sentinel else data), *settings]
        (home / "server.conf").write_text("\n".join(lines))
        command = [f"{self.product}-server", "server.conf", *(["--sentinel"] if sentinel else [])]
        self.processes[port] = subprocess.Popen(command, cwd=home, stdout=subprocess.DEVNULL)
        eventually(lambda: self.ask(port, "ping") == "PONG")
        return port

    def ask(self, port: int, *command: object) -> str:
        login = ["--tls", "--cacert", self.certificate, "-a", ADMIN_PASSWORD, "--no-auth-warning"]
        arguments = [f"{self.product}-cli", *login, "-h", "localhost", "-p", port, *command]
        return subprocess.run(list(map(str, arguments)), capture_output=True, text=True, timeout=60).stdout.strip()

    def living(self) -> list[int]:
        return [port for port in self.processes if port not in self.lost]

    def lose(self, port: int, how: signal.Signals) -> None:
        print(f"{how.name} to the primary {port}", flush=True)
        self.lost.add(port)
        self.processes[port].send_signal(how)

    def stop(self) -> None:
        for process in self.processes.values():
            process.kill()
            process.wait()


class Cluster(Deployment):
    def form(self) -> str:
        """Gives the plain URL of one node: the first primary that will be lost."""
        settings = ("cluster-enabled yes", "cluster-node-timeout 3000")
        nodes = [f"127.0.0.1:{self.start(*settings, f'cluster-port {free_port()}')}" for _ in range(6)]
        self.ask(self.living()[0], "--cluster", "create", *nodes, "--cluster-replicas", 1, "--cluster-yes")
        for port in self.living():
            eventually(lambda port=port: "cluster_state:ok" in self.ask(port, "cluster", "info"))
            eventually(lambda port=port: "master_link_status:down" not in self.ask(port, "info", "replication"))
        return f"rediss://venire:p%40ss@localhost:{self.primary()}"

    def primary(self) -> int:
        """The primary that holds the quota."""
        slot = int(self.ask(self.living()[0], "cluster", "keyslot", QUOTA_KEY))
        return next(primary[1] for first, last, primary, *_ in self.ranges() if first <= slot <= last)

    def ranges(self) -> list:
        return json.loads(self.ask(self.living()[0], "--json", "cluster", "slots"))

    def between_losses(self) -> None:
        """Moves the quota's slot to a primary that still has a replica."""
        source = self.primary()
        primaries = {shard[2][1] for shard in self.ranges()}
        target = min(primaries - {source})
        slot = self.ask(source, "cluster", "keyslot", QUOTA_KEY)
        source_id, target_id = (self.ask(port, "cluster", "myid") for port in (source, target))
        print(f"slot {slot} moves from {source} to {target}", flush=True)
        assert self.ask(target, "cluster", "setslot", slot, "importing", source_id) == "OK"
        assert self.ask(source, "cluster", "setslot", slot, "migrating", target_id) == "OK"
        keys = self.ask(source, "cluster", "getkeysinslot", slot, 100).split()
        self.ask(source, "migrate", "127.0.0.1", target, "", 0, 5000, "auth", ADMIN_PASSWORD, "keys", *keys)
        time.sleep(2)
        for port in (target, source):
            assert self.ask(port, "cluster", "setslot", slot, "node", target_id) == "OK"
        eventually(lambda: self.primary() == target)


class SentinelSet(Deployment):
    def form(self) -> str:
        first = self.start()
        for _ in range(2):
            self.start(f"replicaof 127.0.0.1 {first}")
        eventually(lambda: self.ask(first, "info", "replication").count("state=online") == 2)
        watch = [f"monitor main 127.0.0.1 {first} 2", f"auth-pass main {ADMIN_PASSWORD}"]
        watch += ["down-after-milliseconds main 3000", "failover-timeout main 5000"]
        self.sentinels = [self.start(*(f"sentinel {line}" for line in watch), sentinel=True) for _ in range(3)]
        for port in self.sentinels:
            eventually(lambda port=port: self.ask(port, "sentinel", "ckquorum", "main").startswith("OK 3"))
        hosts = ",".join(f"localhost:{port}" for port in self.sentinels)
        return f"rediss+sentinel://venire:p%40ss@{hosts}/main/1?sentinel_password={ADMIN_PASSWORD}"

    def primary(self) -> int:
        return int(self.ask(self.sentinels[-1], "sentinel", "get-master-addr-by-name", "main").split()[1])

    def between_losses(self) -> None:
        """Kills the sentinel that the replicas were told of first."""
        self.processes[self.sentinels[0]].kill()


def make_certificate(folder: Path) -> Path:
    """Writes a key and its certificate to one file, and has the replicas trust it."""
    file, store = folder / "localhost.pem", folder / "trust.p12"
    request = "openssl req -x509 -newkey rsa:2048 -nodes -subj /CN=localhost -addext subjectAltName=DNS:localhost"
    subprocess.run([*request.split(), "-keyout", "key", "-out", "crt"], cwd=folder, check=True, capture_output=True)
    file.write_text((folder / "crt").read_text() + (folder / "key").read_text())
    keytool = "keytool -importcert -noprompt -file crt -storepass secret -keystore"
    subprocess.run([*keytool.split(), store], cwd=folder, check=True, capture_output=True)
    servers.JAVA_OPTS += f" -Djavax.net.ssl.trustStore={store} -Djavax.net.ssl.trustStorePassword=secret"
    return file


@contextmanager
def two_replicas(folder: Path, url: str) -> Iterator[list[Server]]:
    with ExitStack() as stack:
        replicas = [Server(tempfile.mkdtemp(dir=folder), redis=url) for _ in range(2)]
        # Both call the first one's judge, as a vote's key includes the provider's address.
        config = json.loads(replicas[0].config.read_text()) | {"spending-cap": {"per-day": 100}}
        config["providers"]["fake"]["requests-per-minute"] = CALLS_PER_MINUTE
        for judge in config["judges"].values():
            judge["price"] = {"input": 1, "output": 1}
        for replica in replicas:
            replica.config.write_text(json.dumps(config))
            stack.enter_context(replica)
        yield replicas


def grade(replica: Server, text: str) -> None:
    request = {"contract": {"criteria": [{"id": "why", "requirement": "Explains."}]}, "submission": {"text": text}}
    status, body = replica.post("/v1/grade", request)
    assert (status, body.get("score")) == (200, 1), body


def is_redis_up(replica: Server) -> bool:
    headers = {"authorization": f"Bearer {KEY}", "accept": "text/plain"}
    with urlopen(Request(f"http://127.0.0.1:{replica.port}/q/metrics", headers=headers)) as metrics:
        return b"\nvenire_redis_up 1" in metrics.read()


def lose_primary(redis: Cluster | SentinelSet, replicas: list[Server], how: signal.Signals) -> None:
    start = time.monotonic()
    redis.lose(redis.primary(), how)
    wait_for(lambda: redis.primary() not in redis.lost)
    elected = time.monotonic()
    wait_for(lambda: all(map(is_redis_up, replicas)))
    print(f"elected in {elected - start:.1f} s, and followed {time.monotonic() - elected:.1f} s later", flush=True)


def wait_for(condition: Callable[[], bool]) -> None:
    """Polls seldom, as each look starts a process or scrapes the metrics."""
    eventually(lambda: time.sleep(0.2) or condition())


def most_within(seconds: float, times: list[float]) -> int:
    return max(bisect.bisect_left(times, start + seconds) - i for i, start in enumerate(times))


def check(redis: Cluster | SentinelSet) -> None:
    print(f"-- {redis.product}: {type(redis).__name__}", flush=True)
    with two_replicas(redis.folder, redis.form()) as replicas, ThreadPoolExecutor(2 * CLIENTS_PER_REPLICA) as pool:
        wait_for(lambda: all(map(is_redis_up, replicas)))
        judge, numbers, end = replicas[0].judge, itertools.count(), time.monotonic() + SECONDS_OF_LOAD

        def keep_grading(replica: Server) -> None:
            while time.monotonic() < end:
                grade(replica, f"Rollout {next(numbers)}.")

        clients = [pool.submit(keep_grading, replica) for replica in replicas * CLIENTS_PER_REPLICA]
        time.sleep(10)
        lose_primary(redis, replicas, signal.SIGKILL)
        time.sleep(5)
        redis.between_losses()
        time.sleep(5)
        lose_primary(redis, replicas, signal.SIGSTOP)
        for client in clients:
            client.result()

        times = sorted(judge.times)
        busiest = {seconds: most_within(seconds, times) for seconds in (1, 10, 60)}
        print(f"{next(numbers)} grades, none lost; the most calls within so many seconds: {busiest}")
        assert 0.7 * CALLS_PER_MINUTE < busiest[60] <= CALLS_PER_MINUTE
        assert busiest[10] <= CALLS_PER_MINUTE * 11 / 60

        for replica in replicas:
            list(pool.map(grade, itertools.repeat(replica), (f"Afterwards {i}." for i in range(40))))
            time.sleep(1)
        assert set(judge.calls.values()) == {1}, "a vote was paid for twice"


def main(product: str) -> None:
    with tempfile.TemporaryDirectory() as folder:
        certificate = make_certificate(Path(folder))
        for kind in (Cluster, SentinelSet):
            redis = kind(product, Path(folder), certificate)
            try:
                check(redis)
            finally:
                redis.stop()


if __name__ == "__main__":
    main("redis")
