/* The hot loop of the polar algorithm: the weighted sum of f(c + s omega) f(c - s omega) over directions omega, at
 * every centre c of a ball. For one direction those points form tensor grids, so this is small matrix products. */
#ifndef BOLTZ_POLAR_SHELL_H
#define BOLTZ_POLAR_SHELL_H

#include "core/base/instructions.h"
#include "core/numerics/quadrature/sphere.h"
#include "core/space/space.h"

/* Centre i of an axis lies at spacing * (2i + 1 - centres)/2; `centres` is even. */
typedef struct {
    BoltzSpace space;
    double radius, spacing;
    int centres;
    int ball; /* a centre counts if its squared distance from the origin, in half spacings, is at most this */
} BoltzShell;

/* How many values a shell has. In 3D the first axis may be a mirror, and then has its positive centres only. */
size_t boltz_shell_size(const BoltzShell *shell);

static inline size_t boltz_shell_values(const BoltzShell *shell, bool separate) {
    return boltz_shell_size(shell) << (separate ? shell->space.dimension - 1 : 0);
}

/* Writes those values to `out`: the sum over the given octant directions and all their sign flips. With
 * `separate` it writes 2^(d-1) such arrays instead, one per flip of boltz_shell_flip and its opposite. */
typedef void BoltzShellSum(const BoltzShell *shell, const BoltzDirection *directions, int count, bool separate,
                           const double *coefficients, double *out, double *scratch);

extern BoltzShellSum *const boltz_shell_sum_reference, *const boltz_shell_sum_avx2, *const boltz_shell_sum_avx512,
                                                                                        *const boltz_shell_sum_single;

/* With `single`, it may round to floats. */
BoltzShellSum *boltz_shell_sum(BoltzInstructions instructions, bool single);

/* The shell of this radius for pairs with |c|^2 + s^2 <= reach^2. */
BoltzShell boltz_shell_make(const BoltzSpace *space, double radius, double reach, double spacing);

/* Bit 0 of `flip` negates the last axis, and bit 1 the middle one of three. */
BoltzDirection boltz_shell_flip(const BoltzShell *shell, BoltzDirection direction, int flip);

double boltz_shell_centre(const BoltzShell *shell, int index);

/* How many centres of an axis lie in the ball, when the other axes take `used` of it. They are the middle ones. */
int boltz_shell_chord(const BoltzShell *shell, int used);

/* What centre `index` takes of the ball. */
static inline int boltz_shell_use(const BoltzShell *shell, int index) {
    return (2 * index + 1 - shell->centres) * (2 * index + 1 - shell->centres);
}

/* Directions of one latitude are taken this many at a time, which bounds their tables. */
enum { BOLTZ_SHELL_BATCH = 16 };

/* Single precision sums this many directions at a time. Threads share out whole groups, and so round alike. */
enum { BOLTZ_SHELL_GROUP = 24 };

/* Doubles of scratch, for any instruction set. */
size_t boltz_shell_scratch(const BoltzShell *shell, bool separate);

/* Floating-point operations of the four-lane form. */
double boltz_shell_flops(const BoltzShell *shell, int latitudes, int directions);

#endif
