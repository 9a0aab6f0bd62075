#include "core/accuracy/choose.h"

#include "core/accuracy/search.h"

#include <math.h>

static const double MOST_FIXED_STEPS = 1e7;

/* A cube in the user's axes needs at least this share of the modes that the finest of the data's own axes does. */
static const double CUBE_MODES = 0.85;

static BoltzStatus settle_named(BoltzSearch *search, BoltzAlgorithmId named, BoltzError *error) {
    const BoltzAlgorithmId stand_in = boltz_algorithm(named)->stand_in;
    BoltzCandidate candidate = search->guess;
    bool accepted;
    candidate.algorithm = named;
    if (stand_in == BOLTZ_ANY_ALGORITHM)
        return boltz_search_settle(search, &candidate, false, &accepted, error);
    if (!search->model->problem->solver.modes && !candidate.rough) {
        candidate.algorithm = stand_in;
        BOLTZ_TRY(boltz_search_settle(search, &candidate, false, &accepted, error));
        candidate.algorithm = named;
    }
    return boltz_candidate_build(&candidate, &search->table, search->scheme, error);
}

/* `own` has its guess, which shows whether one in the user's axes is worth making. */
static BoltzStatus try_default(BoltzSearch *own, BoltzSearch *users, BoltzAlgorithmId algorithm, bool *accepted,
                               BoltzError *error) {
    BoltzCandidate candidate = own->guess;
    const BoltzAxis *finest = boltz_space_finest(&own->guess.resolution.space);
    candidate.algorithm = algorithm;
    if (own != users) {
        candidate.resolution.space = (BoltzSpace)BOLTZ_CUBE(own->model->dimension, finest->basis,
                                                            (int)(CUBE_MODES * finest->modes), finest->scale);
        if (!boltz_search_affords(own, &candidate))
            return BOLTZ_OK;
        if (!users->table.errors && boltz_search_guess(users, false, NULL) != BOLTZ_OK)
            return BOLTZ_OK;
        candidate = users->guess;
        candidate.algorithm = algorithm;
    }
    return boltz_search_settle(users, &candidate, true, accepted, error);
}

/* With no algorithm named, each has its turn within its own budget, and the reference takes what they leave. */
static BoltzStatus search_algorithms(BoltzSearch *own, BoltzSearch *users, BoltzAlgorithmId named, BoltzError *error) {
    const BoltzAlgorithmId last = named == BOLTZ_ANY_ALGORITHM ? BOLTZ_REFERENCE_ALGORITHM : named;
    BOLTZ_TRY(boltz_search_guess(own, boltz_algorithm(last)->periodic, error));
    own->guess.algorithm = last;
    BOLTZ_TRY(boltz_candidate_may_fit(&own->guess, &own->table, own->scheme, error));
    const bool asks_for_symmetry = own->model->problem->solver.symmetry == BOLTZ_ON;
    for (BoltzAlgorithmId id = BOLTZ_ANY_ALGORITHM + 1;
         named == BOLTZ_ANY_ALGORITHM && !asks_for_symmetry && id < BOLTZ_ALGORITHMS; id++) {
        bool accepted = false;
        BOLTZ_TRY(try_default(own, users, id, &accepted, error));
        if (accepted)
            return BOLTZ_OK;
    }
    return settle_named(own, last, error);
}

BoltzStatus boltz_scheme_choose(BoltzScheme *scheme, const BoltzModel *model, BoltzAlgorithmId algorithm,
                                BoltzEffort effort, BoltzError *error) {
    const BoltzSchedule *time = &model->problem->time;
    if (model->evolving && time->step > 0 && time->outputs[time->output_count - 1] > MOST_FIXED_STEPS * time->step)
        return BOLTZ_FAIL(error, BOLTZ_TOO_LARGE, "/time/step",
                          "this makes more than %.0f steps; leave the step out to have it chosen", MOST_FIXED_STEPS);
    const bool adapts = model->adapted && (algorithm == BOLTZ_ANY_ALGORITHM || boltz_algorithm(algorithm)->any_space);
    BoltzSearch users = {scheme, model, .effort = effort}, own = {scheme, model->adapted, .effort = effort};
    const BoltzStatus status = search_algorithms(adapts ? &own : &users, &users, algorithm, error);
    boltz_search_release(&users);
    boltz_search_release(&own);
    return status;
}
