"""A client for the Venire grading server. The adapters are in modules named for their frameworks."""

from venire._async_client import AsyncClient
from venire._client import Client
from venire._errors import BadLabelError, UnscoredError, VenireError
from venire._local import LocalClient, local
from venire._results import Comparison, Grade
from venire._rewards import Reward, Rewarder
from venire._stream import GradeStream

__all__ = [
    "AsyncClient",
    "BadLabelError",
    "Client",
    "Comparison",
    "Grade",
    "GradeStream",
    "LocalClient",
    "Reward",
    "Rewarder",
    "UnscoredError",
    "VenireError",
    "local",
]
