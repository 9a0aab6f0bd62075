#include "core/accuracy/choose.h"

#include "core/accuracy/candidate.h"
#include "core/accuracy/cost.h"
#include "core/accuracy/defect.h"

#include <limits.h>
#include <math.h>

enum { FEWEST_MODES = 8, MOST_TRIALS = 6 };

/* Guesses are checked only while all the checks together take less than this. */
static const double TRIAL_BUDGET = 6 * BOLTZ_OPERATIONS_PER_SECOND;
/* Data that the finest choice misses by more than this is refused, not solved. */
static const double HOPELESS = 0.01;
static const double MOST_FIXED_STEPS = 1e7;

/* Shares of the accuracy. What projection and defect leave is for the time steps and the states in between. */
static const double PROJECTION_SHARE = 0.3, QUADRATURE_SHARE = 0.2, INITIAL_SHARE = 0.6;

typedef struct {
    BoltzScheme *scheme;
    BoltzErrorTable table;
    BoltzCandidate candidate;
    bool free_modes;
    bool optional; /* a default algorithm, with the reference to fall back on */
    bool accepted;
    double spent; /* operations */
} Search;

static bool is_periodic(BoltzAlgorithmId algorithm) {
    return algorithm != BOLTZ_ANY_ALGORITHM && boltz_algorithm(algorithm)->periodic;
}

static BoltzStatus refuse_data(const BoltzModel *model, const BoltzResolution *best, BoltzError *error) {
    const BoltzSettings *wishes = &model->problem->solver;
    const int most = boltz_most_chosen_modes(model->dimension);
    if (wishes->scale > 0 || wishes->centre.given || (wishes->half_width > 0 && !is_periodic(wishes->algorithm)))
        return BOLTZ_FAIL(error, BOLTZ_UNRESOLVED, "/solver",
                          "with this scale, half_width or centre, even %d modes leave an error of %.2g of the peak; "
                          "leave them out",
                          most, fmin(best->error, 1));
    if (model->data->tail_power > 0 && wishes->mapping == BOLTZ_LOGARITHMIC)
        return BOLTZ_FAIL(error, BOLTZ_UNRESOLVED, "/solver/mapping",
                          "f has a heavy tail, like |v|^-%.3g, that the logarithmic mapping cannot hold; use the "
                          "algebraic one",
                          model->data->tail_power);
    return BOLTZ_FAIL(error, BOLTZ_UNRESOLVED, "/initial",
                      "the data has a feature too narrow to resolve, such as a cold beam or a jump: even %d modes "
                      "leave an error of %.2g of the peak. Widen or smooth it (the thermal speed of the whole is "
                      "%.3g), or set solver.modes to run anyway",
                      most, fmin(best->error, 1), model->units.speed);
}

/* For one evaluation with given modes, the best scale is the one for Q, which only an evaluation can show. */
static BoltzStatus scale_for_rate(Search *search, BoltzResolution *resolution, BoltzError *error) {
    BoltzScheme *scheme = search->scheme;
    const int modes = resolution->modes;
    BoltzResolution fine;
    BOLTZ_TRY(boltz_error_table_at(&search->table, modes + 8, &fine, error));
    boltz_scheme_clear(scheme);
    const BoltzSpace space = BOLTZ_CUBE(scheme->model->dimension, search->table.basis, fine.modes, fine.scale);
    BOLTZ_TRY(boltz_scheme_set_reference(scheme, &space, error));
    const BoltzQuadratureNeeds needs = boltz_scheme_needs(scheme, fmin(resolution->error / 10, 1e-3), false);
    BOLTZ_TRY(boltz_operator_choose(&needs, &scheme->reference.setup, error));
    BoltzExpansion rate;
    BOLTZ_TRY(boltz_scheme_reference_rate(scheme, &rate, error));
    BOLTZ_TRY(boltz_error_table_weigh_rate(&search->table, &rate, scheme->peak * scheme->frequency, resolution->scale,
                                           error));
    return boltz_error_table_at(&search->table, modes, resolution, error);
}

static BoltzStatus guess(Search *search, BoltzError *error) {
    const BoltzModel *model = search->table.model;
    const BoltzSettings *wishes = &model->problem->solver;
    BoltzCandidate *candidate = &search->candidate;
    BoltzResolution *resolution = &candidate->resolution;
    /* Resolving the noise of samples would gain nothing. */
    candidate->accuracy = fmax(boltz_model_accuracy(model), model->data->data_error);
    if (search->free_modes) {
        BOLTZ_TRY(boltz_error_table_for(&search->table, PROJECTION_SHARE * candidate->accuracy, FEWEST_MODES,
                                        boltz_most_chosen_modes(model->dimension), resolution, error));
        if (resolution->error > fmax(HOPELESS, 3 * candidate->accuracy)) {
            BOLTZ_TRY(
                boltz_error_table_at(&search->table, boltz_most_chosen_modes(model->dimension), resolution, error));
            return refuse_data(model, resolution, error);
        }
    } else {
        BOLTZ_TRY(boltz_error_table_at(&search->table, wishes->modes, resolution, error));
        const bool free_scale = search->table.scale_count > 1 && !is_periodic(wishes->algorithm);
        if (free_scale && !model->evolving && !candidate->rough && resolution->error > 1e-13)
            BOLTZ_TRY(scale_for_rate(search, resolution, error));
        if (wishes->accuracy == 0)
            candidate->accuracy = fmin(fmax(resolution->error, 5e-14), 10 * BOLTZ_DEFAULT_ACCURACY);
    }
    /* A quadrature need not be much finer than the modes allow. */
    const double reachable = search->free_modes ? resolution->error : 0.1 * resolution->error;
    candidate->tolerance = QUADRATURE_SHARE * fmax(candidate->accuracy, reachable);
    if (!search->free_modes && wishes->accuracy == 0)
        candidate->tolerance /= 2;
    return BOLTZ_OK;
}

static bool is_affordable(const Search *search) {
    const BoltzCandidate *candidate = &search->candidate;
    const BoltzModel *model = search->scheme->model;
    const double seconds = boltz_algorithm(candidate->algorithm)->default_seconds[model->dimension];
    const double evaluations = boltz_expected_evaluations(model, candidate->algorithm, candidate->accuracy);
    BoltzCost cost;
    return seconds > 0 &&
           boltz_candidate_known_cost(candidate, &search->table, search->scheme, &cost, NULL) == BOLTZ_OK &&
           evaluations * cost.operations <= seconds * BOLTZ_OPERATIONS_PER_SECOND;
}

typedef struct {
    int modes;
    double error;
} Outcome;

/* The next guess, after one that missed. Its modes are 0 if more would not help. */
static BoltzStatus refine(Search *search, Outcome before, Outcome last, BoltzCandidate *next, BoltzError *error) {
    const int most = boltz_most_chosen_modes(search->table.model->dimension), least = last.modes + 2;
    const double excess = last.error / (0.8 * INITIAL_SHARE * next->accuracy);
    double modes = least;
    if (before.modes) {
        const double gain_per_mode = log(before.error / last.error) / (last.modes - before.modes);
        modes = gain_per_mode > 0 ? fmax(least, ceil(last.modes + log(excess) / gain_per_mode)) : INFINITY;
    }
    /* One step that gained little, this close to the goal, is more likely a ripple than a floor. */
    if (excess < 3)
        modes = fmin(modes, last.modes + 2 + last.modes / 6.0);
    if (modes > most) {
        next->resolution.modes = 0;
        return BOLTZ_OK;
    }
    next->tolerance /= is_periodic(next->algorithm) ? fmax(2, excess) : 1.5;
    if (before.modes)
        return boltz_error_table_at(&search->table, (int)fmin(modes, 1.5 * last.modes), &next->resolution, error);
    return boltz_error_table_for(&search->table, next->resolution.error / excess, least, (int)fmin(most, 1.5 * least),
                                 &next->resolution, error);
}

static BoltzStatus settle(Search *search, BoltzError *error) {
    BoltzScheme *scheme = search->scheme;
    BoltzCandidate *candidate = &search->candidate;
    const bool binding = search->free_modes || (search->optional && scheme->model->problem->solver.accuracy > 0);
    /* If it needs more than this, its convergence has turned algebraic, and the reference is the better choice. */
    const int most = search->optional ? 2 * candidate->resolution.modes : INT_MAX;
    Outcome before = {0};
    for (int trial = 1; !search->optional || is_affordable(search); trial++) {
        BOLTZ_TRY(boltz_candidate_build(candidate, &search->table, scheme, error));
        double operations;
        BOLTZ_TRY(boltz_trial_operations(scheme, &operations, error));
        search->spent += operations;
        if (candidate->rough || !binding || search->spent > TRIAL_BUDGET) {
            /* Unchecked, an algorithm is trusted only on a first guess, and with no kink that it suffers from. */
            const bool smooth = boltz_kernel_traits(scheme->model->kernel)->exponent == 0 ||
                                !boltz_algorithm(candidate->algorithm)->suffers_from_kinks;
            search->accepted = candidate->rough || !binding || (trial == 1 && smooth);
            break;
        }
        BOLTZ_TRY(boltz_scheme_verify(scheme, error));
        const BoltzErrors errors = boltz_scheme_errors(scheme, scheme->initial_defect);
        const Outcome last = {candidate->resolution.modes, errors.projection + errors.quadrature};
        search->accepted = last.error <= (search->free_modes ? INITIAL_SHARE : 1) * candidate->accuracy;
        const bool within_reach = candidate->resolution.error <= candidate->accuracy;
        /* Where no modes hold the data, no algorithm would do better. */
        if (search->free_modes && !within_reach && errors.quadrature < errors.projection)
            search->accepted = true;
        if (search->accepted || !search->free_modes || !within_reach || trial == MOST_TRIALS)
            break;
        BoltzCandidate next = *candidate;
        BOLTZ_TRY(refine(search, before, last, &next, error));
        if (!next.resolution.modes || next.resolution.modes > most)
            break;
        *candidate = next;
        before = last;
    }
    return BOLTZ_OK;
}

static BoltzStatus settle_named(Search *search, BoltzError *error) {
    BoltzCandidate *candidate = &search->candidate;
    const BoltzAlgorithmId named = candidate->algorithm, stand_in = boltz_algorithm(named)->stand_in;
    if (stand_in == BOLTZ_ANY_ALGORITHM)
        return settle(search, error);
    if (search->free_modes && !candidate->rough) {
        candidate->algorithm = stand_in;
        BOLTZ_TRY(settle(search, error));
        candidate->algorithm = named;
    }
    return boltz_candidate_build(candidate, &search->table, search->scheme, error);
}

/* With no algorithm named, each has its turn within its own budget, and the reference takes what they leave. */
static BoltzStatus search_algorithms(Search *search, BoltzAlgorithmId named, BoltzError *error) {
    BOLTZ_TRY(guess(search, error));
    search->candidate.algorithm = named == BOLTZ_ANY_ALGORITHM ? BOLTZ_REFERENCE_ALGORITHM : named;
    BOLTZ_TRY(boltz_candidate_may_fit(&search->candidate, &search->table, search->scheme, error));
    const BoltzCandidate first = search->candidate;
    for (BoltzAlgorithmId id = BOLTZ_ANY_ALGORITHM + 1; named == BOLTZ_ANY_ALGORITHM && id < BOLTZ_ALGORITHMS; id++) {
        search->optional = true;
        search->candidate.algorithm = id;
        BOLTZ_TRY(settle(search, error));
        if (search->accepted)
            return BOLTZ_OK;
        search->candidate = first;
        search->optional = false;
        search->spent = 0;
    }
    return settle_named(search, error);
}

static BoltzStatus start_table(const BoltzModel *model, BoltzAlgorithmId algorithm, BoltzErrorTable *table,
                               BoltzError *error) {
    const BoltzSettings *wishes = &model->problem->solver;
    const bool tied = wishes->half_width > 0 && !is_periodic(wishes->algorithm) && !is_periodic(algorithm);
    const double half_width = tied ? wishes->half_width / model->units.speed : 0;
    const double given = fmax(wishes->scale, wishes->half_width) / model->units.speed;
    if (given > 0 && (given < 0.02 || given > 1e3))
        return BOLTZ_FAIL(error, BOLTZ_UNRESOLVED, wishes->scale > 0 ? "/solver/scale" : "/solver/half_width",
                          "this is %.3g times the thermal speed of the data, %.6g, so nothing would be resolved; it "
                          "is in the job's velocity units and best left out",
                          given, model->units.speed);
    if (tied && wishes->modes)
        return boltz_error_table_create(model, wishes->mapping,
                                        boltz_scale_for_half_width(wishes->mapping, wishes->modes, half_width), 0,
                                        table, error);
    return boltz_error_table_create(model, wishes->mapping, wishes->scale / model->units.speed, half_width, table,
                                    error);
}

BoltzStatus boltz_scheme_choose(BoltzScheme *scheme, BoltzAlgorithmId algorithm, bool rough, BoltzError *error) {
    const BoltzModel *model = scheme->model;
    const BoltzSchedule *time = &model->problem->time;
    if (model->evolving && time->step > 0 && time->outputs[time->output_count - 1] > MOST_FIXED_STEPS * time->step)
        return BOLTZ_FAIL(error, BOLTZ_TOO_LARGE, "/time/step",
                          "this makes more than %.0f steps; leave the step out to have it chosen", MOST_FIXED_STEPS);
    Search search = {scheme, .candidate.rough = rough, .free_modes = !model->problem->solver.modes};
    BoltzStatus status = start_table(model, algorithm, &search.table, error);
    if (status == BOLTZ_OK)
        status = search_algorithms(&search, algorithm, error);
    boltz_error_table_release(&search.table);
    return status;
}
