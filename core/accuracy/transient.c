#include "core/accuracy/transient.h"

#include <math.h>

/* The gain refills most of what the loss takes. This much was left on hard discs and spheres. */
static const double SHARE = 0.1;

/* The power of g that the total rate follows at thermal speeds. */
static double thermal_exponent(const BoltzKernel *kernel) {
    const double power = log2(boltz_kernel_total(kernel, 3) / boltz_kernel_total(kernel, 1.5));
    return isnan(power) ? 0 : fmin(fmax(power, -1), 1.5);
}

int boltz_transient_instants(const BoltzModel *model) {
    return model->evolving && fabs(thermal_exponent(model->kernel)) > 1e-9 ? 2 : 0;
}

void boltz_transient_line(const BoltzModel *model, int instant, int axis, const double *point, int count,
                          const double *coordinates, const double *values, double *out) {
    const int dimension = model->dimension;
    /* nu/nu(0) = 1 + rise (1 - exp(-v^2/width)) has the first three Taylor terms of a Maxwellian's frequency. */
    const double exponent = thermal_exponent(model->kernel), width = 2 * (dimension + 2) / (2 - exponent);
    const double rise = exponent * width / (2 * dimension);
    /* Later instants are finer but fainter, so which ones matter depends on the accuracy. */
    const double collisions = fmin(-0.2 * (instant + 1) * log(boltz_model_accuracy(model)),
                                   model->end * boltz_kernel_total(model->kernel, sqrt(dimension)));
    const double peak = pow(2 * M_PI, -dimension / 2.0);
    double across = 0;
    for (int other = 0; other < dimension; other++)
        across += other == axis ? 0 : pow(point[other] - model->mean[other], 2);
    for (int i = 0; i < count; i++) {
        const double square = across + pow(coordinates[i] - model->mean[axis], 2);
        out[i] = SHARE * (values[i] / peak - exp(-square / 2)) * exp(-collisions * (1 - rise * expm1(-square / width)));
    }
}
