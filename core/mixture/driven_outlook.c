/* These are only first guesses, which save stages. The constants were set on cooling, baths and shear of Maxwell
 * molecules and hard spheres, as the reach and the modes at which their stages ended. */
#include "core/mixture/driven_outlook.h"

#include <math.h>

/* An error that never fades counts as one that lasts this many runs. */
static const double UNENDING = 10;
/* A thermal speed leaves double precision after about this many factors of e, and the run ends then. */
static const double MOST_GROWTH = 160;
/* The energy past the reach is to be this share of the accuracy. */
static const double BEYOND_REACH = 0.2;
/* A tail grows for about this many lifetimes of the stress. It is then longer than a Maxwellian's by these times the
 * cooling, the pull and the strain within one, the strain up to a bound by the dimension. */
static const double GROWING_LIFETIMES = 4, BY_COOLING = 3, BY_PULL = 0.8, BY_STRAIN = 1.4,
                    MOST_STRAIN[] = {[2] = 0.7, [3] = 0.55};
/* Over a Maxwellian's, so that the spill takes nothing of that. */
static const double LEAST_REACH = 1.12;
/* By the dimension: the sheet that shear makes is foreseen until it is this many times thinner than a Maxwellian. If it
 * is thinner than the second after five collision times, no modes will resolve it, and waves past the third are
 * smoothed away. */
static const double THINNEST[] = {[2] = 6, [3] = 3.5}, HOPELESS_SHEET = 12, SMOOTHED_BANDWIDTH[] = {[2] = 11, [3] = 8};
/* The gain has about this much less of the sheet's short waves than f has. */
static const double SHEET_SLACK = 5;
/* A smoothed gas is about this much wider than a Maxwellian along x, and a Maxwellian's waves end at the second. */
static const double SMOOTHED_WIDTH = 1.3, MAXWELLIAN_WAVES = 4.3;
/* A frame that cannot dilate serves thermal speeds that differ by this factor. */
static const double RIGID_WIDENING = 1.3;

double boltz_diffusion_rate(const BoltzMixtureFrames *frames, const BoltzPose *poses, int a) {
    const double speed = frames->species[a].model.units.speed * exp(poses ? poses[a].growth : 0);
    return frames->mixture->species[a].driving.diffusion / speed / speed;
}

static double loss_of(const BoltzMixtureModel *mixture, int a, int b) {
    return boltz_inelasticity(mixture, a, b) * (2 - boltz_inelasticity(mixture, a, b));
}

double boltz_inelastic_share(const BoltzMixtureFrames *frames, int a) {
    double losing = 0, all = 0;
    for (int b = 0; b < frames->mixture->count; b++) {
        const BoltzEncounter *encounter = &frames->species[a].encounters[b];
        all += encounter->beta * encounter->frequency;
        losing += encounter->beta * encounter->frequency * loss_of(frames->mixture, a, b);
    }
    return losing / all;
}

bool boltz_has_constant_rates(const BoltzMixtureFrames *frames, int a) {
    bool constant = true;
    for (int b = 0; b < frames->mixture->count; b++)
        constant = constant && boltz_kernel_has_constant_rate(frames->species[a].encounters[b].kernel);
    return constant;
}

/* How fast each cause changes the logarithm of a Maxwellian's thermal speed. */
typedef struct {
    double cooling, shearing, diffusion;
    double anchoring; /* the rate at which fixed species set it */
    double exponent;  /* of the speed, in the collision rate */
    double stress;    /* its lifetime */
} Heating;

static Heating heating_of(const BoltzMixtureFrames *frames, const BoltzPose *poses, int a) {
    const BoltzMixtureModel *mixture = frames->mixture;
    Heating heating = {.diffusion = boltz_diffusion_rate(frames, poses, a)};
    double knocks = 0;
    for (int b = 0; b < mixture->count; b++) {
        const BoltzEncounter encounter = boltz_encounter_at(frames, poses, a, b);
        const double share = 1 / (1 + mixture->species[a].mass / mixture->species[b].mass);
        const double knock = encounter.frequency * fmin(2 * encounter.beta, 1);
        heating.cooling +=
            encounter.frequency * share * share * loss_of(mixture, a, b) * (1 + pow(encounter.speed, 2)) / 4;
        heating.anchoring += mixture->species[b].fixed ? 2 * share * (1 - share) * encounter.frequency : 0;
        heating.exponent += knock * boltz_kernel_traits(encounter.kernel)->exponent;
        knocks += knock;
    }
    heating.exponent /= knocks;
    heating.stress = 2 / (knocks + 2 * heating.diffusion);
    /* That of Maxwell molecules solves h (1 + 2 h t)^2 = shear^2 t / d, for a stress with the lifetime t. */
    const double weak = pow(mixture->species[a].driving.shear_rate * heating.stress, 2) / mixture->dimension;
    heating.shearing = weak / pow(1 + 4 * weak, 2.0 / 3) / heating.stress;
    return heating;
}

/* The means over the species that move, by their energy. */
typedef struct {
    double restoring; /* the rate at which a disturbance of the temperature fades */
    double speeding;  /* that at which the collision rate grows, if shear heats the gas without end; else 0 */
    double running;   /* that at which the thermal speed changes for ever, or 0 */
    bool held;        /* by the thermostat */
    bool reshaped;    /* the rates that form its shape change unequally with the temperature */
} Whole;

static Whole whole_of(const BoltzMixtureFrames *frames, const BoltzPose *poses) {
    const BoltzMixtureModel *mixture = frames->mixture;
    Whole whole = {.held = true};
    double energy = 0;
    bool bounded = false;
    for (int a = 0; a < mixture->count; a++) {
        const BoltzSpeciesModel *species = &mixture->species[a];
        const Heating own = heating_of(frames, poses, a);
        const double speed = boltz_encounter_at(frames, poses, 0, a).speed;
        const double weight = species->fixed ? 0 : mixture->users[a].data->density * species->mass * speed * speed;
        energy += weight;
        whole.restoring += weight * (2 * own.diffusion + own.exponent * (own.cooling + own.shearing) + own.anchoring);
        whole.speeding += weight * fmax(own.exponent, 0) * own.shearing;
        const double net = (own.exponent == 0) * (own.shearing - own.cooling) - species->driving.friction;
        whole.running +=
            species->driving.thermostat || own.anchoring > 0 || (net < 0 && own.diffusion > 0) ? 0 : weight * net;
        whole.held = whole.held && species->driving.thermostat;
        whole.reshaped = whole.reshaped || !(species->fixed || frames->species[a].dilates) ||
                         own.exponent * own.shearing != 0 || (own.diffusion > 0 && own.cooling + own.shearing > 0);
        bounded = bounded || own.cooling > 0 || species->fixed || species->driving.thermostat ||
                  species->driving.friction > 0;
    }
    whole.restoring /= energy;
    whole.running /= energy;
    whole.speeding *= !bounded / energy;
    return whole;
}

void boltz_driven_retime(BoltzMixtureFrames *frames, const BoltzPose *poses) {
    const BoltzMixtureModel *mixture = frames->mixture;
    const Whole whole = whole_of(frames, poses);
    const double longest = UNENDING * fmin(mixture->end, MOST_GROWTH / fabs(whole.running));
    frames->heat_lifetime = whole.held ? 0 : 1 / fmax(whole.restoring, 1 / longest);
    for (int a = 0; a < mixture->count; a++) {
        double *lifetimes = frames->species[a].lifetimes.in;
        /* What elastic collisions miss goes to the partner, and so does not change the temperature of the whole. */
        const double share = mixture->count > 1 ? fmin(2 * boltz_inelastic_share(frames, a), 1) : 1;
        const double own = mixture->count > 1 ? fmin(lifetimes[BOLTZ_IN_ENERGY], longest) : lifetimes[BOLTZ_IN_FIELD];
        lifetimes[BOLTZ_IN_MOMENTUM] = fmin(lifetimes[BOLTZ_IN_MOMENTUM], longest);
        lifetimes[BOLTZ_IN_ENERGY] = own + share * frames->heat_lifetime;
    }
    if (whole.reshaped)
        frames->settling *= fmax(frames->heat_lifetime / frames->slowest, 1);
    frames->settling = whole.speeding > 0 ? frames->left * (1 + whole.speeding * frames->left / 2)
                                          : fmin(frames->left, frames->settling);
}

/* Shear counts for more as a gas cools, so the frames are shrunk together for as long as that goes on within the run.
 */
static Heating strongest_heating(const BoltzMixtureFrames *frames, int a) {
    enum { MOST_STEPS = 100 };
    const BoltzDriving *driving = &frames->mixture->species[a].driving;
    const double shrinking = 0.1;
    BoltzPose poses[BOLTZ_MAX_SPECIES] = {0};
    Heating heating = heating_of(frames, poses, a);
    const bool may_cool =
        driving->shear_rate != 0 && !driving->thermostat && heating.exponent > 0 && heating.anchoring == 0;
    double time = 0;
    for (int step = 0; may_cool && step < MOST_STEPS; step++) {
        const double cooling = heating.cooling + driving->friction - heating.shearing - heating.diffusion;
        time += shrinking / cooling;
        if (cooling <= 0 || time > frames->left)
            break;
        for (int b = 0; b < frames->mixture->count; b++)
            poses[b].growth -= shrinking;
        heating = heating_of(frames, poses, a);
    }
    return heating;
}

/* In thermal speeds: past it a Maxwellian has about this much energy. */
static double gaussian_reach(int dimension, double energy) {
    double reach = sqrt(-2 * log(energy));
    for (int round = 0; round < 3; round++)
        reach = sqrt(2 * (dimension * log(reach) - log(energy)));
    return reach;
}

/* The acceleration of a against the others that it meets, in its thermal speed. */
static double pull_of(const BoltzMixtureFrames *frames, int a) {
    const BoltzMixtureModel *mixture = frames->mixture;
    double pull[3] = {0}, all = 0;
    for (int b = 0; b < mixture->count; b++) {
        const double frequency = frames->species[a].encounters[b].frequency;
        all += frequency;
        for (int i = 0; i < 3; i++)
            pull[i] +=
                frequency * (mixture->species[a].driving.acceleration[i] - mixture->species[b].driving.acceleration[i]);
    }
    return sqrt(boltz_dot(pull, pull, 3)) / all / frames->species[a].model.units.speed;
}

/* Two Maxwellians that each have half the energy past the reach make a tail that is nearly exponential. */
static BoltzDestination *add_tail(BoltzMixtureFrames *frames, int a, const Heating *heating, BoltzDestination *next) {
    const BoltzMixtureModel *mixture = frames->mixture;
    BoltzSpeciesFrame *frame = &frames->species[a];
    const int d = mixture->dimension;
    const double beyond = BEYOND_REACH * mixture->accuracy, gaussian = gaussian_reach(d, beyond), most_energy = 0.1;
    const double grown = fmin(frames->left / (GROWING_LIFETIMES * heating->stress), 1);
    /* A bath makes up for the cooling, but has a tail of its own. */
    const double cooling = fmax(heating->cooling - heating->shearing, 0),
                 spreading = fmax(cooling - heating->diffusion, cooling / 3);
    const double strain = fmin(fabs(mixture->species[a].driving.shear_rate) * heating->stress, MOST_STRAIN[d]);
    const double longer = grown / (1 + fmax(heating->exponent, 0)) *
                          (BY_COOLING * spreading * heating->stress + BY_STRAIN * strain +
                           BY_PULL * fmin(pull_of(frames, a) * heating->stress, 1));
    frame->reach = fmax(frame->reach, gaussian * fmax(1 + !frames->later * longer, LEAST_REACH));
    for (int i = 0; i < 2; i++) {
        const double speed = pow(frame->reach / gaussian, 1 + i / 2.0), out = frame->reach / speed;
        *next++ = (BoltzDestination){.speed = speed,
                                     .weight = fmin(beyond / 2 * exp(out * out / 2) / pow(out, d), most_energy) /
                                               (speed * speed)};
    }
    /* The energy of the tail comes from the bulk. */
    *next++ = (BoltzDestination){.speed = 1 / sqrt(1 + 2 * heating->cooling * heating->stress * grown), .weight = 0.5};
    return next;
}

/* The particles that have not collided for some time are drawn out by shear, and drawn in by the frame that it widens.
 */
static BoltzDestination uncollided(const BoltzMixtureFrames *frames, int a, const Heating *heating, double collisions) {
    const double time = fmin(collisions * heating->stress / 2, frames->left);
    return (BoltzDestination){.speed = exp(-fmax(heating->shearing - heating->cooling, 0) * time),
                              exp(-collisions),
                              frames->mixture->species[a].driving.shear_rate * time};
}

static double thinness_of(BoltzDestination sheet) {
    return hypot(1, sheet.strain) / sheet.speed;
}

static BoltzDestination *add_sheet(BoltzMixtureFrames *frames, int a, const Heating *heating, BoltzDestination *next) {
    static const double collisions[] = {1, 1.8, 3.2, 5.8, 10.5, 19};
    BoltzSpeciesFrame *frame = &frames->species[a];
    const int d = frames->mixture->dimension;
    if (frame->bandwidth == 0 && thinness_of(uncollided(frames, a, heating, 5)) > HOPELESS_SHEET)
        frame->bandwidth = SMOOTHED_BANDWIDTH[d];
    if (frame->bandwidth > 0) {
        const double thinness = frame->bandwidth / MAXWELLIAN_WAVES,
                     strain = sqrt(fmax(SMOOTHED_WIDTH * thinness - 1, 0));
        *next++ = (BoltzDestination){.speed = sqrt(SMOOTHED_WIDTH / thinness),
                                     1,
                                     copysign(strain, frames->mixture->species[a].driving.shear_rate)};
        return next;
    }
    frame->model.wave_slack = SHEET_SLACK;
    for (size_t i = 0; i < sizeof collisions / sizeof *collisions; i++)
        if (thinness_of(uncollided(frames, a, heating, collisions[i])) <= THINNEST[d])
            *next++ = uncollided(frames, a, heating, collisions[i]);
    return next;
}

int boltz_driven_destinations(BoltzMixtureFrames *frames, int a, BoltzDestination *places) {
    const Heating heating = strongest_heating(frames, a);
    BoltzDestination *next = add_tail(frames, a, &heating, places);
    if (frames->mixture->species[a].driving.shear_rate != 0)
        next = add_sheet(frames, a, &heating, next);
    if (!frames->species[a].dilates) {
        *next++ = (BoltzDestination){.speed = RIGID_WIDENING, .weight = 1};
        *next++ = (BoltzDestination){.speed = 1 / RIGID_WIDENING, .weight = 1};
    }
    return (int)(next - places);
}
