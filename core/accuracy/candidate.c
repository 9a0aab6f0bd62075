#include "core/accuracy/candidate.h"

#include "core/accuracy/cost.h"

#include <math.h>

/* Quadratures reach rounding at the first. With few modes a good quadrature costs nothing; with many, a large error
 * means rough data, where it would. */
static const double FINEST_TOLERANCE = 1e-14, COARSEST_WITH_FEW_MODES = 1e-3, COARSEST_TOLERANCE = 1e-2;
enum { FEW_MODES = 24 };

/* What a five times tighter tolerance does to the reach of a Gaussian. */
static const double REFERENCE_REACH = 1.07;

static double own_tolerance(const BoltzCandidate *candidate) {
    const bool few = boltz_space_finest(&candidate->resolution.space)->modes <= FEW_MODES;
    return fmin(fmax(candidate->tolerance, FINEST_TOLERANCE), few ? COARSEST_WITH_FEW_MODES : COARSEST_TOLERANCE);
}

/* The reference's quadrature is two to five times tighter, since it has to be good only beside the error that the modes
 * leave. Without symmetry, a heavy tail makes every digit dear. */
static double reference_tolerance(const BoltzCandidate *candidate, const BoltzModel *model) {
    const double own = own_tolerance(candidate), beside_modes = candidate->resolution.error / 25;
    const bool dear = model->data->tail_power > 0 && boltz_space_rank(&model->units.space) > 1;
    return dear ? 0.8 * own : fmin(fmax(own / 5, beside_modes), own / 2);
}

static BoltzOperatorSetup bare_setup(const BoltzCandidate *candidate, const BoltzScheme *scheme) {
    return (BoltzOperatorSetup){candidate->algorithm, candidate->resolution.space, scheme->model->kernel,
                                .machine = scheme->machine};
}

static BoltzStatus choose_quadrature(const BoltzCandidate *candidate, const BoltzScheme *scheme,
                                     BoltzOperatorSetup *setup, BoltzError *error) {
    const BoltzSettings *wishes = &scheme->model->problem->solver;
    BoltzQuadratureNeeds needs = boltz_scheme_needs(scheme, own_tolerance(candidate), candidate->rough);
    needs.directions = wishes->directions;
    needs.most_reach = candidate->most_reach;
    needs.modes = wishes->modes;
    needs.half_width = wishes->half_width / scheme->model->units.speed;
    needs.nufft_tolerance = wishes->nufft_tolerance;
    return boltz_operator_choose(&needs, setup, error);
}

BoltzStatus boltz_candidate_build(const BoltzCandidate *candidate, const BoltzErrorTable *table, BoltzScheme *scheme,
                                  BoltzError *error) {
    boltz_scheme_clear(scheme);
    scheme->accuracy = candidate->accuracy;
    BoltzSpace finer = boltz_error_table_finer(table, &candidate->resolution);
    for (int axis = 0; axis < table->rank; axis++)
        finer.axes[axis].modes = (int)fmax(finer.axes[axis].modes, (1 + candidate->reference_growth) *
                                                                       candidate->resolution.space.axes[axis].modes);
    BOLTZ_TRY(boltz_scheme_set_reference(scheme, &finer, error));
    if (candidate->ahead)
        BOLTZ_TRY(boltz_scheme_add_specimen(scheme, candidate->ahead, error));
    BoltzOperatorSetup working = bare_setup(candidate, scheme);
    BOLTZ_TRY(choose_quadrature(candidate, scheme, &working, error));
    BoltzQuadratureNeeds needs =
        boltz_scheme_needs(scheme, reference_tolerance(candidate, scheme->model), candidate->rough);
    needs.most_reach = REFERENCE_REACH * candidate->most_reach;
    if (working.algorithm == scheme->reference.setup.algorithm && !scheme->model->problem->solver.directions)
        needs.model = &working.quadrature;
    BOLTZ_TRY(boltz_operator_choose(&needs, &scheme->reference.setup, error));
    return boltz_scheme_set_working(scheme, &working, error);
}

BoltzStatus boltz_candidate_known_cost(const BoltzCandidate *candidate, const BoltzScheme *scheme, BoltzCost *cost,
                                       BoltzError *error) {
    *cost = (BoltzCost){0};
    if (boltz_algorithm(candidate->algorithm)->measures_data)
        return BOLTZ_OK;
    BoltzOperatorSetup setup = bare_setup(candidate, scheme);
    BOLTZ_TRY(choose_quadrature(candidate, scheme, &setup, error));
    return boltz_operator_cost(&setup, cost, error);
}

BoltzStatus boltz_candidate_may_fit(const BoltzCandidate *candidate, const BoltzErrorTable *table,
                                    const BoltzScheme *scheme, BoltzError *error) {
    BoltzCost cost;
    BOLTZ_TRY(boltz_candidate_known_cost(candidate, scheme, &cost, error));
    const BoltzOperatorSetup setup = bare_setup(candidate, scheme);
    const BoltzSpace finer = boltz_error_table_finer(table, &candidate->resolution);
    return boltz_operator_fits(&setup, cost.memory_bytes + boltz_run_bytes(&setup.space, &finer), error);
}
