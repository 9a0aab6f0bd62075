"""A private PostgreSQL cluster, reached through a socket in its own temporary folder."""

import glob
import itertools
import os
import shutil
import subprocess
import tempfile

PASSWORD = "test-password-5a1c"


class Postgres:
    """Only a benchmark needs it `durable`: no test cuts the machine's power."""

    def __init__(self, durable=False):
        self.settings = f"-c listen_addresses= -c fsync={durable} -p 5432"
        servers = sorted(glob.glob("/usr/lib/postgresql/*/bin/pg_ctl")) or [shutil.which("pg_ctl")]
        assert servers[-1], "PostgreSQL is not installed; tests/run installs it"
        self.programs = os.path.dirname(servers[-1])
        self.folder = tempfile.mkdtemp(prefix="boltz-postgres-")
        self.owner = "postgres" if os.geteuid() == 0 else None  # the server refuses to run as root
        self.numbers = itertools.count()

    def _run(self, name, *arguments):
        done = subprocess.run([f"{self.programs}/{name}", *arguments], user=self.owner, cwd=self.folder,
                              capture_output=True, text=True, env={**os.environ, "PGDATA": f"{self.folder}/data"})
        assert done.returncode == 0, done.stderr
        return done.stdout.strip()

    def start(self):
        self._run("pg_ctl", "start", "-w", "-l", "log", "-o", f"{self.settings} -k {self.folder}")

    def stop(self, mode="fast"):
        self._run("pg_ctl", "stop", "-w", "-m", mode)

    def url(self, database):
        return f"postgresql://boltz:{PASSWORD}@/{database}?host={self.folder}&port=5432"

    def query(self, url, sql):
        return self._run("psql", "-XAt", "-c", sql, url)

    def new_database(self):
        """The URL of an empty database."""
        name = f"store{next(self.numbers)}"
        self.query(self.url("postgres"), f"CREATE DATABASE {name}")
        return self.url(name)

    def __enter__(self):
        with open(f"{self.folder}/password", "w") as file:
            file.write(PASSWORD)
        if self.owner:
            for path in (self.folder, file.name):
                shutil.chown(path, self.owner)
        self._run("initdb", "--no-sync", "--username=boltz", "--auth=md5", "--pwfile=password", "--no-locale",
                  "--encoding=UTF8")
        self.start()
        return self

    def __exit__(self, *failure):
        try:
            self.stop("immediate")
        finally:
            shutil.rmtree(self.folder)
