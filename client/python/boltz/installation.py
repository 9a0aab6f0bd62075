"""Finding what does the work: boltz-solve, libboltz, and the optional Python packages."""

from __future__ import annotations

import ctypes
import importlib
import os
import shutil
from pathlib import Path
from typing import Any

from .errors import NotInstalled

LIBRARY = "libboltz.so.0"
ADVICE = ("The Python package only drives it. In a checkout of boltzd, either run deploy/build and set BOLTZ_PREFIX to "
          "the folder build, or install it with `deploy/package && sudo apt-get install ./build/boltzd_*.deb`.")


def prefixes() -> list[Path]:
    """Folders that may be an installation or a build, the likeliest first."""
    if chosen := os.environ.get("BOLTZ_PREFIX"):
        return [Path(chosen).expanduser()]
    on_path = shutil.which("boltz-solve")
    folders = [Path(on_path).resolve().parent.parent] if on_path else []
    package = Path(__file__).resolve().parent
    if package.match("lib/python3*/*-packages/boltz"):
        folders.insert(0, package.parents[3])
    if package.match("client/python/boltz"):
        folders.insert(0, package.parents[2] / "build")
    return folders


def missing(name: str) -> NotInstalled:
    chosen = os.environ.get("BOLTZ_PREFIX")
    return NotInstalled(f"{name} was not found{f' under BOLTZ_PREFIX, {chosen}' if chosen else ''}. {ADVICE}")


def find_solver() -> str:
    for prefix in prefixes():
        if solver := shutil.which(prefix / "bin" / "boltz-solve"):
            return os.path.abspath(solver)
    if not os.environ.get("BOLTZ_PREFIX") and (solver := shutil.which("boltz-solve")):
        return solver
    raise missing("The program boltz-solve")


def load_library() -> ctypes.CDLL:
    found = (path for prefix in prefixes() for folder in ("lib", "lib64", "lib/*-linux-*", "core")
             for path in prefix.glob(f"{folder}/{LIBRARY}"))
    path = next(found, None)
    if not path and os.environ.get("BOLTZ_PREFIX"):
        raise missing(LIBRARY)
    try:
        return ctypes.CDLL(str(path.absolute()) if path else LIBRARY)
    except OSError as error:
        raise NotInstalled(f"libboltz cannot be loaded: {error}. {ADVICE}") from None


def optional(*modules: str, debian: str) -> Any:
    """The first of these modules that is installed."""
    for module in modules:
        try:
            return importlib.import_module(module)
        except ImportError:
            continue
    name = modules[0].partition(".")[0]
    raise NotInstalled(f"This needs {name}: `pip install {name}`, or Debian's {debian}.")
