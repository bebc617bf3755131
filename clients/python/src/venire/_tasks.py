"""Reads a bundle's tasks, for harnesses that give them to a model or an agent."""

import os

from venire._client import Client
from venire._contracts import ANY_TASK
from venire.v1.contract_pb2 import Contract


def tasks_of(client: Client, path: str | os.PathLike[str]) -> dict[str, Contract]:
    tasks = client.read_contracts(path)
    if ANY_TASK in tasks or not all(task.task_prompt or task.task_messages for task in tasks.values()):
        raise ValueError(f"{path} is a rubric, not a set of tasks with ids and prompts")
    return tasks


def turns_of(contract: Contract) -> list[tuple[str, str]]:
    if any(turn.HasField("json") for turn in contract.task_messages):
        raise ValueError("a task's messages must be plain text here; put its images and files in `references`")
    return [(turn.role, turn.content) for turn in contract.task_messages] or [("user", contract.task_prompt)]
