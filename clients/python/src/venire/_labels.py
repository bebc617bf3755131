"""Reads a dataset's label as reference answers, by the rules that the server's `Labels` has for JSON."""

import math
import struct
from decimal import Decimal

from venire._errors import BadLabelError
from venire._values import is_missing, plain

# A float whose last bits are all zero is more likely an exact fraction, such as 3/1024, than a rounded decimal.
_LAST_FLOAT_BITS = 0xFF


def answers_in(label: object) -> list[str]:
    """Returns the label's answers, any one of which is right. Padding, such as None or NaN, gives none."""
    value = plain(label)
    answers = map(_answer_in, value if isinstance(value, list) else [value])
    return [answer for answer in answers if answer.strip()]


def text_of(value: object) -> str:
    """Writes a plain scalar as the server does: 4.0 becomes 4, 1e-3 becomes 0.001, and NaN is a missing value."""
    if is_missing(value):
        return ""
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, float | Decimal):
        digits = format(Decimal(repr(_before_widening(value))) if isinstance(value, float) else value, "f")
        digits = digits.rstrip("0").removesuffix(".") if "." in digits else digits
        return "0" if digits == "-0" else digits
    return value.decode(errors="replace") if isinstance(value, bytes) else str(value)


def _answer_in(value: object) -> str:
    if not isinstance(value, list | dict | set):
        return text_of(value)
    if any(member is not None for member in (value.values() if isinstance(value, dict) else value)):
        raise BadLabelError(
            "reference_answer: holds an object or a nested list;"
            " give one answer, or a list of answers of which any is right"
        )
    return ""


def _before_widening(number: float) -> float:
    """A column of 32-bit floats gives 0.1 as 0.10000000149011612, which no right answer would match."""
    if not math.isfinite(number) or number == round(number):
        return float(number)
    rounded = float(f"{number:.6g}")
    narrow = struct.pack("<f", rounded)
    was_widened = struct.unpack("<f", narrow)[0] == number and struct.unpack("<I", narrow)[0] & _LAST_FLOAT_BITS
    return rounded if was_widened else float(number)
