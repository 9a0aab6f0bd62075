/* All terms but the shear are sums of matrices along single axes. The shear is the slope along x at each velocity of a
 * grid along y. Solving for these parts one after the other is near enough to precondition GMRES. */
#include "core/equation/flow.h"

#include "core/numerics/krylov.h"
#include "core/numerics/matrix.h"
#include "core/space/derivatives.h"
#include "core/space/product.h"

#include <math.h>
#include <string.h>

enum { DRAG = BOLTZ_DERIVATIVES, EIGHTH, PARTS, SIDE_BANDS = 2, BANDS = 2 * SIDE_BANDS + 1 };

/* Where several parts are stiff, their product overshoots their sum. So, as in alternating directions, each is solved
 * for a time that stays below one over these times the diffusion and the shear. They gave the fewest iterations. */
static const double CURVATURE_SHIFT = 4, SHEAR_SHIFT = 7;
/* A solution takes about this many iterations, on two axes or three. */
static const double ITERATIONS = 8;

/* The matrices of the last axis are kept transposed. */
typedef struct {
    size_t before, width, after;
    double *parts[PARTS];
    double *sum, *frozen, *inverse;
} Axis;

struct BoltzFlow {
    BoltzFlowSetup setup;
    BoltzArena *arena;
    int rank;
    size_t size;
    Axis axes[3];
    double *heights, *to_heights, *from_heights; /* the grid along y */
    double *bands;                               /* [degree along x][band][height]: the factors of the shear's part */
    BoltzProduct drag;
    BoltzFlowRates frozen;
    double time;
    double *term, *scratch[2], *krylov;
};

static void transpose(double *matrix, size_t width) {
    for (size_t i = 0; i < width; i++)
        for (size_t j = 0; j < i; j++) {
            const double kept = matrix[i * width + j];
            matrix[i * width + j] = matrix[j * width + i];
            matrix[j * width + i] = kept;
        }
}

static void square(const double *matrix, size_t width, double *out) {
    boltz_multiply(boltz_instructions_best(), width, width, width, matrix, matrix, out);
}

static BoltzStatus create_axis(const BoltzFlow *flow, const BoltzAxis *basis, Axis *axis, BoltzError *error) {
    const size_t entries = axis->width * axis->width;
    for (BoltzDerivative part = 0; part < BOLTZ_DERIVATIVES; part++)
        BOLTZ_TRY(boltz_axis_derivative(basis, part, flow->arena, &axis->parts[part], error));
    BOLTZ_TRY(
        boltz_axis_product(basis, flow->setup.profile, flow->setup.context, flow->arena, &axis->parts[DRAG], error));
    axis->parts[EIGHTH] = boltz_arena_doubles(flow->arena, entries);
    axis->sum = boltz_arena_doubles(flow->arena, entries);
    axis->frozen = boltz_arena_doubles(flow->arena, entries);
    axis->inverse = boltz_arena_doubles(flow->arena, entries);
    if (flow->arena->failed)
        return BOLTZ_FAIL_MEMORY(error);
    square(axis->parts[BOLTZ_CURVATURE], axis->width, axis->sum);
    square(axis->sum, axis->width, axis->parts[EIGHTH]);
    for (int part = 0; axis->after == 1 && part < PARTS; part++)
        transpose(axis->parts[part], axis->width);
    return BOLTZ_OK;
}

static BoltzStatus create_heights(BoltzFlow *flow, const BoltzAxis *basis, BoltzError *error) {
    const Axis *x = &flow->axes[flow->setup.sheared], *y = x + 1;
    flow->heights = boltz_arena_doubles(flow->arena, y->width);
    flow->to_heights = boltz_arena_doubles(flow->arena, y->width * y->width);
    flow->from_heights = boltz_arena_doubles(flow->arena, y->width * y->width);
    flow->bands = boltz_arena_doubles(flow->arena, x->width * BANDS * y->width);
    if (flow->arena->failed)
        return BOLTZ_FAIL_MEMORY(error);
    boltz_axis_collocate(basis, flow->heights, flow->to_heights);
    boltz_axis_collocate(basis, flow->heights, flow->from_heights);
    transpose(y->after == 1 ? flow->to_heights : flow->from_heights, y->width);
    return BOLTZ_OK;
}

BoltzStatus boltz_flow_create(const BoltzFlowSetup *setup, BoltzArena *arena, BoltzFlow **made, BoltzError *error) {
    const BoltzSpace *space = &setup->equation->setup.species->space;
    BoltzFlow *flow = boltz_arena_alloc(arena, 1, sizeof *flow);
    if (!flow)
        return BOLTZ_FAIL_MEMORY(error);
    *flow = (BoltzFlow){*setup, arena, boltz_space_rank(space), .size = boltz_space_size(space)};
    for (size_t i = 0, before = 1; i < (size_t)flow->rank; before *= flow->axes[i++].width) {
        const size_t width = boltz_axis_width(&space->axes[i]);
        flow->axes[i] = (Axis){before, width, .after = flow->size / before / width};
        BOLTZ_TRY(create_axis(flow, &space->axes[i], &flow->axes[i], error));
    }
    if (setup->sheared >= 0)
        BOLTZ_TRY(create_heights(flow, &space->axes[setup->sheared + 1], error));
    BOLTZ_TRY(boltz_product_create(space, setup->profile, setup->context, arena, &flow->drag, error));
    flow->term = boltz_arena_doubles(arena, flow->size);
    flow->scratch[0] = boltz_arena_doubles(arena, flow->size);
    flow->scratch[1] = boltz_arena_doubles(arena, flow->size);
    if (arena->failed)
        return BOLTZ_FAIL_MEMORY(error);
    *made = flow;
    return BOLTZ_OK;
}

BoltzCost boltz_flow_cost(const BoltzSpace *space, bool sheared) {
    const int rank = boltz_space_rank(space);
    const double size = (double)boltz_space_size(space), width = boltz_axis_width(boltz_space_finest(space));
    const double products = (5 * rank + 6 * sheared) * (rank > 1 ? ITERATIONS : 2), per_value = 10, per_cosine = 2e3;
    return (BoltzCost){products * size * (2 * width + per_value) + rank * width * width * width,
                       PARTS * rank * width * width * (per_cosine + 8 * width),
                       sizeof(double) * ((BOLTZ_KRYLOV_VECTORS + 3) * size + rank * (PARTS + 3) * width * width)};
}

static void along(const Axis *axis, const double *matrix, const double *in, double *out) {
    const BoltzInstructions instructions = boltz_instructions_best();
    const size_t slab = axis->width * axis->after;
    if (axis->after == 1)
        boltz_multiply(instructions, axis->before, axis->width, axis->width, in, matrix, out);
    for (size_t i = 0; axis->after > 1 && i < axis->before; i++)
        boltz_multiply(instructions, axis->width, axis->width, axis->after, matrix, in + i * slab, out + i * slab);
}

static void add(const BoltzFlow *flow, double factor, const double *restrict from, double *restrict to) {
    for (size_t k = 0; k < flow->size; k++)
        to[k] += factor * from[k];
}

static void sum_parts(const BoltzFlow *flow, int index, const BoltzFlowRates *rates, double *sum) {
    double *const *parts = flow->axes[index].parts;
    for (size_t i = 0; i < flow->axes[index].width * flow->axes[index].width; i++)
        sum[i] = rates->slope[index] * parts[BOLTZ_SLOPE][i] + rates->stretch * parts[BOLTZ_STRETCH][i] +
                 rates->diffusion * parts[BOLTZ_CURVATURE][i] - rates->smoothing * parts[EIGHTH][i];
}

static void add_shear(const BoltzFlow *flow, double shear, const double *f, double *term) {
    const Axis *x = &flow->axes[flow->setup.sheared], *y = x + 1;
    double *amounts = flow->scratch[0], *amount = amounts;
    along(y, flow->to_heights, f, amounts);
    for (size_t line = 0; line < y->before; line++)
        for (size_t j = 0; j < y->width; j++)
            for (size_t i = 0; i < y->after; i++)
                *amount++ *= flow->heights[j];
    along(y, flow->from_heights, amounts, flow->scratch[1]);
    along(x, x->parts[BOLTZ_SLOPE], flow->scratch[1], amounts);
    add(flow, shear, amounts, term);
}

/* All that the moments of the terms depend on: the integrals of f, and those against x y v_i. */
typedef struct {
    BoltzIntegrals integrals;
    double sheared[3];
} Moments;

static Moments moments_of(const BoltzFlow *flow, const double *f) {
    const BoltzIntegrator *integrator = &flow->setup.equation->species->integrator;
    const BoltzSpace *space = &integrator->space;
    double table[BOLTZ_POWER_TABLE] = {0};
    boltz_along_axes(boltz_instructions_best(), flow->rank, integrator->powers, f, table, integrator->scratch);
    Moments moments = {.integrals = boltz_integrals_of_table(space, table)};
    for (int i = 0, x = flow->setup.sheared; x >= 0 && i < flow->rank; i++)
        moments.sheared[i] =
            table[boltz_power_place(space, x, 1) + boltz_power_place(space, x + 1, 1) + boltz_power_place(space, i, 1)];
    return moments;
}

static BoltzIntegrals moment_rates(const BoltzFlow *flow, const BoltzFlowRates *rates, const Moments *moments) {
    const BoltzSpace *space = &flow->setup.equation->setup.species->space;
    const BoltzIntegrals f = moments->integrals;
    const double *slope = rates->slope, stretch = rates->stretch;
    BoltzIntegrals rate = {0};
    for (int i = 0; i < space->dimension; i++) {
        rate.first[i] = -stretch * f.first[i] - slope[i] * f.mass;
        for (int j = 0; j < space->dimension; j++)
            rate.second[i][j] = 2 * (i == j) * rates->diffusion * f.mass - 2 * stretch * f.second[i][j] -
                                slope[i] * f.first[j] - slope[j] * f.first[i];
        rate.third[i] = 2 * (space->dimension + 2) * rates->diffusion * f.first[i] - 3 * stretch * f.third[i] -
                        slope[i] * boltz_integrals_trace(&f) - 2 * boltz_dot(f.second[i], slope, 3);
    }
    const int x = flow->setup.sheared, y = x + 1;
    if (x < 0)
        return rate;
    rate.first[x] -= rates->shear * f.first[y];
    rate.third[x] -= rates->shear * f.third[y];
    for (int i = 0; i < flow->rank; i++) {
        rate.second[x][i] -= rates->shear * f.second[y][i];
        rate.second[i][x] -= rates->shear * f.second[y][i];
        rate.third[i] -= 2 * rates->shear * moments->sheared[i];
    }
    return rate;
}

/* Sets `term`. With `frozen`, the axes' matrices for these rates are at hand. */
static void apply(const BoltzFlow *flow, const BoltzFlowRates *rates, bool frozen, const double *f) {
    memset(flow->term, 0, flow->size * sizeof *flow->term);
    if (rates->drag > 0) {
        boltz_product_apply(&flow->drag, f, flow->scratch[0]);
        add(flow, -rates->drag, flow->scratch[0], flow->term);
    }
    for (int i = 0; i < flow->rank; i++) {
        const Axis *axis = &flow->axes[i];
        if (!frozen)
            sum_parts(flow, i, rates, axis->sum);
        along(axis, frozen ? axis->frozen : axis->sum, f, flow->scratch[0]);
        add(flow, 1, flow->scratch[0], flow->term);
    }
    if (flow->setup.sheared >= 0)
        add_shear(flow, rates->shear, f, flow->term);
    const Moments moments = moments_of(flow, f);
    const BoltzIntegrals exact = moment_rates(flow, rates, &moments);
    boltz_equation_restore(flow->setup.equation, &exact, flow->term);
}

void boltz_flow_add(BoltzFlow *flow, const BoltzFlowRates *rates, const double *f, double *rate) {
    apply(flow, rates, false, f);
    add(flow, 1, flow->term, rate);
}

static double *band_of(const BoltzFlow *flow, size_t row, size_t column) {
    return flow->bands + (row * BANDS + SIDE_BANDS + column - row) * flow->axes[flow->setup.sheared + 1].width;
}

static size_t first_in_band(size_t row) {
    return row > SIDE_BANDS ? row - SIDE_BANDS : 0;
}

static size_t past_band(size_t row, size_t width) {
    return row + SIDE_BANDS < width ? row + SIDE_BANDS + 1 : width;
}

/* The slope is nearly skew, so eliminating needs no pivots. */
static void factor_shear(const BoltzFlow *flow, double strain) {
    const Axis *x = &flow->axes[flow->setup.sheared], *y = x + 1;
    for (size_t j = 0; j < y->width; j++)
        for (size_t row = 0; row < x->width; row++) {
            const double rate = strain * flow->heights[j];
            for (size_t k = first_in_band(row); k < past_band(row, x->width); k++)
                band_of(flow, row, k)[j] = (k == row) - rate * x->parts[BOLTZ_SLOPE][row * x->width + k];
            for (size_t pivot = first_in_band(row); pivot < row; pivot++) {
                const double share = band_of(flow, row, pivot)[j] *= band_of(flow, pivot, pivot)[j];
                for (size_t k = pivot + 1; k < past_band(pivot, x->width); k++)
                    band_of(flow, row, k)[j] -= share * band_of(flow, pivot, k)[j];
            }
            band_of(flow, row, row)[j] = 1 / band_of(flow, row, row)[j];
        }
}

/* On the diagonal it divides by the pivot; else it takes a row's share of another away. */
static void eliminate(const BoltzFlow *flow, size_t row, size_t column, double *slab) {
    const Axis *y = &flow->axes[flow->setup.sheared + 1];
    const double *band = band_of(flow, row, column), *from = slab + column * y->width * y->after;
    double *to = slab + row * y->width * y->after;
    for (size_t j = 0; j < y->width; j++)
        for (size_t i = j * y->after; i < (j + 1) * y->after; i++)
            to[i] = (row != column) * to[i] + (row == column ? band[j] : -band[j]) * from[i];
}

static void solve_shear(const BoltzFlow *flow, double *vector) {
    const Axis *x = &flow->axes[flow->setup.sheared], *y = x + 1;
    along(y, flow->to_heights, vector, flow->scratch[0]);
    for (double *slab = flow->scratch[0]; slab < flow->scratch[0] + flow->size; slab += x->width * x->after) {
        for (size_t row = 0; row < x->width; row++)
            for (size_t k = first_in_band(row); k < row; k++)
                eliminate(flow, row, k, slab);
        for (size_t row = x->width; row-- > 0;)
            for (size_t k = past_band(row, x->width); k-- > row;)
                eliminate(flow, row, k, slab);
    }
    along(y, flow->from_heights, flow->scratch[0], vector);
}

BoltzStatus boltz_flow_freeze(BoltzFlow *flow, const BoltzFlowRates *rates, double time, BoltzError *error) {
    if (!flow->krylov && !(flow->krylov = boltz_arena_doubles(flow->arena, BOLTZ_KRYLOV_VECTORS * flow->size)))
        return BOLTZ_FAIL_MEMORY(error);
    flow->frozen = *rates;
    flow->time = time;
    const double stiffness = CURVATURE_SHIFT * rates->diffusion + SHEAR_SHIFT * fabs(rates->shear);
    const double shorter = time / (1 + (flow->rank > 1) * time * stiffness);
    for (int i = 0; i < flow->rank; i++) {
        const Axis *axis = &flow->axes[i];
        sum_parts(flow, i, rates, axis->frozen);
        for (size_t k = 0; k < axis->width * axis->width; k++)
            axis->sum[k] = (k % (axis->width + 1) == 0) +
                           shorter * (rates->drag / sqrt(flow->rank) * axis->parts[DRAG][k] - axis->frozen[k]);
        boltz_invert((int)axis->width, axis->sum, axis->inverse);
    }
    if (flow->setup.sheared >= 0)
        factor_shear(flow, shorter * rates->shear);
    return BOLTZ_OK;
}

static void multiply(void *context, const double *in, double *out) {
    const BoltzFlow *flow = context;
    apply(flow, &flow->frozen, true, in);
    add(flow, -flow->time, flow->term, memcpy(out, in, flow->size * sizeof *out));
}

static void precondition(void *context, double *vector) {
    const BoltzFlow *flow = context;
    if (flow->setup.sheared >= 0)
        solve_shear(flow, vector);
    for (const Axis *axis = flow->axes; axis < flow->axes + flow->rank; axis++)
        along(axis, axis->inverse, memcpy(flow->term, vector, flow->size * sizeof *vector), vector);
}

/* A small residual in the far tails holds large moments. But those have equations of their own, in which each depends
 * on itself through the stretch alone, and else on a chain of at most this many lower ones. */
static void solve_moments(const BoltzFlow *flow, const double *sides, double *f) {
    enum { LONGEST_CHAIN = 8 };
    const BoltzIntegrals given = moments_of(flow, sides).integrals;
    const double stretch = flow->time * flow->frozen.stretch;
    BoltzFlowRates others = flow->frozen;
    others.stretch = 0;
    Moments moments = moments_of(flow, f);
    BoltzIntegrals *own = &moments.integrals;
    for (int round = 0; round < LONGEST_CHAIN; round++) {
        const BoltzIntegrals rates = moment_rates(flow, &others, &moments);
        *own = boltz_integrals_add(&given, flow->time, &rates);
        for (int i = 0; i < 3; i++) {
            own->first[i] /= 1 + stretch;
            own->third[i] /= 1 + 3 * stretch;
            for (int j = 0; j < 3; j++)
                own->second[i][j] /= 1 + 2 * stretch;
        }
    }
    boltz_equation_restore(flow->setup.equation, own, f);
}

bool boltz_flow_solve(BoltzFlow *flow, const double *sides, double tolerance, double *f) {
    const BoltzLinearMap map = {flow->size, multiply, precondition, flow};
    const bool solved = boltz_krylov_solve(&map, sides, tolerance, f, flow->krylov);
    solve_moments(flow, sides, f);
    return solved;
}
