/* A driven gas that is steady or self-similar keeps its shape, and its frames move as one. Q is then the last one times
 * the collision rate, so only four numbers are stepped, and steps grow without bound. That holds until the rates that
 * form the shape have changed unequally, as they do when a hot gas cools into a bath. No checkpoint is taken on the
 * way, since going it again costs nothing. */
#include "core/tasks/mixture/driven.h"

#include "core/time/step_size.h"

#include <math.h>
#include <string.h>

enum { MOVE_SIZE = sizeof(BoltzPose) / sizeof(double) };

/* Steps cost next to nothing and their errors never fade, so each has this share of the accuracy. */
static const double STEP_SHARE = 1e-3, ROUNDING = 1e-13;
/* The shape is stepped again when it is this many times farther from settled than it was allowed to be at first. */
static const double UNSETTLED = 5;
/* No step changes the thermal speed by more than this logarithm, so that none passes far beyond that point. */
static const double MOST_GROWTH = 0.25;
/* Thermal speeds and densities over their cubes stay between this and its inverse. */
static const double LARGEST = 1e70;

typedef struct {
    BoltzMixtureRun *run;
    BoltzPose first[BOLTZ_MAX_SPECIES];
    double damping[MOVE_SIZE];
    BoltzStepper stepper;
} Glide;

BoltzStatus boltz_mixture_check_range(const BoltzMixtureRun *run, BoltzError *error) {
    for (int a = 0; run->mixture.driven && a < run->mixture.count; a++) {
        const BoltzState state = boltz_mixture_state(&run->scheme->working, a, run->stepper.state);
        const double change = state.speed / run->mixture.users[a].units.speed;
        if (!(change < LARGEST && change > 1 / LARGEST) || !isnormal(state.amplitude * LARGEST / 1e60))
            return BOLTZ_FAIL(
                error, BOLTZ_INVALID, "/time/end",
                "by time %.4g the temperature has %s by a factor of %.0e, and soon leaves double precision; "
                "end the run before that",
                run->history.time, change > 1 ? "risen" : "fallen", pow(fmax(change, 1 / change), 2));
    }
    return BOLTZ_OK;
}

/* Gives the run's state the poses of this move. */
static BoltzPose *place(const Glide *glide, const double *move) {
    const BoltzMixtureEquation *equation = &glide->run->scheme->working;
    BoltzPose *poses = boltz_mixture_poses(equation, glide->run->stepper.state);
    boltz_rigid_move(equation->frames, glide->first, (BoltzPose){{move[0], move[1], move[2]}, move[3]}, poses);
    return poses;
}

static BoltzStatus rate_of(void *context, const double *move, double *rate, BoltzError *error) {
    (void)error;
    const Glide *glide = context;
    const BoltzMixtureEquation *equation = &glide->run->scheme->working;
    const BoltzPose *poses = place(glide, move);
    const BoltzMotion motion = boltz_mixture_motion(equation, glide->run->stepper.state);
    const BoltzPose rigid = boltz_rigid_rate(equation->frames, poses, motion.rates);
    memcpy(rate, &rigid, sizeof rigid);
    return BOLTZ_OK;
}

static double norm_of(void *context, const double *change) {
    const Glide *glide = context;
    const double *move = glide->stepper.next;
    const double shift = boltz_largest(change, 3) - ROUNDING * boltz_largest(move, 3);
    return fmax(shift, 0) * exp(-glide->first->growth - move[3]) + fabs(change[3]);
}

/* L is the part of the derivative's diagonal that damps. */
static BoltzStatus freeze(void *context, const double *move, double time, BoltzError *error) {
    Glide *glide = context;
    for (int i = 0; i < MOVE_SIZE; i++) {
        const double small = 1e-6 * (i < 3 ? 1 + fabs(move[i]) : 1);
        double near[MOVE_SIZE], rate[MOVE_SIZE];
        memcpy(near, move, sizeof near);
        near[i] += small;
        BOLTZ_TRY(rate_of(glide, near, rate, error));
        glide->damping[i] = time * fmax((glide->stepper.rates[0][i] - rate[i]) / small, 0);
    }
    return BOLTZ_OK;
}

static bool solve(void *context, const double *sides, double *solution) {
    for (int i = 0; i < MOVE_SIZE; i++)
        solution[i] = sides[i] / (1 + ((const Glide *)context)->damping[i]);
    return true;
}

static BoltzStatus deliver(void *context, const double *move, BoltzError *error) {
    const Glide *glide = context;
    place(glide, move);
    return boltz_mixture_deliver(glide->run, glide->run->stepper.state, error);
}

static BoltzStatus accept(Glide *glide, double end, BoltzError *error) {
    BoltzMixtureRun *run = glide->run;
    const double start = run->history.time;
    BoltzMarch march = run->march;
    march.stepper = &glide->stepper;
    march.deliver = deliver;
    march.context = glide;
    BOLTZ_TRY(boltz_march_accept(&march, end, error));
    place(glide, glide->stepper.state);
    BOLTZ_TRY(boltz_mixture_check_range(run, error));
    BOLTZ_TRY(boltz_mixture_rate_again(&run->scheme->working, run->stepper.state, run->stepper.rates[0], error));
    boltz_mixture_inspect(run);
    boltz_mixture_age(run, end - start);
    boltz_mixture_count_distance(run);
    return BOLTZ_OK;
}

static BoltzStatus go(Glide *glide, BoltzArena *arena, BoltzError *error) {
    BoltzMixtureRun *run = glide->run;
    BoltzStepper *stepper = &glide->stepper;
    const BoltzSystem system = {MOVE_SIZE, rate_of, norm_of, glide, freeze, solve};
    const double allowed = fmax(STEP_SHARE * run->mixture.accuracy, ROUNDING);
    BOLTZ_TRY(boltz_stepper_create(&system, &boltz_kennedy_carpenter, arena, stepper, error));
    BOLTZ_TRY(rate_of(glide, stepper->state, stepper->rates[0], error));
    double step = run->history.step;
    while (run->history.time < run->mixture.end && boltz_mixture_has_settled(run, UNSETTLED)) {
        const double time = run->history.time;
        const double end = boltz_step_end(time, fmin(step, MOST_GROWTH / fabs(stepper->rates[0][3])), run->mixture.end);
        if (!(end - time > ROUNDING * time))
            return BOLTZ_FAIL(error, BOLTZ_INVALID, "/time/end",
                              "the temperature reaches %s at time %.6g; end the run before that",
                              stepper->rates[0][3] < 0 ? "zero" : "infinity", time);
        BoltzAttempt attempt;
        BOLTZ_TRY(boltz_stepper_attempt(stepper, end - time, &attempt, error));
        step = boltz_next_step(stepper->tableau, end - time, attempt.error / allowed, 0);
        if (attempt.error <= allowed)
            BOLTZ_TRY(accept(glide, end, error));
    }
    boltz_mixture_carry_errors(run, NULL);
    return BOLTZ_OK;
}

BoltzStatus boltz_mixture_glide(BoltzMixtureRun *run, BoltzError *error) {
    Glide glide = {.run = run};
    memcpy(glide.first, boltz_mixture_poses(&run->scheme->working, run->stepper.state),
           run->mixture.count * sizeof *glide.first);
    BoltzArena arena = {0};
    run->gliding = true;
    const BoltzStatus status = go(&glide, &arena, error);
    run->gliding = false;
    boltz_arena_release(&arena);
    return status;
}
