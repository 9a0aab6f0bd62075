/* A formula as initial data: found, bounded, then integrated on finer and finer grids until its moments settle. */
#include "core/initial/expression/cubature.h"
#include "core/initial/expression/rule.h"
#include "core/initial/totals.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

enum { MOST_WIDENINGS = 10 };

/* Each grid raises the error to the power 1.5, so moments that agree this well are right to rounding. */
#define SETTLED 1e-9
/* Moments in more doubt than this are integrated again, with a search for jumps. */
static const double ROUGHLY_SETTLED[] = {[2] = 1e-8, [3] = 1.5e-5};
static const int FEWEST_PANELS[] = {[2] = 48, [3] = 7};

typedef struct {
    BoltzArena arena;
    BoltzTensorGrid grid;
    double *values;
    BoltzTotals totals;
} Pass;

static BoltzStatus sample(BoltzDistribution *distribution, const BoltzTensorGrid *grid, double *values,
                          BoltzError *error) {
    const BoltzFormulaSurvey *survey = distribution->source;
    for (int i = 0; i < grid->points[0]; i++)
        for (int j = 0; j < grid->points[1]; j++)
            for (int k = 0; k < grid->points[2]; k++, values++) {
                const double point[3] = {grid->axes[0][i], grid->axes[1][j], grid->axes[2][k]};
                *values = boltz_formula_evaluate(survey->formula, point);
                if (isfinite(*values))
                    continue;
                bool inside = true;
                for (int axis = 0; axis < survey->dimension; axis++)
                    inside = inside && survey->low[axis] <= point[axis] && point[axis] <= survey->high[axis];
                if (inside)
                    BOLTZ_TRY(boltz_formula_survey_mend(survey, point, values, error));
                else
                    *values = 0;
            }
    return BOLTZ_OK;
}

static BoltzStatus integrate(BoltzDistribution *distribution, int count, Pass *pass, BoltzError *error) {
    const int dimension = distribution->dimension;
    boltz_arena_release(&pass->arena);
    double *nodes = boltz_arena_doubles(&pass->arena, 3 * (size_t)count);
    double *rows = boltz_arena_doubles(&pass->arena, 3 * BOLTZ_POWERS * (size_t)count);
    pass->values = boltz_arena_doubles(&pass->arena, boltz_power(count, dimension));
    if (pass->arena.failed)
        return BOLTZ_FAIL_MEMORY(error);
    BoltzMatrix matrices[3];
    const double *const axes[3] = {nodes, nodes + count, nodes + 2 * count};
    for (int axis = 0; axis < dimension; axis++, nodes += count, rows += BOLTZ_POWERS * count) {
        boltz_formula_survey_rule(distribution->source, axis, count, pass->totals.about[axis], nodes, rows);
        matrices[axis] = (BoltzMatrix){BOLTZ_POWERS, count, rows};
    }
    pass->grid = boltz_tensor_grid(dimension, (int[]){count, count, count}, axes);
    BOLTZ_TRY(sample(distribution, &pass->grid, pass->values, error));
    return boltz_totals_integrate(dimension, matrices, pass->values, &pass->totals, error);
}

/* A slanted ridge can leave the box between the rays. */
static bool widen(BoltzFormulaSurvey *survey, const Pass *pass) {
    if (survey->tail_power > 0 || boltz_largest_on_faces(&pass->grid, pass->values) < 1e-14 * survey->peaks.at->height)
        return false;
    for (int axis = 0; axis < survey->dimension; axis++) {
        const double margin = (survey->high[axis] - survey->low[axis]) / 3;
        survey->low[axis] -= margin;
        survey->high[axis] += margin;
    }
    return true;
}

static double difference(const BoltzTotals *old, const BoltzTotals *new, int dimension) {
    double change = fabs(old->integrals.mass / new->integrals.mass - 1);
    for (int axis = 0; axis < dimension; axis++) {
        const double second = fabs(new->integrals.second[axis][axis]);
        change = fmax(change, fabs(old->integrals.second[axis][axis] - new->integrals.second[axis][axis]) / second);
        change = fmax(change, fabs(old->integrals.first[axis] - new->integrals.first[axis]) / sqrt(second) /
                                  sqrt(fabs(new->integrals.mass)));
    }
    return isnan(change) ? 1 : change;
}

/* Leaves the finest grid in `pass`, and the relative error of its moments in `doubt`. */
static BoltzStatus settle(BoltzDistribution *distribution, Pass *pass, double *doubt, BoltzError *error) {
    BoltzFormulaSurvey *survey = distribution->source;
    const int most = distribution->dimension == 2 ? 1000 : 150;
    double change = 1, earlier = 1;
    for (int count = 28, widenings = 0; count <= most && change > SETTLED; count += count / 2) {
        const BoltzTotals old = pass->totals;
        BOLTZ_TRY(integrate(distribution, count, pass, error));
        while (widen(survey, pass)) {
            if (++widenings > MOST_WIDENINGS)
                return BOLTZ_REFUSE_FORMULA(error, "the formula does not decay along a slanted line; f must fall to "
                                                   "zero at large speeds in every direction");
            BOLTZ_TRY(integrate(distribution, count, pass, error));
        }
        earlier = change;
        change = difference(&old, &pass->totals, distribution->dimension);
    }
    /* At a jump the error wanders, and two grids can agree by chance. */
    *doubt = change <= SETTLED                          ? 0
             : change < 0.02 * earlier && change < 1e-5 ? change * change / earlier
                                                        : fmax(change, earlier / 2);
    return BOLTZ_OK;
}

typedef struct {
    const BoltzFormulaSurvey *survey;
    BoltzTotals totals;
} Weighing;

static double value_at(void *context, const double *point) {
    return boltz_formula_survey_value(((const Weighing *)context)->survey, point);
}

static void add_mass(void *context, const double *point, double mass) {
    boltz_totals_add(&((Weighing *)context)->totals, point, mass);
}

/* Replaces the totals and their doubt if it does better. */
static void settle_across_jumps(const BoltzFormulaSurvey *survey, BoltzTotals *totals, double *doubt) {
    enum { MOST_LEVELS = 4, WORK_RATIO = 3 };
    const double enough = ROUGHLY_SETTLED[survey->dimension];
    Weighing weighing = {survey, *totals};
    BoltzCubature cubature = {survey,
                              value_at,
                              add_mass,
                              &weighing,
                              FEWEST_PANELS[survey->dimension],
                              2 * enough * fabs(totals->integrals.mass)};
    bool adopted = false;
    double spent = 0;
    for (int level = 0; level<MOST_LEVELS && * doubt> enough && WORK_RATIO * spent < 1; level++) {
        const BoltzTotals old = weighing.totals;
        weighing.totals.integrals = (BoltzIntegrals){0};
        if ((spent = boltz_cubature_run(&cubature)) > 1)
            return;
        /* What falls between the nodes shrinks at least as their spacing squared, so by a half with each level. */
        const double own_doubt = fmax(2 * difference(&old, &weighing.totals, survey->dimension), enough / 3);
        adopted = adopted || own_doubt < *doubt;
        *totals = adopted ? weighing.totals : *totals;
        *doubt = fmin(*doubt, own_doubt);
        cubature.panels += cubature.panels / 2;
        cubature.tolerance /= 5;
    }
}

static BoltzStatus weigh(BoltzDistribution *distribution, Pass *pass, BoltzError *error) {
    const BoltzFormulaSurvey *survey = distribution->source;
    BoltzDistributionTraits *traits = &distribution->traits;
    const BoltzPeak *peak = survey->peaks.at;
    double doubt, peak_mass = peak->height;
    for (int axis = 0; axis < distribution->dimension; axis++)
        peak_mass *= peak->width[axis];
    memcpy(pass->totals.about, peak->position, sizeof pass->totals.about);
    BOLTZ_TRY(settle(distribution, pass, &doubt, error));
    BOLTZ_TRY(boltz_check_mass(distribution, pass->totals.integrals.mass, 1e-9 * peak_mass, error));
    if (doubt > ROUGHLY_SETTLED[survey->dimension] && survey->tail_power == 0)
        settle_across_jumps(survey, &pass->totals, &doubt);
    if (doubt > 0.1)
        return BOLTZ_FAIL(error, BOLTZ_UNRESOLVED, distribution->place,
                          "the mass and energy of the formula do not settle on the finest grid: it has a feature too "
                          "narrow to resolve, or does not decay along some line");
    BOLTZ_TRY(boltz_adopt_totals(distribution, &pass->totals, &(BoltzSourceUnits){.unit = 1, .amplitude = 1}, error));
    boltz_survey_samples(distribution, &pass->grid, pass->values, &survey->peaks);
    traits->tail_power = survey->tail_power;
    traits->moment_doubt = traits->data_error = doubt + (survey->lost_energy > 1e-14 ? survey->lost_energy : 0);
    if (traits->data_error > 0)
        snprintf(traits->data_cause, sizeof traits->data_cause,
                 "the formula's mass and energy are known only to %.1e, because of %s", traits->data_error,
                 survey->tail_power > 0 ? "its heavy tail" : "a jump, a kink or a narrow feature");
    return BOLTZ_OK;
}

static BoltzStatus outline(BoltzDistribution *distribution, BoltzSharpData *data, BoltzError *error) {
    (void)error;
    data->formula = ((const BoltzFormulaSurvey *)distribution->source)->text;
    return BOLTZ_OK;
}

static void release(void *source) {
    boltz_formula_destroy(((BoltzFormulaSurvey *)source)->formula);
}

BoltzStatus boltz_open_expression(const BoltzInitial *initial, BoltzDistribution *distribution, BoltzError *error) {
    BoltzFormulaSurvey *survey = boltz_arena_alloc(&distribution->arena, 1, sizeof *survey);
    if (!survey)
        return BOLTZ_FAIL_MEMORY(error);
    survey->dimension = distribution->dimension;
    distribution->source = survey;
    distribution->sample = sample;
    distribution->release = release;
    distribution->smooth = boltz_smooth_on_lattice;
    distribution->spread = boltz_formula_spread;
    distribution->outline = outline;
    survey->text = initial->formula;
    const BoltzFormulaKind kind = distribution->dimension == 2 ? BOLTZ_FORMULA_F_2D : BOLTZ_FORMULA_F_3D;
    BOLTZ_TRY(boltz_formula_create(initial->formula, kind, &survey->formula, error));
    BOLTZ_TRY(boltz_formula_survey_search(survey, initial, error));
    BOLTZ_TRY(boltz_formula_survey_bound(survey, error));
    Pass pass = {0};
    const BoltzStatus status = weigh(distribution, &pass, error);
    boltz_arena_release(&pass.arena);
    return status;
}
