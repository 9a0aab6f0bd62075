#include "core/physics/kernel/model.h"

#include <float.h>
#include <gsl/gsl_interp.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

/* The Legendre moments of alpha ((1 + cos theta)/2)^(alpha - 1) are products of (alpha - j)/(alpha + j), j = 1..l. */
static void soften(BoltzKernel *kernel, double alpha) {
    double moment = 1;
    for (int l = 1; l <= BOLTZ_MAX_HARMONIC; l++) {
        moment *= (alpha - l) / (alpha + l);
        if (fabs(moment) < DBL_EPSILON)
            break;
        if (l % kernel->traits.stride)
            continue;
        kernel->harmonics[l / kernel->traits.stride] = moment;
        kernel->traits.degree = l;
    }
}

static BoltzStatus make_sphere_model(const BoltzKernelModel *model, const BoltzKernelNeeds *needs, BoltzKernel *kernel,
                                     BoltzError *error) {
    if (!(fabs(model->exponent) <= 1))
        return BOLTZ_FAIL(error, BOLTZ_INVALID, "/kernel/exponent", "the exponent must lie between -1 and 1");
    const double total = model->strength == 0 ? 1 : model->strength * (needs->dimension == 2 ? 2 : 4) * M_PI;
    kernel->traits.exponent = model->exponent;
    kernel->traits.power_law = kernel->traits.plain_total = true;
    kernel->traits.rate = total * pow(needs->speed, model->exponent);
    kernel->harmonics[0] = 1;
    if (!(kernel->traits.rate > 0 && isfinite(kernel->traits.rate)))
        return BOLTZ_FAIL(error, BOLTZ_INVALID, "/kernel/strength",
                          "the strength must give a positive, finite collision rate at the thermal speed");
    if (model->type != BOLTZ_KERNEL_VSS)
        return BOLTZ_OK;
    if (needs->dimension != 3)
        return BOLTZ_FAIL(error, BOLTZ_INVALID, "/kernel/type", "vss is a 3D model; in 2D use an expression kernel");
    if (!(model->alpha > 0 && isfinite(model->alpha)))
        return BOLTZ_FAIL(error, BOLTZ_INVALID, "/kernel/alpha", "alpha must be positive");
    soften(kernel, model->alpha);
    return BOLTZ_OK;
}

static BoltzKernelMaker *const makers[] = {[BOLTZ_KERNEL_VHS] = make_sphere_model,
                                           [BOLTZ_KERNEL_VSS] = make_sphere_model,
                                           [BOLTZ_KERNEL_EXPRESSION] = boltz_kernel_from_formula,
                                           [BOLTZ_KERNEL_POTENTIAL] = boltz_kernel_from_potential,
                                           [BOLTZ_KERNEL_RESCALED] = boltz_kernel_rescaled};

BoltzStatus boltz_kernel_create_for(const BoltzKernelModel *model, const BoltzKernelNeeds *needs, BoltzKernel **kernel,
                                    BoltzError *error) {
    *kernel = NULL;
    BoltzKernel *made = calloc(1, sizeof *made);
    if (!made)
        return BOLTZ_FAIL_MEMORY(error);
    made->traits.stride = needs->odd ? 1 : 2;
    const BoltzStatus status = makers[model->type](model, needs, made, error);
    made->speed = needs->speed;
    if (status == BOLTZ_OK)
        *kernel = made;
    else
        boltz_kernel_destroy(made);
    if (status == BOLTZ_INVALID && error && model->place)
        snprintf(error->place, sizeof error->place, "%s", model->place);
    return status;
}

BoltzStatus boltz_kernel_create(const BoltzKernelModel *model, int dimension, double speed, BoltzKernel **kernel,
                                BoltzError *error) {
    return boltz_kernel_create_for(model, &(BoltzKernelNeeds){dimension, .speed = speed}, kernel, error);
}

void boltz_kernel_destroy(BoltzKernel *kernel) {
    if (kernel)
        free(kernel->table);
    free(kernel);
}

void boltz_kernel_drop_odd(BoltzKernel *kernel) {
    if (kernel->traits.stride == 2)
        return;
    kernel->traits.stride = 2;
    kernel->traits.degree -= kernel->traits.degree % 2;
    for (int l = 0; l <= BOLTZ_MAX_HARMONIC; l++)
        kernel->harmonics[l] = 2 * l <= BOLTZ_MAX_HARMONIC ? kernel->harmonics[2 * l] : 0;
    BoltzKernelTable *table = kernel->table;
    if (!table)
        return;
    const size_t all = table->harmonics, even = table->harmonics = (table->harmonics + 1) / 2;
    for (size_t i = 0; i < (size_t)table->pieces * BOLTZ_PANEL_POINTS * even; i++)
        table->values[i] = table->values[i / even * all + 2 * (i % even)];
}

const BoltzKernelTraits *boltz_kernel_traits(const BoltzKernel *kernel) {
    return &kernel->traits;
}

static void look_up(const BoltzKernelTable *table, double g, int count, double *harmonics) {
    const double log_g = fmin(fmax(log2(g), table->ends[0]), table->ends[table->pieces]);
    const size_t piece = gsl_interp_bsearch(table->ends, log_g, 0, table->pieces);
    const double *ends = table->ends + piece, *values = table->values + piece * BOLTZ_PANEL_POINTS * table->harmonics;
    double factors[BOLTZ_PANEL_POINTS];
    boltz_panel_factors(&table->panel, (log_g - ends[0]) / (ends[1] - ends[0]), factors);
    for (int node = 0; node < BOLTZ_PANEL_POINTS; node++, values += table->harmonics)
        for (int i = 0; i < count; i++)
            harmonics[i] += factors[node] * values[i];
    harmonics[0] = fmax(harmonics[0], 0);
}

void boltz_kernel_harmonics(const BoltzKernel *kernel, double g, int degree, double *harmonics) {
    const int count = degree / kernel->traits.stride + 1, held = kernel->traits.degree / kernel->traits.stride + 1;
    for (int i = 0; i < count; i++)
        harmonics[i] = i < held ? kernel->harmonics[i] : 0;
    if (kernel->table)
        look_up(kernel->table, g, count < held ? count : held, harmonics);
}

double boltz_kernel_total(const BoltzKernel *kernel, double g) {
    double total;
    boltz_kernel_harmonics(kernel, g, 0, &total);
    return total * pow(g, kernel->traits.exponent);
}
