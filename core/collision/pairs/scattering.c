#include "core/collision/pairs/scattering.h"

#include <math.h>
#include <string.h>

/* A harmonic meets the harmonic of the same degree in a test function, and the rule must integrate their product. */
int boltz_scattering_degree(int dimension, int directions, const BoltzKernel *kernel) {
    const int resolved = boltz_sphere_rule_degree(dimension, directions) / 4 * 2;
    const int own = boltz_kernel_traits(kernel)->degree;
    return own < resolved ? own : resolved;
}

int boltz_scattering_terms(int dimension, int degree) {
    return degree == 0 ? 1 : 1 << (dimension - 1);
}

BoltzStatus boltz_scattering_check(int dimension, int directions, const BoltzKernel *kernel, BoltzError *error) {
    if (directions <= 0 || boltz_sphere_rule_size(dimension, directions) != directions)
        return BOLTZ_FAIL(error, BOLTZ_INVALID, "/solver/directions", "there is no rule of %d directions in %dD",
                          directions, dimension);
    if (boltz_kernel_traits(kernel)->degree > 0 && boltz_scattering_degree(dimension, directions, kernel) == 0)
        return BOLTZ_FAIL(error, BOLTZ_INVALID, "/solver/directions",
                          "%d directions cannot resolve a kernel that depends on the angle; use at least %d",
                          directions, boltz_sphere_rule_size(dimension, directions + 1));
    return BOLTZ_OK;
}

static int pick_component(BoltzScattering *scattering, double component) {
    int index = 0;
    while (index < scattering->component_count && scattering->components[index] != component)
        index++;
    if (index == scattering->component_count)
        scattering->components[scattering->component_count++] = component;
    return index;
}

static void allocate_directions(BoltzScattering *scattering, int count, BoltzArena *arena) {
    scattering->rule = boltz_arena_alloc(arena, count, sizeof(BoltzDirection));
    scattering->even_parts = boltz_arena_doubles(arena, count);
    scattering->picks = boltz_arena_alloc(arena, count, sizeof *scattering->picks);
}

void boltz_scattering_init(BoltzScattering *scattering, int dimension, int directions, const BoltzKernel *kernel,
                           BoltzArena *arena) {
    const BoltzKernelTraits *traits = boltz_kernel_traits(kernel);
    const int degree = boltz_scattering_degree(dimension, directions, kernel);
    const double strength = traits->power_law ? boltz_kernel_total(kernel, 1) : 0;
    *scattering = (BoltzScattering){.kernel = kernel,
                                    .dimension = dimension,
                                    .directions = directions,
                                    .degree = degree,
                                    .terms = boltz_scattering_terms(dimension, degree),
                                    .constant_rate = traits->exponent == 0 ? strength : 0,
                                    .rate_per_speed = traits->exponent == 1 ? strength : 0};
    allocate_directions(scattering, directions, arena);
    scattering->components = boltz_arena_doubles(arena, directions);
    if (arena->failed)
        return;
    boltz_sphere_rule(dimension, directions, scattering->rule);
    for (int j = 0; j < directions; j++) {
        scattering->even_parts[j] = scattering->rule[j].weight / boltz_sphere_measure(dimension);
        for (int a = 0; a < dimension; a++)
            scattering->picks[j][a] = pick_component(scattering, scattering->rule[j].axis[a]);
    }
    for (int j = 0; j < directions; j++)
        for (int a = 0; a < dimension; a++)
            scattering->picks[j][a] += a * scattering->component_count;
}

void boltz_scattering_halve(const BoltzScattering *whole, int mirrors, BoltzScattering *half, BoltzArena *arena) {
    *half = *whole;
    half->directions = 0;
    allocate_directions(half, whole->directions, arena);
    for (int j = 0; j < whole->directions && !arena->failed; j++) {
        double part = whole->even_parts[j];
        for (int a = 0; a < whole->dimension; a++)
            if (mirrors >> a & 1 && whole->rule[j].axis[a] != 0)
                part *= whole->rule[j].axis[a] > 0 ? 2 : 0;
        if (part == 0)
            continue;
        half->rule[half->directions] = whole->rule[j];
        half->even_parts[half->directions] = part;
        memcpy(half->picks[half->directions++], whole->picks[j], sizeof *whole->picks);
    }
}

/* One step of Clenshaw's sum over the even harmonics, which obey P_(l+2) = (slope x^2 + offset) P_l - back P_(l-2).
 * A step holds the `back` of the next. */
typedef struct {
    double coefficient, slope, offset, back;
} Step;

/* x^2 P_l = above P_(l+2) + (1 - above - below) P_l + below P_(l-2); in 2D, P_l is Chebyshev's T_l. */
static double above(int dimension, double l) {
    return dimension == 3 ? (l + 1) * (l + 2) / ((2 * l + 1) * (2 * l + 3)) : l == 0 ? 0.5 : 0.25;
}

static double below(int dimension, double l) {
    return dimension == 3 ? l * (l - 1) / ((2 * l - 1) * (2 * l + 1)) : l == 0 ? 0 : 0.25;
}

static void list_steps(const BoltzScattering *scattering, double g, Step *steps) {
    const int dimension = scattering->dimension;
    double harmonics[BOLTZ_MAX_HARMONIC / 2 + 1];
    boltz_kernel_harmonics(scattering->kernel, g, scattering->degree, harmonics);
    const double per_total = harmonics[0] > 0 ? 1 / harmonics[0] : 0;
    for (int l = 0; l <= scattering->degree; l += 2) {
        const double slope = 1 / above(dimension, l);
        steps[l / 2] =
            (Step){.coefficient = l == 0 ? 1 : (dimension == 3 ? 2 * l + 1 : 2) * harmonics[l / 2] * per_total,
                   .slope = slope,
                   .offset = 1 + slope * (below(dimension, l) - 1),
                   .back = below(dimension, l + 2) / above(dimension, l + 2)};
    }
}

enum { GROUP = 8 }; /* directions summed side by side, so that one's latency hides behind the others */

static void sum_series(const Step *steps, int last, const double *squares, double *sums) {
    double current[GROUP] = {0}, previous[GROUP] = {0};
    for (const Step *step = steps + last + 1; step-- != steps;)
        for (int i = 0; i < GROUP; i++) {
            const double next =
                step->coefficient - step->back * previous[i] + (step->slope * squares[i] + step->offset) * current[i];
            previous[i] = current[i];
            current[i] = next;
        }
    for (int i = 0; i < GROUP; i++)
        sums[i] = current[i];
}

const double *boltz_scattering_parts(const BoltzScattering *scattering, const double *half_gaps, double radius,
                                     double *buffer) {
    if (scattering->terms == 1)
        return scattering->even_parts;
    Step steps[BOLTZ_MAX_HARMONIC / 2 + 1];
    list_steps(scattering, 2 * radius, steps);
    for (int term = 0; term < scattering->terms; term++) {
        double incoming[3] = {0};
        for (int a = 0; a < scattering->dimension && radius > 0; a++)
            incoming[a] = (term >> a & 1 ? -half_gaps[a] : half_gaps[a]) / radius;
        for (int first = 0; first < scattering->directions; first += GROUP) {
            const int count = scattering->directions - first < GROUP ? scattering->directions - first : GROUP;
            double squares[GROUP] = {0}, sums[GROUP];
            for (int i = 0; i < count; i++) {
                const double *axis = scattering->rule[first + i].axis;
                const double cosine = axis[0] * incoming[0] + axis[1] * incoming[1] + axis[2] * incoming[2];
                squares[i] = cosine * cosine;
            }
            sum_series(steps, scattering->degree / 2, squares, sums);
            for (int i = 0; i < count; i++)
                buffer[term * scattering->directions + first + i] = scattering->even_parts[first + i] * sums[i];
        }
    }
    return buffer;
}
