"""Converts the values that datasets and frameworks hold to plain ones. It imports none of their packages."""

import base64
import io
import json
import math
import re
from collections.abc import Mapping, Sequence
from typing import Any

from venire._errors import OverLimitError

_SURROGATE = re.compile("[\ud800-\udfff]")

# Providers shrink a larger image anyway, and a request holds at most 16 MiB.
_MAX_IMAGE_SIDE = 2048


def plain(value: Any) -> Any:
    """Converts NumPy, Arrow and pydantic values, and replaces lone surrogates, which truncated rollouts contain."""
    if isinstance(value, str):
        return value if value.isascii() else _SURROGATE.sub("\ufffd", value)
    if isinstance(value, Mapping) and not hasattr(value, "as_py"):
        return {key: "" if _is_media_array(key, item) else plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    unwrapped = _unwrapped(value)
    return value if unwrapped is value else plain(unwrapped)


def is_missing(value: object) -> bool:
    """Whether a plain value is what a table pads a missing one with."""
    return value is None or value in ("", [], {}) or (isinstance(value, float) and math.isnan(value))


def first_present(*values: object) -> Any:
    return next((value for value in map(plain, values) if not is_missing(value)), None)


def to_json(value: object, with_images: bool) -> str:
    """Writes a plain value as JSON. A PIL image or bytes become a data URL, or else an empty placeholder."""

    def other(item: Any) -> str:
        if isinstance(item, bytes) or hasattr(item, "thumbnail"):
            return _data_url(item) if with_images else ""
        return str(item)

    try:
        return json.dumps(value, ensure_ascii=False, default=other)
    except ValueError as error:
        # Python refuses to write a whole number of more than 4,300 digits.
        raise OverLimitError("INVALID_ARGUMENT", f"a message cannot be written as JSON: {error}") from None


def _is_media_array(key: object, value: object) -> bool:
    """Raw pixels or samples are of no use to a judge, and as a list of numbers they would fill the request."""
    return key in ("image", "video", "audio") and getattr(value, "ndim", 0) > 0


def _unwrapped(value: Any) -> Any:
    if hasattr(value, "as_py"):
        # Through text, since a 32-bit 0.1 would otherwise become 0.10000000149011612.
        return float(value.cast("string").as_py()) if value.is_valid and str(value.type) == "float" else value.as_py()
    if hasattr(value, "to_pylist"):
        return list(value)
    if getattr(getattr(value, "dtype", None), "kind", "") == "f" and value.dtype.itemsize != 8:
        return list(value) if value.ndim else float(str(value))
    if hasattr(value, "tolist"):
        return value.tolist()
    if hasattr(value, "model_dump"):
        return value.model_dump()
    if isinstance(value, Sequence) and not isinstance(value, bytes):
        return list(value)
    return None if type(value).__name__ in ("NAType", "NaTType") else value


def _data_url(image: Any) -> str:
    """The server tells an image's format from its bytes, so the URL need not name it."""
    if not isinstance(image, bytes):
        shrunk, file = image.convert("RGB"), io.BytesIO()
        shrunk.thumbnail((_MAX_IMAGE_SIDE, _MAX_IMAGE_SIDE))
        shrunk.save(file, "JPEG", quality=90)
        image = file.getvalue()
    return f"data:;base64,{base64.b64encode(image).decode()}"
