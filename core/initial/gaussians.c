/* BKW and sums of Maxwellians. Both are sums of products of one factor per axis, which makes sampling cheap. */
#include "core/initial/survey.h"

#include <math.h>
#include <stdlib.h>

enum { NO_AXIS = -1, REACH_IN_WIDTHS = 5, NEGLIGIBLE_WIDTHS = 20 };

/* height * exp(-sum of ((x - centre)/width)^2 / 2), times ((x - centre)/width)^2 along `squared_axis`. */
typedef struct {
    double height, centre[3], width[3];
    int squared_axis;
} Term;

typedef struct {
    int count;
    Term terms[];
} Gaussians;

static void fill_factor(const Term *term, const BoltzTensorGrid *grid, int axis, double *factor) {
    for (int i = 0; i < grid->points[axis]; i++) {
        const double x = (grid->axes[axis][i] - term->centre[axis]) / term->width[axis];
        /* The cut keeps products of three factors clear of slow subnormal numbers. */
        factor[i] = fabs(x) > NEGLIGIBLE_WIDTHS ? 0 : exp(-x * x / 2) * (axis == term->squared_axis ? x * x : 1);
    }
}

static BoltzStatus sample(BoltzDistribution *distribution, const BoltzTensorGrid *grid, double *values,
                          BoltzError *error) {
    const Gaussians *sum = distribution->source;
    const size_t nx = grid->points[0], ny = grid->points[1], nz = grid->points[2];
    double *x = calloc(nx + ny + nz, sizeof *x);
    if (!x)
        return BOLTZ_FAIL_MEMORY(error);
    double *y = x + nx, *z = y + ny;
    for (size_t i = 0; i < nx * ny * nz; i++)
        values[i] = 0;
    for (const Term *term = sum->terms; term < sum->terms + sum->count; term++) {
        fill_factor(term, grid, 0, x);
        fill_factor(term, grid, 1, y);
        fill_factor(term, grid, 2, z);
        for (size_t i = 0; i < nx; i++)
            for (size_t j = 0; j < ny; j++) {
                const double height = term->height * x[i] * y[j];
                double *row = values + (i * ny + j) * nz;
                for (size_t k = 0; k < nz; k++)
                    row[k] += height * z[k];
            }
    }
    free(x);
    return BOLTZ_OK;
}

static BoltzStatus sample_at(BoltzDistribution *distribution, size_t count, const double (*points)[3], double *values,
                             BoltzError *error) {
    (void)error;
    const Gaussians *sum = distribution->source;
    for (size_t i = 0; i < count; i++)
        values[i] = 0;
    for (const Term *term = sum->terms; term < sum->terms + sum->count; term++) {
        const double per_width[3] = {1 / term->width[0], 1 / term->width[1], 1 / term->width[2]};
        for (size_t i = 0; i < count; i++) {
            double x[3];
            for (int axis = 0; axis < 3; axis++)
                x[axis] = (points[i][axis] - term->centre[axis]) * per_width[axis];
            const double square = x[0] * x[0] + x[1] * x[1] + x[2] * x[2];
            if (square < NEGLIGIBLE_WIDTHS * NEGLIGIBLE_WIDTHS)
                values[i] += term->height * exp(-square / 2) *
                             (term->squared_axis == NO_AXIS ? 1 : pow(x[term->squared_axis], 2));
        }
    }
    return BOLTZ_OK;
}

static Gaussians *allocate(BoltzDistribution *distribution, int count) {
    distribution->sample = sample;
    distribution->sample_at = sample_at;
    distribution->source = boltz_arena_alloc(&distribution->arena, 1, sizeof(Gaussians) + count * sizeof(Term));
    return distribution->source;
}

static void survey(BoltzDistribution *distribution, BoltzPeaks *peaks) {
    const Gaussians *sum = distribution->source;
    double low[3] = {0}, high[3] = {0};
    for (const Term *term = sum->terms; term < sum->terms + sum->count; term++) {
        boltz_peaks_add(peaks,
                        &(BoltzPeak){term->height, .position = {term->centre[0], term->centre[1], term->centre[2]}});
        for (int axis = 0; axis < distribution->dimension; axis++) {
            low[axis] = fmin(low[axis], term->centre[axis] - REACH_IN_WIDTHS * term->width[axis]);
            high[axis] = fmax(high[axis], term->centre[axis] + REACH_IN_WIDTHS * term->width[axis]);
        }
    }
    boltz_set_survey(distribution, low, high, peaks);
}

BoltzStatus boltz_open_bkw(const BoltzInitial *initial, BoltzDistribution *distribution, BoltzError *error) {
    const int dimension = distribution->dimension;
    const double time = initial->bkw_time, earliest = dimension == 2 ? 0 : 6 * log(2.5);
    if (!(time >= earliest - 1e-12))
        return BOLTZ_FAIL(error, BOLTZ_INVALID, "/initial/time",
                          "the %dD BKW solution is negative at its centre before time %s; start from then or later",
                          dimension, dimension == 2 ? "0" : "6 ln(5/2) = 5.49775");
    Gaussians *sum = allocate(distribution, dimension + 1);
    if (!sum)
        return BOLTZ_FAIL_MEMORY(error);

    /* f = G (1 + b (|v|^2/K - d)), where G is the Maxwellian of temperature K and b = (1 - K)/(2K). */
    const double deficit = dimension == 2 ? exp(-time / 8) / 2 : exp(-time / 6);
    const double variance = 1 - deficit, bulge = deficit / (2 * variance), width = sqrt(variance);
    const double height = pow(2 * M_PI * variance, -dimension / 2.0);
    for (int axis = NO_AXIS; axis < dimension; axis++)
        sum->terms[sum->count++] = (Term){.height = height * (axis == NO_AXIS ? 1 - dimension * bulge : bulge),
                                          .width = {width, width, width},
                                          .squared_axis = axis};
    distribution->traits.density = distribution->traits.temperature = 1;
    distribution->traits.integrals = boltz_integrals_of_maxwellian(dimension, (double[3]){0});

    BoltzPeaks peaks = {0};
    const double ring = dimension + 2 - 1 / bulge;
    for (int side = -1; side <= 1 && ring > 0; side += 2) {
        const double radius = side * width * sqrt(ring);
        boltz_peaks_add(&peaks, &(BoltzPeak){height, .position = {radius, radius, radius}});
    }
    survey(distribution, &peaks);
    return BOLTZ_OK;
}

static BoltzStatus weigh(const BoltzInitial *initial, int dimension, BoltzDistributionTraits *traits,
                         BoltzError *error) {
    const BoltzMaxwellian *first = initial->components, *end = first + initial->component_count;
    for (const BoltzMaxwellian *part = first; part < end; part++) {
        traits->density += part->density;
        for (int axis = 0; axis < dimension; axis++)
            if (!(part->density >= 0 && part->temperature[axis] > 0))
                return BOLTZ_FAIL(error, BOLTZ_INVALID, "/initial/components",
                                  "component %d needs a positive density and temperature", (int)(part - first));
    }
    if (!(traits->density > 0))
        return BOLTZ_FAIL(error, BOLTZ_INVALID, "/initial/components", "the components have no mass");
    for (int axis = 0; axis < dimension; axis++) {
        double offset = 0;
        for (const BoltzMaxwellian *part = first; part < end; part++)
            offset += part->density / traits->density * (part->velocity[axis] - first->velocity[axis]);
        traits->velocity[axis] = first->velocity[axis] + offset;
        for (const BoltzMaxwellian *part = first; part < end; part++) {
            const double drift = part->velocity[axis] - traits->velocity[axis];
            traits->temperature += part->density / traits->density * (part->temperature[axis] + drift * drift);
        }
    }
    traits->temperature /= dimension;
    return BOLTZ_OK;
}

BoltzStatus boltz_open_maxwellians(const BoltzInitial *initial, BoltzDistribution *distribution, BoltzError *error) {
    BoltzDistributionTraits *traits = &distribution->traits;
    BOLTZ_TRY(weigh(initial, distribution->dimension, traits, error));
    Gaussians *sum = allocate(distribution, initial->component_count);
    if (!sum)
        return BOLTZ_FAIL_MEMORY(error);
    const double speed = sqrt(traits->temperature);
    for (int i = 0; i < initial->component_count; i++) {
        const BoltzMaxwellian *part = &initial->components[i];
        Term term = {.height = part->density / traits->density, .width = {1, 1, 1}, .squared_axis = NO_AXIS};
        BoltzIntegrals own = {.mass = 1};
        for (int axis = 0; axis < distribution->dimension; axis++) {
            own.second[axis][axis] = part->temperature[axis] / traits->temperature;
            term.centre[axis] = (part->velocity[axis] - traits->velocity[axis]) / speed;
            term.width[axis] = sqrt(part->temperature[axis]) / speed;
            term.height /= sqrt(2 * M_PI) * term.width[axis];
        }
        own = boltz_integrals_about(&own, (double[]){-term.centre[0], -term.centre[1], -term.centre[2]});
        traits->integrals = boltz_integrals_add(&traits->integrals, part->density / traits->density, &own);
        if (part->density > 0)
            sum->terms[sum->count++] = term;
    }
    survey(distribution, &(BoltzPeaks){0});
    return BOLTZ_OK;
}
