"""`venire.local` with the program under test on the PATH. DeploymentIT and the `wheels` peer run it from the wheels."""

import asyncio
import copy
import gc
import json
import logging
import os
import pickle
import signal
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
from servers import JAVA_OPTS, eventually, free_port, path_with_program

import venire
import venire.harbor
import venire.trl
import venire.verl

CONTRACT = {"criteria": [{"id": "sum", "number": {"reference": "4"}}]}

# One forked worker closes the client and exits. Another holds the server's pipes open for as long as it lives.
TRAINER = f"""
import os, signal, sys, venire

client = venire.local()
if os.fork() == 0:
    client.close()
    sys.exit()
os.wait()
signal.signal(signal.SIGINT, signal.SIG_IGN)
if os.fork() == 0:
    signal.pause()
os.killpg(0, signal.SIGINT)
print([client._server._process._process.pid, client.grade({CONTRACT}, "4").score], flush=True)
signal.pause()
"""


@pytest.fixture(autouse=True)
def _environment(monkeypatch, tmp_path_factory, tmp_path):
    for name in [name for name in os.environ if name.startswith("VENIRE_")]:
        monkeypatch.delenv(name)
    monkeypatch.setenv("PATH", path_with_program(tmp_path_factory.mktemp("bin")))
    monkeypatch.setenv("JAVA_OPTS", JAVA_OPTS)
    monkeypatch.chdir(tmp_path)


def save(path, value):
    Path(path).parent.mkdir(parents=True, exist_ok=True)
    Path(path).write_text(json.dumps(value))


def pid_of(client):
    return client._server._process._process.pid


def ps(pid, column):
    return subprocess.run(["ps", "-ww", "-o", f"{column}=", "-p", str(pid)], capture_output=True, text=True).stdout


def is_running(pid):
    return ps(pid, "stat").strip()[:1] not in ("", "Z")


def use_script_as_program(script, monkeypatch):
    Path("venire").write_text(f"#!/bin/sh\n{script}")
    Path("venire").chmod(0o755)
    monkeypatch.setenv("PATH", f"{Path.cwd()}{os.pathsep}{os.defpath}")


def trl_reward(function):
    return function(prompts=["2+2?"], completions=["4"])[0]


def test_a_server_is_private_whatever_its_settings_and_serves_every_adapter(monkeypatch, caplog, capfd):
    save("rubrics/sum.json", CONTRACT)
    for name in ("grpc_proxy", "https_proxy", "http_proxy", "VENIRE_URL"):
        monkeypatch.setenv(name, f"http://127.0.0.1:{free_port()}")
    monkeypatch.setenv("no_proxy", "")
    monkeypatch.setenv("VENIRE_API_KEYS", "shared")
    config = {"contracts": Path("rubrics"), "auth": "none", "tls": {"certificate": "no.pem", "key": "no.pem"}}
    with ThreadPoolExecutor() as thread_that_ends:
        started = thread_that_ends.submit(venire.local, config, patience=5)

    with started.result() as client:
        assert capfd.readouterr().out == ""
        function = venire.trl.RewardFunction("sum", url=client)
        Path("answer.txt").write_text("4")
        copy.deepcopy(client).close()

        assert [trl_reward(each) for each in (function, copy.deepcopy(function))] == [1, 1]
        assert asyncio.run(venire.verl.compute_score("x", "4", "4", contract="sum", url=client))["score"] == 1
        assert venire.harbor.verify(venire.Rewarder(client), "sum", Path("answer.txt"), Path("logs")) == 1
        assert venire.Client(client.url).grade("sum", "5").score == 0
        with pytest.raises(venire.VenireError, match="UNAUTHENTICATED"):
            venire.Client(client.url, key="shared").grade("sum", "4")
        assert client._server.key not in ps(pid_of(client), "args") + repr(client)

    assert not is_running(pid_of(client))
    with pytest.raises(venire.VenireError, match="its client was closed"):
        trl_reward(function)
    assert [(level, "tls: is not used" in text) for _, level, text in caplog.record_tuples] == [(logging.WARNING, True)]


def test_a_copy_keeps_the_server_alive_and_its_death_is_an_error_and_no_outage():
    save("settings/rubrics/sum.json", CONTRACT)
    save("settings/venire.yaml", {"contracts": "rubrics"})
    client = venire.local("settings/venire.yaml")
    process = client._server._process
    function = pickle.loads(pickle.dumps(venire.trl.RewardFunction("sum", url=client)))
    del client
    gc.collect()

    assert trl_reward(function) == 1
    os.kill(process._process.pid, signal.SIGKILL)
    with pytest.raises(venire.VenireError, match=r"venire\.local started has ended"):
        trl_reward(function)
    eventually(lambda: process.describe_end() == "was killed by signal 9")


def test_an_adapter_keeps_the_server_alive_until_it_is_dropped():
    rewarder = venire.Rewarder(venire.local({}))
    pid = pid_of(rewarder.client)
    gc.collect()

    assert is_running(pid)
    del rewarder
    gc.collect()
    assert not is_running(pid)


def test_the_server_survives_forks_and_ctrl_c_and_ends_with_its_killed_parent():
    with subprocess.Popen([sys.executable, "-c", TRAINER], stdout=subprocess.PIPE, start_new_session=True) as trainer:
        try:
            server, score = json.loads(trainer.stdout.readline())
            assert score == 1
            assert os.getsid(server) != trainer.pid

            # The trainer is left as a zombie, and its worker lives on.
            os.kill(trainer.pid, signal.SIGKILL)
            eventually(lambda: not is_running(server))
        finally:
            os.killpg(trainer.pid, signal.SIGKILL)


@pytest.mark.parametrize(
    ("config", "message"),
    [({"replicas": 0}, r"config: replicas: .*"), ("missing.yaml", r"/.*/missing\.yaml: no such file or folder")],
)
def test_a_bad_configuration_raises_with_the_servers_message(config, message, caplog):
    with pytest.raises(venire.VenireError, match=f"^INVALID_ARGUMENT: {message}$"):
        venire.local(config)
    assert not caplog.records


@pytest.mark.parametrize("config", [4, {"replicas": {1}}])
def test_a_configuration_of_another_type_is_refused(config):
    with pytest.raises(TypeError, match="config"):
        venire.local(config)


def test_without_a_program_the_error_says_how_to_get_one(monkeypatch):
    monkeypatch.setenv("PATH", "")

    with pytest.raises(venire.VenireError, match=r"scripts/release.*pip install target/\*\.whl"):
        venire.local()


def test_a_start_has_a_time_limit(monkeypatch):
    started = []
    monkeypatch.setattr(subprocess, "Popen", recording(subprocess.Popen, started))

    with pytest.raises(venire.VenireError, match="start_timeout"):
        venire.local(start_timeout=0)
    assert [process.returncode for process in started] == [-signal.SIGKILL]


@pytest.mark.parametrize(
    ("script", "message"),
    [
        ("echo 'venire: needs Java' >&2; exit 70", r"(?s)exited with code 70.*needs Java"),
        ("echo \"venire: Unknown options: '--no-tls'\" >&2; exit 2", "too old"),
    ],
)
def test_a_program_that_cannot_serve_raises_with_the_reason(script, message, monkeypatch):
    use_script_as_program(script, monkeypatch)

    with pytest.raises(venire.VenireError, match=message):
        venire.local()


def test_a_log_that_nobody_reads_does_not_block_the_server(monkeypatch):
    ready = "echo 'Venire serves gRPC and REST on http://127.0.0.1:1'"
    use_script_as_program(f"{ready}; yes 'a warning' | head -c 1000000; touch went-on; sleep 600", monkeypatch)
    reading = threading.Event()
    monkeypatch.setattr("venire._server_process._log", lambda line: reading.wait())

    with venire.local():
        eventually(Path("went-on").exists)
        reading.set()


def recording(function, results):
    def recorded(*arguments, **keywords):
        results.append(function(*arguments, **keywords))
        return results[-1]

    return recorded
