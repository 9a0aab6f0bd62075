/* An operator needs the frequency only where f is, but a grid reaches much farther than a cold cell does. So the
 * convolution of the loss term gets a wider box here, and beyond that the gas counts by its first two moments. */
#include "core/library/frequency.h"

#include "core/collision/polar/loss.h"

#include <math.h>

/* Over a rule's reach: how far the convolution is used, and the fastest pair that it then meets. The first is about 12
 * thermal speeds, where the third moment, which the far form leaves out, is a few parts in 1e4 for hard spheres. */
static const double NEAR = 2.8, TOP_SPEED = 4.1;

struct BoltzFrequency {
    const BoltzKernel *kernel;
    BoltzLoss *loss;
    BoltzIntegrator integrator;
    double near_squared;
};

BoltzStatus boltz_frequency_create(const BoltzSpace *space, double reach, double bandwidth, const BoltzKernel *kernel,
                                   BoltzArena *arena, BoltzFrequency **frequency, double *bytes, BoltzError *error) {
    const BoltzLossSetup setup = {boltz_instructions_best(), *space,   {*space, .speed = 1}, kernel, TOP_SPEED * reach,
                                  .edge = TOP_SPEED * reach, bandwidth};
    BoltzFrequency *made = *frequency = boltz_arena_alloc(arena, 1, sizeof *made);
    if (!made)
        return BOLTZ_FAIL_MEMORY(error);
    *made = (BoltzFrequency){kernel, .near_squared = pow(NEAR * reach, 2)};
    *bytes += boltz_loss_cost(&setup).memory_bytes;
    BOLTZ_TRY(boltz_integrator_create(space, arena, &made->integrator, error));
    return boltz_loss_create(&setup, arena, &made->loss, error);
}

/* Two rings about the line to c, with the gas's own variance along that line and across it. */
static double far_frequency(const BoltzKernel *kernel, const BoltzIntegrals *gas, const double *c, double squared) {
    double along = 0;
    for (int i = 0; i < 3; i++)
        along += c[i] * boltz_dot(gas->second[i], c, 3) / (squared * gas->mass);
    const double mean = squared + boltz_integrals_trace(gas) / gas->mass, swing = 2 * sqrt(squared * fmax(along, 0));
    return gas->mass *
           (boltz_kernel_total(kernel, sqrt(mean + swing)) + boltz_kernel_total(kernel, sqrt(mean - swing))) / 2;
}

BoltzStatus boltz_frequency_add(BoltzFrequency *self, const BoltzState *gas, double rate, const BoltzGrid *grid,
                                BoltzArena *scratch, double *values, BoltzError *error) {
    BoltzGridView plain, own;
    BOLTZ_TRY(boltz_grid_view(grid, gas, 0, scratch, &plain, error));
    BOLTZ_TRY(boltz_grid_view(grid, gas, gas->space.axes[1].radial, scratch, &own, error));
    double *near = boltz_arena_doubles(scratch, grid->size);
    if (!near)
        return BOLTZ_FAIL_MEMORY(error);
    BOLTZ_TRY(boltz_loss_frequency(self->loss, gas->coefficients, own.points, own.axes, near, error));
    const BoltzIntegrals integrals = boltz_integrate(&self->integrator, gas->coefficients);
    int index[3] = {0};
    for (size_t i = 0; i < grid->size; i++) {
        double c[3] = {0};
        for (int axis = 0; axis < grid->dimension; axis++)
            c[axis] = plain.axes[axis][index[axis]];
        for (int axis = grid->dimension - 1; axis >= 0 && ++index[axis] == grid->points[axis]; axis--)
            index[axis] = 0;
        const double squared = c[0] * c[0] + c[1] * c[1] + c[2] * c[2];
        const double found =
            squared < self->near_squared ? near[i] : far_frequency(self->kernel, &integrals, c, squared);
        values[i] += found > 0 ? rate * found : 0;
    }
    return BOLTZ_OK;
}
