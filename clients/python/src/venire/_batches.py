"""The two streaming calls on batches: uploading requests and reading results."""

import time
from collections.abc import Callable, Iterable, Iterator

import grpc

from venire._connection import Connection, check_size
from venire._errors import VenireError
from venire._results import Grade
from venire.v1 import grade_pb2
from venire.v1.batch_service_pb2 import Batch, CreateBatchRequest, StreamBatchResultsRequest
from venire.v1.request_pb2 import GradeRequest

_MAX_PART_BYTES = 1 << 20


def upload(
    connection: Connection, requests: Callable[[], Iterable[GradeRequest]], request_id: str, repeatable: bool
) -> Batch:
    """Uploads a batch. A failed upload is retried only if the requests can be read a second time."""
    retries = connection.retries(None, repeatable)
    while True:
        problems: list[Exception] = []
        call = connection.start(
            "stream_unary", "BatchService/CreateBatch", _parts(requests(), request_id, problems), Batch, None
        )
        try:
            batch: Batch = call.result()
            return batch
        except grpc.RpcError as error:
            if problems:
                raise problems[0] from None
            time.sleep(retries.delay_after(error))
        finally:
            call.cancel()


def results(
    connection: Connection, batch_id: str, start: int, on_call: Callable[[Callable[[], object]], None]
) -> Iterator[Grade]:
    """Yields a batch's grades. `on_call` receives each gRPC call's cancel function, and may raise to end the stream."""
    retries = connection.retries(None)
    while True:
        request = StreamBatchResultsRequest(id=batch_id, start_index=start)
        call = connection.start("unary_stream", "BatchService/StreamBatchResults", request, grade_pb2.Grade, None)
        try:
            on_call(call.cancel)
            for trace in call:
                retries.progressed()
                start = trace.index + 1
                yield Grade(trace)
            return
        except grpc.RpcError as error:
            time.sleep(retries.delay_after(error))
        finally:
            call.cancel()


def _parts(
    requests: Iterable[GradeRequest], request_id: str, problems: list[Exception]
) -> Iterator[CreateBatchRequest]:
    """Packs the requests into upload messages.

    If this raises, gRPC cancels the upload without reporting the cause, so the exception is also added to `problems`.
    """
    part, size = CreateBatchRequest(request_id=request_id), 0
    try:
        for request in requests:
            if size + check_size(request).ByteSize() > _MAX_PART_BYTES:
                yield part
                part, size = CreateBatchRequest(), 0
            part.requests.append(request)
            size += request.ByteSize()
        yield part
    except Exception as error:
        problems.append(error)
        raise VenireError("CANCELLED", "the requests could not be read") from error
