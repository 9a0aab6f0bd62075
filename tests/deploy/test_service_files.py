"""The systemd unit, the nginx example and the Slurm script, each with the real tool where there is one."""

import http.client
import io
import json
import os
import re
import shutil
import socket
import ssl
import subprocess

import numpy as np
import pytest

import boltz
from shell import run
from support.api import Api
from support.daemon import Daemon
from support.programs import BUILD, ROOT, eventually, program

TOKEN = "a-long-enough-test-token"
JOB = {"dimension": 2, "initial": {"type": "bkw", "time": 2}, "time": {"end": 1, "outputs": 2},
       "solver": {"algorithm": "polar", "accuracy": 1e-2}}


def test_systemd_accepts_the_unit(tmp_path):
    unit = tmp_path / "boltzd.service"
    unit.write_text((ROOT / "deploy/boltzd.service").read_text().replace("=boltzd\nEnv", f"={program('boltzd')}\nEnv"))
    done = subprocess.run(["systemd-analyze", "verify", "--man=no", unit], capture_output=True, text=True)
    assert done.returncode == 0 and "boltzd" not in done.stderr, done.stderr
    # Exposure from 0 to 100; a unit without hardening has 96.
    run("systemd-analyze", "security", "--offline=true", "--threshold=20", unit)


def test_settings_in_the_examples_exist():
    flags = run(program("boltzd"), "--help")
    for name in ("boltzd.service", "debian/default", "Dockerfile", "drain.sbatch"):
        for setting in re.findall(r"BOLTZD_([A-Z_]+)", (ROOT / "deploy" / name).read_text()):
            assert f"--{setting.lower().replace('_', '-')} " in flags


class Proxy(Api):
    def __init__(self, port, certificate):
        super().__init__(f"https://localhost:{port}", TOKEN)
        self.certificate = certificate

    def connect(self):
        context = ssl.create_default_context(cafile=self.certificate)
        return http.client.HTTPSConnection(*self.address, context=context, timeout=120)

    def is_up(self):
        with socket.socket() as probe:
            return probe.connect_ex(("127.0.0.1", self.address[1])) == 0


def nginx_configuration(folder, port, daemon):
    """The example with only its addresses and certificate changed."""
    site = (ROOT / "deploy/nginx.conf").read_text()
    site = site.replace("127.0.0.1:8642", daemon.url.removeprefix("http://"))
    site = re.sub(r"/etc/ssl/\w+/boltz.example.org", f"{folder}/site", site.replace(" 443 ", f" 127.0.0.1:{port} "))
    scratch = "".join(f"{use}_temp_path {folder}/{use};" for use in "client_body proxy fastcgi uwsgi scgi".split())
    (folder / "nginx.conf").write_text(
        f"daemon off; master_process off; pid {folder}/pid; events {{}} http {{ access_log off; {scratch}\n{site} }}")
    return folder / "nginx.conf"


@pytest.fixture(scope="module")
def proxy(tmp_path_factory):
    folder = tmp_path_factory.mktemp("nginx")
    (folder / "tokens").write_text(TOKEN)
    run("openssl", "req", "-x509", "-newkey", "ed25519", "-nodes", "-subj", "/CN=localhost",
        "-keyout", folder / "site.key", "-out", folder / "site.pem")
    with Daemon(folder, "--token-file", folder / "tokens", "--allow-host", "boltz.example.org") as daemon:
        with socket.create_server(("127.0.0.1", 0)) as free:
            port = free.getsockname()[1]
        nginx = [shutil.which("nginx") or "/usr/sbin/nginx", "-e", "stderr", "-c",
                 nginx_configuration(folder, port, daemon)]
        run(*nginx, "-t")
        with subprocess.Popen(nginx) as process:
            try:
                proxy = Proxy(port, folder / "site.pem")
                eventually(proxy.is_up)
                yield proxy
            finally:
                process.terminate()


def test_nginx_passes_events_while_the_job_runs(proxy):
    job = proxy.submit({**JOB, "time": {"end": 100, "step": 1e-4}})
    connection = proxy.connect()
    connection.request("GET", f"/v1/jobs/{job}/events", headers={"Authorization": f"Bearer {TOKEN}"})
    events = connection.getresponse()
    assert b"event: moments\n" in iter(events.readline, b"")
    assert proxy.post(f"/v1/jobs/{job}/cancel").expect(200).json()["state"] == "cancelled"
    assert b'"cancelled"' in events.read()
    connection.close()


def test_nginx_passes_a_large_upload_from_the_client(proxy, tmp_path):
    v = np.linspace(-6, 6, 128) ** 2
    buffer = io.BytesIO()
    np.save(buffer, np.exp(-(v[:, None, None] + v[:, None] + v) / 2))
    (tmp_path / "f.npy").write_bytes(buffer.getvalue())
    job = {"task": "collide", "dimension": 3, "initial": {"type": "grid", "min": -6, "max": 6}, "solver": JOB["solver"]}
    (tmp_path / "job.json").write_text(json.dumps(job))
    submit = (program("boltz"), "--url", proxy.url, "submit", "job.json", "--data", "f.npy")
    assert "certificate" in run(*submit, cwd=tmp_path, env={"BOLTZ_TOKEN": TOKEN}, status=1)
    job_id = run(*submit, "--cacert", proxy.certificate, cwd=tmp_path, env={"BOLTZ_TOKEN": TOKEN}).strip()
    assert proxy.get(f"/v1/jobs/{job_id}/data").body == buffer.getvalue()
    proxy.delete(f"/v1/jobs/{job_id}").expect(204)


def test_nginx_keeps_the_guards(proxy):
    site = f"boltz.example.org:{proxy.address[1]}"
    proxy.post("/v1/estimates", JOB, headers={"Host": site, "Origin": f"https://{site}"}).expect(200)
    proxy.post("/v1/estimates", JOB, headers={"Host": site, "Origin": "https://other.example.org"}).expect(403)
    proxy.get("/v1/jobs", headers={"Authorization": "Bearer wrong"}).expect(401)


@pytest.mark.parametrize("tasks", [1, 2])
def test_slurm_script_drains_the_queue(start_daemon, postgres, tmp_path, tasks):
    """Slurm only sets the variables and provides srun, for which mpirun stands in."""
    srun = tmp_path / "srun"
    srun.write_text('#!/bin/sh\nshift\nexec mpirun --allow-run-as-root --oversubscribe -n "$SLURM_NTASKS" "$@"\n')
    srun.chmod(0o755)
    store = postgres.new_database()
    api = start_daemon("--store", store, "--workers", "0")
    jobs = [api.submit(JOB) for _ in range(2)]
    run(ROOT / "deploy/drain.sbatch", cwd=tmp_path,
        env={"BOLTZD_STORE": store, "SLURM_NTASKS": tasks, "SLURM_CPUS_PER_TASK": 3 - tasks, "HOME": tmp_path,
             "PATH": f"{tmp_path}:{BUILD / 'bin'}:{os.environ['PATH']}"})
    assert [api.result(job)["stats"]["ranks"] for job in jobs] == [tasks, tasks]


def test_python_through_nginx(proxy):
    v = np.linspace(-7, 7, 400)  # more than one piece of an upload
    job = {**JOB, "initial": {"type": "grid", "min": -7, "max": 7}}
    result = boltz.Client(proxy.url, TOKEN, cacert=str(proxy.certificate)).solve(job, np.exp(-v[:, None] ** 2 - v ** 2))
    assert result.to_xarray().density.values == pytest.approx(np.pi)
    with pytest.raises(boltz.Unavailable, match="CERTIFICATE_VERIFY_FAILED"):
        boltz.Client(proxy.url, TOKEN).health()
