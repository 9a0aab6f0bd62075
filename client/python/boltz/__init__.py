"""The spatially homogeneous Boltzmann equation, solved by boltzd's programs and libboltz.

    result = boltz.solve({"dimension": 2, "initial": {"type": "bkw", "time": 2}, "time": {"end": 4}})
    result.moments["entropy"], result.field(time=2).values, result.plot()
"""

from typing import TYPE_CHECKING

from .collision import Operator
from .errors import BoltzError, BoltzWarning, Failed, Fault, NotInstalled, Refused, Unavailable
from .field import Field
from .result import Result
from .solving import solve

__version__ = "0.2.0"
__all__ = ["BoltzError", "BoltzWarning", "Client", "Failed", "Fault", "Field", "NotInstalled", "Operator", "Refused",
           "Result", "Unavailable", "solve"]

if TYPE_CHECKING:
    from .client import Client
else:
    def __getattr__(name: str) -> type:
        """Python's HTTP and TLS modules take longer to load than a small local job takes to solve."""
        if name != "Client":
            raise AttributeError(f"module 'boltz' has no attribute {name!r}")
        from .client import Client
        return Client

    def __dir__() -> list[str]:
        return [*globals(), "Client"]
