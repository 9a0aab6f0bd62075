/* A formula says nothing of its scale, so it is searched: over all magnitudes for where it last matters, from there
 * outwards to where it has died away, and inwards to its core. What it does inside the core is never looked at, since
 * many fits turn over or overflow there. */
#include "core/physics/potential/potential.h"

#include "core/numerics/search.h"

#include <math.h>
#include <stdlib.h>

enum { SEARCH_OCTAVES = 200, SEARCH_STEPS = 4, TAIL_OCTAVES = 48, SLOPE_OCTAVES = 4, CORE_OCTAVES = 80 };
enum { NODES_PER_OCTAVE = 32 };

/* Over the thermal energy. */
static const double NOTICEABLE = 1e-3, SHALLOWEST_WELL = 1e-6, NEGLIGIBLE = 1e-16;
/* r^-2 gives B = 1/g, the softest kernel that can be solved. The margin is for a tail that only tends to it. */
static const double SLOWEST_FALL = 2 - 1e-2;
static const double LARGEST_CORE_IN_METRES = 1e-4;
/* The tolerance of a formula's copy over that of the scattering, which depends on its slope too; and its least. */
static const double CURVE_SHARE = 1e-3, CURVE_ROUNDING = 1e-12;
/* Of the central difference for U', over r. */
static const double SLOPE_STEP = 1e-6;

typedef struct {
    const BoltzPotentialModel *model;
    BoltzFormula *formula; /* or NULL */
    BoltzEnergies energies;
    BoltzError *error;
    double range; /* U is noticeable here, and no further out */
    double wall, far;
} Survey;

#define REFUSE(survey, ...)                                                                                            \
    BOLTZ_FAIL((survey)->error, BOLTZ_INVALID, (survey)->formula ? "/kernel/potential/u" : "/kernel/potential",        \
               __VA_ARGS__)

static double built_in(const BoltzPotentialModel *model, double r) {
    const double x = model->sigma / r;
    if (model->type == BOLTZ_INVERSE_POWER)
        return model->epsilon * pow(x, model->power);
    const double cube = x * x * x, sixth = cube * cube;
    return 4 * model->epsilon * sixth * (sixth - 1);
}

double boltz_potential_at(const BoltzPotential *potential, double r) {
    return potential->curve ? boltz_curve_at(potential->curve, r) : built_in(&potential->model, r);
}

static double as_given(const Survey *survey, double r) {
    return survey->formula ? boltz_formula_evaluate(survey->formula, (const double[3]){r}) : built_in(survey->model, r);
}

static BoltzStatus checked(const Survey *survey, double r, double *u) {
    if (survey->formula)
        return boltz_potential_formula_at(survey->formula, r, u, survey->error);
    *u = built_in(survey->model, r);
    return BOLTZ_OK;
}

static BoltzStatus find_range(Survey *survey) {
    const double unit = survey->formula ? 1 : survey->model->sigma;
    double not_finite = 0;
    for (int step = SEARCH_OCTAVES * SEARCH_STEPS; step >= -SEARCH_OCTAVES * SEARCH_STEPS; step--) {
        survey->range = unit * exp2((double)step / SEARCH_STEPS);
        const double u = as_given(survey, survey->range);
        if (isfinite(u) && fabs(u) >= NOTICEABLE * survey->energies.thermal)
            return BOLTZ_OK;
        /* A formula that is noticeable nowhere is at fault where it first stops being finite, or else everywhere. */
        if (!isfinite(u) && (not_finite == 0 || isfinite(as_given(survey, survey->range * exp2(1.0 / SEARCH_STEPS)))))
            not_finite = survey->range;
    }
    double u;
    if (not_finite > 0)
        BOLTZ_TRY(checked(survey, isfinite(as_given(survey, 2 * not_finite)) ? not_finite : unit, &u));
    return REFUSE(survey, "the potential has no repulsive core: it is nowhere near the thermal energy, %.4g",
                  survey->energies.thermal);
}

static BoltzStatus find_far_end(Survey *survey) {
    double sizes[TAIL_OCTAVES + 1];
    int last = 0;
    for (int octave = 0, quiet = 0; octave <= TAIL_OCTAVES && quiet < 2; octave++) {
        survey->far = ldexp(survey->range, octave);
        /* A formula that has died away may overflow further out, and one that never does may grow until it overflows.
         */
        if (!isfinite(as_given(survey, survey->far)) && quiet) {
            survey->far /= 2;
            break;
        }
        if (isinf(as_given(survey, survey->far)))
            return REFUSE(survey, "the potential does not fall off: it grows until it is not finite, at r = %.4g",
                          survey->far);
        BOLTZ_TRY(checked(survey, survey->far, &sizes[octave]));
        sizes[octave] = fabs(sizes[octave]);
        quiet = sizes[octave] < NEGLIGIBLE * survey->energies.thermal ? quiet + 1 : 0;
        last = octave;
    }
    const double fall =
        last < SLOPE_OCTAVES ? INFINITY : log2(sizes[last - SLOPE_OCTAVES] / sizes[last]) / SLOPE_OCTAVES;
    if (fall < 1e-2)
        return REFUSE(survey, "the potential does not fall off: far away it %s, and it must go to 0 at least like r^-2",
                      fall > -1e-2 ? "tends to a constant" : "grows");
    if (fall < SLOWEST_FALL)
        return REFUSE(survey,
                      "the potential does not fall off fast enough: it goes like r^-%.3g, and must fall at least like "
                      "r^-2; screen a Coulomb potential, as in exp(-r/length)/r",
                      fall);
    return BOLTZ_OK;
}

static double below_highest(void *context, double r) {
    const Survey *survey = context;
    const double u = as_given(survey, r);
    return u < survey->energies.highest ? 1 : -1;
}

static BoltzStatus find_wall(Survey *survey) {
    const double shrink = exp2(-1.0 / NODES_PER_OCTAVE);
    double top = -INFINITY, r = 2 * survey->range;
    for (int step = 0; step < CORE_OCTAVES * NODES_PER_OCTAVE; step++, r *= shrink) {
        double u = as_given(survey, r);
        if (u >= survey->energies.highest && isfinite(u)) {
            survey->wall = boltz_find_root(below_highest, survey, r, r / shrink);
            return BOLTZ_OK;
        }
        if (top >= survey->energies.common && !(u > top && isfinite(u)))
            return BOLTZ_OK;
        if (u == -INFINITY || u < -survey->energies.highest / NEGLIGIBLE)
            break;
        BOLTZ_TRY(checked(survey, r, &u));
        if (u > top) {
            top = u;
            survey->wall = r;
        }
    }
    if (top >= survey->energies.common)
        return BOLTZ_OK;
    return REFUSE(survey,
                  "the potential has no repulsive core: towards r = 0 it rises to no more than %.4g, and collisions in "
                  "this gas have energies up to %.4g",
                  fmax(top, 0), survey->energies.common);
}

static BoltzPotentialNode node_at(const BoltzPotential *potential, double r) {
    const double u = boltz_potential_at(potential, r), inner = fmax(r * (1 - SLOPE_STEP), potential->nodes->r);
    const double outer = r * (1 + SLOPE_STEP);
    const double slope =
        (boltz_potential_at(potential, outer) - boltz_potential_at(potential, inner)) / (outer - inner);
    return (BoltzPotentialNode){r, u, u + r * slope / 2};
}

static double less_circling(void *potential, double r) {
    return -node_at(potential, r).circling;
}

/* The nodes include the breaks, and the tops of the energy of circling, so that no orbit hides between two. */
static BoltzStatus place_nodes(BoltzPotential *potential, const Survey *survey, int count) {
    BoltzPotentialNode *nodes = potential->nodes;
    const BoltzCurve *curve = potential->curve;
    nodes->r = survey->wall;
    for (int step = 0, passed = 0, smooth = 0, wells = 0; step < count; step++) {
        const double r = survey->wall * exp2((double)step / NODES_PER_OCTAVE);
        for (; curve && passed < curve->break_count && curve->breaks[passed] < r; smooth = 0)
            nodes[potential->node_count++] = node_at(potential, curve->breaks[passed++]);
        nodes[potential->node_count] = node_at(potential, r);
        BoltzPotentialNode *middle = &nodes[potential->node_count++] - (++smooth >= 3);
        if (smooth >= 3 && middle->circling > fmax(fmax(middle[-1].circling, middle[1].circling), fmax(middle->u, 0))) {
            *middle = node_at(potential, boltz_find_minimum(less_circling, potential, middle[-1].r, middle[1].r));
            potential->orbiting = fmax(potential->orbiting, middle->circling);
            wells += middle->circling > SHALLOWEST_WELL * survey->energies.thermal;
        }
        if (wells > BOLTZ_MOST_WELLS)
            return REFUSE(survey, "the potential has more than the limit of %d wells, by r = %.4g; cut its tail off",
                          BOLTZ_MOST_WELLS, r);
    }
    return BOLTZ_OK;
}

static BoltzStatus lay_out(Survey *survey, double tolerance, BoltzPotential **made) {
    BOLTZ_TRY(find_range(survey));
    BOLTZ_TRY(find_far_end(survey));
    BOLTZ_TRY(find_wall(survey));
    if (survey->model->in_metres && survey->formula && survey->wall > LARGEST_CORE_IN_METRES)
        return REFUSE(survey,
                      "the potential's core has a radius of %.3g m; r is in metres, so write r*1e10 in a formula for "
                      "angstroms, or r*1e9 in one for nanometres",
                      survey->wall);
    const int count = (int)ceil(NODES_PER_OCTAVE * log2(survey->far / survey->wall)) + 1;
    BoltzPotential *potential = *made =
        calloc(1, sizeof *potential + (count + BOLTZ_CURVE_BREAKS) * sizeof *potential->nodes);
    if (!potential || (survey->formula && !(potential->curve = calloc(1, sizeof *potential->curve))))
        return BOLTZ_FAIL_MEMORY(survey->error);
    potential->model = *survey->model;
    if (survey->formula)
        BOLTZ_TRY(boltz_curve_fit(survey->formula, survey->wall, survey->far,
                                  fmax(CURVE_SHARE * tolerance, CURVE_ROUNDING), survey->energies.thermal,
                                  potential->curve, survey->error));
    return place_nodes(potential, survey, count);
}

BoltzStatus boltz_potential_create(const BoltzPotentialModel *model, BoltzEnergies energies, double tolerance,
                                   BoltzPotential **potential, BoltzError *error) {
    Survey survey = {model, .energies = energies, .error = error};
    *potential = NULL;
    if (model->type == BOLTZ_POTENTIAL_EXPRESSION)
        BOLTZ_TRY(boltz_formula_create(model->formula, BOLTZ_FORMULA_U, &survey.formula, error));
    const BoltzStatus status = lay_out(&survey, tolerance, potential);
    boltz_formula_destroy(survey.formula);
    if (status != BOLTZ_OK) {
        boltz_potential_destroy(*potential);
        *potential = NULL;
    }
    return status;
}

void boltz_potential_destroy(BoltzPotential *potential) {
    if (potential)
        free(potential->curve);
    free(potential);
}
