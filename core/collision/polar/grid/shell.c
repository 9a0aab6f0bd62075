#include "core/collision/polar/grid/shell.h"

#include "core/base/tensor.h"

#include <math.h>

BoltzShellSum *boltz_shell_sum(BoltzInstructions instructions, bool single) {
    if (single && instructions != BOLTZ_REFERENCE)
        return boltz_shell_sum_single;
    return instructions == BOLTZ_AVX512 ? boltz_shell_sum_avx512
           : instructions == BOLTZ_AVX2 ? boltz_shell_sum_avx2
                                        : boltz_shell_sum_reference;
}

BoltzShell boltz_shell_make(const BoltzSpace *space, double radius, double reach, double spacing) {
    const double ball = 4 * (reach * reach - radius * radius) / (spacing * spacing);
    BoltzShell shell = {*space, radius, spacing, 0, (int)fmax(ball, space->dimension)};
    shell.centres = boltz_shell_chord(&shell, space->dimension - 1);
    return shell;
}

size_t boltz_shell_size(const BoltzShell *shell) {
    return boltz_power(shell->centres, shell->space.dimension) / (shell->space.axes->radial ? 2 : 1);
}

BoltzDirection boltz_shell_flip(const BoltzShell *shell, BoltzDirection direction, int flip) {
    direction.axis[shell->space.dimension - 1] *= flip & 1 ? -1 : 1;
    direction.axis[1] *= flip & 2 ? -1 : 1;
    return direction;
}

double boltz_shell_centre(const BoltzShell *shell, int index) {
    return shell->spacing * (2 * index + 1 - shell->centres) / 2;
}

int boltz_shell_chord(const BoltzShell *shell, int used) {
    return used < shell->ball ? ((int)sqrt(shell->ball - used) + 1) / 2 * 2 : 0;
}

size_t boltz_shell_scratch(const BoltzShell *shell, bool separate) {
    const int dimension = shell->space.dimension, widest = 8;
    const size_t width = boltz_space_finest(&shell->space)->modes + 1, padded = shell->centres + widest,
                 side = width + padded;
    const size_t sums = (separate ? 1U << (dimension - 1) : 2) * boltz_power((int)padded, dimension);
    const size_t tables = (2 * BOLTZ_SHELL_BATCH + 2) * (width + 4) * padded;
    const size_t partial = 2 * widest * side * side;
    const size_t reference = 2 * boltz_power((int)(width > padded ? width : padded), dimension);
    return boltz_space_size(&shell->space) / 2 + widest + sums + tables + (partial > reference ? partial : reference);
}

double boltz_shell_flops(const BoltzShell *shell, int latitudes, int directions) {
    const bool solid = shell->space.dimension == 3;
    const double first = boltz_axis_width(shell->space.axes), middle = solid ? shell->space.axes[1].modes + 1 : 1,
                 lanes = 4;
    double products = 0;
    for (int index = shell->centres / 2; index < shell->centres; index += 2) {
        const int used = boltz_shell_use(shell, index), rows = boltz_shell_chord(shell, used + solid);
        products += latitudes * (double)boltz_space_size(&shell->space);
        products += directions * rows * 2 * first * middle;
        for (int row = (shell->centres - (shell->space.axes->radial ? 0 : rows)) / 2;
             solid && row < (shell->centres + rows) / 2; row++)
            products += directions * 4 * middle * boltz_shell_chord(shell, used + boltz_shell_use(shell, row));
    }
    return 2 * lanes * products;
}
