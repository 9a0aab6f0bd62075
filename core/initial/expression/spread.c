/* A rough formula as masses on a lattice. In 3D its symmetry is found first, as a lattice of fewer axes can be far
 * finer, and keeps the symmetry to rounding. */
#include "core/initial/expression/cubature.h"
#include "core/initial/smoothing/lattice.h"
#include "core/initial/symmetry.h"
#include "core/initial/totals.h"

#include <math.h>
#include <string.h>

/* A symmetry may change f by this share of its peak, and the moments by so many times their doubt. Features that the
 * first would overlook show in the second. */
static const double FIELD_TOLERANCE = 1e-3, DOUBTS = 5, LEAST_DOUBT = 2e-7;
/* In thermal speeds: well above the doubt in the centre, and too little to change a smooth f by that tolerance. */
static const double NUDGE = 1e-4;

/* By rank: a panel is no longer than a few of the narrowest widths in use. The moments are corrected afterwards. */
static const int PANELS[] = {0, 512, 96, 14};
static const double TOLERANCE[] = {0, 1e-12, 1e-9, 1e-5};

static BoltzStatus sample_survey(BoltzDistribution *distribution, double nudge, double *values, BoltzError *error) {
    const BoltzDistributionTraits *traits = &distribution->traits;
    double axes[3][BOLTZ_SURVEY_POINTS];
    for (int axis = 0; axis < 3; axis++)
        for (int i = 0; i < traits->survey_points[axis]; i++)
            axes[axis][i] = traits->survey[axis][i] + nudge / sqrt(axis + 1);
    return boltz_distribution_sample(distribution, traits->survey_points, (const double *[]){axes[0], axes[1], axes[2]},
                                     values, error);
}

/* A point on a jump may have its image on the other side, so it is set to 0, which leaves it out of the search. */
static BoltzStatus find_symmetry(BoltzDistribution *distribution, BoltzArena *scratch, BoltzSymmetry *symmetry,
                                 BoltzError *error) {
    const BoltzDistributionTraits *traits = &distribution->traits;
    const size_t size = (size_t)traits->survey_points[0] * traits->survey_points[1] * traits->survey_points[2];
    double *values = boltz_arena_doubles(scratch, size), *nudged = boltz_arena_doubles(scratch, size);
    if (scratch->failed)
        return BOLTZ_FAIL_MEMORY(error);
    BOLTZ_TRY(sample_survey(distribution, 0, values, error));
    const double moments = DOUBTS * fmax(traits->moment_doubt, LEAST_DOUBT);
    const BoltzSymmetryNeeds needs = {FIELD_TOLERANCE * boltz_largest(values, size), moments, moments, false};
    for (int side = -1; side <= 1; side += 2) {
        BOLTZ_TRY(sample_survey(distribution, side * NUDGE, nudged, error));
        for (size_t i = 0; i < size; i++)
            values[i] = fabs(nudged[i] - values[i]) > needs.field / 2 ? 0 : values[i];
    }
    return boltz_symmetry_find(&(BoltzSymmetryData){distribution, values, .needs = needs}, 1, 3, symmetry, error);
}

typedef struct {
    const BoltzDistribution *distribution;
    BoltzLattice *lattice;
    BoltzTotals totals; /* in the lattice's coordinates */
} Spreading;

/* The mass per unit of the lattice's coordinates. */
static double line_density(void *context, const double *point) {
    const BoltzDistribution *distribution = ((const Spreading *)context)->distribution;
    const BoltzLattice *lattice = ((const Spreading *)context)->lattice;
    const BoltzView *view = &distribution->view;
    const int span = lattice->radial[lattice->rank - 1];
    const double radius = point[lattice->rank - 1];
    double velocity[3] = {point[0], point[1], point[2]};
    boltz_rotate(&lattice->rotation, true, velocity);
    for (int axis = 0; axis < 3; axis++)
        velocity[axis] = view->centre[axis] + view->speed * velocity[axis];
    const double measure = span == 3 ? 4 * M_PI * radius * radius : span == 2 ? 2 * M_PI * radius : 1;
    return measure * view->factor * boltz_formula_survey_value(distribution->source, velocity);
}

static void add_mass(void *context, const double *point, double mass) {
    Spreading *spreading = context;
    boltz_lattice_add(spreading->lattice, point, mass);
    boltz_totals_add(&spreading->totals, point, mass);
}

/* Over fewer axes the integrals are far more exact than the first ones, and show their error: all but that of the axis
 * itself, for which there is a margin. */
static double revised_doubt(const BoltzIntegrals *first, const BoltzIntegrals *exact, int rank, double doubt) {
    const double margin = 3;
    const BoltzIntegrals error = boltz_integrals_add(first, -1, exact);
    const double errors[] = {error.mass, boltz_integrals_trace(&error) / 3, error.first[0], error.second[0][0],
                             error.third[0] / 2};
    const double seen = boltz_largest(errors, rank == 1 ? 2 : 5);
    return fmax(fmin(doubt, margin * seen), seen);
}

/* The formula's peaks and box in the coordinates of the lattice, which takes the box. */
static BoltzFormulaSurvey reshape(const BoltzDistribution *distribution, BoltzLattice *lattice) {
    const BoltzFormulaSurvey *survey = distribution->source;
    const BoltzView *view = &distribution->view;
    const int last = lattice->rank - 1, span = lattice->radial[last];
    BoltzFormulaSurvey shape = {.dimension = lattice->rank, .peaks = survey->peaks};
    for (BoltzPeak *peak = shape.peaks.at; peak < shape.peaks.at + shape.peaks.count; peak++) {
        const double narrowest = fmin(fmin(peak->width[0], peak->width[1]), peak->width[2]);
        for (int axis = 0; axis < 3; axis++) {
            peak->position[axis] = (peak->position[axis] - view->centre[axis]) / view->speed;
            peak->width[axis] = (span ? narrowest : peak->width[axis]) / view->speed;
        }
        boltz_rotate(&lattice->rotation, false, peak->position);
        if (span)
            peak->position[last] = sqrt(boltz_dot(peak->position + last, peak->position + last, span));
    }
    double corner[3] = {0};
    for (int axis = 0; axis < distribution->dimension; axis++)
        corner[axis] = fmax(-lattice->low[axis], lattice->high[axis]);
    const double reach = sqrt(boltz_dot(corner, corner, 3));
    for (int axis = 0; span && axis < lattice->rank; axis++) {
        lattice->low[axis] = axis == last ? 0 : -reach;
        lattice->high[axis] = reach;
    }
    memcpy(shape.low, lattice->low, sizeof shape.low);
    memcpy(shape.high, lattice->high, sizeof shape.high);
    return shape;
}

BoltzStatus boltz_formula_spread(BoltzDistribution *distribution, double width, BoltzLattice *lattice,
                                 BoltzError *error) {
    double dropped = 0;
    if (distribution->dimension == 3) {
        BoltzArena scratch = {0};
        BoltzSymmetry symmetry;
        const BoltzStatus status = find_symmetry(distribution, &scratch, &symmetry, error);
        boltz_arena_release(&scratch);
        BOLTZ_TRY(status);
        if (symmetry.radial[0] || symmetry.radial[1]) {
            lattice->rank = symmetry.radial[0] ? 1 : 2;
            lattice->rotation = symmetry.rotation;
            lattice->integrals = boltz_integrals_rotated(&symmetry.integrals, &symmetry.rotation, true);
            memcpy(lattice->radial, symmetry.radial, sizeof lattice->radial);
            dropped = boltz_largest(symmetry.dropped.third, 3) / 2;
            for (int axis = 0; axis < 3; axis++)
                dropped = fmax(dropped, boltz_largest(symmetry.dropped.second[axis], 3));
        }
    }
    const BoltzFormulaSurvey shape = reshape(distribution, lattice);
    BOLTZ_TRY(boltz_lattice_allocate(lattice, width, error));
    Spreading spreading = {distribution, .lattice = lattice};
    if (boltz_cubature_run(&(BoltzCubature){&shape, line_density, add_mass, &spreading, PANELS[lattice->rank],
                                            TOLERANCE[lattice->rank]}) > 1)
        return BOLTZ_FAIL(error, BOLTZ_UNRESOLVED, distribution->place,
                          "the formula has too many jumps or ripples to integrate; send its values as a grid");
    if (lattice->rank < distribution->dimension) {
        const BoltzIntegrals first =
            boltz_integrals_rotated(&distribution->traits.integrals, &lattice->rotation, false);
        lattice->moment_doubt =
            dropped + revised_doubt(&first, &spreading.totals.integrals, lattice->rank, lattice->moment_doubt);
    }
    return BOLTZ_OK;
}
