/* How far the working space's initial data is from the data itself. */
#include "core/accuracy/scheme.h"

#include <math.h>

/* The ripples of a projection cancel in its moments only as a whole. Collisions remove those beyond the reach first, in
 * the reference as in the working equation, so no defect shows it. This share of what they hold becomes an error. */
static const double RIPPLE_RETURN = 0.3;
/* A particle is beyond the reach from 1 to sqrt(2) times it on, by its partner. */
static const double CUTS[] = {1, 1.2, 1.4};
enum { CUT_COUNT = sizeof CUTS / sizeof *CUTS };
/* The late error over the ripples' a2 grows as the root of the first peak over the last, up to a bound. A beam's peak
 * falls at about half the collision frequency. These are fits to runs of cold beams. */
static const double LATE_RETURN = 0.4, MOST_LATE_RETURN = 1.7, PEAK_RATE = 0.5;

/* Of values on the sample nodes, within a box of this half width. */
static BoltzStatus integrate_within(const BoltzNodal *nodal, const double *values, double half_width, BoltzArena *arena,
                                    BoltzIntegrals *integrals, BoltzError *error) {
    BoltzMatrix matrices[3];
    for (int axis = 0; axis < nodal->rank; axis++) {
        const int count = nodal->counts[axis];
        double *rows = boltz_arena_doubles(arena, BOLTZ_POWERS * (size_t)count);
        if (!rows)
            return BOLTZ_FAIL_MEMORY(error);
        for (int j = 0; j < count; j++)
            for (int power = 0; power < BOLTZ_POWERS; power += nodal->space.axes[axis].radial ? 2 : 1)
                if (fabs(nodal->nodes[axis][j]) < half_width)
                    rows[power * count + j] = nodal->volumes[axis][j] * pow(nodal->nodes[axis][j], power);
        matrices[axis] = (BoltzMatrix){BOLTZ_POWERS, count, rows};
    }
    double table[BOLTZ_POWER_TABLE];
    BOLTZ_TRY(boltz_transform(nodal->rank, matrices, values, table, error));
    *integrals = boltz_integrals_of_table(&nodal->space, table);
    return BOLTZ_OK;
}

/* `difference` is that of the projection from the data, less that of the equilibrium if errors are measured from it. */
static BoltzStatus measure_moments(BoltzScheme *scheme, const double *difference, BoltzArena *arena,
                                   BoltzError *error) {
    const BoltzModel *model = scheme->model;
    const BoltzIntegrals found =
        boltz_equation_integrals(&scheme->working.equation, scheme->working.initial.coefficients);
    BoltzIntegrals change = boltz_integrals_add(&found, -1, &model->integrals);
    BoltzSizes *sizes = &scheme->projection_error;
    *sizes = boltz_model_sizes(model, 0, &change);
    /* Uncertain samples lack the data's own moments, which the projection was rightly given back. */
    BoltzIntegrals restored = model->integrals;
    if (model->data->data_error > 0 && model->data->tail_power == 0 && !model->origin && model->conserving)
        BOLTZ_TRY(integrate_within(&scheme->samples, scheme->samples.values, INFINITY, arena, &restored, error));
    restored = boltz_integrals_add(&model->integrals, -1, &restored);
    for (int cut = 0; model->evolving && cut < CUT_COUNT; cut++) {
        BOLTZ_TRY(integrate_within(&scheme->samples, difference, CUTS[cut] * scheme->reference.setup.quadrature.reach,
                                   arena, &change, error));
        change = boltz_integrals_add(&change, -1, &restored);
        /* Other species exchange momentum and energy with only the part that their collisions reach. */
        if (model->conserving && model->forcing == 0)
            boltz_model_remove_invariants(model, &change);
        const BoltzSizes ripples = boltz_model_sizes(model, 0, &change);
        for (int sense = BOLTZ_IN_STRESS; sense < BOLTZ_SENSES; sense++)
            sizes->in[sense] = fmax(sizes->in[sense], RIPPLE_RETURN * ripples.in[sense]);
    }
    return BOLTZ_OK;
}

/* The largest Sonine coefficient a2 of `difference` within a cut, as the change that it makes to the equilibrium's
 * peak. */
static double slowest_mode(const BoltzScheme *scheme, const double *difference) {
    const BoltzNodal *nodal = &scheme->samples;
    const int d = scheme->model->dimension, last = nodal->rank - 1, length = nodal->counts[last];
    const double *mean = scheme->model->mean, reach = scheme->reference.setup.quadrature.reach;
    double sums[CUT_COUNT] = {0};
    for (size_t line = 0; line < nodal->size / length; line++) {
        const BoltzNodalLine across = boltz_nodal_line(nodal, line, mean);
        for (int k = 0; k < length; k++) {
            const double square = across.square + pow(nodal->nodes[last][k] - mean[last], 2);
            const double mode = (square * square - 2 * (d + 2) * square + d * (d + 2)) / 8;
            for (int cut = 0; cut < CUT_COUNT; cut++)
                if (square < pow(CUTS[cut] * reach, 2))
                    sums[cut] += mode * difference[line * length + k] * across.area * nodal->volumes[last][k];
        }
    }
    return boltz_largest(sums, CUT_COUNT);
}

/* Ripples fade with the peak that they belong to, but leave an error in the slowest mode, which outlasts it. */
static double late_error(const BoltzScheme *scheme, const double *difference) {
    if (scheme->model->data->tail_power > 0) /* what a heavy tail has of that mode stays far out */
        return 0;
    const double height = fmax(scheme->peak * pow(2 * M_PI, scheme->model->dimension / 2.0), 1);
    const double fallen = fmin(exp(PEAK_RATE * scheme->model->end * scheme->frequency) / height, 1);
    return fmin(LATE_RETURN * sqrt(height), MOST_LATE_RETURN) * fallen * slowest_mode(scheme, difference);
}

static BoltzStatus subtract_exact(const BoltzScheme *scheme, const double *coefficients, const double *exact,
                                  double *difference, BoltzError *error) {
    const BoltzNodal *samples = &scheme->samples;
    BOLTZ_TRY(boltz_space_evaluate(&scheme->working.setup.space, coefficients, samples->counts, samples->nodes,
                                   difference, error));
    for (size_t i = 0; i < samples->size; i++)
        difference[i] -= exact[i];
    return BOLTZ_OK;
}

BoltzStatus boltz_scheme_measure_projection(BoltzScheme *scheme, BoltzArena *temporary, BoltzError *error) {
    const BoltzModel *model = scheme->model;
    const BoltzDiscretisation *working = &scheme->working;
    const size_t size = scheme->samples.size;
    double at_survey, *of_data = boltz_arena_doubles(temporary, 2 * size);
    if (!of_data)
        return BOLTZ_FAIL_MEMORY(error);
    double *of_equilibrium = of_data + size;
    BOLTZ_TRY(subtract_exact(scheme, working->initial.coefficients, scheme->samples.values, of_data, error));
    BOLTZ_TRY(boltz_model_distance(model, &working->initial, &at_survey, error));
    if (working->equation.equilibrium)
        BOLTZ_TRY(
            subtract_exact(scheme, working->equation.equilibrium, scheme->exact_equilibrium, of_equilibrium, error));
    /* A short run meets only a part of the equilibrium's error. */
    const double reached = fmin(1, model->end * scheme->frequency);
    const double field = fmax(fmax(boltz_largest(of_data, size), at_survey) / scheme->peak,
                              reached * boltz_largest(of_equilibrium, size) * pow(2 * M_PI, model->dimension / 2.0));
    /* Balancing keeps the equilibrium's own ripples as they are. */
    for (size_t i = 0; model->conserving && i < size; i++)
        of_data[i] -= (1 - model->forcing) * of_equilibrium[i];
    BOLTZ_TRY(measure_moments(scheme, of_data, temporary, error));
    scheme->projection_error.in[BOLTZ_IN_FIELD] = fmax(field, model->evolving ? late_error(scheme, of_data) : 0);
    return BOLTZ_OK;
}
