"""Faults that the tests must catch, as edits of the source. When the code moves, move its edit with it."""

from pathlib import Path
from typing import NamedTuple


class Edit(NamedTuple):
    file: str
    old: str  # must stand exactly once in the file
    new: str


def after_every_q(statement: str) -> Edit:
    """Runs C code on `q`, whatever algorithm gave it."""
    anchor = "if (team->size > 1)"
    return Edit("core/collision/operator.c", anchor,
                "const BoltzSpace *spoilt = &collision->setup.space;"
                f"const size_t spoilt_size = boltz_space_size(spoilt); {statement} {anchor}")


def scale_q(factor: float) -> Edit:
    return after_every_q(f"for (size_t k = 0; k < spoilt_size; k++) q[k] *= {factor};")


TRANSPOSE_LAST_AXES = """
    const size_t side = boltz_axis_width(&spoilt->axes[spoilt->dimension - 1]);
    for (size_t k = 0; spoilt_size % (side * side) == 0 && k < spoilt_size; k++) {
        const size_t row = k / side % side, column = k % side, mirror = k + (column - row) * (side - 1);
        const double kept = q[k];
        if (row < column)
            q[k] = q[mirror], q[mirror] = kept;
    }"""
RESTORE_HISTORY = "memcpy(history, resume->history, resume->history_count * sizeof(double));"
SUM_OF_ERRORS = "report->projection_error + report->quadrature_error + report->time_error"

FAULTS = {
    "q-zero": scale_q(0),
    "q-high": scale_q(1.01),
    "q-axes-swapped": after_every_q(TRANSPOSE_LAST_AXES),
    # Every field shows f(vy, vx), while the moments stay right.
    "field-axes-swapped": Edit("core/space/state.c", "return boltz_transform(state->space.dimension, matrices,", """
        const size_t side = matrices[0].columns, size = boltz_space_size(&state->space), run = size / side / side;
        double *swapped = boltz_arena_doubles(arena, size);
        if (!swapped)
            return BOLTZ_FAIL_MEMORY(error);
        for (size_t k = 0; matrices[1].columns == matrices[0].columns && k < size; k++)
            swapped[k] = state->coefficients[(k / run % side * side + k / run / side) * run + k % run];
        if (matrices[1].columns == matrices[0].columns)
            return boltz_transform(state->space.dimension, matrices, swapped, values, error);
        return boltz_transform(state->space.dimension, matrices,"""),
    "conservation-off": Edit("core/equation/equation.c", "set_moments(equation, false, &(BoltzIntegrals){0}, rate);",
                             "{}"),
    "angle-ignored": Edit("core/physics/kernel/kernel.c", "*kernel = made;", "(*kernel = made)->traits.degree = 0;"),
    "estimate-low": Edit("core/accuracy/assess.c", SUM_OF_ERRORS, f"({SUM_OF_ERRORS}) / 10"),
    # A resumed run starts again, and so still gets the right answer.
    "history-dropped": Edit("core/tasks/checkpoint.c", "memcpy(numbers, history, sizeof numbers);",
                            "memset(numbers, 0, sizeof numbers);"),
    # A resumed run goes on rightly, but forgets the errors that it had made.
    "past-errors-dropped": Edit("core/tasks/checkpoint.c", RESTORE_HISTORY, RESTORE_HISTORY +
                                "history->time_error = history->carried_error = history->defect = 0;"),
}


def patched(fault: str, root: Path) -> tuple[Path, str]:
    """The file under `root` that a fault changes, and its text with the fault."""
    edit = FAULTS[fault]
    text = (root / edit.file).read_text()
    if text.count(edit.old) != 1:
        raise ValueError(f"{edit.file} has {edit.old!r} {text.count(edit.old)} times; fit {fault} in {__file__} to it")
    return root / edit.file, text.replace(edit.old, edit.new)
