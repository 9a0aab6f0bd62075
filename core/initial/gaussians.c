/* BKW and sums of Maxwellians. Both are sums of products of one factor per axis, which makes sampling cheap. */
#include "core/initial/smoothing/kernel.h"
#include "core/initial/survey.h"

#include <math.h>
#include <stdlib.h>

enum { NO_AXIS = -1, REACH_IN_WIDTHS = 5, NEGLIGIBLE_WIDTHS = 20, ORDERS = BOLTZ_KERNEL_ORDERS };

/* A Gaussian of this share of a kernel's width needs as many modes as the kernel itself, so no wider one is smoothed.
 */
static const double NARROW = 0.7;

/* height * exp(-sum of ((x - centre)/width)^2 / 2), times ((x - centre)/width)^2 along `squared_axis`. */
typedef struct {
    double height, centre[3], width[3];
    int squared_axis;
    double mass;
    double smoothing; /* if not 0, `width` includes it, and the term is that Gaussian's convolution with the kernel */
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

/* One axis' share in a smoothed term, for each order of the kernel. */
static void smoothed_factors(const Term *term, int dimension, int axis, double coordinate, double *factors) {
    const double x = (coordinate - term->centre[axis]) / term->width[axis], share = term->smoothing / term->width[axis];
    for (int order = 0; order < ORDERS; order++)
        factors[order] = axis == dimension && order == 0;
    if (axis == dimension || fabs(x) > NEGLIGIBLE_WIDTHS / 2.0)
        return;
    boltz_smoothing_terms(1, x * x, factors);
    double scale = 1 / term->width[axis];
    for (int order = 0; order < ORDERS; order++, scale *= share * share)
        factors[order] *= scale;
}

/* `factors` has room for ORDERS numbers at each point of the last axis. */
static void add_smoothed(const Term *term, int dimension, const BoltzTensorGrid *grid, double *factors,
                         double *values) {
    for (int k = 0; k < grid->points[2]; k++)
        smoothed_factors(term, dimension, 2, grid->axes[2][k], factors + k * ORDERS);
    for (int i = 0; i < grid->points[0]; i++) {
        double x[ORDERS], y[ORDERS];
        smoothed_factors(term, dimension, 0, grid->axes[0][i], x);
        for (int j = 0; j < grid->points[1] && x[0] != 0; j++) {
            double beside[ORDERS], sum = 0; /* what multiplies each order along z */
            smoothed_factors(term, dimension, 1, grid->axes[1][j], y);
            for (int order = 0; order < ORDERS; order++) {
                for (int along_x = 0; along_x <= order; along_x++)
                    sum += x[along_x] * y[order - along_x];
                beside[ORDERS - 1 - order] = term->mass * sum;
            }
            double *row = values + ((size_t)i * grid->points[1] + j) * grid->points[2];
            for (int k = 0; k < grid->points[2] && y[0] != 0; k++)
                for (int order = 0; order < ORDERS; order++)
                    row[k] += beside[order] * factors[k * ORDERS + order];
        }
    }
}

static BoltzStatus sample(BoltzDistribution *distribution, const BoltzTensorGrid *grid, double *values,
                          BoltzError *error) {
    const Gaussians *sum = distribution->source;
    const size_t nx = grid->points[0], ny = grid->points[1], nz = grid->points[2];
    double *x = calloc(nx + ny + ORDERS * nz, sizeof *x);
    if (!x)
        return BOLTZ_FAIL_MEMORY(error);
    double *y = x + nx, *z = y + ny;
    for (size_t i = 0; i < nx * ny * nz; i++)
        values[i] = 0;
    for (const Term *term = sum->terms; term < sum->terms + sum->count; term++) {
        if (term->smoothing > 0) {
            add_smoothed(term, distribution->dimension, grid, z, values);
            continue;
        }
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
        for (size_t i = 0; term->smoothing > 0 && i < count; i++)
            add_smoothed(term, distribution->dimension,
                         &(BoltzTensorGrid){{1, 1, 1}, {points[i], points[i] + 1, points[i] + 2}}, (double[ORDERS]){0},
                         values + i);
        for (size_t i = 0; term->smoothing == 0 && i < count; i++) {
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
    for (int axis = 0; axis < distribution->dimension; axis++) {
        distribution->traits.low[axis] = 1.5 * low[axis];
        distribution->traits.high[axis] = 1.5 * high[axis];
    }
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
            if (!(part->density >= 0 && part->temperature[axis] >= 0))
                return BOLTZ_FAIL(error, BOLTZ_INVALID, "/initial/components",
                                  "component %d has a negative density or temperature", (int)(part - first));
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
    if (traits->temperature == 0 && !initial->may_be_cold)
        return BOLTZ_FAIL(
            error, BOLTZ_INVALID, "/initial/components",
            "all the particles have one velocity, so the temperature of the whole is zero and none collide");
    return BOLTZ_OK;
}

static BoltzStatus smooth_narrow_terms(BoltzDistribution *rough, BoltzDistribution *smooth, BoltzError *error) {
    const Gaussians *sharp = rough->source;
    const double width = smooth->traits.smoothing;
    Gaussians *sum = allocate(smooth, sharp->count);
    if (!sum)
        return BOLTZ_FAIL_MEMORY(error);
    for (; sum->count < sharp->count; sum->count++) {
        Term *term = &sum->terms[sum->count];
        *term = sharp->terms[sum->count];
        term->height *= rough->view.factor;
        for (int axis = 0; axis < rough->dimension; axis++) {
            term->centre[axis] /= rough->view.speed;
            term->width[axis] /= rough->view.speed;
            term->smoothing = term->width[axis] < NARROW * width ? width : term->smoothing;
        }
        for (int axis = 0; axis < rough->dimension; axis++)
            term->width[axis] = hypot(term->width[axis], term->smoothing);
    }
    return BOLTZ_OK;
}

static BoltzStatus outline(BoltzDistribution *distribution, BoltzSharpData *data, BoltzError *error) {
    const Gaussians *sum = distribution->source;
    const double speed = sqrt(distribution->traits.temperature) / distribution->view.speed;
    double *bell = boltz_arena_doubles(&distribution->arena, BOLTZ_BELL_NUMBERS * (size_t)sum->count);
    if (!bell)
        return BOLTZ_FAIL_MEMORY(error);
    data->bells = bell;
    data->bell_count = sum->count;
    for (const Term *term = sum->terms; term < sum->terms + sum->count; term++, bell += BOLTZ_BELL_NUMBERS) {
        bell[0] = term->height;
        for (int axis = 0; axis < 3; axis++) {
            bell[1 + axis] = distribution->traits.velocity[axis] + speed * term->centre[axis];
            bell[4 + axis] = speed * term->width[axis];
        }
    }
    return BOLTZ_OK;
}

BoltzStatus boltz_open_maxwellians(const BoltzInitial *initial, BoltzDistribution *distribution, BoltzError *error) {
    BoltzDistributionTraits *traits = &distribution->traits;
    BOLTZ_TRY(weigh(initial, distribution->dimension, traits, error));
    Gaussians *sum = allocate(distribution, initial->component_count);
    if (!sum)
        return BOLTZ_FAIL_MEMORY(error);
    /* With no temperature, every length is zero in any unit. */
    const double variance = traits->temperature > 0 ? traits->temperature : 1, speed = sqrt(variance);
    traits->least_smoothing = INFINITY;
    for (int i = 0; i < initial->component_count; i++) {
        const BoltzMaxwellian *part = &initial->components[i];
        Term term = {.height = part->density / traits->density, .width = {1, 1, 1}, .squared_axis = NO_AXIS};
        BoltzIntegrals own = {.mass = 1};
        term.mass = term.height;
        for (int axis = 0; axis < distribution->dimension; axis++) {
            own.second[axis][axis] = part->temperature[axis] / variance;
            term.centre[axis] = (part->velocity[axis] - traits->velocity[axis]) / speed;
            term.width[axis] = sqrt(part->temperature[axis]) / speed;
            term.height /= sqrt(2 * M_PI) * term.width[axis];
            if (part->density == 0)
                continue;
            traits->least_smoothing = fmin(traits->least_smoothing, term.width[axis] / NARROW);
            if (boltz_is_lost_in_drift(term.width[axis], part->velocity[axis] / speed))
                traits->roughness = BOLTZ_SINGULAR;
        }
        own = boltz_integrals_about(&own, (double[]){-term.centre[0], -term.centre[1], -term.centre[2]});
        traits->integrals = boltz_integrals_add(&traits->integrals, part->density / traits->density, &own);
        if (part->density > 0)
            sum->terms[sum->count++] = term;
    }
    distribution->smooth = smooth_narrow_terms;
    distribution->outline = outline;
    survey(distribution, &(BoltzPeaks){0});
    return BOLTZ_OK;
}
