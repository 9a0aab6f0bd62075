"""What can go wrong. Each exception survives pickling, so it comes back whole from another process."""

from __future__ import annotations

from typing import Any, Mapping, NamedTuple, Sequence


class Fault(NamedTuple):
    """`pointer` is a JSON pointer into the job, the name of a parameter, or empty."""

    pointer: str
    detail: str

    def __str__(self) -> str:
        return f"{self.pointer}: {self.detail}" if self.pointer else self.detail


class BoltzError(Exception):
    """The base of this package's exceptions."""


class Refused(BoltzError, ValueError):
    """A job, its data or a request was not accepted. `status` is the HTTP status that stands for the reason."""

    def __init__(self, faults: Sequence[Fault], status: int = 422) -> None:
        super().__init__(faults, status)
        self.faults, self.status = list(faults), status

    @classmethod
    def from_problem(cls, problem: Mapping[str, Any], status: int) -> Refused:
        faults = [Fault(fault.get("pointer") or fault.get("parameter", ""), fault["detail"])
                  for fault in problem.get("errors", [])]
        return cls(faults or [Fault("", problem.get("detail", f"HTTP status {status}"))], status)

    @property
    def pointers(self) -> list[str]:
        return [fault.pointer for fault in self.faults]

    def __str__(self) -> str:
        return "\n".join(map(str, self.faults))


class Failed(BoltzError):
    """The work began and did not succeed. `kind` is that of the job's error, or "cancelled"."""

    def __init__(self, kind: str, detail: str, job_id: str | None = None) -> None:
        super().__init__(kind, detail, job_id)
        self.kind, self.detail, self.job_id = kind, detail, job_id

    def __str__(self) -> str:
        return f"{f'job {self.job_id}: ' if self.job_id else ''}{self.kind}: {self.detail}"


class Unavailable(BoltzError, ConnectionError):
    """No daemon answered, or it stayed too busy."""


class NotInstalled(BoltzError):
    """A program, libboltz or an optional Python package is missing."""


class BoltzWarning(UserWarning):
    """One of a result's warnings, such as a missed accuracy."""


def refusal(pointer: str, detail: str) -> Refused:
    return Refused([Fault(pointer, detail)])
