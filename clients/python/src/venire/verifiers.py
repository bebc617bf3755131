"""A reward for the tasks of the verifiers package."""

from collections.abc import Callable
from itertools import dropwhile
from typing import Any

from venire._contracts import ContractLike
from venire._messages import Options, SubmissionLike
from venire._rewards import Rewarder
from venire._rollouts import Rollout, ending_in


def reward(
    contract: ContractLike | None = None,
    *,
    reference_field: str = "answer",
    weight: float = 1.0,
    name: str = "venire",
    **settings: Any,
) -> Callable[..., Any]:
    """Returns a `Task` method that grades the rollout: `graded = venire.verifiers.reward("my-contract")`.

    An unscored rollout raises, which verifiers records as an error with no reward.

    Args:
        contract: The default is `contract` in each task's data. For a bundle, the data's `id` chooses the task.
        reference_field: The field of the task's data that holds the label, if there is one.
        settings: The arguments of `Rewarder`.
    """
    import verifiers.v1

    rewarder = Rewarder(**settings)

    async def method(self: object, task: Any, trace: Any) -> float:
        options = Options(task=_task(task), reference_answer=getattr(task, reference_field, None), task_id=task.id)
        row = "a task" if getattr(task, "idx", None) is None else f"task {task.idx}"
        given = await rewarder.reward(
            Rollout(task.contract if contract is None else contract, _submission(trace), options, row)
        )
        trace.record_metrics({key.replace("venire", name): count for key, count in given.counts().items()})
        return given.required()

    method.__name__ = name
    decorated: Callable[..., Any] = verifiers.v1.reward(method, weight=weight)
    return decorated


def _task(task: Any) -> Any:
    if not getattr(task, "system_prompt", None):
        return task.prompt
    turns = [{"role": "user", "content": task.prompt}] if isinstance(task.prompt, str) else task.prompt or []
    return [{"role": "system", "content": task.system_prompt}, *turns]


def _submission(trace: Any) -> SubmissionLike:
    """Returns the last branch of the trace, from the model's first message on."""
    nodes = trace.branches[-1].nodes if getattr(trace, "branches", None) else []
    messages = [node.message for node in dropwhile(lambda node: not node.sampled, nodes)]
    texts = [message.content or "" for message in messages if message.role == "assistant"]
    return ending_in(messages, texts[-1] if texts else "", trace.last_reply)
