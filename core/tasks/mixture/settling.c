/* How large the changes of a mixture are: how far it is from settling, and how much a step may err. */
#include "core/tasks/mixture/run.h"

#include <math.h>
#include <string.h>

/* Shares of the accuracy: the error of one step, and the distance from equilibrium at which stepping ends. */
static const double STEP_SHARE = 0.1, DRIVEN_STEP_SHARE = 0.15, SETTLED_SHARE = 0.05;
/* A small disturbance is the subject of its job, so it is followed to this fraction of its own size. */
static const double DISTURBANCE_SHARE = 3e-4, ROUNDING = 2e-14, MOMENT_ROUNDING = 1e-12;
/* A driven gas is followed no nearer than this share of the accuracy. */
static const double DRIVEN_NOISE = 1e-4;

BoltzSpeciesSizes boltz_mixture_sizes(const BoltzMixtureRun *run, int a, const double *change) {
    const BoltzMixtureEquation *equation = &run->scheme->working;
    const BoltzIntegrals integrals = boltz_mixture_integrals(equation, a, change);
    const double largest = boltz_nodal_evaluate(&run->nodals[a], change + equation->species[a].offset);
    BoltzSpeciesSizes sizes =
        boltz_species_sizes(equation->frames, a, largest / run->history.species[a].peak, &integrals);
    if (!run->mixture.driven)
        return sizes;
    const BoltzPose *pose = boltz_mixture_poses(equation, run->stepper.state) + a,
                    *moved = boltz_mixture_poses(equation, change) + a;
    const double shift =
        fmax(boltz_largest(moved->shift, 3) - ROUNDING * boltz_largest(pose->shift, 3), 0) * exp(-pose->growth);
    sizes.in[BOLTZ_IN_FIELD] += shift + run->mixture.dimension * fabs(moved->growth);
    sizes.in[BOLTZ_IN_MOMENTUM] += shift;
    sizes.in[BOLTZ_IN_ENERGY] += 2 * run->mixture.dimension * fabs(moved->growth);
    return sizes;
}

BoltzSizes boltz_mixture_plain_sizes(const BoltzMixtureRun *run, BoltzSpeciesSizes sizes) {
    BoltzSizes plain = boltz_species_sizes_joined(sizes, run->mixture.dimension);
    plain.in[BOLTZ_IN_FIELD] = sizes.in[BOLTZ_IN_FIELD];
    return plain;
}

/* The rate shows how much is left to happen where the equilibrium does not: if there is none, and for the ripples that
 * no collision of the rule reaches. */
void boltz_mixture_inspect(BoltzMixtureRun *run) {
    const BoltzStepper *stepper = &run->stepper;
    BoltzMixtureScheme *scheme = run->scheme;
    BoltzMixtureHistory *history = &run->history;
    const BoltzPose *poses = boltz_mixture_poses(&scheme->working, stepper->state);
    const double *reshaping = stepper->rates[0];
    if (poses) {
        run->motion = scheme->working.motion;
        boltz_frames_retime(&scheme->frames, poses);
        reshaping = memcpy(stepper->work, reshaping, stepper->system.size * sizeof *reshaping);
        boltz_rigid_remove(&scheme->frames, poses, boltz_mixture_poses(&scheme->working, reshaping));
    }
    for (size_t k = 0; scheme->equilibrium && k < stepper->system.size; k++)
        stepper->work[k] = stepper->state[k] - scheme->equilibrium[k];
    history->distance = history->moment_distance = 0;
    for (int a = 0; a < run->mixture.count; a++) {
        BoltzSpeciesHistory *own = &history->species[a];
        own->peak = boltz_nodal_evaluate(&run->nodals[a], stepper->state + scheme->working.species[a].offset);
        own->worst.lowest = fmin(own->worst.lowest, boltz_nodal_lowest(&run->nodals[a]) / own->peak);
        BoltzSpeciesSizes rates = boltz_mixture_sizes(run, a, reshaping);
        /* The temperature of a driven gas may go on changing long after its shape has stopped. */
        const double lasting =
            fmin(scheme->frames.species[a].lifetimes.in[BOLTZ_IN_ENERGY], run->mixture.end - history->time);
        rates.in[BOLTZ_IN_ENERGY] *= poses ? fmax(lasting / scheme->frames.slowest, 1) : 1;
        const BoltzSizes rate = boltz_mixture_plain_sizes(run, rates);
        const BoltzSizes apart = scheme->equilibrium
                                     ? boltz_mixture_plain_sizes(run, boltz_mixture_sizes(run, a, stepper->work))
                                     : (BoltzSizes){{1, 1, 1}};
        for (int sense = 0; sense < BOLTZ_SENSES; sense++) {
            const double distance =
                fmin(BOLTZ_LONGEST_LIFETIMES * scheme->frames.slowest * rate.in[sense], apart.in[sense]);
            if (sense == BOLTZ_IN_FIELD)
                history->distance = fmax(history->distance, distance);
            else if (distance > MOMENT_ROUNDING)
                history->moment_distance = fmax(history->moment_distance, distance / scheme->targets[a].in[sense]);
        }
    }
}

/* Below this an error of a step is only the noise of the rate. A driven gas has no equilibrium to balance that on. */
static double noise_of(const BoltzMixtureRun *run) {
    double noise = run->mixture.driven ? fmax(DRIVEN_NOISE * run->mixture.accuracy, ROUNDING) : ROUNDING;
    for (int a = 0; a < run->mixture.count; a++)
        noise = fmax(noise, run->scheme->own[a].working.setup.quadrature.rounding);
    return noise;
}

double boltz_mixture_settled_distance(const BoltzMixtureRun *run) {
    if (run->mixture.problem->time.step > 0)
        return INFINITY;
    return fmax(fmin(SETTLED_SHARE * run->mixture.accuracy, DISTURBANCE_SHARE * run->history.initial_distance),
                10 * noise_of(run));
}

bool boltz_mixture_has_settled(const BoltzMixtureRun *run, double times) {
    return run->mixture.problem->time.step == 0 &&
           run->history.distance <= times * boltz_mixture_settled_distance(run) &&
           run->history.moment_distance <= times * SETTLED_SHARE;
}

BoltzSizes boltz_mixture_step_allowance(const BoltzMixtureRun *run, int a) {
    const BoltzMixtureHistory *history = &run->history;
    const bool driven = run->mixture.driven;
    const double share = driven ? DRIVEN_STEP_SHARE : STEP_SHARE;
    /* What a driven gas settles to is the subject of its job, and not what is left of the way there. Nor need its steps
     * be far more exact than a field that cannot be resolved. */
    const double disturbance = fmax(history->distance, driven * history->initial_distance);
    const double least = fmax(noise_of(run), driven * STEP_SHARE * history->species[a].level.in[BOLTZ_IN_FIELD]);
    BoltzSizes allowed = {{fmax(fmin(share * run->scheme->own[a].accuracy, DISTURBANCE_SHARE * disturbance), least)}};
    for (int sense = BOLTZ_IN_STRESS; sense < BOLTZ_SENSES; sense++)
        allowed.in[sense] = fmax(share * run->scheme->targets[a].in[sense], MOMENT_ROUNDING);
    return allowed;
}

void boltz_mixture_count_distance(BoltzMixtureRun *run) {
    for (int a = 0; a < run->mixture.count; a++) {
        BoltzSpeciesHistory *own = &run->history.species[a];
        own->worst.time = fmax(own->worst.time, run->history.distance);
        own->step_moment_error = fmax(own->step_moment_error, run->history.moment_distance * run->mixture.accuracy);
    }
}
