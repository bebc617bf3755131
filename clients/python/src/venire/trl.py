"""A reward function for TRL's trainers. This module does not import TRL."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

from venire._contracts import ContractLike
from venire._messages import Options
from venire._rewards import Rewarder
from venire._rollouts import Rollout
from venire._values import first_present


class RewardFunction:
    """Use it as `GRPOTrainer(reward_funcs=RewardFunction("my-contract"), ...)`. An unscored rollout gets None.

    Args:
        contract: The default is each row's `contract` column. For a bundle, the `task_id` column chooses the task.
        reference_column: The column that holds the label. The default is `reference_answer` and `reference_answers`.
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
        rewards = self._rewarder.rewards(
            [self._rollout(i, *pair, columns) for i, pair in enumerate(zip(prompts, completions, strict=True))]
        )
        if log_metric and rewards:
            for key in rewards[0].counts():
                log_metric(
                    key.replace("venire_", f"{self.__name__}/"), sum(r.counts()[key] for r in rewards) / len(rewards)
                )
        return [reward.value for reward in rewards]

    def _rollout(self, index: int, prompt: Any, completion: Any, columns: Mapping[str, Any]) -> Rollout:
        def cell(column: str) -> Any:
            return columns[column][index] if column in columns else None

        row = f"row {index} of the batch"
        contract = first_present(cell("contract")) if self._contract is None else self._contract
        if contract is None:
            raise ValueError(f"{row} has no contract")
        options = Options(
            task=prompt if self._prompt_as_task else None,
            reference_answer=cell(self._reference_column or "reference_answer"),
            reference_answers=None if self._reference_column else cell("reference_answers"),
            task_id=cell("task_id"),
        )
        return Rollout(contract, completion, options, row, hidden_prompt=None if self._prompt_as_task else prompt)
