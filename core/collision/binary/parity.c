/* A gas under shear has no axis, but is often even, and mirrored in vz. The pairs of one direction are then those of
 * its image, so only one of the two is sampled, at twice its weight, and what that makes odd in Q is dropped. A degree
 * is odd or even as its function is. */
#include "core/collision/binary/layer.h"

#include <math.h>

/* Of an odd coefficient, over the largest. */
static const double ROUNDING = 1e-12;

static bool is_odd(const BoltzSpace *space, bool even, bool mirrored, size_t index) {
    const size_t z = index % boltz_axis_width(&space->axes[2]), line = index / boltz_axis_width(&space->axes[2]);
    const size_t y = line % boltz_axis_width(&space->axes[1]), x = line / boltz_axis_width(&space->axes[1]);
    return (even && (x + y + z) % 2) || (mirrored && z % 2);
}

static bool side_has(const BoltzBinarySide *side, bool even, bool mirrored) {
    for (const BoltzSpecimen *specimen = side->specimens; specimen < side->specimens + side->count; specimen++) {
        const BoltzExpansion *f = &specimen->expansion;
        const size_t size = boltz_space_size(&f->space);
        const double least = ROUNDING * boltz_largest(f->coefficients, size);
        for (size_t k = 0; k < size; k++)
            if (fabs(f->coefficients[k]) > least && is_odd(&f->space, even, mirrored, k))
                return false;
    }
    return true;
}

void boltz_binary_find_parity(const BoltzBinaryNeeds *needs, BoltzBinarySetup *setup) {
    const bool may = needs->keeps_parity && boltz_space_rank(&setup->space) == 3;
    setup->even = may && side_has(&needs->own, true, false) && side_has(&needs->partner, true, false);
    setup->mirrored = may && side_has(&needs->own, false, true) && side_has(&needs->partner, false, true);
}

void boltz_binary_symmetrise(const BoltzBinarySetup *setup, const double *f, double *q, BoltzExchange *exchange) {
    if (!setup->even && !setup->mirrored)
        return;
    const double fading = f ? boltz_kernel_total(setup->kernel, 1) : 0;
    for (size_t k = 0, size = boltz_space_size(&setup->space); k < size; k++)
        if (is_odd(&setup->space, setup->even, setup->mirrored, k))
            q[k] = f ? -fading * f[k] : 0;
    for (int axis = setup->even ? 0 : 2; axis < 3; axis++)
        exchange->first[axis] = 0;
}
