#include "core/solver/candidate.h"

#include "core/base/tensor.h"
#include "core/collision/fourier/fourier.h"
#include "core/numerics/quadrature/sphere.h"

#include <math.h>

static const double FINEST_TOLERANCE = 1e-14;

int boltz_most_chosen_modes(int dimension) {
    return dimension == 2 ? 200 : 72;
}

/* With few modes a good quadrature costs nothing. With many, a large error means rough data, where it would. */
static double clamped_tolerance(const BoltzCandidate *candidate) {
    return fmin(fmax(candidate->tolerance, FINEST_TOLERANCE), candidate->resolution.modes <= 24 ? 1e-3 : 1e-2);
}

/* The smallest rule that is exact to this degree, or the largest there is. */
static int rule_of_degree(int dimension, int degree) {
    int size = boltz_sphere_rule_size(dimension, dimension == 2 ? 8 : 14);
    while (boltz_sphere_rule_degree(dimension, size) < degree && size < BOLTZ_MAX_DIRECTIONS_2D &&
           boltz_sphere_rule_size(dimension, size + 1))
        size = boltz_sphere_rule_size(dimension, size + 1);
    return size;
}

BoltzOperatorSetup boltz_candidate_pairs(const BoltzCandidate *candidate, const BoltzScan *scan,
                                         const BoltzMachine *machine) {
    const BoltzModel *model = scan->model;
    const BoltzSettings *wishes = &model->problem->solver;
    const int modes = candidate->resolution.modes;
    /* A test function makes up to about `modes` waves around the sphere of a pair that matters. */
    const int degree = modes - 1 + (int)fmin(boltz_kernel_traits(model->kernel)->degree, modes / 4.0);
    return (BoltzOperatorSetup){
        .algorithm = candidate->algorithm,
        .space = {model->dimension, scan->basis, modes, candidate->resolution.scale},
        .kernel = model->kernel,
        .directions = wishes->directions ? wishes->directions : rule_of_degree(model->dimension, degree),
        .tolerance = wishes->nufft_tolerance > 0 ? wishes->nufft_tolerance : clamped_tolerance(candidate),
        .machine = *machine};
}

static BoltzStatus build_pairs(const BoltzCandidate *candidate, const BoltzScan *scan, BoltzScheme *scheme,
                               BoltzError *error) {
    const BoltzOperatorSetup setup = boltz_candidate_pairs(candidate, scan, &scheme->machine);
    BOLTZ_TRY(boltz_scheme_set_working(scheme, setup.algorithm, &setup.space, error));
    scheme->working.setup = setup;
    return BOLTZ_OK;
}

static BoltzStatus build_polar(const BoltzCandidate *candidate, BoltzScheme *scheme, BoltzError *error) {
    BoltzSpace space = scheme->reference.setup.space;
    space.modes = candidate->resolution.modes;
    BOLTZ_TRY(boltz_scheme_set_working(scheme, BOLTZ_POLAR, &space, error));
    /* A count that is no rule stands for the most directions of a rule that varies with the radius. */
    const int asked = scheme->model->problem->solver.directions;
    const bool is_rule = asked && boltz_sphere_rule_size(space.dimension, asked) == asked;
    BoltzPolarRule *rule = &scheme->working.rule;
    BOLTZ_TRY(boltz_scheme_choose_rule(scheme, clamped_tolerance(candidate), is_rule ? asked : 0, candidate->rough,
                                       rule, error));
    if (asked && !is_rule)
        boltz_polar_rule_set_directions(rule, space.dimension, asked);
    return BOLTZ_OK;
}

/* Transforms of some sizes are so much faster that a few more points cost less. */
static BoltzStatus take_cheapest_size(BoltzOperatorSetup *setup, BoltzError *error) {
    const int most = (int)fmin(1.25 * setup->space.modes, boltz_most_chosen_modes(setup->space.dimension));
    double cheapest = INFINITY;
    for (BoltzOperatorSetup trial = *setup; trial.space.modes <= most; trial.space.modes += 2) {
        BoltzCost cost;
        BOLTZ_TRY(boltz_operator_cost(&trial, &cost, error));
        if (cost.operations < cheapest) {
            cheapest = cost.operations;
            setup->space.modes = trial.space.modes;
        }
    }
    return BOLTZ_OK;
}

/* The Fourier method sums over the same pairs as polar, so a polar rule shows what it needs. Its box keeps relative
 * speeds up to one half width, and few pairs within the reach are twice the reach apart. */
static BoltzStatus build_fourier(const BoltzCandidate *candidate, BoltzScheme *scheme, BoltzError *error) {
    const BoltzModel *model = scheme->model;
    const BoltzSettings *wishes = &model->problem->solver;
    BoltzPolarRule rule;
    BOLTZ_TRY(boltz_scheme_choose_rule(scheme, clamped_tolerance(candidate), 0, candidate->rough, &rule, error));
    const int degree = 4 * boltz_polar_rule_order(&rule) - 1;
    BoltzOperatorSetup setup = {
        .algorithm = BOLTZ_FOURIER,
        .space = {model->dimension, BOLTZ_PERIODIC, wishes->modes, wishes->half_width / model->units.speed},
        .kernel = model->kernel,
        .directions = wishes->directions ? wishes->directions : rule_of_degree(model->dimension, degree),
        .machine = scheme->machine};
    BoltzSpace *space = &setup.space;
    const double half_width = space->scale > 0 ? space->scale : (model->conserving ? 1.85 : 1.95) * rule.reach;
    const double modes = 2 * rule.bandwidth * half_width / M_PI;
    if (!space->modes) {
        space->modes = (int)fmin(fmax(2 * ceil(modes / 2), 8), boltz_most_chosen_modes(model->dimension));
        BOLTZ_TRY(take_cheapest_size(&setup, error));
    }
    /* Reach and bandwidth grow alike as the error falls, so the box shares a surplus or a lack of modes. */
    if (space->scale == 0)
        space->scale = half_width * sqrt(space->modes / modes);
    setup.radii = boltz_fourier_radii(space->modes);
    BOLTZ_TRY(boltz_scheme_set_working(scheme, BOLTZ_FOURIER, space, error));
    scheme->working.setup = setup;
    return BOLTZ_OK;
}

BoltzStatus boltz_candidate_build(const BoltzCandidate *candidate, const BoltzScan *scan, BoltzScheme *scheme,
                                  BoltzError *error) {
    boltz_scheme_clear(scheme);
    scheme->accuracy = candidate->accuracy;
    const BoltzSpace reference = {scan->model->dimension, scan->basis, boltz_scan_finer(scan, &candidate->resolution),
                                  candidate->resolution.scale};
    BOLTZ_TRY(boltz_scheme_set_reference(scheme, &reference, error));
    /* The reference has to be good only beside the error that the modes leave. A heavy tail makes every digit dear. */
    const double own = clamped_tolerance(candidate), enough = fmax(own / 5, candidate->resolution.error / 25);
    const double tolerance = scan->model->data->tail_power > 0 ? 0.8 * own : fmin(enough, own / 2);
    BOLTZ_TRY(boltz_scheme_choose_rule(scheme, tolerance, 0, candidate->rough, &scheme->reference.rule, error));
    if (candidate->algorithm == BOLTZ_POLAR)
        return build_polar(candidate, scheme, error);
    if (candidate->algorithm == BOLTZ_FOURIER)
        return build_fourier(candidate, scheme, error);
    return build_pairs(candidate, scan, scheme, error);
}

double boltz_expected_evaluations(const BoltzModel *model, BoltzAlgorithmId algorithm, double accuracy) {
    const BoltzSchedule *time = &model->problem->time;
    if (!model->evolving)
        return 1;
    if (time->step > 0) {
        double steps = 0;
        for (int i = 0; i < time->output_count; i++)
            steps += ceil((time->outputs[i] - (i ? time->outputs[i - 1] : 0)) / time->step - 1e-9);
        return 4 * steps + 3;
    }
    /* Steps start at a fraction of a collision time and grow as f relaxes, until the fastest collisions on the grid
     * bound them. The distance from equilibrium falls by e in about two collision times. */
    const double frequency = boltz_kernel_total(model->kernel, sqrt(2.0 * model->dimension));
    const double fastest = boltz_kernel_total(model->kernel, algorithm == BOLTZ_POLAR ? 7 : 14);
    const double span = model->conserving ? fmin(model->end, (6 - 2 * log(accuracy)) / frequency) : model->end;
    const double first_step = 3.5 * pow(accuracy, 0.2);
    const double accurate = 4 * (1 - exp(-span * frequency / 6)) / first_step + span * frequency / 3;
    return 6 * (1 + fmax(accurate, span * fastest / 3)) + 3;
}

/* The program, the samples of the data with their transforms, and the stages of a step. */
static double solver_bytes(const BoltzSpace *space, int sample_count) {
    return 16e6 + 8 * (5.0 * boltz_power(sample_count, space->dimension) + 24.0 * boltz_space_size(space));
}

BoltzStatus boltz_candidate_may_fit(const BoltzCandidate *candidate, const BoltzScan *scan, const BoltzMachine *machine,
                                    BoltzError *error) {
    const BoltzOperatorSetup setup = boltz_candidate_pairs(candidate, scan, machine);
    BoltzCost cost = {0};
    if (setup.algorithm == BOLTZ_NUFFT || setup.algorithm == BOLTZ_DIRECT)
        BOLTZ_TRY(boltz_operator_cost(&setup, &cost, error));
    BoltzSpace reference = setup.space;
    reference.modes = boltz_scan_finer(scan, &candidate->resolution);
    return boltz_operator_fits(&setup, cost.memory_bytes + solver_bytes(&setup.space, boltz_sample_count(&reference)),
                               error);
}

BoltzStatus boltz_scheme_cost(const BoltzScheme *scheme, BoltzCost *cost, BoltzError *error) {
    const BoltzModel *model = scheme->model;
    const BoltzOperatorSetup *setup = &scheme->working.setup;
    BoltzCost working, reference;
    BOLTZ_TRY(boltz_operator_cost(setup, &working, error));
    BOLTZ_TRY(boltz_operator_cost(&scheme->reference.setup, &reference, error));
    const double evaluations = boltz_expected_evaluations(model, setup->algorithm, scheme->accuracy);
    const double size = boltz_space_size(&setup->space), samples = boltz_power(scheme->samples.count, model->dimension);
    const double outputs = model->evolving ? model->problem->time.output_count : 0;
    cost->operations = evaluations * working.operations + (model->evolving ? 3 : 1) * reference.operations;
    /* Choosing takes a few trial evaluations. An output's entropy takes a logarithm at every node. */
    cost->setup_operations = 1e8 + working.setup_operations + reference.setup_operations + 4 * reference.operations +
                             2e3 * samples + (outputs * 3e3 + evaluations * 200) * size;
    cost->memory_bytes =
        working.memory_bytes + reference.memory_bytes + solver_bytes(&setup->space, scheme->samples.count);
    return BOLTZ_OK;
}
