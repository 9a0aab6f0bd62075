/* In the angle z of axis.h, a trial function is sin^p z cos kz and d/dv is -(sin^q z)/S d/dz, so the sine's power comes
 * out of every derivative. What is left is summed against cos lz by the midpoint rule. */
#include "core/space/derivatives.h"

#include "core/base/tensor.h"

#include <math.h>

/* The rule is exact for the slope and the curvature. With this many nodes for each mode it is so for the logarithm
 * that v has at the ends too, on any f that has fallen off there. */
enum { NODES_PER_MODE = 4 };

typedef struct {
    BoltzDerivative derivative;
    double (*factor)(const void *context, double velocity); /* in place of the derivative, if not NULL */
    const void *context;
} Operation;

/* What it makes of sin^p z times a wave, over sin^p z: so much of the wave and of its first two derivatives in z. */
typedef struct {
    double plain, first, second;
} Action;

static Action action_at(const BoltzAxis *axis, const Operation *operation, double angle) {
    const double velocity = boltz_axis_velocity(axis, angle), rate = boltz_axis_stretch(axis, velocity);
    if (operation->factor)
        return (Action){.plain = operation->factor(operation->context, velocity)};
    const bool algebraic = axis->basis == BOLTZ_ALGEBRAIC;
    const double q = algebraic ? 2 : 1, p = 2 * q + (algebraic && axis->radial > 1 ? 2 : 0);
    const double cotangent = 1 / tan(angle), span = boltz_axis_span(axis), outwards = (span - 1) / velocity;
    const Action slope = {-rate * p * cotangent, .first = -rate};
    switch (operation->derivative) {
    case BOLTZ_SLOPE:
        return axis->radial ? (Action){0} : slope;
    case BOLTZ_STRETCH:
        return (Action){span + velocity * slope.plain, .first = velocity * slope.first};
    default:
        return (Action){rate * rate * p * ((p + q - 1) * cotangent * cotangent - 1) + outwards * slope.plain,
                        rate * rate * (2 * p + q) * cotangent + outwards * slope.first, rate * rate};
    }
}

static BoltzStatus tabulate(const BoltzAxis *axis, const Operation *operation, BoltzArena *arena, double **matrix,
                            BoltzError *error) {
    const size_t width = boltz_axis_width(axis), count = NODES_PER_MODE * ((size_t)axis->modes + 1);
    BoltzArena temporary = {0};
    double *tests = boltz_arena_doubles(&temporary, 2 * width * count);
    *matrix = boltz_arena_doubles(arena, width * width);
    for (size_t j = 0; tests && j < count; j++) {
        const double angle = M_PI * ((double)j + 0.5) / (double)count;
        const Action action = action_at(axis, operation, angle);
        for (size_t k = 0; k < width; k++) {
            const double degree = (double)(axis->radial ? 2 * k : k), norm = boltz_axis_norm((int)k);
            const double cosine = norm * cos(degree * angle), sine = norm * sin(degree * angle);
            tests[k * count + j] = M_PI / (double)count * cosine;
            tests[(count + j) * width + k] =
                (action.plain - degree * degree * action.second) * cosine - degree * action.first * sine;
        }
    }
    const bool made = tests && *matrix;
    if (made)
        boltz_multiply(boltz_instructions_best(), width, count, width, tests, tests + width * count, *matrix);
    boltz_arena_release(&temporary);
    return made ? BOLTZ_OK : BOLTZ_FAIL_MEMORY(error);
}

BoltzStatus boltz_axis_derivative(const BoltzAxis *axis, BoltzDerivative derivative, BoltzArena *arena, double **matrix,
                                  BoltzError *error) {
    return tabulate(axis, &(Operation){.derivative = derivative}, arena, matrix, error);
}

BoltzStatus boltz_axis_product(const BoltzAxis *axis, double (*factor)(const void *context, double velocity),
                               const void *context, BoltzArena *arena, double **matrix, BoltzError *error) {
    return tabulate(axis, &(Operation){.factor = factor, context}, arena, matrix, error);
}

void boltz_axis_collocate(const BoltzAxis *axis, double *velocities, double *matrix) {
    const int width = boltz_axis_width(axis);
    for (int j = 0; j < width; j++) {
        const double angle = M_PI * (j + 0.5) / width;
        velocities[j] = boltz_axis_velocity(axis, angle);
        for (int k = 0; k < width; k++)
            matrix[j * width + k] = sqrt(M_PI / width) * boltz_axis_norm(k) * cos(k * angle);
    }
}
