"""A Fortran program calls libboltz through boltz.f90."""

import subprocess

import numpy as np
from support.programs import BUILD, ROOT, program


def test_the_module_compiles_as_fortran_2008_and_reaches_every_call(tmp_path):
    subprocess.run(["gfortran", "-std=f2008", "-fcheck=all",
                    ROOT / "core/include/boltz.f90", ROOT / "tests/deploy/consumer/cells.f90", "-o", "cells",
                    f"-L{BUILD}/core", "-lboltz", f"-Wl,-rpath,{BUILD}/core"], cwd=tmp_path, check=True)
    head, *cells, failure = subprocess.check_output([tmp_path / "cells"], text=True).splitlines()
    version = subprocess.check_output([program("boltz-solve"), "--version"], text=True).split()[-1]
    assert head == f"libboltz {version} {45 * 33}"
    frequency, stress_rate, mass = np.loadtxt(cells).T
    np.testing.assert_allclose(frequency, [2, 4, 6], rtol=1e-5)
    np.testing.assert_allclose(stress_rate, [-1, -2, -3], rtol=1e-3)
    assert np.abs(mass).max() < 1e-14
    assert failure.startswith("0 1 0 f: ") and "mass" in failure
