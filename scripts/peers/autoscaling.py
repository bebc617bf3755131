"""Scales real Venire processes with the shipped KEDA overlay, under the real HPA controller and Prometheus.

The scenarios that are named as arguments, or else all of them, run side by side in namespaces of their own, so each
also shows that its query ignores the others' pods. They wait out the shipped windows, which takes about 20 minutes.
The package `cluster` says what is real and what stands in. Set VENIRE_TEST_PROGRAM to run a native binary, which needs
far less of the machine than up to forty JVMs do.
"""

import argparse
import os
import sys
import threading
from collections.abc import Callable, Mapping
from contextlib import AbstractContextManager, ExitStack
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

from cluster.processes import log_folder, repeating
from cluster.prometheus import rule_errors
from cluster.whole_cluster import Cluster, whole_cluster
from scaling import growing, holding, stores
from scaling.fleet import Fleet
from scaling.loads import MAX_SEND_SECONDS, send_groups, send_stream
from scaling.provider import Fault, Provider
from scaling.timeline import Timeline
from scaling.trial import Trial

import venire


@dataclass(frozen=True)
class Scenario:
    """`stores` gives, for a variable in the fleet's Secret, the function that starts that store and gives its URL."""

    run: Callable[[Trial], None]
    stores: Mapping[str, Callable[[Path], AbstractContextManager[str]]] = field(default_factory=dict)
    requests_per_minute: int | None = None


SCENARIOS = {
    "steps": Scenario(partial(growing.training_run, send=send_stream)),
    "groups": Scenario(partial(growing.training_run, send=send_groups)),
    "batch": Scenario(growing.batch, {"VENIRE_POSTGRES": stores.postgres}),
    "lost-metric": Scenario(growing.lost_metric),
    "quota": Scenario(holding.shared_quota, {"VENIRE_REDIS": stores.redis}, holding.REQUESTS_PER_MINUTE),
    "down": Scenario(partial(holding.faulty_provider, fault=Fault.FAIL)),
    "refused": Scenario(partial(holding.faulty_provider, fault=Fault.REFUSE)),
    "hang": Scenario(partial(holding.faulty_provider, fault=Fault.HANG)),
}


def passes(cluster: Cluster, name: str, variables: Mapping[str, str]) -> bool:
    scenario, log = SCENARIOS[name], cluster.folder / f"{name}.timeline"
    provider = Provider()
    fleet = Fleet(cluster, name, provider.url)
    fleet.install(variables, scenario.requests_per_minute)
    timeline = Timeline(fleet, log)
    with venire.Client(fleet.url, key=fleet.key, timeout=MAX_SEND_SECONDS) as client, repeating(timeline.sample, 5):
        scenario.run(Trial(fleet, provider, client, timeline))
    timeline.write(f"Alerts that fired: {', '.join(fleet.fired_alerts()) or 'none'}")
    print(f"\n-- {name}\n{log.read_text()}", end="", flush=True)
    fleet.scale_to_zero()
    return not timeline.failures


def run_side_by_side(cluster: Cluster, variables: Mapping[str, Mapping[str, str]]) -> list[str]:
    """Returns the names of the scenarios that failed."""
    passed = set()

    def run(name: str) -> None:
        if passes(cluster, name, variables[name]):
            passed.add(name)

    # They are daemons, so that Ctrl-C does not wait for them.
    threads = [threading.Thread(target=run, args=[name], name=name, daemon=True) for name in variables]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    return [name for name in variables if name not in passed]


def chosen_scenarios() -> list[str]:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("scenarios", nargs="*", help=f"any of {', '.join(SCENARIOS)}")
    names = parser.parse_args().scenarios
    if unknown := set(names) - set(SCENARIOS):
        parser.error(f"no scenario is named {min(unknown)}; there are {', '.join(SCENARIOS)}")
    return [name for name in SCENARIOS if name in names or not names]


def main() -> None:
    names = chosen_scenarios()
    with log_folder() as folder, ExitStack() as stack:
        variables = {
            name: {variable: stack.enter_context(store(folder)) for variable, store in SCENARIOS[name].stores.items()}
            for name in names
        }
        cluster = stack.enter_context(whole_cluster(folder))
        print("Each scenario writes its NAME.timeline there as it goes, and prints it when it ends.", flush=True)
        failed = run_side_by_side(cluster, variables)
        if problems := [f"the scenario {name} failed" for name in failed] + rule_errors(cluster.prometheus_url):
            sys.exit("\n".join(problems))
    print(f"\nPassed: {', '.join(names)}")


if __name__ == "__main__":
    try:
        main()
    except KeyboardInterrupt:
        # Every process has been ended. A normal exit would wait for the senders, which retry for two minutes.
        os._exit(130)
