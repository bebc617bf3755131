"""Result types that give None for an unknown value. In the underlying protobuf messages it would read as 0."""

from dataclasses import dataclass
from typing import Any

from google.protobuf import json_format
from google.protobuf.message import Message

from venire.v1 import comparison_pb2, grade_pb2


def as_dict(message: Message) -> dict[str, Any]:
    """Returns the message in the same JSON form as the REST API."""
    # The second argument asks for zero values. Its name differs among the versions of protobuf.
    return json_format.MessageToDict(message, True, preserving_proto_field_name=True)


@dataclass(frozen=True, repr=False)
class Grade:
    """One submission's grade. `trace` is the whole message, with every criterion and vote."""

    trace: grade_pb2.Grade

    @property
    def status(self) -> str:
        """GRADED, INCOMPLETE, NOT_ASSESSABLE or REJECTED."""
        return grade_pb2.Grade.Status.Name(self.trace.status)

    @property
    def score(self) -> float | None:
        return self.trace.score if self.trace.HasField("score") else None

    @property
    def passed(self) -> bool | None:
        return self.trace.passed if self.trace.HasField("passed") else None

    @property
    def bounds(self) -> tuple[float, float] | None:
        """The lowest and highest possible scores, when the grade has no score."""
        known = self.trace.score_bounds
        return (known.low, known.high) if self.trace.HasField("score_bounds") else None

    @property
    def failure(self) -> str | None:
        return self.trace.failure.message or None

    @property
    def request_id(self) -> str:
        return self.trace.request_id

    @property
    def index(self) -> int | None:
        """The grade's position in its stream, group or batch."""
        return self.trace.index if self.trace.HasField("index") else None

    def to_dict(self) -> dict[str, Any]:
        return as_dict(self.trace)

    def __repr__(self) -> str:
        return f"Grade(status={self.status}, score={self.score}, failure={self.failure!r})"


@dataclass(frozen=True, repr=False)
class Comparison:
    """Which of two submissions is better. `trace` is the whole message."""

    trace: comparison_pb2.Comparison

    @property
    def winner(self) -> str | None:
        """A, B or TIE, or None when judges failed."""
        return comparison_pb2.Comparison.Winner.Name(self.trace.winner) if self.trace.HasField("winner") else None

    @property
    def confidence(self) -> float | None:
        return self.trace.confidence if self.trace.HasField("confidence") else None

    @property
    def bias_detected(self) -> bool:
        return self.trace.bias_detected

    def to_dict(self) -> dict[str, Any]:
        return as_dict(self.trace)

    def __repr__(self) -> str:
        return f"Comparison(winner={self.winner}, confidence={self.confidence}, bias_detected={self.bias_detected})"
