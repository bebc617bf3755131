"""Converts plain Python values to protobuf messages."""

import json
import math
import re
import uuid
from collections.abc import Mapping, Sequence
from decimal import Decimal
from typing import Any, TypedDict, TypeVar

from google.protobuf import json_format
from google.protobuf.message import Message

from venire.v1 import submission_pb2

M = TypeVar("M", bound=Message)

Conversation = Sequence[Mapping[str, Any]]
SubmissionLike = str | Conversation | Mapping[str, Any] | submission_pb2.Submission

_SURROGATE = re.compile("[\ud800-\udfff]")


class Options(TypedDict, total=False):
    """The fields of a request other than its contract and submission."""

    task: str | Conversation | None
    reference_answer: object
    policy: str | None
    request_id: str | None
    task_id: str | int | None
    metadata: Mapping[str, Any] | None
    author_family: str | None
    bypass_cache: bool | None
    time_budget_ms: int | None


def parse(fields: Mapping[str, Any], message: M) -> M:
    try:
        return json_format.ParseDict(_plain(fields), message)
    except json_format.ParseError as error:
        raise ValueError(str(error)) from None


def fill(request: M, options: Mapping[str, Any]) -> M:
    """Copies the options into the request. Every request gets an id, so that retrying it is safe."""
    fields = {name: value for name, value in options.items() if value is not None}
    if (task := fields.pop("task", None)) is not None:
        fields |= {"task_prompt": task} if isinstance(task, str) else {"task_messages": conversation(task)}
    for name in fields.keys() & {"reference_answer", "task_id"}:
        fields[name] = _text(name, _plain(fields[name]))
    fields["request_id"] = fields.get("request_id") or str(uuid.uuid4())
    return parse(fields, request)


def submission(given: SubmissionLike) -> submission_pb2.Submission:
    """Converts a submission. A single plain assistant message is graded as text, as it would be in a file."""
    if isinstance(given, submission_pb2.Submission):
        return given
    if isinstance(given, str | Mapping):
        return parse({"text": given} if isinstance(given, str) else given, submission_pb2.Submission())
    messages = conversation(given)
    if len(messages) == 1 and messages[0]["role"] == "assistant" and not messages[0]["thinking"]:
        return submission(messages[0]["content"])
    return submission({"messages": messages})


def with_open_thinking(prompt: object, completion: SubmissionLike) -> SubmissionLike:
    """Prefixes the completion with `<think>` if the prompt ends in that tag.

    The completion then starts inside a thinking block, and has no output unless it closes the block.
    """
    opened = isinstance(prompt, str) and prompt.rstrip().endswith("<think>")
    return f"<think>{completion}" if opened and isinstance(completion, str) else completion


def conversation(messages: Conversation) -> list[dict[str, str]]:
    """Reads messages in the chat format of OpenAI and Hugging Face. Tool calls are written out after the content."""
    return [
        {
            "role": message["role"],
            "content": _content(message.get("content"))
            + (f"\nTool calls: {json.dumps(message['tool_calls'], default=str)}" if message.get("tool_calls") else ""),
            "thinking": message.get("thinking") or message.get("reasoning_content") or message.get("reasoning") or "",
        }
        for message in messages
    ]


def _content(content: Any) -> str:
    if content is None or isinstance(content, str):
        return content or ""
    if any(part.get("text") is None for part in content):
        raise ValueError("a message has content that is not text; put images in the contract's references")
    return "\n".join(part["text"] for part in content)


def _text(name: str, value: object) -> str:
    """Converts a label or an id to text.

    A list of several items is rejected: it could mean any or all of them, and as JSON text it would match no answer.
    """
    only = value[0] if isinstance(value, list) and len(value) == 1 else value
    if isinstance(only, list | dict):
        if only:
            raise ValueError(f"{name} is a list or a dict; give a single value as text")
        return ""
    if isinstance(only, float) and not math.isinf(only):
        return _shortest_decimal(only)
    return only if isinstance(only, str) else json.dumps(only)


def _shortest_decimal(number: float) -> str:
    """Formats a number as the server does: 4.0 becomes 4, 1e-3 becomes 0.001, and NaN is a missing value."""
    return "" if math.isnan(number) else format(Decimal(repr(number + 0.0)), "f").removesuffix(".0")


def _plain(value: Any) -> Any:
    """Converts NumPy values, which datasets contain, and replaces lone surrogates, which truncated rollouts contain."""
    if isinstance(value, str):
        return value if value.isascii() else _SURROGATE.sub("\ufffd", value)
    if isinstance(value, Mapping):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, Sequence) and not isinstance(value, bytes):
        return [_plain(item) for item in value]
    return _plain(value.tolist()) if hasattr(value, "tolist") else value
