"""A table as people have it is read rightly, with a warning if that took a guess, or refused with its cause."""

import gzip
import re

import numpy as np
import pytest

from physics import distance, field, maxwellians, saved, table
from table_files import (ARGON_ROWS, INDEX, INDICES, PLANE, ROWS, SWAPPED, VALUES, VX, VY, ZEROS, F, X, Y, argon,
                         bordered, grouped, spaced, spoiled, text)

pytestmark = pytest.mark.sanitize

BOX = {"min": -6, "max": 6}
GAS = {"dimension": 3, "gas": {"name": "argon"}}


def job(initial=None, **keys):
    return {"dimension": 2, "initial": {"type": "grid", **(initial or {})}, "time": {"outputs": [0]},
            "solver": {"algorithm": "polar", "modes": 8}, **keys}


def read(daemon, file, initial=None, **keys):
    """The first moments, and the warnings about the file."""
    result = daemon.run(job(initial, **keys), file)
    return result["moments"][0], " | ".join(each for each in result["warnings"] if re.search("table|matrix", each))


def refusal(daemon, file, initial=None, **keys):
    fault, = daemon.post("/v1/jobs", job(initial, **keys), file).expect(422).json()["errors"]
    assert fault["pointer"] == "/initial/values"
    return fault["detail"]


def assert_plane(record, speed=1, scale=1):
    assert record["density"] / (scale * speed ** 2) == pytest.approx(PLANE["density"], abs=1e-3)
    assert np.divide(record["velocity"], speed) == pytest.approx(PLANE["velocity"], abs=1e-3)
    temperatures = np.diag(record["pressure_tensor"]) / record["density"] / speed ** 2
    assert temperatures == pytest.approx(PLANE["temperature"], abs=1e-3)


def assert_warning(warnings, expected):
    assert expected in warnings if expected else warnings == ""


PLAIN = text("vx,vy,f")
TECPLOT_ZONE = 'ZONE T="z"\n STRANDID=0, TIME=0\n I= 17 J= 21 K= 1\n DATAPACKING=POINT\n DT=(SINGLE SINGLE SINGLE )'
IN_ORDER = "column 1 as vx, column 2 as vy and column 3 as f"

# The file, and a part of its warning if it takes a guess.
TABLES = {
    "no header": (text(), ""),
    "numbered axes": (text("v2,v1,f", SWAPPED), ""),
    "axes from zero": (text("v[1],v[0],f(v)", SWAPPED), ""),
    "words": (text("velocity_y,velocity_x,pdf", SWAPPED), ""),
    "axis first": (text("Y Velocity;X Velocity;Value", SWAPPED, ";"), ""),
    "symbols": (text("$\\xi_y$,$\\xi_x$,f(xi_x, xi_y)", SWAPPED), ""),
    "unit suffix": (text("# vy_m_s,vx_m_s,f", SWAPPED), ""),
    "units between spaces": (spaced("# vy km/s vx km/s f", SWAPPED), ""),
    "numbered columns": (spaced("# 1:vy 2:vx 3:f", SWAPPED), ""),
    "a comment for each column": (spaced("# Column 1: velocity y (m/s)\n# Column 2: velocity x (m/s)\n# Column 3: f",
                                         SWAPPED), ""),
    "Tecplot": (spaced('TITLE = "vdf"\nVARIABLES = "vy", "vx", "f"\nZONE T="z", I=17, J=21, F=POINT', SWAPPED), ""),
    "Tecplot, a name a line": (spaced(f'TITLE = "vdf"\nVARIABLES = "vy"\n"vx"\n"f"\n{TECPLOT_ZONE}', SWAPPED), ""),
    "ParaView": (text('"f","Points:0","Points:1","Points:2"', np.c_[VALUES, VX, VY, ZEROS]), ""),
    "Markdown": (b"| vy | vx | f |\n|---|---|---|\n" + text("", SWAPPED, form="| %g | %g | %g |"), ""),
    "position and velocity": (text("x,vx,vy,f", np.c_[ZEROS + 0.5, ROWS]), ""),
    "mean velocity and errors": (text("ux,uy,vy,vx,f_err,f", np.c_[ZEROS, ZEROS, VY, VX, VALUES / 9, VALUES]), ""),
    "pandas with spaces": (spaced(" vy vx f", np.c_[INDEX, SWAPPED]), ""),
    "header under parameters": (spaced("21 17 0.25\n# vy vx f", SWAPPED), ""),
    "header far above the rows": (text("vy,vx,f\n" + "# a remark on the run, of some length\n" * 300, SWAPPED), ""),
    "gzip": (gzip.compress(PLAIN), ""),
    "gzip in two members": (gzip.compress(PLAIN[:999]) + gzip.compress(PLAIN[999:]), ""),
    "NPY": (saved(np.save, ROWS), ""),
    "NPY by rows, in gzip": (gzip.compress(saved(np.save, ROWS.T)), ""),
    "NPY with an index": (saved(np.save, np.c_[INDEX, ROWS]), "column 2 as vx"),
    "surface": (text("x,y,z"), 'column 3 ("z") as f'),
    "gnuplot": (text("\n# Surface 0 of 1 surfaces\n\n# IsoCurve 0, 21 points\n# x y z type", delimiter=" ",
                     newline=" i\n"), 'column 3 ("z") as f'),
    "R's default names": (text('"","V1","V2","V3"', np.c_[INDEX + 1, ROWS]), 'column 4 ("V3") as f'),
    "slice": (text("vx,vy,vz,f", np.c_[ZEROS, ROWS]), 'column 2 ("vy") as vx'),
    "unknown names": (text("a,b,c"), 'column 1 ("a") as vx, column 2 ("b") as vy'),
    "one known name": (text("vy,other,f", SWAPPED), 'column 2 ("other") as vx'),
    "a lone letter": (text("y,x,u", SWAPPED), 'column 3 ("u") as f'),
    "f named like an angle": (text("cx,cy,phi"), 'column 3 ("phi") as f'),
    "prose under the header": (text("vy,vx,f\n# x: vx, y: vy", SWAPPED), ""),
    "title with the names": (spaced("f against vx and vy"), IN_ORDER),
    "rare notes": (text("vy,vx,f,note", SWAPPED).rstrip() + b",last\n", ""),
    "letters": (text("v,u,f", SWAPPED), 'column 2 ("u") as vx'),
    "names with more to them": (text("bin_vy,bin_vx,n", SWAPPED), 'column 2 ("bin_vx") as vx'),
    "f first": (text("", np.c_[VALUES, VX, VY]), "column 1 as f"),
    "constant first": (text("", np.c_[ZEROS + 2.5, ROWS]), "column 2 as vx"),
    "pandas without names": (text("0,1,2"), "start on line 2"),
    "pandas without names, with an index": (text(",0,1,2", np.c_[INDEX, ROWS]), "column 2 as vx"),
    "comment with x and y": (spaced("# y = 0.5, x = 0.25"), IN_ORDER),
    "parameters u and v": (spaced("u = 0.5 v = -0.3"), IN_ORDER),
    "parameters with their units": (text("nx,21,points\nny,17,points\nnz,1,points\nnt,1,points"), "as vx"),
    "title of three words": (spaced("Distribution of argon"), IN_ORDER),
    "f without a name": (spaced("# vy vx", SWAPPED), "column 3 as f"),
    "parameter line": (spaced("21 17 0.25"), "start on line 2"),
    "counts and ranges": (spaced("357\n21 17\nvx -6 6\nvy -6 6"), 'line 4 of the table, "vy -6 6", was skipped'),
    "many parameters": (spaced("nx = 21\nny = 17\nt = 0\nn = 2\nRun 7 of 9 in 2 parts"), IN_ORDER),
}


@pytest.mark.parametrize("name", TABLES)
def test_a_table_is_read(daemon, name):
    file, warning = TABLES[name]
    record, warnings = read(daemon, file)
    assert_plane(record)
    assert_warning(warnings, warning)


# The file, what the job adds, and a part of the warning.
MATRICES = {
    "bare": (spaced("", F), BOX, "21 values of vx down its rows and 17 of vy"),
    "bare, with axes": (text("# f at t = 0", F), {"axes": [list(X), list(Y)]}, "21 values of vx"),
    "named columns": (text(",".join(f"Var{i + 1}" for i in range(len(Y))), F), BOX, "21 values of vx"),
    "remarks at the side": (text("", F, newline=",checked\n"), BOX, "21 values of vx down its rows and 17 of vy"),
    "empty corner": (bordered(""), {}, "given in its first row"),
    "no corner": (bordered(None, " "), {}, "given in its first row"),
    "number in the corner": (bordered("17", " "), {}, "given in its first row"),
    "NaN in the corner, and a box": (bordered("nan", "\t"), BOX, "given in its first row"),
    "corner names the axes": (bordered("vy\\vx", ";", Y[::-1], X, F.T[::-1]), {}, ""),
    "only the first column": (text("", np.c_[X, F]), BOX, "given in its first column"),
    "only the first row": (text("", np.r_[[Y], F]), BOX, "given in its first row"),
    "pandas": (bordered("", ",", np.arange(len(X)), np.arange(len(Y))), BOX, "taken as indices"),
    "pandas without the index": (text("", np.r_[[np.arange(len(Y))], F]), BOX, "taken as indices"),
    "NPY with coordinates": (saved(np.save, np.r_[[[0, *Y]], np.c_[X, F]]), {}, "given in its first row"),
    "indices in a table": (text("i,j,f", INDICES), BOX, "taken as indices"),
}


@pytest.mark.parametrize("name", MATRICES)
def test_a_matrix_is_read(daemon, name):
    file, initial, warning = MATRICES[name]
    record, warnings = read(daemon, file, initial)
    assert_plane(record)
    assert_warning(warnings, warning)


def test_the_edge_of_a_falling_matrix_is_no_axis(daemon):
    quadrant = F[11:, 8:]
    box = {"min": [X[11], Y[8]], "max": 6}
    expected, _ = read(daemon, saved(np.save, quadrant), box)
    assert read(daemon, spaced("", quadrant, "%.17g"), box)[0] == expected


def test_indices_without_velocities_are_pointed_out(daemon):
    _, warnings = read(daemon, text("i,j,f", INDICES))
    assert 'column 1 ("i") as vx, column 2 ("j") as vy' in warnings and "count up like indices" in warnings


# Velocities in thousands, and f up to millions.
LARGE = ROWS * [1e3, 1e3, 1e7]


@pytest.mark.parametrize("decimals, marks, delimiter", [((2, 2, 2), ".,", ";"), ((0, 0, 0), ".,", ";"),
                                                        ((0, 0, 2), ",.", "\t"), ((0, 0, 1), "\u202f,", ";"),
                                                        ((0, 0, 0), "'.", ",")])
def test_thousands_are_read_where_the_table_shows_them(daemon, decimals, marks, delimiter):
    record, warnings = read(daemon, grouped(LARGE, decimals, marks, delimiter))
    assert_plane(record, 1e3, 1e7)
    assert warnings == ""


def test_thousands_that_are_only_likely_are_pointed_out(daemon):
    record, warnings = read(daemon, grouped(ROWS * [1e3, 1e3, 1e3], (0, 0, 4), ",.", "\t"))
    assert_plane(record, 1e3, 1e3)
    assert "-6,000, on line 2 of the table, was taken as a thousands separator" in warnings


def test_three_decimals_are_not_thousands(daemon):
    record, warnings = read(daemon, text("vx;vy;f", ROWS * [1, 1, 1e4], ";", "%.3f"))
    assert_plane(record, 1, 1e4)
    assert warnings == ""


SCATTERED = np.random.default_rng(1).normal(size=(40, 3))
DUMP = "ITEM: TIMESTEP\n0\nITEM: NUMBER OF ATOMS\n40\nITEM: BOX BOUNDS pp pp pp\n0 1\n0 1\n0 1\nITEM: ATOMS id vx vy vz"
RADII = np.linspace(0, 6, 13)
CYLINDER = table(2 * np.exp(-(X[:, None] - 0.5) ** 2 / 2 - RADII ** 2 / 2.6) / (2 * np.pi) ** 1.5 / 1.3, X, RADII)

# The file, what the job adds, and a part of the message.
REFUSED = {
    "thousands in the velocities": (grouped(ROWS * [1e3, 1e3, 1e3], (0, 0, 0), ".,"), {}, "thousands separator"),
    "thousands in f": (grouped(ROWS * [100, 100, 1e5], (0, 0, 0), ".,"), {}, "thousands separator"),
    "commas in f, between semicolons": (grouped(ROWS * [100, 100, 1e5], (0, 0, 0), ",."), {}, "thousands separator"),
    "points in f, between tabs": (grouped(ROWS * [100, 100, 1e5], (0, 0, 0), ".,", "\t"), {}, "thousands separator"),
    "overflow in the first rows": (spoiled(spaced(), 17, b"-6", b"*****"), {}, 'line 1 of the table: vx is "*****"'),
    "text in the first rows": (spoiled(text(), 17, b"-6", b"low"), {}, 'line 1 of the table: vx is "low"'),
    "errors in the first rows": (b"vx,vy,f\n" + b"#REF!,-6,#REF!\n" * 17 + text("", ROWS[17:]), {}, "line 2 of"),
    "first rows all stars": (b"***** ***** *****\n" * 17 + spaced("", ROWS[17:]), {}, "line 1 of"),
    "first rows all text": (b"n/a,n/a,n/a\n" * 17 + text("", ROWS[17:]), {}, "line 1 of"),
    "a narrow column": (spoiled(text(), 17, b"-6", b"####"), {}, 'line 1 of the table: vx is "####"'),
    "text in the first row": (spoiled(text(), 1, b"-6", b"low"), {}, 'line 1, "low,-6,'),
    "first rows run together": (spoiled(spaced(form="%.3f"), 17, b" ", b""), {}, "line 1 of the table"),
    "all rows run together": (text(delimiter="", form="%.7E"), {}, "line 1 of the table"),
    "index and no f": (text(",vx,vy", np.c_[INDEX, VX, VY]), {}, "no column for f"),
    "two for f": (text("vx,vy,a,b", np.c_[ROWS, VALUES]), {}, "name one of them f"),
    "logarithm": (text("vx,vy,log10(f)", np.c_[VX, VY, np.log10(VALUES)]), {}, "lacks the column f"),
    "polar": (text("speed,angle,f"), {}, "lacks the column vx"),
    "symmetric, in 2D": (text("vpar,vperp,f", CYLINDER), {}, "symmetric about an axis in 3D"),
    "two units": (text("vx [km/s],vy [m/s],f"), {}, "another unit"),
    "particles": (spaced(DUMP, np.c_[INDEX[:40], SCATTERED]), {}, "holds particles"),
    "Fortran records": (b"".join(b"\x18\0\0\0" + row.tobytes() + b"\x18\0\0\0" for row in ROWS), {},
                        "binary, but not NPY"),
    "Tecplot blocks": (spaced("VARIABLES = vx vy f\nZONE I=17, J=21, F=BLOCK", ROWS.T.reshape(-1, 3)), {}, "BLOCK"),
    "matrix without coordinates": (spaced("", F), {}, '"min" and "max"'),
    "matrix with a gap": (spoiled(text("", F), 1, b",", b",,")[:-1], BOX, "line 1"),
    "matrix with a short first row": (text("", F[:1, 3:]) + text("", F[1:]), BOX, "line 1"),
    "matrix with a garbled first row": (text("", F[:1], form="%g?") + text("", F[1:]), BOX, "line 1"),
    "matrix with an edge of NaN": (text("", np.c_[F, X * np.nan]), BOX, 'column 18 is "nan"'),
    "matrix with a bad coordinate": (bordered("").replace(b"\n-5.4,", b"\nn/a,"), {}, "line 3"),
    "matrix with coordinates out of order": (bordered("", columns=np.roll(Y, 1)), {}, "row does not rise or fall"),
    "3D table for a matrix": (text("", ARGON_ROWS[1:]), BOX, "4 columns and no header"),
    "NPY table with a row missing": (saved(np.save, ROWS[1:]), {}, "vx = -6, vy = -6 is missing"),
    "truncated gzip": (gzip.compress(PLAIN)[:-9], {}, "gzip file is truncated"),
    "damaged gzip": (gzip.compress(PLAIN)[:-8] + bytes(8), {}, "gzip file is damaged"),
}


@pytest.mark.parametrize("name", REFUSED)
def test_a_table_is_refused_with_its_cause(daemon, name):
    file, initial, cause = REFUSED[name]
    assert cause in refusal(daemon, file, initial)


def test_gzip_may_unpack_to_the_limit_on_a_body(start_daemon):
    daemon = start_daemon("--max-body", "64K", "--workers", 0)
    daemon.submit(job(), gzip.compress(PLAIN.ljust(1 << 16)))
    problem = daemon.post("/v1/jobs", job(), gzip.compress(PLAIN.ljust((1 << 16) + 1))).expect(413).json()
    assert "unpacks to more than the limit of 65536 bytes" in problem["detail"]


ARGON_FILES = {
    "km/s": (argon("vx [km/s],vy [km/s],vz [km/s],f [s^3/m^6]", 1e3), ""),
    "f in cm": (argon("vx [m/s],vy [m/s],vz [m/s],f [s^3/cm^6]", 1, 1e12), ""),
    "a row of units": (argon("vx\tvy\tvz\tf\ncm/s\tcm/s\tcm/s\ts3 cm-6", 1e-2, 1e12, "\t"), ""),
    "suffixes": (argon("vx_kms,vy_km_s,vz_kmps,f_s3_km6", 1e3, 1e-18), ""),
    "no unit for f": (argon("# vx vy vz (km/s) f", 1e3, 1, " "), "f has no unit"),
    "arbitrary f": (argon("vx,vy,vz,f (a.u.)"), "no conversion was made"),
    "NPY": (saved(np.save, ARGON_ROWS), ""),
}


@pytest.mark.parametrize("name", ARGON_FILES)
def test_a_gas_has_its_units_converted(daemon, name):
    file, warning = ARGON_FILES[name]
    record, warnings = read(daemon, file, **GAS)
    assert [record["density"] / 1e20, record["temperature"] / 300] == pytest.approx([1, 1], abs=1e-3)
    assert record["velocity"] == pytest.approx([100, -50, 0], abs=0.2)
    assert_warning(warnings, warning)


@pytest.mark.parametrize("header, unit", [("vx [eV],vy,vz,f", "[eV]"), ("vx/vth,vy/vth,vz/vth,f", "vth"),
                                          ("vx,vy,vz,f (1/m^3)", "(1/m^3)"), ("vx,vy,vz,f\nkt,kt,kt,1", "kt")])
def test_a_gas_refuses_a_unit_that_it_cannot_convert(daemon, header, unit):
    assert f'the unit "{unit}", which cannot be converted' in refusal(daemon, argon(header), **GAS)


@pytest.mark.parametrize("unit, scales", [("km/s", (1e3, 1)), ("cm s^-1", (1e-2, 1)), ("s^3/cm^6", (1, 1e12))])
def test_a_unit_in_a_title_is_pointed_out(daemon, unit, scales):
    assert f"mentions {unit} above" in read(daemon, argon(f"# Argon, in {unit}\nvx,vy,vz,f", *scales), **GAS)[1]


@pytest.mark.parametrize("radii", [RADII, RADII + 0.25], ids=["from the axis", "cell centres"])
def test_parallel_and_perpendicular_velocities_make_a_3d_state(daemon, radii):
    beam = {"density": 2, "velocity": [0.5, 0, 0], "temperature": [1, 1.3, 1.3]}
    file = text("v_perp,v_par,f", table(maxwellians([beam], X, radii, [0])[..., 0].T, radii, X))
    result = daemon.run(job(dimension=3, solver={"accuracy": 1e-3}), file)
    assert result["warnings"] == [result["warnings"][0]] and "symmetric about the vx axis" in result["warnings"][0]
    record = result["moments"][0]
    assert np.diag(record["pressure_tensor"]) == pytest.approx([2, 2.6, 2.6], abs=1e-3)
    expected = maxwellians([beam], *[np.linspace(-4, 4, 15)] * 3)
    assert distance(field(daemon, result["id"], min=-4, max=4, points=15), expected) < 1e-3


def test_an_estimate_tells_of_a_guess_too(daemon):
    estimate = daemon.post("/v1/estimates", job(), text("a,b,c")).expect(200).json()
    assert 'column 1 ("a") as vx' in estimate["warnings"][0]
