"""A reward for the tasks of the verifiers package."""

from collections.abc import Callable
from typing import Any

from venire._contracts import ContractLike
from venire._rewards import Rewarder


def reward(
    contract: ContractLike | None = None,
    *,
    reference_field: str = "answer",
    weight: float = 1.0,
    name: str = "venire",
    **settings: Any,
) -> Callable[..., Any]:
    """Returns a `Task` method that grades the last reply: `graded = venire.verifiers.reward("my-contract")`.

    An unscored rollout raises, which verifiers records as an error with no reward.

    Args:
        contract: The default is `contract` in each task's data. For a bundle, the data's `id` chooses the task.
        reference_field: The field of the task's data that holds the reference answer, if there is one.
        settings: The arguments of `Rewarder`.
    """
    import verifiers.v1

    rewarder = Rewarder(**settings)

    async def method(self: object, task: Any, trace: Any) -> float:
        prompt = task.prompt if isinstance(task.prompt, str | None) else [turn.model_dump() for turn in task.prompt]
        request = await rewarder.async_client.request(
            task.contract if contract is None else contract,
            trace.last_reply,
            task=prompt,
            reference_answer=getattr(task, reference_field, None),
            task_id=task.id,
        )
        given = await rewarder.reward(request)
        trace.record_metrics({key.replace("venire", name): count for key, count in given.counts().items()})
        return given.required()

    method.__name__ = name
    decorated: Callable[..., Any] = verifiers.v1.reward(method, weight=weight)
    return decorated
