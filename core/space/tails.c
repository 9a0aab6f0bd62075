#include "core/space/tails.h"

#include "core/space/correction.h"

#include <math.h>
#include <string.h>

/* These gave the least error in sixth moments, among some hundred settings, over about 100 runs of BKW and random pairs
 * of Maxwellians at accuracies from 1e-3 to 1e-5, against runs at 1e-7. The optimum is broad. A longer fall would suit
 * polar, but nufft leaves slow waves in the far tails. */
static const double EDGE_OVER_RIPPLE = 0.5;
static const double FALL_START = 0.75, FALL_LENGTH = 10; /* past the edge, in radians of the last function */
static const double FALL_END[] = {[BOLTZ_LOGARITHMIC] = 0.35, [BOLTZ_ALGEBRAIC] = 0.25}; /* at least, over the edge */
static const double NARROWING = 2;                                                       /* radians too */
static const double HIGHEST_EDGE = 0.1; /* over the peak, however large the ripples */
/* The ripples in a periodic box are not measured, but taken to be those of a fine one. */
static const double BOX_RIPPLE = 1e-7;

enum { NODES_PER_MODE = 3, RIPPLE_DEGREES = 4, MOST_NODES = NODES_PER_MODE * BOLTZ_MAX_WIDTH };

static double fall_start(const BoltzAxis *axis, double edge) {
    return edge - FALL_START / axis->modes;
}

static double fall_end(const BoltzAxis *axis, double edge) {
    return fmax(fall_start(axis, edge) - FALL_LENGTH / axis->modes, FALL_END[axis->basis] * edge);
}

/* From the nearer end. */
static double angle_at(const BoltzAxis *axis, double coordinate) {
    const double x = fabs(coordinate) / axis->scale;
    return axis->basis == BOLTZ_LOGARITHMIC ? 2 * atan(exp(-x)) : atan2(1, x);
}

static double fall(const BoltzAxis *axis, double edge, double angle) {
    const double end = fall_end(axis, edge), x = fmin(fmax((angle - end) / (fall_start(axis, edge) - end), 0), 1);
    return x * x * x * (10 + x * (6 * x - 15));
}

double boltz_window_at(const BoltzWindow *window, const BoltzSpace *space, int index, double coordinate) {
    const BoltzAxis *axis = &space->axes[index];
    if (axis->basis == BOLTZ_PERIODIC)
        return 1;
    const double angle = angle_at(axis, coordinate), *edges = window->edges[index];
    const int side = coordinate < 0;
    return fall(axis, edges[side], angle) * fall(axis, edges[!side], M_PI - angle);
}

double boltz_window_reach(const BoltzWindow *window, const BoltzSpace *space, int index) {
    const BoltzAxis *axis = &space->axes[index];
    const double edge = fmin(window->edges[index][0], window->edges[index][1]);
    return axis->basis == BOLTZ_PERIODIC ? axis->scale : boltz_axis_velocity(axis, fall_end(axis, edge));
}

BoltzWindow boltz_window_narrowed(const BoltzWindow *window, const BoltzSpace *space) {
    BoltzWindow narrowed = *window;
    for (int i = 0; i < boltz_space_rank(space); i++)
        for (int side = 0; side < 2; side++)
            narrowed.edges[i][side] += NARROWING / space->axes[i].modes;
    return narrowed;
}

bool boltz_windows_equal(const BoltzWindow *a, const BoltzWindow *b) {
    bool equal = true;
    for (int i = 0; i < 3; i++)
        equal &= a->edges[i][0] == b->edges[i][0] && a->edges[i][1] == b->edges[i][1];
    return equal;
}

BoltzStatus boltz_tails_create(const BoltzIntegrator *integrator, BoltzArena *arena, BoltzTails *tails,
                               BoltzError *error) {
    *tails = (BoltzTails){integrator->space, .rank = boltz_space_rank(&integrator->space)};
    for (int i = 0; i < tails->rank; i++) {
        const BoltzAxis *axis = &tails->space.axes[i];
        const int most = NODES_PER_MODE * axis->modes | 1, width = boltz_axis_width(axis);
        double *nodes = boltz_arena_doubles(arena, most), *volumes = boltz_arena_doubles(arena, most);
        double *trial = boltz_arena_doubles(arena, (size_t)most * width);
        double *test = boltz_arena_doubles(arena, (size_t)most * width);
        tails->axes[i].factors = boltz_arena_doubles(arena, (size_t)BOLTZ_POWERS * most);
        tails->axes[i].rows = boltz_arena_doubles(arena, (size_t)BOLTZ_POWERS * width);
        if (arena->failed)
            return BOLTZ_FAIL_MEMORY(error);
        const int count = boltz_axis_nodes(axis, most, nodes, volumes);
        boltz_axis_test(axis, count, nodes, volumes, test);
        boltz_axis_volumes(axis, count, nodes, volumes);
        boltz_axis_trial(axis, count, nodes, trial);
        tails->axes[i].count = count;
        tails->axes[i].width = width;
        tails->axes[i].nodes = nodes;
        tails->axes[i].volumes = volumes;
        tails->axes[i].trial = trial;
        tails->axes[i].test = test;
        tails->axes[i].masses = integrator->powers[i].values;
    }
    const size_t across = boltz_space_size(&tails->space) / tails->axes[0].width;
    tails->scratch = boltz_arena_doubles(arena, across + boltz_along_axes_scratch(tails->rank, integrator->powers));
    tails->rest = boltz_arena_doubles(arena, boltz_space_size(&tails->space));
    return arena->failed ? BOLTZ_FAIL_MEMORY(error) : BOLTZ_OK;
}

double *boltz_tails_rest(const BoltzTails *tails, const double *coefficients, double density, const double *mean) {
    double *rest = tails->rest, values[MOST_NODES];
    size_t size = 1;
    rest[0] = density;
    for (int i = tails->rank - 1; i >= 0; size *= tails->axes[i--].width) {
        const int count = tails->axes[i].count;
        for (int j = 0; j < count; j++)
            values[j] = boltz_maxwellian_factor(&tails->space.axes[i], mean[i], tails->axes[i].nodes[j]);
        for (int k = tails->axes[i].width - 1; k >= 0; k--) {
            const double factor = boltz_dot(tails->axes[i].test + (size_t)k * count, values, count);
            for (size_t j = 0; j < size; j++)
                rest[k * size + j] = factor * rest[j];
        }
    }
    for (size_t k = 0; k < size; k++)
        rest[k] = coefficients[k] - rest[k];
    return rest;
}

/* The coefficients of the integral over all other axes. */
static void write_marginal(const BoltzTails *tails, const double *coefficients, int index, double *marginal) {
    size_t before = 1, after = 1;
    double *across = tails->scratch;
    across[0] = 1;
    for (int i = tails->rank - 1; i > index; after *= tails->axes[i--].width)
        for (int k = tails->axes[i].width - 1; k >= 0; k--)
            for (size_t j = 0; j < after; j++)
                across[k * after + j] = tails->axes[i].masses[k] * across[j];
    for (int i = 0; i < index; i++)
        before *= tails->axes[i].width;
    memset(marginal, 0, tails->axes[index].width * sizeof *marginal);
    for (size_t j = 0; j < before; j++) {
        double factor = 1;
        for (size_t i = index, rest = j; i-- > 0; rest /= tails->axes[i].width)
            factor *= tails->axes[i].masses[rest % tails->axes[i].width];
        for (int k = 0; k < tails->axes[index].width; k++, coefficients += after)
            marginal[k] += factor * (after == 1 ? *coefficients : boltz_dot(across, coefficients, (int)after));
    }
}

/* Returns the ripples over the peak. The last coefficients show their size. */
static double find_edges(const BoltzTails *tails, const double *coefficients, int index, double *edges) {
    const BoltzAxis *axis = &tails->space.axes[index];
    const int count = tails->axes[index].count, width = tails->axes[index].width;
    const int last = (int)fmin(axis->radial ? RIPPLE_DEGREES / 2 : RIPPLE_DEGREES, width);
    double marginal[BOLTZ_MAX_WIDTH], values[MOST_NODES] = {0};
    write_marginal(tails, coefficients, index, marginal);
    for (int j = 0; j < count; j++)
        values[j] = boltz_dot(tails->axes[index].trial + (size_t)j * width, marginal, width);
    const double ripple = boltz_largest(marginal + width - last, last) / (axis->scale * axis->scale);
    const double peak = boltz_largest(values, count), level = fmin(EDGE_OVER_RIPPLE * ripple, HIGHEST_EDGE * peak);
    for (int side = 0; side < 2; side++) {
        const bool from_start = side == 0 || axis->radial;
        int inside = 0;
        while (inside < count - 1 && fabs(values[from_start ? inside : count - 1 - inside]) < level)
            inside++;
        edges[side] = M_PI * (inside + 1) / ((NODES_PER_MODE * axis->modes | 1) + 1);
    }
    return peak > 0 ? ripple / peak : 0;
}

BoltzWindow boltz_tails_window(const BoltzTails *tails, const double *coefficients) {
    BoltzWindow window = {{{M_PI_2, M_PI_2}}};
    for (int i = 0; tails->space.axes->basis != BOLTZ_PERIODIC && i < tails->rank; i++)
        find_edges(tails, coefficients, i, window.edges[i]);
    return window;
}

double boltz_tails_ripple(const BoltzTails *tails, const double *coefficients) {
    if (tails->space.axes->basis == BOLTZ_PERIODIC)
        return BOX_RIPPLE;
    double largest = 0, edges[2];
    for (int i = 0; i < tails->rank; i++)
        largest = fmax(largest, find_edges(tails, coefficients, i, edges));
    return largest;
}

/* A table of integrals, as integrals.h has it, of the powers 0, `step`, 2 `step`, .. of the distance from `origin`. */
static void write_table(const BoltzTails *tails, const BoltzWindow *window, const double *coefficients,
                        const double *origin, int step, double *table) {
    const BoltzInstructions instructions = boltz_instructions_best();
    BoltzMatrix matrices[3];
    for (int i = 0; i < tails->rank; i++) {
        const int count = tails->axes[i].count;
        const bool is_even = tails->space.axes[i].radial;
        for (int j = 0; j < count; j++) {
            const double node = tails->axes[i].nodes[j], x = is_even ? node : node - origin[i];
            double factor = tails->axes[i].volumes[j] * boltz_window_at(window, &tails->space, i, node);
            for (int power = 0; power < BOLTZ_POWERS; power++, factor *= step == 1 ? x : x * x)
                tails->axes[i].factors[power * count + j] = is_even && power * step % 2 ? 0 : factor;
        }
        boltz_multiply(instructions, BOLTZ_POWERS, count, tails->axes[i].width, tails->axes[i].factors,
                       tails->axes[i].trial, tails->axes[i].rows);
        matrices[i] = (BoltzMatrix){BOLTZ_POWERS, tails->axes[i].width, tails->axes[i].rows};
    }
    boltz_along_axes(instructions, tails->rank, matrices, coefficients, table, tails->scratch);
}

BoltzIntegrals boltz_tails_integrals(const BoltzTails *tails, const BoltzWindow *window, const double *coefficients) {
    double table[BOLTZ_POWER_TABLE] = {0};
    write_table(tails, window, coefficients, (double[3]){0}, 1, table);
    return boltz_integrals_of_table(&tails->space, table);
}

double boltz_tails_kurtosis(const BoltzTails *tails, const double *coefficients, double density, const double *mean) {
    const BoltzSpace *space = &tails->space;
    const double *rest = boltz_tails_rest(tails, coefficients, density, mean), d = space->dimension;
    const BoltzWindow window = boltz_tails_window(tails, rest);
    double table[BOLTZ_POWER_TABLE] = {0}, second = d * density, fourth = d * (d + 2) * density;
    write_table(tails, &window, rest, mean, 2, table);
    for (int i = 0; i < tails->rank; i++) {
        second += table[boltz_power_place(space, i, 1)];
        for (int j = 0; j < tails->rank; j++)
            fourth += table[boltz_power_place(space, i, 1) + boltz_power_place(space, j, 1)];
    }
    return d / (d + 2) * fourth * (density + table[0]) / (second * second) - 1;
}
