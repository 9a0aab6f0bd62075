"""Running commands for the tests of the install and the docs."""

import os
import subprocess


def run(*command, env=None, status=0, cwd=None):
    """Standard output, or after an expected failure standard error. `env` adds to the environment."""
    done = subprocess.run(list(map(str, command)), env={**os.environ, **{k: str(v) for k, v in (env or {}).items()}},
                          cwd=cwd, stdin=subprocess.DEVNULL, capture_output=True, text=True)
    assert done.returncode == status, done.stdout[-3000:] + done.stderr[-3000:]
    return done.stderr if status else done.stdout
