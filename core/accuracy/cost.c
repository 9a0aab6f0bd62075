/* The numbers here are fits to the jobs of the accuracy sweep. */
#include "core/accuracy/cost.h"

#include <math.h>

/* The program itself; copies of the samples, for their transforms; and states, mostly the stages of a step. */
static const double PROGRAM_BYTES = 16e6, SAMPLE_COPIES = 6, STATE_COPIES = 24;

/* Operations: of any job, for each sample of the data, and for each coefficient of an output (its entropy takes a
 * logarithm at every node) and of an evaluation. */
static const double START_OPERATIONS = 4e8, PER_SAMPLE = 2e3, PER_OUTPUT = 3e3, PER_EVALUATION = 200;

/* Evaluations of the reference: while choosing, and while measuring the error of an evolution. */
static const double TRIALS = 2.5, CHECKS = 3;

static double fixed_steps(const BoltzSchedule *time) {
    double steps = 0;
    for (int i = 0; i < time->output_count; i++)
        steps += ceil((time->outputs[i] - (i ? time->outputs[i - 1] : 0)) / time->step - 1e-9);
    return steps;
}

static double typical_frequency(const BoltzModel *model) {
    return boltz_kernel_total(model->kernel, sqrt(2.0 * model->dimension));
}

/* Stepping ends near equilibrium. The distance from that falls by e in about two collision times. */
static double stepping_time(const BoltzModel *model, double accuracy) {
    return model->conserving ? fmin(model->end, (6 - 2 * log(accuracy)) / typical_frequency(model)) : model->end;
}

/* Late in a run the fastest collisions on the grid bound the steps, and those last two collision times at most. */
static double stable_steps(const BoltzModel *model, BoltzAlgorithmId algorithm, double accuracy) {
    const double fastest = boltz_kernel_total(model->kernel, boltz_algorithm(algorithm)->fastest_speed);
    return stepping_time(model, accuracy) * fmax(fastest / 3, typical_frequency(model) / 2);
}

/* Steps start at a fraction of a collision time and grow as f relaxes. */
static double adaptive_steps(const BoltzModel *model, BoltzAlgorithmId algorithm, double accuracy) {
    const double collisions = stepping_time(model, accuracy) * typical_frequency(model),
                 first_step = 3.5 * pow(accuracy, 0.2);
    const double accurate = 4 * (1 - exp(-collisions / 6)) / first_step + collisions / 3;
    return 1 + fmax(accurate, stable_steps(model, algorithm, accuracy));
}

double boltz_expected_evaluations(const BoltzModel *model, BoltzAlgorithmId algorithm, double accuracy) {
    const BoltzSchedule *time = &model->problem->time;
    const int to_start = 2; /* the rates of the data and of the equilibrium */
    if (!model->evolving)
        return 1;
    return to_start + (time->step > 0 ? 4 * fixed_steps(time) : 6 * adaptive_steps(model, algorithm, accuracy));
}

static double choosing_operations(const BoltzScheme *scheme, const BoltzCost *working, const BoltzCost *reference) {
    return START_OPERATIONS + working->setup_operations + reference->setup_operations +
           TRIALS * (working->operations + reference->operations) + PER_SAMPLE * (double)scheme->samples.size;
}

double boltz_run_bytes(const BoltzSpace *working, const BoltzSpace *reference) {
    const double samples = boltz_nodal_size(reference, boltz_sample_nodes(reference));
    return PROGRAM_BYTES + sizeof(double) * (SAMPLE_COPIES * samples + STATE_COPIES * boltz_space_size(working));
}

static BoltzStatus both_costs(const BoltzScheme *scheme, BoltzCost *working, BoltzCost *reference, BoltzError *error) {
    BOLTZ_TRY(boltz_equation_cost(&scheme->working.equation.setup, working, error));
    return boltz_equation_cost(&scheme->reference.equation.setup, reference, error);
}

BoltzStatus boltz_trial_operations(const BoltzScheme *scheme, double *operations, BoltzError *error) {
    BoltzCost working, reference;
    BOLTZ_TRY(both_costs(scheme, &working, &reference, error));
    *operations = working.operations + reference.operations;
    return BOLTZ_OK;
}

BoltzStatus boltz_stage_cost(const BoltzScheme *scheme, double left, BoltzStageCost *cost, BoltzError *error) {
    BoltzCost working, reference;
    BOLTZ_TRY(both_costs(scheme, &working, &reference, error));
    BoltzModel rest = *scheme->model;
    rest.end = left;
    const BoltzSchedule *time = &rest.problem->time;
    const double evaluations = time->step > 0
                                   ? 4 * left / (time->step * rest.frequency)
                                   : 6 * stable_steps(&rest, scheme->working.setup.algorithm, scheme->accuracy);
    *cost = (BoltzStageCost){working.operations, evaluations * working.operations,
                             choosing_operations(scheme, &working, &reference)};
    return BOLTZ_OK;
}

BoltzStatus boltz_run_cost(const BoltzScheme *scheme, BoltzCost *cost, BoltzError *error) {
    const BoltzModel *model = scheme->model;
    const BoltzOperatorSetup *setup = &scheme->working.setup;
    BoltzCost working, reference;
    BOLTZ_TRY(both_costs(scheme, &working, &reference, error));
    const double evaluations = boltz_expected_evaluations(model, setup->algorithm, scheme->accuracy);
    const double outputs = model->evolving ? model->problem->time.output_count : 0;
    cost->operations = evaluations * working.operations + (model->evolving ? CHECKS : 1) * reference.operations;
    cost->setup_operations = choosing_operations(scheme, &working, &reference) +
                             (outputs * PER_OUTPUT + evaluations * PER_EVALUATION) * boltz_space_size(&setup->space);
    cost->memory_bytes =
        working.memory_bytes + reference.memory_bytes + boltz_run_bytes(&setup->space, &scheme->reference.setup.space);
    return BOLTZ_OK;
}
