#include "core/accuracy/search.h"

#include "core/accuracy/cost.h"
#include "core/accuracy/defect.h"
#include "core/accuracy/transient.h"

#include <math.h>

enum { FEWEST_MODES = 8, MOST_TRIALS = 6 };

/* Guesses are checked only while all the checks together take less than this many seconds of one core. */
static const double TRIAL_SECONDS[] = {[BOLTZ_GUESS] = 0, [BOLTZ_ESTIMATE] = 0.6, [BOLTZ_RUN] = 6};
/* A job that states no accuracy is not refined to take longer than this, unless it errs by this many times too much. */
static const double PATIENT_SECONDS = 15, TOLERABLE_EXCESS = 10;
/* Until they have taken this long, checks of data that has no floor go on through a stall. */
static const double CHEAP_SECONDS = 0.5;
/* Data that the finest choice misses by more than this is refused, not solved. */
static const double HOPELESS = 0.01;

/* Shares of the accuracy. What projection and defect leave is for the time steps and the states in between. */
static const double PROJECTION_SHARE = 0.3;
static const double QUADRATURE_SHARE = 0.2;
static const double INITIAL_SHARE = 0.65;
/* A later stage inherits an error too. */
static const double LATER_SHARE = 0.45;

/* A refinement aims this far inside the share, so that one is usually enough. */
static const double AIM = 0.7;
/* One refinement multiplies the modes by no more than this. */
static const double MOST_GROWTH = 1.5, STEADY_GROWTH = 1.2;
/* Hard spheres after a fast beam were unstable with half as many modes for each thermal speed of the reach. */
static const double MODES_PER_REACH = 3;
/* On one or two axes, where modes cost little, a later stage keeps this many for the sake of high moments. */
enum { TAIL_MODES = 26 };
/* A refinement lets a rippled specimen ask for this much more reach. */
static const double FARTHER = 1.1;
/* A refinement that leaves this share of the error has met a floor, which more would only make dearer. */
static const double STALLED = 0.85;
/* A tolerance falls by more than the error has to, so it is held to more. */
static const double STALLED_QUADRATURE = 0.7;
/* The logarithm of the error grows as the modes to the power 1 to 2 for smooth data. */
static const double CONVERGENCE_POWER = 1.25;
/* Modes that are cut off by this many times too much mean that collisions make what no line of the data shows, such as
 * fast particles across a beam. Every axis then gets what the finest has. */
static const double SURPRISE = 10;

static int most_modes(const BoltzModel *model) {
    return boltz_most_chosen_modes(boltz_space_rank(&model->units.space));
}

static BoltzStatus at_modes(BoltzErrorTable *table, int modes, BoltzResolution *resolution, BoltzError *error) {
    return boltz_error_table_at(table, (int[]){modes, modes, modes}, resolution, error);
}

static BoltzStatus refuse_data(const BoltzModel *model, bool periodic, const BoltzResolution *best, BoltzError *error) {
    const BoltzSettings *wishes = &model->problem->solver;
    const int most = most_modes(model);
    if (wishes->scale > 0 || wishes->centre.given || (wishes->half_width > 0 && !periodic))
        return BOLTZ_FAIL(error, BOLTZ_UNRESOLVED, "/solver",
                          "with this scale, half_width or centre, even %d modes leave an error of %.2g of the peak; "
                          "leave them out",
                          most, fmin(best->error, 1));
    if (model->data->tail_power > 0 && wishes->mapping == BOLTZ_LOGARITHMIC)
        return BOLTZ_FAIL(error, BOLTZ_UNRESOLVED, "/solver/mapping",
                          "f has a heavy tail, like |v|^-%.3g, that the logarithmic mapping cannot hold; use the "
                          "algebraic one",
                          model->data->tail_power);
    return BOLTZ_FAIL(
        error, BOLTZ_UNRESOLVED, "/initial",
        "the data has a feature too narrow to resolve, such as a cold beam or a jump: even %d modes "
        "leave an error of %.2g of the peak. Widen it (the thermal speed of the whole is %.3g), or set solver.modes to "
        "run anyway. A job that leaves its space and algorithm to the solver is smoothed instead",
        most, fmin(best->error, 1), model->units.speed);
}

static BoltzStatus start_table(BoltzSearch *search, bool periodic, BoltzError *error) {
    const BoltzModel *model = search->model;
    const BoltzSettings *wishes = &model->problem->solver;
    const bool names_periodic =
        wishes->algorithm != BOLTZ_ANY_ALGORITHM && boltz_algorithm(wishes->algorithm)->periodic;
    const double half_width = periodic || names_periodic ? 0 : wishes->half_width / model->units.speed;
    const double given = fmax(wishes->scale, wishes->half_width) / model->units.speed;
    if (given > 0 && (given < 0.02 || given > 1e3))
        return BOLTZ_FAIL(error, BOLTZ_UNRESOLVED, wishes->scale > 0 ? "/solver/scale" : "/solver/half_width",
                          "this is %.3g times the thermal speed of the data, %.6g, so nothing would be resolved; it "
                          "is in the job's velocity units and best left out",
                          given, model->units.speed);
    if (wishes->modes > BOLTZ_MAX_MODES_3D && boltz_space_rank(&model->units.space) == 3)
        return BOLTZ_FAIL(error, BOLTZ_TOO_LARGE, "/solver/modes",
                          "more than %d modes in 3D need data with an axis of symmetry, and polar", BOLTZ_MAX_MODES_3D);
    if (half_width > 0 && wishes->modes)
        return boltz_error_table_create(model, wishes->mapping,
                                        boltz_scale_for_half_width(wishes->mapping, wishes->modes, half_width), 0,
                                        &search->table, error);
    return boltz_error_table_create(model, wishes->mapping, wishes->scale / model->units.speed, half_width,
                                    &search->table, error);
}

/* For one evaluation with given modes, the best scale is the one for Q, which only an evaluation can show. */
static BoltzStatus scale_for_rate(BoltzSearch *search, BoltzResolution *resolution, BoltzError *error) {
    enum { MORE_MODES = 8 };
    BoltzScheme *scheme = search->scheme;
    const BoltzAxis guess = resolution->space.axes[0];
    BoltzResolution fine;
    BOLTZ_TRY(at_modes(&search->table, guess.modes + MORE_MODES, &fine, error));
    boltz_scheme_clear(scheme);
    BOLTZ_TRY(boltz_scheme_set_reference(scheme, &fine.space, error));
    const BoltzQuadratureNeeds needs = boltz_scheme_needs(scheme, fmin(resolution->error / 10, 1e-3), false);
    BOLTZ_TRY(boltz_operator_choose(&needs, &scheme->reference.setup, error));
    BoltzExpansion rate;
    BOLTZ_TRY(boltz_scheme_reference_rate(scheme, &rate, error));
    BOLTZ_TRY(
        boltz_error_table_weigh_rate(&search->table, &rate, scheme->peak * scheme->frequency, guess.scale, error));
    return at_modes(&search->table, guess.modes, resolution, error);
}

static BoltzStatus guess_for_modes(BoltzSearch *search, bool periodic, BoltzError *error) {
    const BoltzSettings *wishes = &search->model->problem->solver;
    BoltzCandidate *guess = &search->guess;
    BOLTZ_TRY(at_modes(&search->table, wishes->modes, &guess->resolution, error));
    const bool free_scale = search->table.scale_count > 1 && !periodic;
    if (free_scale && !search->model->evolving && !guess->rough && guess->resolution.error > 1e-13)
        BOLTZ_TRY(scale_for_rate(search, &guess->resolution, error));
    /* With no accuracy, the modes are to limit the error, and nothing else. */
    if (wishes->accuracy == 0)
        guess->accuracy = fmin(fmax(guess->resolution.error, 5e-14), 10 * BOLTZ_DEFAULT_ACCURACY);
    guess->tolerance =
        QUADRATURE_SHARE * fmax(guess->accuracy, guess->resolution.error / 10) / (wishes->accuracy == 0 ? 2 : 1);
    return BOLTZ_OK;
}

/* The table sees neither the modes that the origin has outgrown, nor those that keep a long reach stable. */
static BoltzStatus follow_origin(BoltzSearch *search, BoltzError *error) {
    const bool flat = boltz_space_rank(&search->model->units.space) < 3;
    int modes[3];
    for (int axis = 0; axis < 3; axis++) {
        const int had = search->model->origin->space.axes[axis].modes;
        const double least =
            search->scheme->outgrown
                ? MOST_GROWTH * had
                : fmin(fmax(MODES_PER_REACH * search->scheme->first_reach, flat ? TAIL_MODES : 0), had);
        modes[axis] =
            (int)fmin(fmax(search->guess.resolution.space.axes[axis].modes, least), most_modes(search->model));
    }
    return boltz_error_table_at(&search->table, modes, &search->guess.resolution, error);
}

/* Collisions sharpen the peak of isotropic data more than the table foresees, and more modes on its one axis cost
 * next to nothing. */
static bool is_nearly_free(const BoltzSearch *search) {
    const BoltzModel *model = search->model;
    return model->evolving && !model->origin && boltz_space_rank(&model->units.space) == 1 &&
           boltz_transient_instants(model) > 0 &&
           MOST_GROWTH * search->guess.resolution.space.axes->modes <= most_modes(model) / 2.0;
}

static BoltzStatus fewest_modes(BoltzErrorTable *table, double accuracy, BoltzResolution *resolution,
                                BoltzError *error) {
    const double target = (table->model->origin ? LATER_SHARE / INITIAL_SHARE : 1) * PROJECTION_SHARE * accuracy;
    BOLTZ_TRY(boltz_error_table_for(table, target, FEWEST_MODES, most_modes(table->model), resolution, error));
    if (resolution->error <= accuracy || !table->holds_moments)
        return BOLTZ_OK;
    /* Where no modes hold the moments, the field at least is held. */
    BOLTZ_TRY(boltz_error_table_forget_moments(table, error));
    return boltz_error_table_for(table, target, FEWEST_MODES, most_modes(table->model), resolution, error);
}

/* Whether the guess misses by much, and smoothing can help. It cannot with what other species make of the data. */
static BoltzStatus find_roughness(const BoltzSearch *search, bool periodic, bool *is_rough, BoltzError *error) {
    const double accuracy = search->guess.accuracy, most = fmax(accuracy, BOLTZ_DEFAULT_ACCURACY);
    *is_rough = search->guess.resolution.error > most;
    if (!*is_rough || !search->model->destination_count)
        return BOLTZ_OK;
    BoltzModel alone = *search->model;
    alone.destination_count = 0;
    BoltzSearch own = {.model = &alone};
    BoltzResolution resolution = {0};
    BoltzStatus status = start_table(&own, periodic, error);
    if (status == BOLTZ_OK)
        status = fewest_modes(&own.table, accuracy, &resolution, error);
    boltz_search_release(&own);
    *is_rough = resolution.error > most;
    return status;
}

BoltzStatus boltz_search_guess(BoltzSearch *search, bool periodic, BoltzError *error) {
    const BoltzModel *model = search->scheme->model = search->model;
    BoltzCandidate *guess = &search->guess;
    BOLTZ_TRY(start_table(search, periodic, error));
    /* Resolving the noise of samples would gain nothing. */
    *guess = (BoltzCandidate){.accuracy = fmax(boltz_model_accuracy(model), boltz_model_field_doubt(model)),
                              .rough = search->effort == BOLTZ_GUESS,
                              search->scheme->first_reach};
    if (model->problem->solver.modes)
        return guess_for_modes(search, periodic, error);
    bool is_rough = false;
    BOLTZ_TRY(fewest_modes(&search->table, guess->accuracy, &guess->resolution, error));
    const BoltzOpenData *open = model->problem->initial.open;
    if (open && open->is_rough && !model->origin && !model->adapted)
        BOLTZ_TRY(find_roughness(search, periodic, &is_rough, error));
    if (is_rough) {
        *open->is_rough = true;
        return refuse_data(model, periodic, &guess->resolution, error);
    }
    if (guess->resolution.error > fmax(HOPELESS, 3 * guess->accuracy)) {
        BOLTZ_TRY(at_modes(&search->table, most_modes(model), &guess->resolution, error));
        return refuse_data(model, periodic, &guess->resolution, error);
    }
    if (is_nearly_free(search))
        BOLTZ_TRY(at_modes(&search->table, (int)(MOST_GROWTH * guess->resolution.space.axes->modes), &guess->resolution,
                           error));
    if (model->origin)
        BOLTZ_TRY(follow_origin(search, error));
    /* A quadrature need not be much finer than the modes allow. */
    guess->tolerance = QUADRATURE_SHARE * fmax(guess->accuracy, guess->resolution.error);
    return boltz_scheme_advance(search->scheme, error);
}

void boltz_search_release(BoltzSearch *search) {
    boltz_error_table_release(&search->table);
    boltz_arena_release(&search->arena);
}

bool boltz_search_affords(const BoltzSearch *search, const BoltzCandidate *candidate) {
    const double seconds = boltz_algorithm(candidate->algorithm)->default_seconds[search->model->dimension];
    const double evaluations = boltz_expected_evaluations(search->model, candidate->algorithm, candidate->accuracy);
    BoltzCost cost;
    return seconds > 0 && boltz_candidate_known_cost(candidate, search->scheme, &cost, NULL) == BOLTZ_OK &&
           evaluations * cost.operations <= seconds * BOLTZ_OPERATIONS_PER_SECOND;
}

/* Errors over what the first state may take of the accuracy. */
typedef struct {
    int modes;
    bool verified; /* else they are those of the projection alone */
    double excess;
    double of_modes, of_quadrature; /* the part of it that projecting and cutting off make, and the rest */
} Outcome;

static Outcome judge(const BoltzSearch *search) {
    const BoltzScheme *scheme = search->scheme;
    BoltzSizes targets = boltz_model_targets(search->model, scheme->accuracy);
    for (int sense = 0; sense < BOLTZ_SENSES; sense++)
        targets.in[sense] *= sense != BOLTZ_IN_FIELD && !scheme->holds_moments ? INFINITY
                             : search->model->problem->solver.modes            ? 1
                             : search->model->origin                           ? LATER_SHARE
                                                                               : INITIAL_SHARE;
    const BoltzSizes whole = boltz_errors_total(boltz_scheme_errors(scheme, scheme->initial_defect.whole));
    const BoltzSizes of_modes =
        boltz_errors_total(boltz_scheme_errors(scheme, boltz_defect_of_modes(scheme->initial_defect)));
    BoltzSizes rest;
    for (int sense = 0; sense < BOLTZ_SENSES; sense++)
        rest.in[sense] = fmax(whole.in[sense] - of_modes.in[sense], 0);
    return (Outcome){boltz_space_finest(&scheme->working.setup.space)->modes, scheme->initial_rate != NULL,
                     boltz_excess(whole, targets), boltz_excess(of_modes, targets), boltz_excess(rest, targets)};
}

/* By what factor the modes must grow for an error to fall by `fall`: from how the last step went, or else from how
 * smooth data converges. */
static double growth_needed(double accuracy, double fall, double earlier_fall, double earlier_growth) {
    if (earlier_growth <= 1)
        return pow(1 - log(fall) / log(PROJECTION_SHARE * fmin(accuracy, HOPELESS)), 1 / CONVERGENCE_POWER);
    const double growth = earlier_fall > 1 ? 1 + (1 - 1 / earlier_growth) * log(fall) / log(earlier_fall) : INFINITY;
    /* One step that gained little, this close to the goal, is more likely a ripple than a floor. */
    return fall < 3 ? fmin(growth, 7 / 6.0) : growth;
}

/* The next quadrature is to serve the state ahead too. */
static BoltzStatus keep_ahead(BoltzSearch *search, BoltzCandidate *next, BoltzError *error) {
    const BoltzExpansion *ahead = &search->scheme->ahead;
    if (!ahead->coefficients)
        return BOLTZ_OK;
    BoltzExpansion *kept = boltz_arena_alloc(&search->arena, 1, sizeof *kept);
    if (!kept)
        return BOLTZ_FAIL_MEMORY(error);
    next->ahead = kept;
    BOLTZ_TRY(boltz_expansion_create(&ahead->space, &search->arena, kept, error));
    return boltz_expansion_transfer(ahead, kept, error);
}

/* The errors of smoothed data and of coarse grids do fall, but only once the modes resolve their far tails, where they
 * have lone particles or a spline's ringing. */
static bool has_no_floor(const BoltzSearch *search) {
    const BoltzModel *model = search->model;
    const bool is_coarse = model->data->data_error > HOPELESS && model->data->tail_power == 0;
    return (model->data->smoothing > 0 || is_coarse) && !model->origin;
}

/* Grows the modes for an error to fall by `fall`, and says whether the most that are allowed would do. */
static BoltzStatus add_modes(BoltzSearch *search, double fall, double earlier_fall, double earlier_growth,
                             BoltzCandidate *next, bool *helps, BoltzError *error) {
    const int most = most_modes(search->model), finest = boltz_space_finest(&next->resolution.space)->modes;
    const double needed = growth_needed(next->accuracy, fall, earlier_fall, earlier_growth);
    const double growth = has_no_floor(search) ? fmin(needed, STEADY_GROWTH) : needed;
    *helps = finest + 2 <= most && growth * finest <= (earlier_growth > 1 ? 1 : MOST_GROWTH) * most;
    int modes[3];
    for (int axis = 0; axis < 3; axis++) {
        const int old = next->resolution.space.axes[axis].modes;
        modes[axis] = (int)fmin(fmax(ceil(fmin(growth, MOST_GROWTH) * old), old + 2), most);
    }
    return *helps ? boltz_error_table_at(&search->table, modes, &next->resolution, error) : BOLTZ_OK;
}

/* The next guess, after one that missed. Sets `helps` to whether there is one. */
static BoltzStatus refine(BoltzSearch *search, Outcome before, Outcome last, BoltzCandidate *next, bool *helps,
                          BoltzError *error) {
    const BoltzAlgorithm *algorithm = boltz_algorithm(next->algorithm);
    const double earlier_growth = before.modes ? (double)last.modes / before.modes : 1;
    if (!algorithm->any_space) {
        /* Its quadrature follows from its modes, or for a periodic algorithm its modes from the tolerance. */
        next->tolerance /= algorithm->periodic ? fmax(2, last.excess / AIM) : 1.5;
        return add_modes(search, last.excess / AIM, before.excess / last.excess, earlier_growth, next, helps, error);
    }
    /* Modes and quadrature each get what the other leaves, and at least half. */
    const double modes_fall = last.of_modes / fmax(AIM - last.of_quadrature, AIM / 2);
    const double quadrature_fall = last.of_quadrature / fmax(AIM - last.of_modes, AIM / 2);
    /* A quadrature that gains nothing from its tolerance is integrating the ripples of too few modes. */
    const bool stalled =
        before.modes && quadrature_fall > 1 && last.of_quadrature > STALLED_QUADRATURE * before.of_quadrature;
    if (quadrature_fall > 1 && (!stalled || last.modes > before.modes)) {
        /* A miss that the state ahead explains needs no tighter tolerance, so the first step is a short one. */
        const bool explained = !next->ahead && search->scheme->ahead.coefficients;
        BOLTZ_TRY(keep_ahead(search, next, error));
        next->most_reach = FARTHER * search->scheme->working.setup.quadrature.reach;
        next->tolerance /= fmin(1.5 * quadrature_fall, explained ? 4 : 100);
    }
    search->table.tied |= last.of_modes > SURPRISE;
    *helps = true;
    if (modes_fall > 1)
        BOLTZ_TRY(add_modes(search, modes_fall, before.of_modes / last.of_modes, earlier_growth, next, helps, error));
    else if (stalled)
        BOLTZ_TRY(add_modes(search, quadrature_fall, 1, 1, next, helps, error));
    *helps = *helps || (quadrature_fall > modes_fall && !stalled);
    return BOLTZ_OK;
}

/* An estimate builds a quick guess first, and stays with it if measuring would take too long. */
static BoltzStatus build(BoltzSearch *search, BoltzCandidate *candidate, double spent, double *operations,
                         BoltzError *error) {
    const double budget = TRIAL_SECONDS[search->effort] * BOLTZ_OPERATIONS_PER_SECOND;
    search->scheme->holds_moments = search->table.holds_moments;
    candidate->rough = search->effort != BOLTZ_RUN && (spent == 0 || search->effort == BOLTZ_GUESS);
    BOLTZ_TRY(boltz_candidate_build(candidate, &search->table, search->scheme, error));
    BOLTZ_TRY(boltz_trial_operations(search->scheme, operations, error));
    if (candidate->rough && spent + *operations < 2 * budget) {
        candidate->rough = false;
        BOLTZ_TRY(boltz_candidate_build(candidate, &search->table, search->scheme, error));
        BOLTZ_TRY(boltz_trial_operations(search->scheme, operations, error));
    }
    BoltzCost cost;
    BOLTZ_TRY(boltz_equation_cost(&search->scheme->working.equation.setup, &cost, error));
    if (search->scheme->most_operations > 0 && cost.operations > search->scheme->most_operations)
        return BOLTZ_FAIL(error, BOLTZ_TOO_LARGE, "/solver", "a finer scheme costs too much");
    return boltz_scheme_advance(search->scheme, error);
}

static bool tries_patience(const BoltzScheme *scheme, Outcome before) {
    BoltzCost cost;
    const BoltzProblem *problem = scheme->model->problem;
    const bool by_default =
        problem->solver.accuracy == 0 || (problem->initial.open && problem->initial.open->has_default_accuracy);
    return before.modes && before.excess < TOLERABLE_EXCESS && by_default &&
           boltz_run_cost(scheme, &cost, NULL) == BOLTZ_OK &&
           cost.operations > PATIENT_SECONDS * BOLTZ_OPERATIONS_PER_SECOND;
}

/* With `skips`, modes that miss the data itself need no evaluation to show it. */
static BoltzStatus try_out(BoltzSearch *search, bool skips, Outcome *outcome, BoltzError *error) {
    *outcome = judge(search);
    if (skips && outcome->excess > 1)
        return BOLTZ_OK;
    BOLTZ_TRY(boltz_scheme_verify(search->scheme, error));
    *outcome = judge(search);
    return BOLTZ_OK;
}

BoltzStatus boltz_search_settle(BoltzSearch *search, BoltzCandidate *candidate, bool optional, bool *accepted,
                                BoltzError *error) {
    BoltzScheme *scheme = search->scheme;
    const BoltzModel *model = scheme->model = search->model;
    const bool free_modes = !model->problem->solver.modes;
    const bool binding = free_modes || (optional && model->problem->solver.accuracy > 0);
    /* If it needs more than this, its convergence has turned algebraic, and the reference is the better choice. */
    const int most = boltz_space_finest(&candidate->resolution.space)->modes * (optional ? 2 : BOLTZ_MAX_WIDTH);
    BoltzCandidate previous = *candidate;
    Outcome before = {0}, last = {0};
    double spent = 0, operations;
    bool impatient = false, skips = model->evolving && free_modes;
    *accepted = false;
    for (int trial = 1, verified = 0; !optional || boltz_search_affords(search, candidate); trial++) {
        BOLTZ_TRY(build(search, candidate, spent, &operations, error));
        spent += operations;
        impatient = tries_patience(scheme, before);
        if (impatient && before.verified)
            break;
        if (impatient) {
            *candidate = previous;
            before = (Outcome){0};
            skips = false;
            continue;
        }
        if (candidate->rough || !binding || spent > TRIAL_SECONDS[search->effort] * BOLTZ_OPERATIONS_PER_SECOND) {
            /* Unchecked, an algorithm is trusted only on a first guess, and with no kink that it suffers from. */
            const bool smooth = boltz_kernel_traits(model->kernel)->exponent == 0 ||
                                !boltz_algorithm(candidate->algorithm)->suffers_from_kinks;
            *accepted = search->effort == BOLTZ_GUESS || !binding || (trial == 1 && smooth);
            return BOLTZ_OK;
        }
        const bool within_reach = candidate->resolution.error <= candidate->accuracy;
        BOLTZ_TRY(try_out(search, skips && within_reach, &last, error));
        verified += last.verified;
        /* Where no modes hold the data, no algorithm would do better. */
        *accepted = last.excess <= 1 || (free_modes && !within_reach && last.excess < 2 * last.of_modes);
        if (last.verified != before.verified)
            before = (Outcome){0};
        const bool persists = has_no_floor(search) && (spent < CHEAP_SECONDS * BOLTZ_OPERATIONS_PER_SECOND ||
                                                       (!last.verified && trial <= MOST_TRIALS));
        const bool stalled = trial > 2 && before.modes && last.modes > before.modes && !persists &&
                             last.excess > STALLED * before.excess;
        BoltzCandidate next = *candidate;
        bool helps = !*accepted && free_modes && within_reach && verified < MOST_TRIALS && !stalled;
        if (helps)
            BOLTZ_TRY(refine(search, before, last, &next, &helps, error));
        if (!helps || boltz_space_finest(&next.resolution.space)->modes > most) {
            if (last.verified)
                break;
            skips = false; /* the evaluation may show what does help */
            continue;
        }
        before = last;
        previous = *candidate;
        *candidate = next;
    }
    if (optional || !(impatient || (before.modes && last.excess > before.excess)))
        return BOLTZ_OK;
    *candidate = previous;
    BOLTZ_TRY(build(search, candidate, spent, &operations, error));
    scheme->cut_short = impatient;
    return BOLTZ_OK;
}
