#include "core/solver/conservation.h"

#include "core/base/tensor.h"
#include "core/solver/projection.h"

#include <gsl/gsl_linalg.h>
#include <math.h>

/* With c = v - mean, a polynomial is its table of factors of c_x^a c_y^b c_z^c, for exponents below 3. */
enum { TABLE = 27, MOST_INVARIANTS = 5 };

struct BoltzConservation {
    int dimension, count;
    size_t size;
    BoltzMatrix integrals[3], shapes[3]; /* coefficients to a table of moments, and a table times M to coefficients */
    double invariants[MOST_INVARIANTS][TABLE]; /* 1, c_i and |c|^2 - d, which M makes orthogonal */
    double factors[MOST_INVARIANTS * MOST_INVARIANTS];
    size_t pivots[MOST_INVARIANTS];
    double *correction, *scratch;
};

static void measure(const BoltzConservation *self, const double *coefficients, double *invariants) {
    double table[TABLE] = {0};
    boltz_along_axes(boltz_instructions_best(), self->dimension, self->integrals, coefficients, table, self->scratch);
    for (int i = 0; i < self->count; i++) {
        invariants[i] = 0;
        for (int entry = 0; entry < TABLE; entry++)
            invariants[i] += self->invariants[i][entry] * table[entry];
    }
}

static void expand(const BoltzConservation *self, const double *table) {
    boltz_along_axes(boltz_instructions_best(), self->dimension, self->shapes, table, self->correction, self->scratch);
}

static void write_integrals(const BoltzSpace *space, double mean, double *rows) {
    const int width = boltz_space_width(space);
    boltz_space_power_rows(space, 3, rows);
    for (int k = 0; k < width; k++) {
        rows[2 * width + k] += mean * (mean * rows[k] - 2 * rows[width + k]);
        rows[width + k] -= mean * rows[k];
    }
}

static BoltzStatus factorise(BoltzConservation *self, BoltzError *error) {
    for (int shape = 0; shape < self->count; shape++) {
        double column[MOST_INVARIANTS];
        expand(self, self->invariants[shape]);
        measure(self, self->correction, column);
        for (int i = 0; i < self->count; i++)
            self->factors[i * self->count + shape] = column[i];
    }
    gsl_matrix_view matrix = gsl_matrix_view_array(self->factors, self->count, self->count);
    int sign;
    gsl_linalg_LU_decomp(&matrix.matrix, &(gsl_permutation){self->count, self->pivots}, &sign);
    /* A space that holds M gives pivots of 1 and more. */
    for (int i = 0; i < self->count; i++)
        if (!(fabs(self->factors[i * self->count + i]) > 1e-6))
            return BOLTZ_FAIL(error, BOLTZ_UNRESOLVED, "/solver",
                              "these modes and this scale cannot hold even a Maxwellian of the data's temperature; "
                              "leave them out");
    return BOLTZ_OK;
}

BoltzStatus boltz_conservation_create(const BoltzModel *model, const BoltzSpace *space, BoltzArena *arena,
                                      BoltzConservation **conservation, BoltzError *error) {
    const int dimension = model->dimension, width = boltz_space_width(space);
    BoltzConservation *self = *conservation = boltz_arena_alloc(arena, 1, sizeof *self);
    double *matrices = boltz_arena_doubles(arena, 6 * dimension * width);
    if (arena->failed)
        return BOLTZ_FAIL_MEMORY(error);
    *self = (BoltzConservation){dimension, dimension + 2, .size = boltz_space_size(space)};
    self->invariants[0][0] = 1;
    self->invariants[dimension + 1][0] = -dimension;
    for (int axis = 0; axis < dimension; axis++, matrices += 6 * width) {
        const size_t stride = boltz_power(3, dimension - 1 - axis);
        self->invariants[axis + 1][stride] = self->invariants[dimension + 1][2 * stride] = 1;
        write_integrals(space, model->mean[axis], matrices);
        boltz_project_maxwellian(model, space, axis, matrices + 3 * width);
        self->integrals[axis] = (BoltzMatrix){3, width, matrices};
        self->shapes[axis] = (BoltzMatrix){width, 3, matrices + 3 * width};
    }
    self->correction = boltz_arena_doubles(arena, self->size);
    self->scratch = boltz_arena_doubles(arena, boltz_along_axes_scratch(dimension, self->integrals) +
                                                   boltz_along_axes_scratch(dimension, self->shapes));
    return arena->failed ? BOLTZ_FAIL_MEMORY(error) : factorise(self, error);
}

void boltz_conservation_restore(const BoltzConservation *self, double density, double *coefficients) {
    double excess[MOST_INVARIANTS] = {0}, table[TABLE] = {0};
    measure(self, coefficients, excess);
    excess[0] -= density;
    const gsl_matrix_const_view matrix = gsl_matrix_const_view_array(self->factors, self->count, self->count);
    gsl_vector_view amounts = gsl_vector_view_array(excess, self->count);
    gsl_linalg_LU_svx(&matrix.matrix, &(gsl_permutation){self->count, (size_t *)self->pivots}, &amounts.vector);
    for (int i = 0; i < self->count; i++)
        for (int entry = 0; entry < TABLE; entry++)
            table[entry] += excess[i] * self->invariants[i][entry];
    expand(self, table);
    for (size_t k = 0; k < self->size; k++)
        coefficients[k] -= self->correction[k];
}

double boltz_conservation_drift(const BoltzConservation *self, const double *coefficients) {
    double excess[MOST_INVARIANTS] = {0};
    measure(self, coefficients, excess);
    return fabs(excess[0] - 1) + boltz_largest(excess + 1, self->dimension) + fabs(excess[self->dimension + 1]) / 2;
}
