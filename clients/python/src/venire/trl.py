"""A reward function for TRL's trainers. This module does not import TRL."""

from collections.abc import Callable, Sequence
from typing import Any

from venire._contracts import ContractLike
from venire._messages import with_open_thinking
from venire._rewards import Rewarder


class RewardFunction:
    """Use it as `GRPOTrainer(reward_funcs=RewardFunction("my-contract"), ...)`. An unscored rollout gets None.

    Args:
        contract: The default is each row's `contract` column. For a bundle, the `task_id` column chooses the task.
        reference_column: The column that holds the reference answer, if the dataset has it.
        prompt_as_task: Whether a row's prompt overrides the contract's task.
        name: The name under which TRL logs the reward.
        settings: The arguments of `Rewarder`.
    """

    def __init__(
        self,
        contract: ContractLike | None = None,
        *,
        reference_column: str | None = None,
        prompt_as_task: bool = True,
        name: str = "venire",
        **settings: Any,
    ) -> None:
        self.__name__ = name
        self._contract = contract
        self._reference_column = reference_column
        self._prompt_as_task = prompt_as_task
        self._rewarder = Rewarder(**settings)

    def __call__(
        self,
        prompts: Sequence[Any],
        completions: Sequence[Any],
        log_metric: Callable[[str, float], None] | None = None,
        **columns: Any,
    ) -> list[float | None]:
        for needed in ("contract" if self._contract is None else None, self._reference_column):
            if needed and needed not in columns:
                raise ValueError(f"the dataset has no column {needed!r}")
        absent = [None] * len(prompts)
        rows = zip(
            prompts,
            completions,
            columns["contract"] if self._contract is None else [self._contract] * len(prompts),
            columns.get(self._reference_column or "reference_answer", absent),
            columns.get("task_id", absent),
            strict=True,
        )
        rewards = self._rewarder.rewards(
            [
                self._rewarder.client.request(
                    contract,
                    with_open_thinking(prompt, completion),
                    task=prompt if self._prompt_as_task else None,
                    reference_answer=reference,
                    task_id=task_id,
                )
                for prompt, completion, contract, reference, task_id in rows
            ]
        )
        if log_metric and rewards:
            for key in rewards[0].counts():
                log_metric(
                    key.replace("venire_", f"{self.__name__}/"), sum(r.counts()[key] for r in rewards) / len(rewards)
                )
        return [reward.value for reward in rewards]
