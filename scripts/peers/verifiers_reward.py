"""The real verifiers package scores traces with Venire's reward."""

import asyncio
import tempfile
from typing import Any

import verifiers.v1 as vf
from rollouts import CASES, Case, check_rewards
from servers import Server
from verifiers.v1.graph import MessageNode
from verifiers.v1.trace import AgentInfo, TraceTask

import venire.verifiers


class Sum(vf.TaskData):
    answer: str


class Row(vf.TaskData):
    answer: object
    contract: str


def score_case(server: Server, case: Case) -> float:
    class RowTask(vf.Task[Row]):
        graded = venire.verifiers.reward(url=server.url)

    def message(chat: dict[str, Any]) -> dict[str, Any]:
        calls = [{"id": call["id"], **call["function"]} for call in chat.get("tool_calls") or []]
        return chat | {"tool_calls": calls}

    data = Row(prompt=case.prompt, answer=case.label, contract=case.contract)
    trace = vf.Trace(task=TraceTask(type="row", data=data), agent=AgentInfo(config=vf.AgentConfig()))
    for index, chat in enumerate([{"role": "user", "content": case.prompt}, *case.messages]):
        parent = index - 1 if index else None
        trace.nodes.append(MessageNode(parent=parent, message=message(chat), sampled=chat["role"] == "assistant"))
    asyncio.run(RowTask(data).score(trace))
    return trace.reward


def main() -> None:
    with tempfile.TemporaryDirectory() as folder, Server(folder) as server:

        class SumTask(vf.Task[Sum]):
            graded = venire.verifiers.reward("sum", url=server.url, weight=2, retries=0)

        def scored(reply: str) -> vf.Trace:
            data = Sum(prompt="2+2?", answer="4")
            trace = vf.Trace(
                task=TraceTask(type="sum", data=data), agent=AgentInfo(config=vf.AgentConfig()), root_reply=reply
            )
            try:
                asyncio.run(SumTask(data).score(trace))
            except vf.TaskError as error:
                print(f"{reply!r}: {error}")
            return trace

        right, garbled, outage = map(scored, ["4", "garble\n4", "outage\n4"])
        cases = [case for case in CASES if case.is_plain_chat]
        check_rewards(server, cases, lambda: [score_case(server, case) for case in cases])
    assert (right.reward, garbled.reward, outage.rewards) == (2, 1, {"venire": None})
    assert (garbled.metrics["venire_lower_bound"], outage.metrics["venire_unscored"]) == (1, 1)


if __name__ == "__main__":
    main()
