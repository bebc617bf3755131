"""A `compute_score` function for verl. This module does not import verl.

verl cannot represent a missing reward, so an unscored rollout raises `UnscoredError`.

`reward_kwargs` are `contract` and the arguments of `Rewarder`. A row's `extra_info` may hold its own `contract`, its
`task_id`, and its task as `prompt` or `question`. Its `ground_truth` is the label.
"""

import functools
from collections.abc import Mapping
from typing import Any

from venire._contracts import ContractLike
from venire._messages import Options
from venire._rewards import Reward, Rewarder
from venire._rollouts import Rollout
from venire._values import first_present

_IGNORED_VERL_ARGUMENTS = ("reward_router_address", "reward_model_tokenizer")


async def compute_score(
    data_source: object,
    solution_str: str,
    ground_truth: object,
    extra_info: Mapping[str, Any] | None = None,
    contract: ContractLike | None = None,
    **settings: Any,
) -> dict[str, float]:
    rollout = _rollout(data_source, solution_str, ground_truth, extra_info or {}, contract)
    return _result(await _rewarder_for(settings).reward(rollout))


def compute_score_blocking(
    data_source: object,
    solution_str: str,
    ground_truth: object,
    extra_info: Mapping[str, Any] | None = None,
    contract: ContractLike | None = None,
    **settings: Any,
) -> dict[str, float]:
    """The blocking version of `compute_score`, for reward managers that are not asynchronous."""
    rollout = _rollout(data_source, solution_str, ground_truth, extra_info or {}, contract)
    return _result(_rewarder_for(settings).rewards([rollout])[0])


def _rollout(
    data_source: object, solution: str, ground_truth: object, info: Mapping[str, Any], contract: ContractLike | None
) -> Rollout:
    given = first_present(info.get("contract")) or contract
    if given is None:
        raise ValueError("name a contract in reward_kwargs, or in each row's extra_info")
    task = first_present(info.get("prompt"), info.get("question"))
    options = Options(task=task, reference_answer=ground_truth, task_id=info.get("task_id"))
    row = "a row" if info.get("index") is None else f"row {info['index']}"
    return Rollout(given, solution, options, f"{row} of {data_source}")


def _rewarder_for(settings: Mapping[str, Any]) -> Rewarder:
    return _rewarder(**{name: value for name, value in settings.items() if name not in _IGNORED_VERL_ARGUMENTS})


@functools.cache
def _rewarder(**settings: Any) -> Rewarder:
    return Rewarder(**settings)


def _result(reward: Reward) -> dict[str, float]:
    return {"score": reward.required(), **reward.counts()}
