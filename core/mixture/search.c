/* Choosing a mixture's scheme. Each species starts from the guess that it would make alone, knowing where the others
 * will take it. The guesses are then checked together against the reference, and each is refined by its own errors. */
#include "core/accuracy/search.h"

#include "core/mixture/driven_guess.h"
#include "core/mixture/scheme.h"

#include <math.h>
#include <stdlib.h>

enum { MOST_TRIALS = 6 };

/* Guesses are checked only while all the checks together take less than this many seconds of one core. */
static const double TRIAL_SECONDS[] = {[BOLTZ_GUESS] = 0, [BOLTZ_ESTIMATE] = 0.1, [BOLTZ_RUN] = 20};
/* What a stage's first state may take of the accuracy, and how far inside that a refinement aims. */
static const double INITIAL_SHARE = 0.65, AIM = 0.7;
/* Of the accuracy, for the rule of a pair; and how much tighter the reference's is. */
static const double PAIR_SHARE = 0.2, REFERENCE_TIGHTER = 6;
/* A species that seldom meets itself has a quadrature for that which is at most this much looser. */
static const double LOOSEST = 1e3;
/* Until two trials tell, an error is taken to fall by e with this share more modes. One refinement adds from the second
 * share to the third. */
static const double MODES_PER_FALL = 0.14, LEAST_GROWTH = 0.08, MOST_GROWTH = 0.6;
/* The kink that a slower partner leaves converges slowly, so a reference has at least this share more modes. */
static const double KINKED_REFERENCE = 0.25;
/* A kink is refined no further once an evaluation takes this many seconds of one core. */
static const double DEAREST_EVALUATION[] = {[BOLTZ_EVOLVE] = 0.15, [BOLTZ_COLLIDE] = 0.4};
/* A trial that follows a refinement passes with this much more than its share. */
static const double NEAR_ENOUGH = 1.15;
/* A refinement that leaves this share of the error has met a floor. */
static const double STALLED = 0.85;

typedef struct {
    int modes;
    double excess, of_modes; /* over what the first state may take; and the part that projecting and cutting off make */
} Outcome;

typedef struct {
    BoltzSearch search;
    BoltzCandidate candidate;
    bool changed;
    Outcome before;
} Member;

typedef struct {
    BoltzMixtureScheme *scheme;
    const BoltzMixtureChoosing *choosing;
    const BoltzMixtureModel *mixture;
    bool rough, is_dear;
    BoltzRefining worth; /* of the last trial; everything, unless the gas is driven */
    Member members[BOLTZ_MAX_SPECIES];
} Search;

static bool has_kink(const Search *self, int a) {
    for (int b = 0; b < self->mixture->count; b++) {
        const BoltzEncounter *encounter = &self->scheme->frames.species[a].encounters[b];
        if (boltz_mixture_collides(self->mixture, a, b) && boltz_encounter_has_kink(encounter))
            return true;
    }
    return false;
}

static BoltzStatus guess(Search *self, int a, BoltzError *error) {
    const BoltzSpeciesFrame *frame = &self->scheme->frames.species[a];
    BoltzScheme *own = &self->scheme->own[a];
    Member *member = &self->members[a];
    *own = (BoltzScheme){&frame->model, self->choosing->machine, self->choosing->progress,
                         .first_reach = frame->most_speed / M_SQRT2};
    self->scheme->working.species[a].own = &own->working;
    self->scheme->reference.species[a].own = &own->reference;
    *member = (Member){{own, &frame->model, .effort = self->choosing->effort}, .changed = true};
    self->scheme->tightenings[a] = 1;
    BOLTZ_TRY(boltz_search_guess(&member->search, false, error));
    member->candidate = member->search.guess;
    member->candidate.algorithm = BOLTZ_REFERENCE_ALGORITHM;
    member->candidate.reference_growth = has_kink(self, a) ? KINKED_REFERENCE : 0;
    const int modes = self->mixture->problem->solver.modes;
    if (self->mixture->driven)
        self->scheme->tightenings[a] = boltz_driven_tightening(&self->scheme->frames, a);
    if (modes)
        return boltz_error_table_at(&member->search.table, (int[]){modes, modes, modes}, &member->candidate.resolution,
                                    error);
    return boltz_driven_resolution(frame, &member->search.table, &member->candidate.resolution, error);
}

static BoltzStatus build_species(Search *self, int a, BoltzError *error) {
    BoltzSpeciesFrame *frame = &self->scheme->frames.species[a];
    const Member *member = &self->members[a];
    const double share = fmin(frame->encounters[a].frequency * frame->lifetimes.in[BOLTZ_IN_FIELD], 1);
    BoltzCandidate candidate = member->candidate;
    /* The errors of its own collisions add to those of the pairs. */
    candidate.tolerance /=
        2 * self->scheme->tightenings[a] * fmax(self->mixture->species[a].fixed ? 0 : share, 1 / LOOSEST);
    candidate.rough = self->rough || self->mixture->species[a].fixed || boltz_mixture_collides(self->mixture, a, a);
    self->scheme->own[a].holds_moments = member->search.table.holds_moments;
    BOLTZ_TRY(boltz_candidate_may_fit(&candidate, &member->search.table, &self->scheme->own[a], error));
    BOLTZ_TRY(boltz_candidate_build(&candidate, &member->search.table, &self->scheme->own[a], error));
    frame->edge = boltz_driven_edge(&self->scheme->frames, a, &self->scheme->own[a]);
    return BOLTZ_OK;
}

static BoltzBinarySide side_of(const BoltzMixtureScheme *scheme, int a) {
    return (BoltzBinarySide){scheme->own[a].specimens, scheme->own[a].specimen_count,
                             scheme->frames.species[a].most_speed};
}

static BoltzStatus choose_rule(BoltzMixtureEquation *equation, int a, int b, const BoltzBinaryNeeds *needs,
                               BoltzError *error) {
    const BoltzEncounter *encounter = &equation->frames->species[a].encounters[b];
    const BoltzOperatorSetup *own = &equation->species[a].own->setup;
    const double *centre = encounter->centre;
    boltz_mixture_equation_drop(equation, a, b);
    equation->species[a].pairs[b] =
        (BoltzBinarySetup){own->space,
                           {equation->species[b].own->setup.space, {centre[0], centre[1], centre[2]}, encounter->speed},
                           encounter->beta,
                           encounter->kernel,
                           .machine = own->machine};
    return boltz_binary_choose(needs, &equation->species[a].pairs[b], error);
}

static BoltzStatus build_pair(Search *self, int a, int b, BoltzError *error) {
    const double reference_reach = 1.07, coarsest = 1e-3, finest = 1e-14;
    BoltzMixtureScheme *scheme = self->scheme;
    const BoltzScheme *own = &scheme->own[a];
    const BoltzSizes targets = boltz_model_targets(own->model, own->accuracy);
    const double share = PAIR_SHARE * scheme->frames.species[a].encounters[b].looseness / scheme->tightenings[a];
    const double moments = share * fmin(targets.in[BOLTZ_IN_STRESS], targets.in[BOLTZ_IN_HEAT_FLUX]);
    BoltzBinaryNeeds needs = {
        side_of(scheme, a),
        side_of(scheme, b),
        fmin(fmax(share * own->accuracy, finest), coarsest),
        fmin(fmax(moments, finest), coarsest),
        own->model->has_heat_flux && own->holds_moments && boltz_space_rank(&own->model->units.space) > 1 ? 3 : 2,
        self->mixture->evolving,
        .narrow = own->model->data->smoothing > 0 || scheme->own[b].model->data->smoothing > 0,
        .rough = self->rough};
    if (self->mixture->driven)
        boltz_driven_needs(&scheme->frames, a, b, &needs);
    BOLTZ_TRY(choose_rule(&scheme->working, a, b, &needs, error));
    needs.tolerance /= REFERENCE_TIGHTER;
    needs.moment_tolerance /= REFERENCE_TIGHTER;
    needs.own.most_speed *= reference_reach;
    needs.partner.most_speed *= reference_reach;
    needs.model = &scheme->working.species[a].pairs[b];
    return choose_rule(&scheme->reference, a, b, &needs, error);
}

static BoltzStatus build(Search *self, BoltzMixtureCost *cost, BoltzError *error) {
    const BoltzMixtureModel *mixture = self->mixture;
    for (int a = 0; a < mixture->count; a++)
        if (self->members[a].changed)
            BOLTZ_TRY(boltz_mixture_blame(mixture, a, build_species(self, a, error), error));
    for (int a = 0; a < mixture->count; a++)
        for (int b = 0; b < mixture->count; b++)
            if (boltz_mixture_collides(mixture, a, b) && (self->members[a].changed || self->members[b].changed))
                BOLTZ_TRY(build_pair(self, a, b, error));
    BOLTZ_TRY(boltz_mixture_assemble(self->scheme, error));
    BOLTZ_TRY(boltz_mixture_cost(self->scheme, self->scheme->frames.left, cost, error));
    const double limit = self->choosing->machine.memory_limit, gigabyte = 1e9;
    if (limit > 0 && cost->memory_bytes > limit)
        return BOLTZ_FAIL(error, BOLTZ_TOO_LARGE, "/solver/accuracy",
                          "this job needs %.3g GB of memory, and the limit is %.3g GB; ask for less accuracy",
                          cost->memory_bytes / gigabyte, limit / gigabyte);
    return boltz_scheme_advance(self->scheme->own, error);
}

/* More modes at the same scales resolve a kink. Anything else is smooth, and takes wider scales too. */
static BoltzStatus add_modes(Search *self, int a, Outcome last, double fall, BoltzError *error) {
    Member *member = &self->members[a];
    const Outcome before = member->before;
    const BoltzSpace old = member->candidate.resolution.space;
    const int most = boltz_most_chosen_modes(boltz_space_rank(&old));
    const bool known = before.modes && before.modes < last.modes && STALLED * before.of_modes > last.of_modes;
    const double per_fall =
        known ? (1 - (double)before.modes / last.modes) / log(before.of_modes / last.of_modes) : MODES_PER_FALL;
    const double growth = 1 + fmin(fmax(per_fall * log(fall), LEAST_GROWTH), MOST_GROWTH);
    const BoltzSpeciesSizes *cut_off = &self->scheme->initial_defects[a].cut_off, field = {{*cut_off->in}};
    const bool is_kink = has_kink(self, a) && boltz_mixture_excess(self->scheme, a, field) >=
                                                  boltz_mixture_excess(self->scheme, a, *cut_off);
    int modes[3] = {0};
    for (int axis = 0; axis < boltz_space_rank(&old); axis++) {
        modes[axis] = (int)fmin(fmax(ceil(growth * old.axes[axis].modes), old.axes[axis].modes + 2), most);
        member->changed = member->changed || modes[axis] > old.axes[axis].modes;
    }
    BOLTZ_TRY(boltz_error_table_at(&member->search.table, modes, &member->candidate.resolution, error));
    for (int axis = 0; axis < boltz_space_rank(&old); axis++) {
        double *scale = &member->candidate.resolution.space.axes[axis].scale;
        *scale = fmin(*scale, old.axes[axis].scale * (is_kink ? 1 : sqrt(growth)));
    }
    return BOLTZ_OK;
}

static double excess_to_mend(const Search *self, int a, BoltzSpeciesSizes defect) {
    const double margin = self->worth == BOLTZ_FOR_MARGIN ? 1 : fmax(self->mixture->users->margin, 1);
    return (self->worth >= BOLTZ_FOR_FIELD     ? boltz_mixture_excess(self->scheme, a, defect)
            : self->worth == BOLTZ_FOR_MOMENTS ? boltz_mixture_moment_excess(self->scheme, a, defect)
                                               : 0) /
           (margin * INITIAL_SHARE);
}

/* Modes and quadratures each get what the other leaves, and at least half. */
static BoltzStatus refine(Search *self, int a, int trial, BoltzError *error) {
    Member *member = &self->members[a];
    const BoltzSpeciesDefect *defect = &self->scheme->initial_defects[a];
    /* At the start of a stage only ripples spill. More modes would only copy those of an earlier stage. */
    BoltzSpeciesSizes whole = defect->whole, of_modes = defect->cut_off;
    for (int sense = 0; sense < BOLTZ_SPECIES_SENSES; sense++)
        if (self->scheme->frames.later)
            whole.in[sense] -= defect->spilt.in[sense];
        else
            of_modes.in[sense] += defect->spilt.in[sense];
    const Outcome last = {boltz_space_finest(&member->candidate.resolution.space)->modes,
                          excess_to_mend(self, a, whole), excess_to_mend(self, a, of_modes)};
    member->changed = false;
    /* Q alone magnifies the error of a projection, which does not fall at every step. */
    const bool may_stall = trial > 2 && member->before.modes && (self->mixture->evolving || self->is_dear);
    if (last.excess <= (trial > 1 ? NEAR_ENOUGH : 1) ||
        member->candidate.resolution.error > member->candidate.accuracy ||
        (may_stall && last.excess > STALLED * member->before.excess))
        return BOLTZ_OK;
    if (self->is_dear && has_kink(self, a) && last.of_modes > last.excess / 4 &&
        boltz_space_rank(&member->candidate.resolution.space) < 3)
        return BOLTZ_OK;
    const double rest = fmax(last.excess - last.of_modes, 0);
    const double modes_fall = last.of_modes / fmax(AIM - rest, AIM / 2);
    const double rest_fall = rest / fmax(AIM - last.of_modes, AIM / 2), most_tightening = 10;
    /* What the modes cut off shows in the rest too, by way of conservation. */
    if (rest_fall > fmax(modes_fall / 2, 1)) {
        self->scheme->tightenings[a] *= fmin(1.5 * rest_fall, most_tightening);
        member->changed = true;
    }
    /* A quadrature that gained little from its tolerance is integrating the ripples of too few modes. */
    const bool stalled = member->before.modes && rest > (member->before.excess - member->before.of_modes) / 2;
    if (!self->mixture->problem->solver.modes && (modes_fall > 1 || stalled))
        BOLTZ_TRY(add_modes(self, a, last, fmax(modes_fall, stalled ? rest_fall : 1), error));
    member->before = last;
    return BOLTZ_OK;
}

static BoltzStatus settle(Search *self, BoltzError *error) {
    const BoltzMixtureModel *mixture = self->mixture;
    const double budget = TRIAL_SECONDS[self->choosing->effort] * BOLTZ_OPERATIONS_PER_SECOND;
    BoltzMixtureCost cost;
    for (int a = 0; a < mixture->count; a++)
        BOLTZ_TRY(boltz_mixture_blame(mixture, a, guess(self, a, error), error));
    /* An estimate builds a quick guess first, and stays with it if measuring would take too long. */
    self->rough = self->choosing->effort != BOLTZ_RUN;
    BOLTZ_TRY(build(self, &cost, error));
    double spent = 0;
    for (int trial = 1; (spent += 4 * cost.evaluation) < budget && trial <= MOST_TRIALS; trial++) {
        if (self->rough) {
            self->rough = false;
            BOLTZ_TRY(build(self, &cost, error));
        }
        BOLTZ_TRY(boltz_mixture_verify(self->scheme, error));
        self->is_dear = cost.evaluation > DEAREST_EVALUATION[mixture->problem->task] * BOLTZ_OPERATIONS_PER_SECOND;
        self->worth = mixture->driven ? boltz_mixture_worth_refining(mixture, &cost) : BOLTZ_FOR_MARGIN;
        bool changed = false;
        for (int a = 0; trial < MOST_TRIALS && a < mixture->count; a++) {
            BOLTZ_TRY(refine(self, a, trial, error));
            changed = changed || self->members[a].changed;
        }
        if (!changed)
            break;
        BOLTZ_TRY(build(self, &cost, error));
    }
    return BOLTZ_OK;
}

BoltzStatus boltz_mixture_scheme_choose(const BoltzMixtureModel *mixture, const BoltzMixtureStart *start,
                                        const BoltzMixtureChoosing *choosing, BoltzMixtureScheme **made,
                                        BoltzError *error) {
    BoltzMixtureScheme *scheme = *made = calloc(1, sizeof *scheme);
    Search *self = calloc(1, sizeof *self);
    BoltzStatus status =
        scheme && self ? boltz_frames_create(mixture, start, &scheme->frames, error) : BOLTZ_FAIL_MEMORY(error);
    if (status == BOLTZ_OK) {
        scheme->working.frames = scheme->reference.frames = &scheme->frames;
        self->scheme = scheme;
        self->choosing = choosing;
        self->mixture = mixture;
        status = settle(self, error);
    }
    for (int a = 0; self && a < mixture->count; a++)
        boltz_search_release(&self->members[a].search);
    free(self);
    return status;
}
