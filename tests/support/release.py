"""The released version, built from the repository's history."""

import subprocess
from pathlib import Path

from support.programs import BUILD, ROOT

COMMIT = "9f41aaa"
DEFAULT_FOLDER = BUILD / f"release-{COMMIT}"


def build_release(folder: Path, *targets: str) -> Path:
    """Unpacks the source in `folder` unless it is there, and builds in folder/build. Returns the programs' folder."""
    if not (folder / "CMakeLists.txt").exists():
        archive = subprocess.run(["git", "-C", ROOT, "archive", COMMIT], stdout=subprocess.PIPE, check=False)
        if archive.returncode:
            raise SystemExit(f"this needs a clone whose history holds the release, {COMMIT}")
        folder.mkdir(parents=True, exist_ok=True)
        subprocess.run(["tar", "-x", "-C", folder], input=archive.stdout, check=True)
    for command in (["-S", ".", "-B", "build"], ["--build", "build", "--target", *targets]):
        subprocess.run(["cmake", *command], cwd=folder, stdout=subprocess.DEVNULL, check=True)
    return folder / "build/bin"
