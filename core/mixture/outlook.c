/* What the species of a stage will do to each other, as far as Maxwellians can tell: how fast, and where to. */
#include "core/mixture/driven_outlook.h"

#include <math.h>

/* How far a species may drift, in thermal speeds, and by what factor that speed may change. */
typedef struct {
    double drift, widening;
} Horizon;

/* A frame is made for the first. A species is moved on at the second, so that its last frame holds the equilibrium. One
 * that does is kept up to the third. */
static const Horizon PLANNED = {0.7, 1.3}, MOVING_ON = {0.6, 1.25}, OVERSHOOT = {0.9, 1.45};

/* In collision times: errors of the field, as for polar, and the stress. */
static const double FIELD_LIFETIME = 1.25, STRESS_LIFETIME = 2;
/* The slowest modes of a single gas last about three times as long as most. */
static const double SLOW_LIFETIMES = 3;
/* The error that a Maxwellian's field has from one of its velocity. */
static const double STEEPEST_SLOPE = 0.61;
/* A run ends when the slowest disturbance has fallen to this share of the accuracy. */
static const double SETTLED_SHARE = 0.05;
/* A tail is followed down to this share of the accuracy. */
static const double NEGLIGIBLE_SHARE = 2e-3;

static double length_of(const double *vector) {
    return sqrt(boltz_dot(vector, vector, 3));
}

static bool is_within(Horizon horizon, const double *mean, double speed) {
    return length_of(mean) <= horizon.drift && fmax(speed, 1 / speed) <= horizon.widening;
}

/* A cold beam starts narrower than its frame, and that is no reason for another. */
bool boltz_frames_outgrown(const BoltzMixtureFrames *frames, int a, const BoltzIntegrals *integrals) {
    const BoltzIntegrals central = boltz_integrals_about(integrals, integrals->first);
    const double variance = boltz_integrals_trace(&central) / frames->mixture->dimension;
    const double first = boltz_integrals_trace(&frames->species[a].model.integrals) / frames->mixture->dimension;
    const double negligible = 1e-3;
    return !is_within(frames->near_equilibrium ? OVERSHOOT : MOVING_ON, integrals->first,
                      sqrt(variance > 1 ? variance : fmin(fmax(variance, negligible) / fmax(first, negligible), 1)));
}

bool boltz_frames_parted(const BoltzMixtureFrames *frames, const BoltzPose *poses) {
    bool parted = false;
    for (int a = 0; poses && a < frames->mixture->count; a++)
        for (int b = 0; b < frames->mixture->count; b++) {
            const BoltzEncounter *first = &frames->species[a].encounters[b],
                                 now = boltz_encounter_at(frames, poses, a, b);
            const Horizon horizon = {BOLTZ_PAIR_DRIFT * fmax(first->speed, 1), 1 + BOLTZ_PAIR_WIDENING};
            const double drift[3] = {now.centre[0] - first->centre[0], now.centre[1] - first->centre[1],
                                     now.centre[2] - first->centre[2]};
            parted = parted || (boltz_mixture_collides(frames->mixture, a, b) &&
                                !is_within(horizon, drift, now.speed / first->speed));
        }
    return parted;
}

BoltzSizes boltz_species_sizes_joined(BoltzSpeciesSizes sizes, int dimension) {
    const double momentum = sizes.in[BOLTZ_IN_MOMENTUM], energy = sizes.in[BOLTZ_IN_ENERGY];
    return (BoltzSizes){{sizes.in[BOLTZ_IN_FIELD] + STEEPEST_SLOPE * momentum + energy / 2,
                         fmax(sizes.in[BOLTZ_IN_STRESS] + energy / dimension, momentum), sizes.in[BOLTZ_IN_HEAT_FLUX]}};
}

bool boltz_encounter_has_kink(const BoltzEncounter *encounter) {
    const double slow = 0.7;
    return encounter->speed < slow && !boltz_kernel_has_constant_rate(encounter->kernel);
}

static double energy_rate(const BoltzEncounter *encounter) {
    return 2 * encounter->beta * (1 - encounter->beta) * encounter->frequency;
}

static void set_lifetimes(BoltzMixtureFrames *frames, const BoltzPose *poses, int a) {
    const BoltzMixtureModel *mixture = frames->mixture;
    BoltzSpeciesFrame *frame = &frames->species[a];
    const double diffusion = 2 * boltz_diffusion_rate(frames, poses, a);
    double field = diffusion, momentum = mixture->species[a].driving.friction, energy = diffusion;
    for (int b = 0; b < mixture->count; b++) {
        const BoltzEncounter now = boltz_encounter_at(frames, poses, a, b), *encounter = &now;
        /* A drift makes Q larger, but does not make an error fade any sooner. */
        const double kick = encounter->beta * (2 + (mixture->evolving ? 0 : length_of(encounter->centre)));
        field += encounter->frequency * fmin(kick, 1);
        momentum += b == a ? 0 : encounter->frequency * encounter->beta;
        energy += b == a ? 0 : energy_rate(encounter);
    }
    /* Isotropic data has only the slowest modes. */
    const double d = mixture->dimension, slow = boltz_space_rank(&frame->model.units.space) == 1 ? SLOW_LIFETIMES : 1;
    frame->lifetimes = mixture->evolving ? (BoltzSpeciesSizes){{slow * FIELD_LIFETIME / field, STRESS_LIFETIME / field,
                                                                2 * d / (d - 1) / field, 1 / momentum, 1 / energy}}
                                         : (BoltzSpeciesSizes){{1 / field, 1 / field, 1 / field, 1 / field, 1 / field}};
}

/* A trace hardly changes the gas that it is in. */
static void set_looseness(BoltzMixtureFrames *frames, int a, int b) {
    const double margin = 4, loosest = 100;
    double shares[2];
    for (int side = 0; side < 2; side++) {
        const BoltzSpeciesFrame *frame = &frames->species[side ? b : a];
        const BoltzEncounter *encounter = &frame->encounters[side ? a : b];
        shares[side] = encounter->frequency * fmin(2 * encounter->beta, 1) * frame->lifetimes.in[BOLTZ_IN_FIELD];
    }
    frames->species[a].encounters[b].looseness =
        frames->mixture->species[b].fixed ? 1 : fmin(fmax(shares[1] / (margin * shares[0]), 1), loosest);
}

/* Temperatures even out as fast as the weakest link that joining all species by their strongest ones takes. */
static double slowest_lifetime(const BoltzMixtureFrames *frames, const BoltzPose *poses) {
    const BoltzMixtureModel *mixture = frames->mixture;
    bool joined[BOLTZ_MAX_SPECIES] = {0};
    int count = 0;
    double slowest = 0;
    for (int a = 0; a < mixture->count; a++) {
        count += joined[a] = mixture->species[a].fixed;
        slowest = fmax(slowest, joined[a] ? 0
                                          : SLOW_LIFETIMES * FIELD_LIFETIME / STRESS_LIFETIME *
                                                frames->species[a].lifetimes.in[BOLTZ_IN_STRESS]);
    }
    joined[0] = joined[0] || count == 0;
    for (count = count ? count : 1; count < mixture->count; count++) {
        int next = 0;
        double strongest = -1;
        for (int a = 0; a < mixture->count; a++)
            for (int b = 0; !joined[a] && b < mixture->count; b++) {
                const BoltzEncounter own = boltz_encounter_at(frames, poses, a, b),
                                     other = boltz_encounter_at(frames, poses, b, a);
                const double rate = energy_rate(&own) + (mixture->species[b].fixed ? 0 : energy_rate(&other));
                if (joined[b] && rate > strongest) {
                    next = a;
                    strongest = rate;
                }
            }
        joined[next] = true;
        slowest = fmax(slowest, 1 / strongest);
    }
    return slowest;
}

static BoltzThermal thermal_of(const BoltzMixtureFrames *frames, int a) {
    const BoltzState *units = &frames->species[a].model.units;
    return (BoltzThermal){{units->centre[0], units->centre[1], units->centre[2]},
                          frames->mixture->species[a].mass * units->speed * units->speed};
}

static BoltzDestination in_frame(const BoltzMixtureFrames *frames, int a, BoltzThermal thermal) {
    const BoltzState *units = &frames->species[a].model.units;
    BoltzDestination place = {.speed = sqrt(thermal.temperature / thermal_of(frames, a).temperature), .weight = 1};
    for (int axis = 0; axis < 3; axis++)
        place.mean[axis] = (thermal.velocity[axis] - units->centre[axis]) / units->speed;
    boltz_rotate(&units->rotation, false, place.mean);
    for (int axis = 0; axis < 3; axis++)
        if (axis >= boltz_space_rank(&units->space) || units->space.axes[axis].radial)
            place.mean[axis] = 0;
    return place;
}

/* As far as the horizon, and as these shares of the way, allow. */
static BoltzDestination towards(BoltzDestination goal, double of_drift, double of_heat) {
    const double share = fmin(of_drift, PLANNED.drift / length_of(goal.mean));
    const double speed = sqrt(1 + fmin(of_heat, 1) * (goal.speed * goal.speed - 1));
    for (int axis = 0; axis < 3; axis++)
        goal.mean[axis] *= fmin(share, 1);
    goal.speed = fmin(fmax(speed, 1 / PLANNED.widening), PLANNED.widening);
    return goal;
}

/* The particles that have had this many collisions with a partner, which is `chance` for each. */
static BoltzDestination collided(const BoltzEncounter *encounter, int dimension, int collisions, double chance) {
    const double beta = encounter->beta, other = encounter->speed * encounter->speed;
    BoltzDestination place = {.speed = 1, .weight = pow(chance, collisions)};
    for (int i = 0; i < collisions; i++) {
        double own = place.speed * place.speed, drift = 0;
        for (int axis = 0; axis < 3; axis++) {
            drift += pow(encounter->centre[axis] - place.mean[axis], 2);
            place.mean[axis] += beta * (encounter->centre[axis] - place.mean[axis]);
        }
        place.speed = sqrt((1 - beta) * (1 - beta) * own + beta * beta * (drift / dimension + own + 2 * other));
    }
    return place;
}

/* A rate that varies with the relative speed has a kink at the velocity of a much slower partner, which Q shows as a
 * bump of about that partner's width. Its height was fitted on helium in argon and xenon. */
static BoltzDestination kink_of(const BoltzMixtureFrames *frames, int a, int b, double chance) {
    const double widening = 1.2, height = 0.3, narrowest = 0.06;
    const BoltzSpeciesFrame *frame = &frames->species[a];
    const BoltzEncounter *encounter = &frame->encounters[b];
    const double width = fmax(encounter->speed, narrowest), *centre = encounter->centre;
    const double ratio = boltz_kernel_total(encounter->kernel, width) / boltz_kernel_total(encounter->kernel, 1);
    const double kink = fmin(ratio, 2) * fmin(fabs(log(ratio) / log(width)), 1), distance = length_of(centre);
    const double warmth = fabs(log(thermal_of(frames, a).temperature / thermal_of(frames, b).temperature));
    const double slope = fmin(distance + frame->model.survey.distance, 1) * exp(-distance * distance / 4);
    const double size = height * chance * kink * (width * slope + (1 - encounter->beta) * fmin(warmth, 1));
    return (BoltzDestination){{centre[0], centre[1], centre[2]},
                              widening * width,
                              .weight = size * pow(widening * width, frames->mixture->dimension)};
}

static void add_destination(BoltzSpeciesFrame *frame, BoltzDestination place, double accuracy) {
    const double faintest = NEGLIGIBLE_SHARE * accuracy;
    if (!(place.weight > faintest * fmin(pow(place.speed, frame->model.dimension), 1)))
        return;
    frame->destinations[frame->model.destination_count++] = place;
    const double tail = sqrt(2 * log(fmax(place.weight / faintest, 1)) + frame->model.dimension);
    if (frame->model.origin)
        frame->most_speed = fmax(frame->most_speed, length_of(place.mean) + place.speed * tail);
}

static void set_destinations(BoltzMixtureFrames *frames, int a) {
    const BoltzMixtureModel *mixture = frames->mixture;
    BoltzSpeciesFrame *frame = &frames->species[a];
    const double *lifetimes = frame->lifetimes.in, soon = fmin(frames->left, lifetimes[BOLTZ_IN_FIELD]);
    frame->model.destinations = frame->destinations;
    for (int b = 0; b < mixture->count; b++) {
        const BoltzEncounter *encounter = &frame->encounters[b];
        const double chance =
            mixture->evolving ? fmin(encounter->frequency * soon, 1) : encounter->frequency * lifetimes[0];
        if (b == a)
            continue;
        add_destination(frame, collided(encounter, mixture->dimension, 1, fmin(chance, 1)), mixture->accuracy);
        if (boltz_encounter_has_kink(encounter))
            add_destination(frame, kink_of(frames, a, b, fmin(chance, 1)), mixture->accuracy);
        if (!mixture->evolving)
            continue;
        const BoltzThermal pair[2] = {thermal_of(frames, a), thermal_of(frames, b)};
        const BoltzDestination goal = in_frame(frames, a, boltz_mixture_blend(mixture, 2, (int[]){a, b}, pair));
        const double rate = encounter->frequency * encounter->beta;
        add_destination(frame, collided(encounter, mixture->dimension, 2, chance / 2), mixture->accuracy);
        if (!mixture->driven)
            add_destination(frame, towards(goal, 2 * rate * frames->left, 4 * rate * frames->left), mixture->accuracy);
    }
    BoltzDestination driven[BOLTZ_DRIVEN_DESTINATIONS];
    for (int i = mixture->driven ? boltz_driven_destinations(frames, a, driven) : 0; i-- > 0;)
        add_destination(frame, driven[i], mixture->accuracy);
    if (mixture->evolving && !mixture->driven)
        add_destination(frame,
                        towards(frame->equilibrium, frames->near_equilibrium ? 1 : frames->left / frames->slowest,
                                frames->near_equilibrium ? 1 : frames->left / frames->slowest),
                        mixture->accuracy);
}

void boltz_frames_retime(BoltzMixtureFrames *frames, const BoltzPose *poses) {
    for (int a = 0; a < frames->mixture->count; a++)
        set_lifetimes(frames, poses, a);
    frames->slowest = slowest_lifetime(frames, poses);
    frames->settling = -log(SETTLED_SHARE * frames->mixture->accuracy) * frames->slowest;
    if (frames->mixture->driven)
        boltz_driven_retime(frames, poses);
}

void boltz_frames_foresee(BoltzMixtureFrames *frames) {
    const BoltzMixtureModel *mixture = frames->mixture;
    frames->near_equilibrium = mixture->evolving && mixture->has_equilibrium;
    for (int a = 0; a < mixture->count; a++) {
        BoltzDestination *end = &frames->species[a].equilibrium;
        *end = in_frame(frames, a, mixture->equilibrium);
        frames->near_equilibrium = frames->near_equilibrium && is_within(PLANNED, end->mean, end->speed);
    }
    boltz_frames_retime(frames, NULL);
    for (int a = 0; a < mixture->count; a++) {
        for (int b = 0; b < mixture->count; b++)
            set_looseness(frames, a, b);
        if (!mixture->species[a].fixed)
            set_destinations(frames, a);
    }
}
