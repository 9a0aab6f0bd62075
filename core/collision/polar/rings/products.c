/* Gaussian elimination with complete pivoting: take the row and the column through the largest value that is left, and
 * subtract their product. It runs on values at nodes, and the coefficients follow along. */
#include "core/collision/polar/rings/products.h"

#include "core/collision/polar/radius.h"
#include "core/numerics/matrix.h"

#include <math.h>
#include <string.h>

enum { MOST_POWERS = 12 };

/* What is left of f may be this share of the rule's tolerance. */
static const double RESIDUAL_SHARE = 0.5;
/* What is left also changes the moments, by about this share of its largest value; from the accuracy sweep. */
static const double MOMENT_WEIGHT = 0.05;

struct BoltzFactoriser {
    BoltzInstructions instructions;
    BoltzNodal nodal;
    double tolerance;
    double *masses, *moments; /* what a value at each node counts for in those; 0 past the extent */
    double *to_tables[2];     /* [cells][powers][width] */
    double *rest;             /* coefficients */
    double *factors[2];       /* [width][BOLTZ_MOST_PRODUCTS] */
    double *packed, *vectors; /* scratch */
};

/* A cell is one radian of the fastest wave. Half that wave number holds all that is not near the tolerance already. */
int boltz_products_powers(const BoltzQuadrature *rule) {
    int powers = 1;
    for (double error = 2; powers < MOST_POWERS && (error /= 8 * powers) > RESIDUAL_SHARE * rule->tolerance;)
        powers++;
    return powers;
}

static int cell_count(const BoltzAxis *axis, const BoltzQuadrature *rule) {
    return (int)ceil((axis->radial ? 1 : 2) * boltz_polar_extent(rule) * rule->bandwidth);
}

double boltz_products_doubles(const BoltzSpace *space, const BoltzQuadrature *rule) {
    double doubles = 5 * boltz_nodal_size(space, BOLTZ_NODES_FOR_EXTREMES);
    for (const BoltzAxis *axis = space->axes; axis < space->axes + boltz_space_rank(space); axis++)
        doubles += (double)cell_count(axis, rule) * boltz_products_powers(rule) *
                   (boltz_axis_width(axis) + BOLTZ_MOST_PRODUCTS);
    return doubles;
}

/* Interpolates every trial function at the Chebyshev points of each cell. */
static BoltzStatus prepare_table(const BoltzAxis *axis, const BoltzQuadrature *rule, BoltzArena *arena,
                                 BoltzFactorTable *table, double **to_table, BoltzError *error) {
    const int cells = cell_count(axis, rule), powers = boltz_products_powers(rule), width = boltz_axis_width(axis);
    const double start = axis->radial ? 0 : -boltz_polar_extent(rule);
    *table = (BoltzFactorTable){cells, powers, start, (boltz_polar_extent(rule) - start) / cells,
                                boltz_arena_doubles(arena, (size_t)(cells + 1) * powers * BOLTZ_MOST_PRODUCTS)};
    *to_table = boltz_arena_doubles(arena, (size_t)cells * powers * width);
    double *trial = boltz_arena_doubles(arena, (size_t)powers * width);
    if (arena->failed)
        return BOLTZ_FAIL_MEMORY(error);
    double nodes[MOST_POWERS], points[MOST_POWERS], values[MOST_POWERS * MOST_POWERS], fit[MOST_POWERS * MOST_POWERS];
    for (int i = 0; i < powers; i++) {
        nodes[i] = cos(M_PI * (i + 0.5) / powers);
        for (int power = 0; power < powers; power++)
            values[i * powers + power] = pow(nodes[i], power);
    }
    boltz_invert(powers, values, fit);
    for (int cell = 0; cell < cells; cell++) {
        for (int i = 0; i < powers; i++)
            points[i] = start + table->width * (cell + (1 + nodes[i]) / 2);
        boltz_axis_trial(axis, powers, points, trial);
        boltz_multiply(boltz_instructions_best(), powers, powers, width, fit, trial,
                       *to_table + (size_t)cell * powers * width);
    }
    return BOLTZ_OK;
}

static BoltzStatus prepare_elimination(BoltzFactoriser *self, const BoltzSpace *space, double extent, BoltzArena *arena,
                                       BoltzError *error) {
    const BoltzNodal *nodal = &self->nodal;
    BOLTZ_TRY(boltz_nodal_create(space, BOLTZ_NODES_FOR_EXTREMES, arena, &self->nodal, error));
    self->masses = boltz_arena_doubles(arena, nodal->size);
    self->moments = boltz_arena_doubles(arena, nodal->size);
    self->rest = boltz_arena_doubles(arena, boltz_space_size(space));
    self->vectors = boltz_arena_doubles(arena, 2 * BOLTZ_MAX_WIDTH + nodal->counts[1]);
    if (arena->failed)
        return BOLTZ_FAIL_MEMORY(error);
    for (int i = 0; i < nodal->counts[0]; i++)
        for (int j = 0; j < nodal->counts[1]; j++) {
            const double speed = hypot(nodal->nodes[0][i], nodal->nodes[1][j]);
            const double mass = speed < extent ? nodal->volumes[0][i] * nodal->volumes[1][j] : 0;
            self->masses[i * nodal->counts[1] + j] = mass;
            self->moments[i * nodal->counts[1] + j] = MOMENT_WEIGHT * mass * (1 + pow(speed, 3));
        }
    return BOLTZ_OK;
}

BoltzStatus boltz_products_create(const BoltzSpace *space, const BoltzQuadrature *rule, BoltzInstructions instructions,
                                  BoltzArena *arena, BoltzProducts *products, BoltzError *error) {
    const int rank = boltz_space_rank(space);
    BoltzFactoriser *self = boltz_arena_alloc(arena, 1, sizeof *self);
    double *factors = boltz_arena_doubles(arena, 3 * BOLTZ_MAX_WIDTH * BOLTZ_MOST_PRODUCTS);
    if (arena->failed)
        return BOLTZ_FAIL_MEMORY(error);
    *self = (BoltzFactoriser){instructions, .nodal.space = *space, .tolerance = RESIDUAL_SHARE * rule->tolerance,
                              .factors = {factors, factors + BOLTZ_MAX_WIDTH * BOLTZ_MOST_PRODUCTS},
                              .packed = factors + 2 * BOLTZ_MAX_WIDTH * BOLTZ_MOST_PRODUCTS};
    *products = (BoltzProducts){.factoriser = self};
    BOLTZ_TRY(prepare_table(&space->axes[rank - 1], rule, arena, &products->across, &self->to_tables[1], error));
    if (rank == 1)
        return BOLTZ_OK;
    BOLTZ_TRY(prepare_table(space->axes, rule, arena, &products->along, &self->to_tables[0], error));
    return prepare_elimination(self, space, boltz_polar_extent(rule), arena, error);
}

/* Of what is left of f: its largest value over the peak or, if that is more, its mass or its third moment. */
typedef struct {
    double plain, weighted;
} Size;

static Size find_pivot(const BoltzFactoriser *self, double peak, size_t *pivot) {
    const double *values = self->nodal.values;
    double largest = 0, mass = 0, moment = 0;
    for (size_t i = 0; i < self->nodal.size; i++) {
        const double size = self->masses[i] > 0 ? fabs(values[i]) : 0;
        mass += size * self->masses[i];
        moment += size * self->moments[i];
        /* The margin keeps rounding from choosing between nodes that symmetry makes equal. */
        if (size > largest) {
            largest = size * (1 + 1e-6);
            *pivot = i;
        }
    }
    return (Size){fmax(largest / peak, mass), fmax(largest / peak, moment)};
}

static void eliminate(const BoltzFactoriser *self, size_t pivot, int product) {
    const BoltzNodal *nodal = &self->nodal;
    const int rows = nodal->trial[0].columns, columns = nodal->trial[1].columns, length = nodal->counts[1];
    const size_t row = pivot / length, column = pivot % length;
    const double height = nodal->values[pivot];
    double *across = self->vectors, *line = self->vectors + 2 * BOLTZ_MAX_WIDTH;
    boltz_multiply(self->instructions, 1, rows, columns, nodal->trial[0].values + row * rows, self->rest, across);
    for (int l = 0; l < columns; l++)
        self->factors[1][l * BOLTZ_MOST_PRODUCTS + product] = across[l] /= height;
    for (int k = 0; k < rows; k++) {
        double *rest = self->rest + (size_t)k * columns;
        const double along = boltz_dot(rest, nodal->trial[1].values + column * columns, columns);
        self->factors[0][k * BOLTZ_MOST_PRODUCTS + product] = along;
        for (int l = 0; l < columns; l++)
            rest[l] -= along * across[l];
    }
    for (int j = 0; j < length; j++)
        line[j] = nodal->values[row * length + j] / height;
    for (double *values = nodal->values; values < nodal->values + nodal->size; values += length) {
        const double along = values[column];
        for (int j = 0; j < length; j++)
            values[j] -= along * line[j];
    }
}

static void factorise(BoltzProducts *products, const double *coefficients) {
    const BoltzFactoriser *self = products->factoriser;
    const double peak = boltz_nodal_evaluate(&self->nodal, coefficients);
    memcpy(self->rest, coefficients, boltz_space_size(&self->nodal.space) * sizeof *coefficients);
    Size sizes[BOLTZ_MOST_PRODUCTS];
    for (products->count = 0; products->count < BOLTZ_MOST_PRODUCTS; products->count++) {
        size_t pivot = 0;
        sizes[products->count] = find_pivot(self, peak, &pivot);
        if (!(sizes[products->count].weighted > self->tolerance))
            break;
        eliminate(self, pivot, products->count);
    }
    products->pair_count = 0;
    for (int j = 0; j < products->count; j++) {
        int end = products->count;
        while (end > j && fmax(sizes[j].plain * sizes[end - 1].weighted, sizes[j].weighted * sizes[end - 1].plain) <=
                              self->tolerance)
            end--;
        products->partners[j] = end;
        products->pair_count += end - j;
    }
}

static void fill_table(const BoltzProducts *products, int side, int width, const BoltzFactorTable *table) {
    const BoltzFactoriser *self = products->factoriser;
    const int padded = boltz_ring_padded(products->count);
    const size_t rows = (size_t)table->cells * table->powers;
    for (int k = 0; k < width; k++)
        for (int j = 0; j < padded; j++)
            self->packed[k * padded + j] = j < products->count ? self->factors[side][k * BOLTZ_MOST_PRODUCTS + j] : 0;
    boltz_multiply(self->instructions, rows, width, padded, self->to_tables[side], self->packed, table->values);
    memset(table->values + rows * padded, 0, sizeof(double) * table->powers * padded);
}

void boltz_products_set(BoltzProducts *products, const double *coefficients) {
    const BoltzFactoriser *self = products->factoriser;
    const BoltzSpace *space = &self->nodal.space;
    const int last = boltz_space_rank(space) - 1;
    if (last == 0) {
        products->count = products->partners[0] = products->pair_count = 1;
        for (int k = 0; k < boltz_axis_width(space->axes); k++)
            self->factors[1][k * BOLTZ_MOST_PRODUCTS] = coefficients[k];
    } else {
        factorise(products, coefficients);
        fill_table(products, 0, boltz_axis_width(space->axes), &products->along);
    }
    fill_table(products, 1, boltz_axis_width(&space->axes[last]), &products->across);
}
