"""libboltz does not even link what would print, end its host or change the host's settings."""

import re
import subprocess

from support.programs import BUILD

FORBIDDEN = re.compile(r"_{0,2}(exit|Exit|quick_exit|abort|assert_fail|raise|kill|signal|sigaction|setlocale|perror"
                       r"|v?[fd]?printf(_chk)?|f?puts|f?putc|putchar|fwrite|write|stdout|stderr"
                       r"|gsl_set_\w+|gsl_error|GOMP_\w+|omp_\w+|mup\w+)")


def test_it_imports_no_way_to_print_or_exit():
    listing = subprocess.check_output(["nm", "-Du", "--format=just-symbols", BUILD / "core/libboltz.so"], text=True)
    names = [line.partition("@")[0] for line in listing.split()]
    assert "calloc" in names
    assert [name for name in names if FORBIDDEN.fullmatch(name)] == []
