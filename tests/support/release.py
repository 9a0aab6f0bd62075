"""The released version, built from the repository's history."""

import os
import subprocess
from pathlib import Path

from support.programs import BUILD, ROOT

COMMIT = "9f41aaa"
FOLDER = Path(os.environ.get("BOLTZ_RELEASE", BUILD / f"release-{COMMIT}")).resolve()
PROGRAMS = FOLDER / "build/bin"


def build_release(*targets: str) -> None:
    """Unpacks the source first, unless it is there."""
    if not (FOLDER / "CMakeLists.txt").exists():
        archive = subprocess.run(["git", "-C", ROOT, "archive", COMMIT], stdout=subprocess.PIPE, check=False)
        if archive.returncode:
            raise SystemExit(f"this needs a clone whose history holds the release, {COMMIT}")
        FOLDER.mkdir(parents=True, exist_ok=True)
        subprocess.run(["tar", "-x", "-C", FOLDER], input=archive.stdout, check=True)
    for command in (["-S", ".", "-B", "build"], ["--build", "build", "--target", *targets]):
        subprocess.run(["cmake", *command], cwd=FOLDER, stdout=subprocess.DEVNULL, check=True)
