"""Turns grades into rewards. Every adapter uses this module, so they all handle failures in the same way."""

from __future__ import annotations

import asyncio
import logging
import time
from collections.abc import Generator, Mapping, Sequence
from contextlib import closing
from dataclasses import dataclass
from typing import Literal, get_args

from venire._async_client import AsyncClient
from venire._client import Client
from venire._connection import MAX_MESSAGE_BYTES
from venire._errors import BadLabelError, OverLimitError, UnscoredError, VenireError
from venire._results import Grade
from venire._rollouts import Rollout, describe
from venire.v1.error_pb2 import BAD_LABEL, OVER_LIMIT
from venire.v1.request_pb2 import GradeRequest
from venire.v1.submission_pb2 import Submission

Handling = Literal["lower_bound", "unscored", "raise"]
LabelHandling = Literal["unscored", "raise"]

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

    A fault in the set-up, such as a key that a provider rejects, raises `VenireError` at once, whatever the settings.

    Args:
        url: The server, or a `Client` for it, such as the one that `venire.local` returns.
        policy: The policy for requests that do not name one.
        author_family: The family of the model being trained. Judges of this model family are excluded.
        on_outage: How to handle an outage, after the last retry.
        on_unscorable: How to handle a failure that the submission may have caused, or a NOT_ASSESSABLE grade. Anything
            other than the lower bound lets the model avoid a bad reward by making the judge fail.
        on_bad_label: How to handle a label that a check cannot read. `raise` gives an error that names the row.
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
        on_bad_label: LabelHandling = "raise",
        retries: int = 2,
    ) -> None:
        if not {on_outage, on_unscorable} <= set(get_args(Handling)):
            raise ValueError(f"on_outage and on_unscorable must each be one of {get_args(Handling)}")
        if on_bad_label not in get_args(LabelHandling):
            raise ValueError(f"on_bad_label must be one of {get_args(LabelHandling)}")
        self.client = url if isinstance(url, Client) else Client(url)
        self.async_client = AsyncClient(self.client)
        self._defaults = GradeRequest(policy=policy, author_family=author_family)
        self._on_outage = on_outage
        self._on_unscorable = on_unscorable
        self._on_bad_label = on_bad_label
        self._retries = max(0, retries)

    def rewards(self, requests: Sequence[GradeRequest | Rollout]) -> list[Reward]:
        """Grades the requests concurrently, and returns their rewards in the same order."""
        found: dict[int, Reward] = {}
        wanted: dict[int, GradeRequest] = {}
        for i, given in enumerate(requests):
            try:
                wanted[i] = self._request(given)
            except BadLabelError as error:
                found[i] = self._bad_label(error.message, describe(given, i))
        for attempt in range(self._retries + 1):
            missing = {i: request for i, request in wanted.items() if i not in found}
            if not missing:
                break
            time.sleep(_RETRY_SECONDS * attempt if attempt else 0)
            try:
                with closing(self._grades(missing)) as grades:
                    for i, grade in grades:
                        if grade.trace.failure.invalid_reason == BAD_LABEL:
                            found[i] = self._bad_label(grade.trace.failure.message, describe(requests[i], i))
                        elif not _is_outage(grade) or attempt == self._retries:
                            found[i] = self._reward(grade, attempt)
            except VenireError as error:
                if not error.transient:
                    raise
                found |= {i: self._unreachable(error, attempt) for i in missing if i not in found}
        return [found[i] for i in range(len(requests))]

    async def reward(self, request: GradeRequest | Rollout) -> Reward:
        attempt = 0
        try:
            if isinstance(request, Rollout):
                await self.async_client._load_contract(request.contract)
            wanted = self._request(request)
            while _is_outage(grade := await self._grade(wanted)) and attempt < self._retries:
                attempt += 1
                await asyncio.sleep(_RETRY_SECONDS * attempt)
        except BadLabelError as error:
            return self._bad_label(error.message, describe(request, 0))
        except VenireError as error:
            if not error.transient:
                raise
            return self._unreachable(error, attempt)
        return self._reward(grade, attempt)

    def _request(self, given: GradeRequest | Rollout) -> GradeRequest:
        request = GradeRequest()
        request.MergeFrom(self._defaults)
        request.MergeFrom(given.request(self.client) if isinstance(given, Rollout) else given)
        return request

    def _grades(self, requests: Mapping[int, GradeRequest]) -> Generator[tuple[int, Grade], None, None]:
        """Yields each request's key and grade. One that breaks a limit is sent again, without its submission."""
        keys = list(requests)
        over_limit = {}
        with self.client.stream(requests.values(), timeout=self.client.timeout) as grades:
            for grade in grades:
                key, failure = keys[grade.trace.index], grade.trace.failure
                if failure.invalid_reason == OVER_LIMIT and not requests[key].submission.HasField("omitted"):
                    over_limit[key] = _without_submission(requests[key], failure.message)
                else:
                    yield key, grade
        if over_limit:
            yield from self._grades(over_limit)

    async def _grade(self, request: GradeRequest) -> Grade:
        try:
            return await self.async_client.send(request)
        except OverLimitError as error:
            return await self.async_client.send(_without_submission(request, error.message))

    def _reward(self, grade: Grade, retries: int) -> Reward:
        if grade.score is not None:
            return Reward(grade.score, "scored", grade, retries=retries)
        failure = grade.trace.failure
        if grade.bounds is None:
            raise VenireError("INVALID_ARGUMENT", grade.failure or grade.status)
        if failure.setup_is_cause:
            raise VenireError("FAILED_PRECONDITION", f"no reward until the set-up is changed: {failure.message}")
        handling = self._on_outage if _is_outage(grade) else self._on_unscorable
        reason = f"{grade.status}: {grade.failure or 'nothing that earns credit could be assessed'}"
        return _fallback_reward(handling, grade.bounds[0], grade, reason, retries)

    def _bad_label(self, problem: str, row: str) -> Reward:
        if self._on_bad_label == "raise":
            raise BadLabelError(f'{row}: {problem}; on_bad_label="unscored" leaves such a row unscored') from None
        return _fallback_reward("unscored", 0, None, f"{row}: {problem}", 0)

    def _unreachable(self, error: VenireError, retries: int) -> Reward:
        """Handles a call that failed after the client's retries. There is no grade, so there is no lower bound."""
        return _fallback_reward("unscored" if self._on_outage == "unscored" else "raise", 0, None, str(error), retries)


def _without_submission(request: GradeRequest, limit: str) -> GradeRequest:
    """Returns the request for a submission's lower bound. If something else breaks the limit, it fails again."""
    rest = GradeRequest()
    rest.CopyFrom(request)
    rest.ClearField("request_id")
    rest.submission.CopyFrom(Submission(omitted=limit))
    if request.ByteSize() > MAX_MESSAGE_BYTES and rest.ByteSize() > MAX_MESSAGE_BYTES / 2:
        raise VenireError("RESOURCE_EXHAUSTED", "the contract and task use over half of the 16 MiB message limit")
    return rest


def _is_outage(grade: Grade) -> bool:
    failure = grade.trace.failure
    return grade.status == "INCOMPLETE" and not failure.submission_may_be_cause and not failure.setup_is_cause


def _fallback_reward(handling: Handling, low: float, grade: Grade | None, reason: str, retries: int) -> Reward:
    if handling == "raise":
        raise UnscoredError(reason)
    _LOG.warning("A rollout has no score, and is handled as %s: %s", handling, reason)
    return Reward(low if handling == "lower_bound" else None, handling, grade, reason, retries)
