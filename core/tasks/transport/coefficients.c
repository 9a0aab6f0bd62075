/* Each coefficient is s . A^-1 s, for a matrix A of brackets and a flux s. With A = L L^T that is the squared length of
 * L^-1 s, and since the rows are in order of degree, its partial sums are Chapman and Cowling's approximations: the
 * first, the second and so on. One factorisation thus gives them all, and shows how they converge. */
#include "core/tasks/transport/coefficients.h"

#include "core/base/tensor.h"

#include <math.h>

enum { MOST_ROWS = BOLTZ_MAX_POLYNOMIALS * BOLTZ_MAX_SPECIES };

/* The approximations with 1, 2, ... polynomials. */
typedef double Series[BOLTZ_MAX_POLYNOMIALS];

typedef struct {
    const BoltzLinearGas *gas;
    int polynomials, size;
    int first; /* the rows before this one are left out: their unknowns are zero */
    double *factor;
} System;

/* By Cholesky's method. Returns whether the matrix is positive definite. */
static bool factorise(System *system, const double *matrix, int first) {
    const int size = system->size;
    system->first = first;
    for (int i = first; i < size; i++)
        for (int j = first; j <= i; j++) {
            double *row = system->factor + (size_t)i * size;
            const double *other = system->factor + (size_t)j * size;
            const double rest = matrix[i * size + j] - boltz_dot(row + first, other + first, j - first);
            if (i == j && !(rest > 0))
                return false;
            row[j] = i == j ? sqrt(rest) : rest / other[j];
        }
    return true;
}

/* flux = L^-1 flux */
static void reduce(const System *system, double *flux) {
    for (int i = system->first; i < system->size; i++) {
        const double *row = system->factor + (size_t)i * system->size;
        flux[i] = (flux[i] - boltz_dot(row + system->first, flux + system->first, i - system->first)) / row[i];
    }
}

static void sum_up(const System *system, const double *left, const double *right, double scale, Series series) {
    for (int n = 0; n < system->polynomials; n++) {
        const int row = n * system->gas->count;
        series[n] = (n ? series[n - 1] : 0) + scale * boltz_dot(left + row, right + row, system->gas->count);
    }
}

/* Lubkin's transformation of the first `count` approximations. It takes out a remainder that falls like a power of the
 * count, as that of a very light species does, or geometrically. */
static double extrapolate(const Series series, int count) {
    const double *last = series + count - 4;
    const double a = last[1] - last[0], b = last[2] - last[1], c = last[3] - last[2];
    return last[1] - b * (a * (c - b) / (c * (b - a) - a * (c - b)));
}

/* The last approximation or the extrapolated one, whichever has moved less since half the count. Raises `truncation` to
 * that move over the limit, or over `least` if that is more. */
static double limit_of(const Series series, int count, double least, double *truncation) {
    double limit = series[count - 1];
    const double unit = fmax(fabs(limit), least);
    Series scaled = {0};
    for (int n = 0; n < count; n++)
        scaled[n] = series[n] / unit;
    const double extrapolated = extrapolate(scaled, count);
    double moved = 0, extrapolation_moved = 0;
    for (int fewer = count / 2; fewer < count; fewer += count / 4) {
        const double move = fabs(extrapolated - extrapolate(scaled, fewer));
        moved = fmax(moved, fabs(scaled[count - 1] - scaled[fewer - 1]));
        extrapolation_moved = isnan(move) ? INFINITY : fmax(extrapolation_moved, move);
    }
    if (extrapolation_moved < moved)
        limit = extrapolated * unit;
    *truncation = fmax(*truncation, fmin(moved, extrapolation_moved));
    return limit;
}

static void find_viscosity(const System *system, BoltzTransport *record, double *truncation) {
    double stress[MOST_ROWS] = {0};
    Series series = {0};
    for (int a = 0; a < system->gas->count; a++)
        stress[a] = system->gas->fractions[a];
    reduce(system, stress);
    sum_up(system, stress, stress, record->temperature, series);
    record->first_viscosity = series[0];
    record->viscosity = limit_of(series, system->polynomials, 0, truncation);
}

static void reduce_heat_flux(const System *system, double temperature, double *flux) {
    const BoltzLinearGas *gas = system->gas;
    for (int a = 0; a < gas->count; a++)
        flux[gas->count + a] = gas->fractions[a] * sqrt((gas->dimension + 2) * temperature / (2 * gas->masses[a]));
    reduce(system, flux);
}

/* In a steady state, as it is measured: the species have unmixed until none of them moves. */
static void find_conductivity(const System *system, BoltzTransport *record, double *truncation) {
    const BoltzLinearGas *gas = system->gas;
    double heat[MOST_ROWS] = {0};
    Series series = {0};
    reduce_heat_flux(system, record->temperature, heat);
    sum_up(system, heat, heat, 1, series);
    record->first_conductivity = series[1];
    record->conductivity = limit_of(series, system->polynomials, 0, truncation);
    record->prandtl_number = (gas->dimension + 2) / 2.0 * record->viscosity /
                             (boltz_dot(gas->masses, gas->fractions, gas->count) * record->conductivity);
}

/* In the frame of the first species. u1 - u2 = -D (grad x1 / (x1 x2) + factor grad log T). */
static void find_diffusion(const System *system, BoltzTransport *record, double *truncation) {
    const double fractions = system->gas->fractions[0] * system->gas->fractions[1];
    double drift[MOST_ROWS] = {0, sqrt(record->temperature / system->gas->masses[1])}, heat[MOST_ROWS] = {0};
    Series diffusion = {0}, factor = {0};
    reduce(system, drift);
    reduce_heat_flux(system, record->temperature, heat);
    sum_up(system, drift, drift, fractions, diffusion);
    sum_up(system, drift, heat, -1, factor);
    for (int n = 0; n < system->polynomials; n++)
        factor[n] /= diffusion[n];
    record->first_diffusion = diffusion[0] / record->density;
    record->diffusion = limit_of(diffusion, system->polynomials, 0, truncation) / record->density;
    record->thermal_diffusion_factor = limit_of(factor, system->polynomials, 1, truncation);
}

static BoltzStatus refuse_kernel(double temperature, BoltzError *error) {
    return BOLTZ_FAIL(error, BOLTZ_UNRESOLVED, "/temperatures",
                      "at the temperature %g some particles are hardly ever deflected, so a coefficient is infinite or "
                      "beyond double precision",
                      temperature);
}

BoltzStatus boltz_transport_coefficients(const BoltzLinearGas *gas, const BoltzBrackets *brackets, BoltzArena *arena,
                                         BoltzTransport *record, double *truncation, BoltzError *error) {
    const int size = brackets->polynomials * gas->count;
    System system = {gas, brackets->polynomials, size, .factor = boltz_arena_doubles(arena, (size_t)size * size)};
    if (!system.factor)
        return BOLTZ_FAIL_MEMORY(error);
    *truncation = 0;
    if (!factorise(&system, brackets->tensor, 0))
        return refuse_kernel(record->temperature, error);
    find_viscosity(&system, record, truncation);
    if (!factorise(&system, brackets->vector, gas->count))
        return refuse_kernel(record->temperature, error);
    find_conductivity(&system, record, truncation);
    record->diffusion = record->first_diffusion = record->thermal_diffusion_factor = NAN;
    if (gas->count == 2 && factorise(&system, brackets->vector, 1))
        find_diffusion(&system, record, truncation);
    if (!isnormal(record->viscosity) || !isnormal(record->conductivity) ||
        (gas->count == 2 && !isnormal(record->diffusion)))
        return refuse_kernel(record->temperature, error);
    return BOLTZ_OK;
}
