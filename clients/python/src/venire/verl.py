"""A `compute_score` function for verl. This module does not import verl.

verl cannot represent a missing reward, so an unscored rollout raises `UnscoredError`.

`reward_kwargs` are `contract` and the arguments of `Rewarder`. A row's `extra_info` may hold its own `contract`, its
`task_id`, and its task as `prompt` or `question`. Its `ground_truth` is the reference answer.
"""

import functools
from collections.abc import Mapping
from typing import Any

from venire._contracts import ContractLike
from venire._messages import Options, with_open_thinking
from venire._rewards import Reward, Rewarder

_IGNORED_VERL_ARGUMENTS = ("reward_router_address", "reward_model_tokenizer")


async def compute_score(
    data_source: object,
    solution_str: str,
    ground_truth: object,
    extra_info: Mapping[str, Any] | None = None,
    contract: ContractLike | None = None,
    **settings: Any,
) -> dict[str, float]:
    rewarder, given, options = _row(ground_truth, extra_info or {}, contract, settings)
    submission = with_open_thinking(options["task"], solution_str)
    return _result(await rewarder.reward(await rewarder.async_client.request(given, submission, **options)))


def compute_score_blocking(
    data_source: object,
    solution_str: str,
    ground_truth: object,
    extra_info: Mapping[str, Any] | None = None,
    contract: ContractLike | None = None,
    **settings: Any,
) -> dict[str, float]:
    """The blocking version of `compute_score`, for reward managers that are not asynchronous."""
    rewarder, given, options = _row(ground_truth, extra_info or {}, contract, settings)
    submission = with_open_thinking(options["task"], solution_str)
    return _result(rewarder.rewards([rewarder.client.request(given, submission, **options)])[0])


def _row(
    ground_truth: object, info: Mapping[str, Any], contract: ContractLike | None, settings: Mapping[str, Any]
) -> tuple[Rewarder, ContractLike, Options]:
    given = info.get("contract") or contract
    if given is None:
        raise ValueError("name a contract in reward_kwargs, or in each row's extra_info")
    rewarder = _rewarder(**{name: value for name, value in settings.items() if name not in _IGNORED_VERL_ARGUMENTS})
    task = info.get("prompt", info.get("question"))
    return rewarder, given, Options(task=task, reference_answer=ground_truth, task_id=info.get("task_id"))


@functools.cache
def _rewarder(**settings: Any) -> Rewarder:
    return Rewarder(**settings)


def _result(reward: Reward) -> dict[str, float]:
    return {"score": reward.required(), **reward.counts()}
