class VenireError(Exception):
    """A call failed. `code` is the name of its gRPC status, and `transient` says whether a retry could succeed."""

    def __init__(self, code: str, message: str, transient: bool = False) -> None:
        super().__init__(code, message, transient)
        self.code = code
        self.message = message
        self.transient = transient

    def __str__(self) -> str:
        return f"{self.code}: {self.message}"


class UnscoredError(Exception):
    """A rollout has no score, and the settings or the framework allow no substitute for it."""
