"""Writes each fuzz target's first inputs into FOLDER/TARGET, from the project's examples and stored frames."""

import gzip
import io
import json
import struct
import sys
from pathlib import Path

import numpy as np

ROOT = Path(__file__).resolve().parents[2]
EXAMPLES = ROOT / "protocol/examples"
CORNER = np.loadtxt(EXAMPLES / "uploaded-grid.csv", delimiter=",", skiprows=1).reshape(27, 25, 3)[:4, :4]


def saved(save, *arguments, **options):
    file = io.BytesIO()
    save(file, *arguments, **options)
    return file.getvalue()


def npy():
    values = CORNER[..., 2]
    arrays = [values, np.asfortranarray(values, ">f4"), values.astype("<i2").ravel(), np.ones((4, 4, 4), "u1"),
              CORNER.reshape(-1, 3), CORNER.reshape(-1, 3).T]
    return [saved(np.lib.format.write_array, array, (i % 3 + 1, 0)) for i, array in enumerate(arrays)]


def csv():
    rows = CORNER.reshape(-1, 3)
    plain = saved(np.savetxt, rows, "%g", ",", header="vx,vy,f", comments="")
    spreadsheet = b"Title\r\n" + plain.replace(b",", b";").replace(b".", b",")
    return [plain, spreadsheet, spreadsheet.decode().encode("utf-16"), b'"vx" "vy" "f"\n"1" 0 0 1.0D-3\n',
            saved(np.savetxt, np.c_[rows, rows[:, 0] * 0], "%g", header="vx vy f vz"), gzip.compress(plain),
            b"21 17 0.25\n" + saved(np.savetxt, rows, "%g"), b"vx;vy;f\n-6.000,00;1.500;1 234\n",
            b"vy\\vx,1,2,3,4\n" + saved(np.savetxt, np.c_[[4, 3, 2, 1], CORNER[..., 2]], "%g", ","),
            b'VARIABLES = "v_par [km/s]"\n"v_perp"\n"f(v)"\nm/s cm/s cm^-3(km/s)^-3\n0 0 1\n0 1 2\n',
            b"# 1:velocity_y_m_s 2:x_velocity 3:Points:2 4:pdf\n0 0 0 1\n", b"vx,vy,weight\n1,2,3\n4,5,6\n",
            b"ITEM: UNITS\nreal\nITEM: TIMESTEP\n0\nITEM: NUMBER OF ATOMS\n1\nITEM: ATOMS type vx vy vz\n1 2 3 4\n"]


def job():
    examples = [path.read_bytes() for path in sorted(EXAMPLES.glob("*.json"))]
    base = json.loads((EXAMPLES / "anisotropic-3d.json").read_text())
    grid = {"type": "grid", "axes": [CORNER[:, 0, 0].tolist(), CORNER[0, :, 1].tolist()]}
    transport = {"task": "transport", "initial": None, "time": None, "temperatures": [1, 300], "density": 1e20}
    potential = {"type": "inverse_power", "sigma": 3e-10, "epsilon": 100, "power": 9}
    changes = [
        {**transport, "species": [{"name": name, "fraction": 1, "mass": 2} for name in "ab"],
         "pairs": [{"between": ["b", "a"], "kernel": {"type": "potential", "potential": potential}}]},
        {**transport, "kernel": None, "pairs": [{"between": ["He", "N2"], "gas": {"potential": potential}}],
         "species": [{"name": name, "fraction": 1, "gas": {"name": name, "model": "vss"}} for name in ("He", "N2")]},
        {"kernel": {"type": "vss", "alpha": 1.4}, "time": {"outputs": [0, 1], "step": 0.1}},
        {"kernel": {"type": "expression", "b": "g*(1 + cos_theta^2)"}},
        {"gas": {"mass": 1e-26, "diameter": 1e-10, "omega": 0.7, "reference_temperature": 273}},
        {"solver": {"algorithm": "fourier", "modes": 8, "half_width": 7, "centre": 0, "directions": 14, "threads": 1}},
        {"initial": {"type": "job", "id": "0f8fad5b-d9cb-469f-a165-70867728950e", "time": 1}},
        {"dimension": 2, "initial": {**grid, "values": np.eye(4).tolist()}},
        {"dimension": 2, "initial": {"type": "grid", "axes": [[0, 1, 2, 3, 4]] * 2, "cells": True, "values": [1] * 16}},
        {"initial": {"type": "particles", "velocities": np.eye(3).tolist(), "weights": [1, 2, 3], "density": 1}},
        {"dimension": 2, "initial": {"type": "grid", "min": 0, "max": [1, 2], "shape": [4, 4], "values": [1] * 16}},
    ]
    uploads = [json.dumps({**base, "dimension": 2, "initial": grid}).encode() + b"\x1e" + file[0]
               for file in (npy(), csv())]
    members = [{"name": name, "initial": {**grid, "file": name}, "fixed": name == "a"} for name in "ab"]
    parts = b"".join(len(piece).to_bytes(8, "little") + piece for piece in (b"a", npy()[0], b"b", csv()[0]))
    uploads.append(json.dumps({**base, "dimension": 2, "initial": None, "species": members}).encode()
                   + b"\x1e\x89BZPARTS" + parts)
    variations = [json.dumps({**base, **change}).encode() for change in changes]
    return examples + variations + uploads + [examples[0].decode().encode("utf-16")]


def query():
    return [b"time=1.75&min=-1,-2&max=1e 1&points=5", b"format=npy&points=3,4,5", b"vx=0.5&format=csv&points=7",
            b"marginal=vx,vz&format=vtk", b"marginal=directions&quantity=ratio", b"species=He"]


def formula():
    return [b"exp(-(vx^2 + 2*vy**2)/2) * (1 + 1e-1*sin(pi*vz))", b"g > 2 && cos_theta <= .5 ? sqrt(g) : -g^-2",
            b"np.exp(-vx.^2) ./ max(1, abs(vy))", "2\u00b7vx\u00b2 \u2212 \u03c0".encode()]


def frame():
    stream = (ROOT / "tests/protocol/format-1.frames").read_bytes()
    while stream:
        size, = struct.unpack_from("<I", stream, 8)
        yield stream[:size]
        stream = stream[size:]


def form():
    part = b'--b\r\nContent-Disposition: form-data;\r\n name=%s; filename="a\\"b"\r\n\r\n{}\r\n'
    body = part % b"job" + b"--b\nContent-Transfer-Encoding: 8bit\nContent-Disposition: ; name=data\n\n1\n--b--\r\n"
    return [b'multipart/form-data; charset=UTF-8; boundary="b"\0' + body, b"multipart/form-data\0" + body]


if __name__ == "__main__":
    for target in (job, npy, csv, query, formula, frame, form):
        folder = Path(sys.argv[1]) / target.__name__
        folder.mkdir(parents=True, exist_ok=True)
        for number, seed in enumerate(target()):
            (folder / f"seed-{number}").write_bytes(seed)
