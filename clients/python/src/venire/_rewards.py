"""Turns grades into rewards. Every adapter uses this module, so they all handle failures in the same way."""

from __future__ import annotations

import asyncio
import logging
import time
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, get_args

from venire._async_client import AsyncClient
from venire._client import Client
from venire._connection import MAX_MESSAGE_BYTES
from venire._errors import UnscoredError, VenireError
from venire._results import Grade
from venire.v1.request_pb2 import GradeRequest

Handling = Literal["lower_bound", "unscored", "raise"]

_LOG = logging.getLogger("venire")
_RETRY_SECONDS = 1


@dataclass(frozen=True)
class Reward:
    """The reward for one rollout. If `value` is not the grade's own score, `reason` says why."""

    value: float | None
    outcome: Literal["scored", "lower_bound", "unscored"]
    grade: Grade | None
    reason: str = ""
    retries: int = 0

    def required(self) -> float:
        """Returns the value, or raises if there is none. This is for frameworks that cannot represent "unscored"."""
        if self.value is None:
            raise UnscoredError(self.reason)
        return self.value

    def counts(self) -> dict[str, float]:
        """Returns metrics for the trainer's logs. The keys are the same for every rollout."""
        return {
            "venire_lower_bound": float(self.outcome == "lower_bound"),
            "venire_unscored": float(self.outcome == "unscored"),
            "venire_retries": float(self.retries),
        }


class Rewarder:
    """Grades rollouts and returns their rewards. A rollout without a score never silently gets a reward of 0.

    Args:
        url: The server, or a `Client` for it.
        policy: The policy for requests that do not name one.
        author_family: The family of the model being trained. Judges of this model family are excluded.
        on_outage: How to handle a failure that the submission cannot have caused, after the last retry.
        on_unscorable: How to handle a failure that the submission may have caused, or a NOT_ASSESSABLE grade. Anything
            other than the lower bound lets the model avoid a bad reward by making the judge fail.
        retries: How many times a grade is retried after an outage.
    """

    def __init__(
        self,
        url: str | Client | None = None,
        *,
        policy: str = "",
        author_family: str = "",
        on_outage: Handling = "unscored",
        on_unscorable: Handling = "lower_bound",
        retries: int = 2,
    ) -> None:
        if not {on_outage, on_unscorable} <= set(get_args(Handling)):
            raise ValueError(f"on_outage and on_unscorable must each be one of {get_args(Handling)}")
        self.client = url if isinstance(url, Client) else Client(url)
        self.async_client = AsyncClient(self.client)
        self._defaults = GradeRequest(policy=policy, author_family=author_family)
        self._on_outage = on_outage
        self._on_unscorable = on_unscorable
        self._retries = max(0, retries)

    def rewards(self, requests: Sequence[GradeRequest]) -> list[Reward]:
        """Grades the requests concurrently, and returns their rewards in the same order."""
        wanted = [self._with_defaults(request) for request in requests]
        found = {
            i: self._too_large(request) for i, request in enumerate(wanted) if request.ByteSize() > MAX_MESSAGE_BYTES
        }
        for attempt in range(self._retries + 1):
            missing = [i for i in range(len(wanted)) if i not in found]
            time.sleep(_RETRY_SECONDS * attempt if missing else 0)
            try:
                with self.client.stream((wanted[i] for i in missing), timeout=self.client.timeout) as grades:
                    for grade in grades:
                        if not _is_outage(grade) or attempt == self._retries:
                            found[missing[grade.trace.index]] = self._reward(grade, attempt)
            except VenireError as error:
                found |= {i: self._unreachable(error, attempt) for i in missing if i not in found}
            if len(found) == len(wanted):
                break
        return [found[i] for i in range(len(wanted))]

    async def reward(self, request: GradeRequest) -> Reward:
        request = self._with_defaults(request)
        if request.ByteSize() > MAX_MESSAGE_BYTES:
            return await asyncio.to_thread(self._too_large, request)
        attempt = 0
        while True:
            try:
                grade = await self.async_client.send(request)
            except VenireError as error:
                return self._unreachable(error, attempt)
            if not _is_outage(grade) or attempt == self._retries:
                return self._reward(grade, attempt)
            attempt += 1
            await asyncio.sleep(_RETRY_SECONDS * attempt)

    def _with_defaults(self, given: GradeRequest) -> GradeRequest:
        request = GradeRequest()
        request.MergeFrom(self._defaults)
        request.MergeFrom(given)
        return request

    def _reward(self, grade: Grade, retries: int) -> Reward:
        if grade.score is not None:
            return Reward(grade.score, "scored", grade, retries=retries)
        if grade.bounds is None:
            raise VenireError("INVALID_ARGUMENT", grade.failure or grade.status)
        handling = self._on_outage if _is_outage(grade) else self._on_unscorable
        reason = f"{grade.status}: {grade.failure or 'nothing that earns credit could be assessed'}"
        return _fallback_reward(handling, grade.bounds[0], grade, reason, retries)

    def _unreachable(self, error: VenireError, retries: int) -> Reward:
        """Handles a call that failed after the client's retries. There is no grade, so there is no lower bound."""
        if not error.transient:
            raise error
        return _fallback_reward("unscored" if self._on_outage == "unscored" else "raise", 0, None, str(error), retries)

    def _too_large(self, request: GradeRequest) -> Reward:
        """Handles a submission that is too large to send. Its lower bound is the contract's lowest possible score."""
        if request.ByteSize() - request.submission.ByteSize() > MAX_MESSAGE_BYTES / 2:
            raise VenireError("RESOURCE_EXHAUSTED", "the contract and task use over half of the 16 MiB message limit")
        contract = self.client.get_contract(request.contract_name) if request.contract_name else request.contract
        weights = [criterion.weight if criterion.HasField("weight") else 1 for criterion in contract.criteria]
        credit = sum(weight for weight in weights if weight > 0)
        lowest = (sum(weights) - credit) / credit if credit else 0
        if contract.HasField("length_penalty"):
            lowest -= (
                contract.length_penalty.penalty_at_cap if contract.length_penalty.HasField("penalty_at_cap") else 0.5
            )
        return _fallback_reward(
            self._on_unscorable, lowest if contract.unclamped else 0, None, "the request exceeds 16 MiB", 0
        )


def _is_outage(grade: Grade) -> bool:
    return grade.status == "INCOMPLETE" and not grade.trace.failure.submission_may_be_cause


def _fallback_reward(handling: Handling, low: float, grade: Grade | None, reason: str, retries: int) -> Reward:
    if handling == "raise":
        raise UnscoredError(reason)
    _LOG.warning("A rollout has no score, and is handled as %s: %s", handling, reason)
    return Reward(low if handling == "lower_bound" else None, handling, grade, reason, retries)
