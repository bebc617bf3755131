class VenireError(Exception):
    """A call failed. `code` is the name of its gRPC status, and `transient` says whether a retry could succeed."""

    def __init__(self, code: str, message: str, transient: bool = False) -> None:
        super().__init__(code, message, transient)
        self.code = code
        self.message = message
        self.transient = transient

    def __str__(self) -> str:
        return f"{self.code}: {self.message}"


class BadLabelError(VenireError, ValueError):
    """A check needs a reference answer, and it is missing or cannot be read."""

    def __init__(self, message: str) -> None:
        super().__init__("INVALID_ARGUMENT", message)
        self.args = (message,)


class OverLimitError(VenireError):
    """A request breaks a limit on size."""


class UnscoredError(Exception):
    """A rollout has no score, and the settings or the framework allow no substitute for it."""


def error_for(code: str, message: str, invalid_reason: str | None, transient: bool = False) -> VenireError:
    """Returns the error for a failed call or a rejected item. `invalid_reason` is the name of an `InvalidReason`."""
    if invalid_reason == "BAD_LABEL":
        return BadLabelError(message)
    return (OverLimitError if invalid_reason == "OVER_LIMIT" else VenireError)(code, message, transient)
