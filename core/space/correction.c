#include "core/space/correction.h"

#include "core/numerics/matrix.h"

#include <math.h>

enum { MOST_CONDITIONS = 13 };

/* A space that holds M gives pivots near 1. */
static const double SMALLEST_PIVOT = 1e-6;

/* One moment to set, about M's mean. Its polynomial, times M, is also one of the shapes that set it. */
typedef struct {
    BoltzMomentKinds kind;
    int coordinate, other;
    double polynomial[BOLTZ_POWER_TABLE];
} Condition;

struct BoltzCorrection {
    int rank, count;
    size_t size;
    double mean[3];
    Condition conditions[MOST_CONDITIONS];
    double inverse[MOST_CONDITIONS * MOST_CONDITIONS]; /* from moments to amounts of the shapes */
    BoltzMatrix shapes[3];                             /* from a polynomial to the coefficients of it times M */
    double *maxwellian, *change, *scratch;
};

double boltz_maxwellian_factor(const BoltzAxis *axis, double mean, double velocity) {
    return exp(-(velocity - mean) * (velocity - mean) / 2) / pow(2 * M_PI, boltz_axis_span(axis) / 2.0);
}

static double value_of(const Condition *condition, const BoltzIntegrals *central) {
    switch (condition->kind) {
    case BOLTZ_MASS:
        return central->mass;
    case BOLTZ_MOMENTUM:
        return central->first[condition->coordinate];
    case BOLTZ_STRESS:
        return central->second[condition->coordinate][condition->other];
    case BOLTZ_HEAT_FLUX:
        return central->third[condition->coordinate];
    default:
        return boltz_integrals_trace(central);
    }
}

/* Returns its polynomial, to fill in. */
static double *add_condition(BoltzCorrection *self, BoltzMomentKinds kind, int coordinate, int other) {
    Condition *condition = &self->conditions[self->count++];
    *condition = (Condition){kind, coordinate, .other = other};
    return condition->polynomial;
}

static void add_squared_speed(const BoltzSpace *space, double *polynomial) {
    for (int axis = 0; axis < boltz_space_rank(space); axis++)
        polynomial[boltz_power_place(space, axis, 2)] = 1;
}

/* Symmetry already fixes the moments that are odd along a radial axis, and the energy fixes the last axis's stress. */
static void list_conditions(BoltzCorrection *self, const BoltzSpace *space, unsigned kinds) {
    if (kinds & BOLTZ_MASS)
        add_condition(self, BOLTZ_MASS, 0, 0)[0] = 1;
    if (kinds & BOLTZ_ENERGY)
        add_squared_speed(space, add_condition(self, BOLTZ_ENERGY, 0, 0));
    for (int i = 0; i < self->rank; i++) {
        const int place = boltz_power_place(space, i, 1);
        const bool whole = !space->axes[i].radial;
        if (kinds & BOLTZ_MOMENTUM && whole)
            add_condition(self, BOLTZ_MOMENTUM, i, 0)[place] = 1;
        if (kinds & BOLTZ_HEAT_FLUX && whole)
            add_squared_speed(space, add_condition(self, BOLTZ_HEAT_FLUX, i, 0) + place);
        for (int j = i; kinds & BOLTZ_STRESS && j < self->rank; j++)
            if (j == i ? i < self->rank - 1 : whole && !space->axes[j].radial)
                add_condition(self, BOLTZ_STRESS, i, j)[place + boltz_power_place(space, j, 1)] = 1;
    }
}

/* matrix[width][BOLTZ_POWERS]: the projections of M's factor times the powers of v - mean. */
static BoltzStatus project_powers(const BoltzAxis *axis, double mean, BoltzArena *arena, BoltzMatrix *matrix,
                                  BoltzError *error) {
    const int width = boltz_axis_width(axis), most = 3 * axis->modes + 16; /* so that few modes alias nothing */
    double *nodes = boltz_arena_doubles(arena, (size_t)most * (2 + BOLTZ_POWERS + width));
    double *projections = boltz_arena_doubles(arena, BOLTZ_POWERS * width);
    if (!nodes || !projections)
        return BOLTZ_FAIL_MEMORY(error);
    double *weights = nodes + most, *values = weights + most, *test = values + BOLTZ_POWERS * most;
    const int count = boltz_axis_nodes(axis, most, nodes, weights);
    for (int j = 0; j < count; j++) {
        double value = boltz_maxwellian_factor(axis, mean, nodes[j]);
        for (int power = 0; power < BOLTZ_POWERS; power++, value *= nodes[j] - mean)
            values[j * BOLTZ_POWERS + power] = value;
    }
    boltz_axis_test(axis, count, nodes, weights, test);
    boltz_multiply(boltz_instructions_best(), width, count, BOLTZ_POWERS, test, values, projections);
    *matrix = (BoltzMatrix){width, BOLTZ_POWERS, projections};
    return BOLTZ_OK;
}

static void expand(const BoltzCorrection *self, const double *polynomial, double *coefficients) {
    boltz_along_axes(boltz_instructions_best(), self->rank, self->shapes, polynomial, coefficients, self->scratch);
}

static BoltzStatus invert(BoltzCorrection *self, const BoltzIntegrator *integrator, BoltzError *error) {
    double matrix[MOST_CONDITIONS * MOST_CONDITIONS];
    for (int shape = 0; shape < self->count; shape++) {
        expand(self, self->conditions[shape].polynomial, self->change);
        const BoltzIntegrals integrals = boltz_integrate(integrator, self->change);
        const BoltzIntegrals central = boltz_integrals_about(&integrals, self->mean);
        for (int i = 0; i < self->count; i++)
            matrix[i * self->count + shape] = value_of(&self->conditions[i], &central);
    }
    if (boltz_invert(self->count, matrix, self->inverse) > SMALLEST_PIVOT)
        return BOLTZ_OK;
    return BOLTZ_FAIL(error, BOLTZ_UNRESOLVED, "/solver",
                      "these modes and this scale cannot hold even a Maxwellian of the data's temperature; leave them "
                      "out");
}

BoltzStatus boltz_correction_create(const BoltzIntegrator *integrator, const double *mean, unsigned kinds,
                                    BoltzArena *arena, BoltzCorrection **correction, BoltzError *error) {
    const BoltzSpace *space = &integrator->space;
    BoltzCorrection *self = *correction = boltz_arena_alloc(arena, 1, sizeof *self);
    if (!self)
        return BOLTZ_FAIL_MEMORY(error);
    *self = (BoltzCorrection){boltz_space_rank(space), .size = boltz_space_size(space),
                              .mean = {mean[0], mean[1], mean[2]}};
    list_conditions(self, space, kinds);
    for (int axis = 0; axis < self->rank; axis++)
        BOLTZ_TRY(project_powers(&space->axes[axis], mean[axis], arena, &self->shapes[axis], error));
    self->maxwellian = boltz_arena_doubles(arena, self->size);
    self->change = boltz_arena_doubles(arena, self->size);
    self->scratch = boltz_arena_doubles(arena, boltz_along_axes_scratch(self->rank, self->shapes));
    if (arena->failed)
        return BOLTZ_FAIL_MEMORY(error);
    expand(self, (double[BOLTZ_POWER_TABLE]){1}, self->maxwellian);
    return invert(self, integrator, error);
}

void boltz_correction_remove(const BoltzCorrection *self, const BoltzIntegrals *excess, double *coefficients) {
    const BoltzIntegrals central = boltz_integrals_about(excess, self->mean);
    double values[MOST_CONDITIONS], polynomial[BOLTZ_POWER_TABLE] = {0};
    for (int i = 0; i < self->count; i++)
        values[i] = value_of(&self->conditions[i], &central);
    for (int shape = 0; shape < self->count; shape++) {
        const double amount = boltz_dot(self->inverse + shape * self->count, values, self->count);
        for (int place = 0; place < BOLTZ_POWER_TABLE; place++)
            polynomial[place] += amount * self->conditions[shape].polynomial[place];
    }
    expand(self, polynomial, self->change);
    for (size_t k = 0; k < self->size; k++)
        coefficients[k] -= self->change[k];
}

const double *boltz_correction_maxwellian(const BoltzCorrection *correction) {
    return correction->maxwellian;
}
