/* The shell sum as it is defined, one direction at a time. */
#include "core/collision/polar/grid/shell.h"

#include "core/base/tensor.h"

#include <string.h>

static void evaluate_shifted(const BoltzShell *shell, const double *omega, double sign, const double *coefficients,
                             double *values, double *scratch) {
    BoltzMatrix matrices[3];
    for (int axis = 0; axis < shell->space.dimension; axis++) {
        const int width = boltz_axis_width(&shell->space.axes[axis]);
        const int first = shell->space.axes[axis].radial ? shell->centres / 2 : 0;
        matrices[axis] = (BoltzMatrix){shell->centres - first, width, scratch};
        for (int i = first; i < shell->centres; i++, scratch += width) {
            const double velocity = boltz_shell_centre(shell, i) + sign * shell->radius * omega[axis];
            boltz_axis_trial(&shell->space.axes[axis], 1, &velocity, scratch);
        }
    }
    boltz_along_axes(BOLTZ_REFERENCE, shell->space.dimension, matrices, coefficients, values, scratch);
}

static bool in_ball(const BoltzShell *shell, size_t index) {
    int used = 0;
    index += shell->space.axes->radial ? boltz_shell_size(shell) : 0;
    for (int axis = 0; axis < shell->space.dimension; axis++, index /= shell->centres)
        used += boltz_shell_use(shell, (int)(index % shell->centres));
    return used <= shell->ball;
}

static void sum_shell(const BoltzShell *shell, const BoltzDirection *directions, int count, bool separate,
                      const double *coefficients, double *out, double *scratch) {
    const int dimension = shell->space.dimension, flips = dimension == 2 ? 2 : 4;
    const size_t size = boltz_shell_size(shell), total = boltz_shell_values(shell, separate);
    double *forward = scratch, *backward = scratch + size;
    memset(out, 0, total * sizeof *out);
    for (const BoltzDirection *direction = directions; direction < directions + count; direction++)
        for (int flip = 0; flip < flips; flip++) {
            const BoltzDirection omega = boltz_shell_flip(shell, *direction, flip);
            evaluate_shifted(shell, omega.axis, 1, coefficients, forward, scratch + 2 * size);
            evaluate_shifted(shell, omega.axis, -1, coefficients, backward, scratch + 2 * size);
            double *sum = separate ? out + flip * size : out;
            for (size_t i = 0; i < size; i++)
                sum[i] += 2 * omega.weight * forward[i] * backward[i];
        }
    for (size_t i = 0; i < total; i++)
        if (!in_ball(shell, i))
            out[i] = 0;
}

BoltzShellSum *const boltz_shell_sum_reference = sum_shell;
