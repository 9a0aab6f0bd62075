"""One distribution, written as programs, spreadsheets and people write tables."""

import numpy as np

from physics import maxwellians, saved, table

PLANE = {"density": 2, "velocity": [0.5, -0.3], "temperature": [1, 1.3]}
X, Y = np.linspace(-6, 6, 21), np.linspace(-6, 6, 17)
F = maxwellians([PLANE], X, Y)
ROWS = table(F, X, Y)
VX, VY, VALUES = ROWS.T
INDEX, ZEROS = np.arange(len(ROWS)), np.zeros(len(ROWS))
SWAPPED = np.c_[VY, VX, VALUES]
INDICES = table(F, np.arange(len(X)), np.arange(len(Y)))

ARGON_MASS, BOLTZMANN = 66.3e-27, 1.380649e-23
ARGON = {"density": 1e20, "velocity": [100, -50, 0], "temperature": [300 * BOLTZMANN / ARGON_MASS] * 3}
ARGON_AXES = [np.linspace(-1300, 1300, points) for points in (13, 12, 11)]
ARGON_ROWS = table(maxwellians([ARGON], *ARGON_AXES), *ARGON_AXES)


def text(above="", rows=ROWS, delimiter=",", form="%.7g", newline="\n"):
    """The rows, under the lines `above`."""
    return (above + "\n" * bool(above)).encode() + saved(np.savetxt, rows, form, delimiter, newline)


def spaced(above="", rows=ROWS, form="%.7g"):
    return text(above, rows, " ", form)


def grouped(rows, decimals, marks, delimiter=";"):
    """With thousands separated. `marks` holds that separator and the decimal mark."""
    spell = str.maketrans(",.", marks)
    lines = (delimiter.join(f"{number:,.{places}f}".translate(spell) for number, places in zip(row, decimals))
             for row in rows)
    return "\n".join([delimiter.join(["vx", "vy", "f"]), *lines]).encode()


def spoiled(file, lines, old, new):
    """With the first `old` replaced in each of the first lines."""
    return b"".join(line.replace(old, new, i < lines) for i, line in enumerate(file.splitlines(True)))


def bordered(corner, delimiter=",", rows=X, columns=Y, values=F):
    """A matrix with its coordinates. A corner of None leaves that cell out."""
    top = [corner] * (corner is not None) + [f"{value:g}" for value in columns]
    return text(delimiter.join(top), np.c_[rows, values], delimiter)


def argon(above, speed_unit=1.0, f_unit=1.0, delimiter=","):
    return text(above, ARGON_ROWS / [speed_unit, speed_unit, speed_unit, f_unit], delimiter)
