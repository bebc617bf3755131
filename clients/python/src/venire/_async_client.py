from __future__ import annotations

import asyncio
import os
import threading
from collections.abc import AsyncIterable, AsyncIterator, Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from typing import TYPE_CHECKING, Any, TypeVar

from venire import _batches
from venire._client import Client, RequestLike
from venire._contracts import ContractLike, path_of
from venire._messages import Options, SubmissionLike
from venire._results import Comparison, Grade
from venire.v1 import comparison_pb2, grade_pb2
from venire.v1.batch_service_pb2 import Batch
from venire.v1.contract_pb2 import Contract
from venire.v1.grading_service_pb2 import GradeGroupResponse
from venire.v1.request_pb2 import GradeRequest

if TYPE_CHECKING:
    from typing_extensions import Unpack

T = TypeVar("T")


class AsyncClient:
    """The asyncio version of `Client`, with the same arguments and methods.

    It works on any event loop. Cancelling a call also cancels its judge calls.
    """

    def __init__(self, url: str | Client | None = None, **settings: Any) -> None:
        self.blocking = url if isinstance(url, Client) else Client(url, **settings)
        self._connection = self.blocking._connection

    async def grade(self, contract: ContractLike, submission: SubmissionLike, **options: Unpack[Options]) -> Grade:
        return await self.send(await self.request(contract, submission, **options))

    async def send(self, request: RequestLike) -> Grade:
        if not isinstance(request, GradeRequest):
            await self._load_contract(request.get("contract", ""))
        message = self.blocking._request(request)
        return Grade(
            await self._connection.call_async("GradingService/Grade", message, grade_pb2.Grade, self.blocking.timeout)
        )

    async def grade_group(
        self, contract: ContractLike, submissions: Iterable[SubmissionLike], **options: Unpack[Options]
    ) -> list[Grade]:
        await self._load_contract(contract)
        request = self.blocking._group_request(contract, submissions, options)
        group = await self._connection.call_async(
            "GradingService/GradeGroup", request, GradeGroupResponse, self.blocking.timeout
        )
        return [Grade(trace) for trace in group.grades]

    async def stream(
        self, requests: Iterable[RequestLike] | AsyncIterable[RequestLike], *, timeout: float | None = None
    ) -> AsyncIterator[Grade]:
        with self.blocking.stream(_as_blocking(requests, asyncio.get_running_loop()), timeout=timeout) as grades:
            async for grade in _as_async(grades):
                yield grade

    async def compare(self, contract: ContractLike, a: SubmissionLike, b: SubmissionLike, **options: Any) -> Comparison:
        await self._load_contract(contract)
        request = self.blocking._compare_request(contract, a, b, options)
        return Comparison(
            await self._connection.call_async(
                "GradingService/Compare", request, comparison_pb2.Comparison, self.blocking.timeout
            )
        )

    async def request(
        self, contract: ContractLike, submission: SubmissionLike, **options: Unpack[Options]
    ) -> GradeRequest:
        await self._load_contract(contract)
        return self.blocking.request(contract, submission, **options)

    async def get_grade(
        self, request_id: str, *, batch_id: str = "", index: int | None = None, attempt: int = 0
    ) -> Grade:
        return await asyncio.to_thread(
            self.blocking.get_grade, request_id, batch_id=batch_id, index=index, attempt=attempt
        )

    async def create_batch(
        self, requests: Iterable[RequestLike] | AsyncIterable[RequestLike], *, request_id: str | None = None
    ) -> Batch:
        given = _as_blocking(requests, asyncio.get_running_loop())
        abandoned = threading.Event()
        try:
            return await asyncio.to_thread(self.blocking._upload, given, request_id, abandoned)
        finally:
            abandoned.set()

    async def batch_results(self, batch_id: str, *, start_index: int = 0) -> AsyncIterator[Grade]:
        cancels: list[Callable[[], object]] = []
        abandoned = False

        def on_call(cancel: Callable[[], object]) -> None:
            cancels[:] = [cancel]
            if abandoned:
                raise asyncio.CancelledError

        try:
            async for grade in _as_async(_batches.results(self._connection, batch_id, start_index, on_call)):
                yield grade
        finally:
            abandoned = True
            for cancel in cancels:
                cancel()

    async def get_batch(self, batch_id: str) -> Batch:
        return await asyncio.to_thread(self.blocking.get_batch, batch_id)

    async def cancel_batch(self, batch_id: str) -> Batch:
        return await asyncio.to_thread(self.blocking.cancel_batch, batch_id)

    async def retry_batch(self, batch_id: str) -> Batch:
        return await asyncio.to_thread(self.blocking.retry_batch, batch_id)

    async def read_contracts(self, path: str | os.PathLike[str]) -> dict[str, Contract]:
        return await asyncio.to_thread(self.blocking.read_contracts, path)

    async def register_contract(self, name: str, contract: ContractLike) -> str:
        return await asyncio.to_thread(self.blocking.register_contract, name, contract)

    async def get_contract(self, name: str) -> Contract:
        return await asyncio.to_thread(self.blocking.get_contract, name)

    async def close(self) -> None:
        """Closes the wrapped client too. If `local` made that one, this waits until its server has stopped."""
        await asyncio.to_thread(self.blocking.close)

    async def __aenter__(self) -> AsyncClient:
        return self

    async def __aexit__(self, *_: object) -> None:
        await self.close()

    async def _load_contract(self, contract: ContractLike) -> None:
        """If the contract is a file, loads it in a thread so that the event loop is not blocked."""
        if not self.blocking._contracts.is_ready(contract) and (path := path_of(contract)):
            await self.read_contracts(path)


def _as_blocking(items: Iterable[T] | AsyncIterable[T], loop: asyncio.AbstractEventLoop) -> Iterable[T]:
    """Returns the items as a blocking iterable, for another thread to read."""
    if not isinstance(items, AsyncIterable):
        return items
    iterator = aiter(items)

    async def next_item() -> T | None:
        return await anext(iterator, None)

    return iter(lambda: asyncio.run_coroutine_threadsafe(next_item(), loop).result(), None)


async def _as_async(grades: Iterator[Grade]) -> AsyncIterator[Grade]:
    """Waits for grades in a dedicated thread, so that many streams cannot exhaust the loop's default executor."""
    waiter = ThreadPoolExecutor(1, "venire-stream")
    try:
        while grade := await asyncio.get_running_loop().run_in_executor(waiter, next, grades, None):
            yield grade
    finally:
        waiter.shutdown(wait=False)
