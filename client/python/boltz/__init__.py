"""The spatially homogeneous Boltzmann equation, solved by boltzd's programs and libboltz.

    result = boltz.solve({"dimension": 2, "initial": {"type": "bkw", "time": 2}, "time": {"end": 4}})
    result.moments["entropy"], result.field(time=2).values, result.plot()
"""

from .client import Client
from .collision import Operator
from .errors import BoltzError, BoltzWarning, Failed, Fault, NotInstalled, Refused, Unavailable
from .field import Field
from .result import Result
from .solving import solve

__version__ = "0.1.0"
__all__ = ["BoltzError", "BoltzWarning", "Client", "Failed", "Fault", "Field", "NotInstalled", "Operator", "Refused",
           "Result", "Unavailable", "solve"]
