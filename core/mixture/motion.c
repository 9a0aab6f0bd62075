#include "core/mixture/motion.h"

#include <math.h>

/* A cold beam is narrower than its frame. It heats within that up to the first temperature, and cools there below the
 * second. */
static const double WARM = 0.9, COLD = 0.25;
/* Waves at the bandwidth fade this many times faster than shear moves them, which leaves about 1e-4 of them. */
static const double SMOOTHING = 25;
/* Of a difference, over its terms. */
static const double ROUNDING = 1e-13;

static double first_speed(const BoltzMixtureFrames *frames, int a) {
    return frames->species[a].model.units.speed;
}

static double mass_density(const BoltzMixtureModel *mixture, int a) {
    return mixture->species[a].mass / mixture->species->mass * mixture->users[a].data->density /
           mixture->users->data->density;
}

/* Some species about their centre of mass, in the first species' speed at the start of the stage. */
typedef struct {
    double shares[BOLTZ_MAX_SPECIES]; /* of the mass */
    double speeds[BOLTZ_MAX_SPECIES], offsets[BOLTZ_MAX_SPECIES][3];
} Group;

static Group group_of(const BoltzMixtureFrames *frames, const BoltzPose *poses, bool of_thermostat) {
    const BoltzMixtureModel *mixture = frames->mixture;
    Group group = {0};
    double mass = 0, centre[3] = {0};
    for (int a = 0; a < mixture->count; a++)
        mass += group.shares[a] =
            !of_thermostat || mixture->species[a].driving.thermostat ? mass_density(mixture, a) : 0;
    for (int a = 0; mass > 0 && a < mixture->count; a++) {
        group.shares[a] /= mass;
        group.speeds[a] = first_speed(frames, a) / first_speed(frames, 0) * exp(poses[a].growth);
        boltz_frames_offset(frames, poses, 0, a, group.offsets[a]);
        for (int i = 0; i < 3; i++)
            centre[i] += group.shares[a] * group.offsets[a][i];
    }
    for (int a = 0; a < mixture->count; a++)
        for (int i = 0; i < 3; i++)
            group.offsets[a][i] -= centre[i];
    return group;
}

/* The rate at which the group's energy about its centre grows, over twice that energy. Species a has the trace
 * traces[a] in its frame, which is widening at widenings[a]. */
static double heating_of(const BoltzMixtureFrames *frames, const Group *group, const BoltzPose *rates,
                         const double *traces, const double *widenings) {
    double power = 0, energy = 0;
    for (int a = 0; a < frames->mixture->count; a++) {
        const double square = group->speeds[a] * group->speeds[a], *offset = group->offsets[a];
        power +=
            group->shares[a] * (square * (traces[a] * rates[a].growth + widenings[a]) +
                                first_speed(frames, a) / first_speed(frames, 0) * boltz_dot(offset, rates[a].shift, 3));
        energy += group->shares[a] * (square * traces[a] + boltz_dot(offset, offset, 3));
    }
    return energy > 0 ? power / energy : 0;
}

/* Without the thermostat. Returns half the rate of the trace of phi. */
static double move_species(const BoltzMixtureFrames *frames, int a, const BoltzPose *pose, const BoltzBudget *budget,
                           BoltzMotion *motion) {
    const BoltzDriving *driving = &frames->mixture->species[a].driving;
    const BoltzSpeciesFrame *frame = &frames->species[a];
    const BoltzState *units = &frame->model.units;
    const int x = frames->sheared, d = frames->mixture->dimension;
    const double widening = exp(pose->growth), trace = boltz_integrals_trace(&budget->integrals);
    const double diffusion = driving->diffusion / (units->speed * widening) / (units->speed * widening);
    const double power =
        budget->exchange.square / 2 - (x < 0 ? 0 : driving->shear_rate * budget->integrals.second[x][x + 1]);
    const double heating = power / fmax(trace, d * (power > 0 ? WARM : COLD));
    BoltzFlowRates *flow = &motion->flows[a];
    BoltzPose *rate = &motion->rates[a];
    *flow = (BoltzFlowRates){diffusion, frame->dilates ? diffusion + heating : driving->friction,
                             .shear = driving->shear_rate};
    if (frame->bandwidth > 0)
        flow->smoothing = SMOOTHING * fabs(driving->shear_rate) / pow(frame->bandwidth, 8);
    for (int i = 0; i < 3; i++)
        rate->shift[i] = flow->slope[i] = budget->exchange.first[i] - heating * budget->integrals.first[i];
    boltz_rotate(&units->rotation, true, rate->shift);
    for (int i = 0; i < 3; i++) {
        rate->shift[i] = widening * rate->shift[i] - driving->friction * pose->shift[i] +
                         (driving->acceleration[i] - driving->friction * units->centre[i]) / units->speed;
        motion->damping[a].shift[i] = driving->friction;
    }
    rate->shift[0] -= driving->shear_rate * (units->centre[1] / units->speed + pose->shift[1]);
    rate->growth = flow->stretch - driving->friction;
    motion->damping[a].growth = frame->dilates ? 2 * diffusion : 0;
    return power + d * diffusion - flow->stretch * trace;
}

BoltzMotion boltz_motion_of(const BoltzMixtureFrames *frames, const BoltzPose *poses, const BoltzBudget *budgets) {
    const BoltzMixtureModel *mixture = frames->mixture;
    BoltzMotion motion = {0};
    double traces[BOLTZ_MAX_SPECIES] = {0}, widenings[BOLTZ_MAX_SPECIES] = {0};
    for (int a = 0; a < mixture->count; a++) {
        traces[a] = boltz_integrals_trace(&budgets[a].integrals);
        if (!mixture->species[a].fixed)
            widenings[a] = move_species(frames, a, &poses[a], &budgets[a], &motion);
    }
    const Group held = group_of(frames, poses, true);
    motion.thermostat = heating_of(frames, &held, motion.rates, traces, widenings);
    for (int a = 0; a < mixture->count; a++) {
        if (!mixture->species[a].driving.thermostat)
            continue;
        if (frames->species[a].dilates)
            motion.rates[a].growth -= motion.thermostat;
        else
            motion.flows[a].stretch += motion.thermostat;
        for (int i = 0; i < 3; i++)
            motion.rates[a].shift[i] -=
                motion.thermostat * held.offsets[a][i] * first_speed(frames, 0) / first_speed(frames, a);
    }
    return motion;
}

BoltzPose boltz_rigid_rate(const BoltzMixtureFrames *frames, const BoltzPose *poses, const BoltzPose *rates) {
    const BoltzMixtureModel *mixture = frames->mixture;
    const Group all = group_of(frames, poses, false);
    double traces[BOLTZ_MAX_SPECIES] = {0};
    bool dilates = true;
    BoltzPose rigid = {0};
    for (int a = 0; a < mixture->count; a++) {
        if (mixture->species[a].fixed)
            return (BoltzPose){0};
        traces[a] = mixture->dimension;
        dilates = dilates && frames->species[a].dilates;
        for (int i = 0; i < 3; i++)
            rigid.shift[i] += all.shares[a] * first_speed(frames, a) / first_speed(frames, 0) * rates[a].shift[i];
    }
    rigid.growth = dilates ? heating_of(frames, &all, rates, traces, (double[BOLTZ_MAX_SPECIES]){0}) : 0;
    return rigid;
}

void boltz_rigid_move(const BoltzMixtureFrames *frames, const BoltzPose *poses, BoltzPose move, BoltzPose *moved) {
    const Group all = group_of(frames, poses, false);
    for (int a = 0; a < frames->mixture->count; a++) {
        moved[a].growth = poses[a].growth + move.growth;
        for (int i = 0; i < 3; i++)
            moved[a].shift[i] = poses[a].shift[i] + (move.shift[i] + expm1(move.growth) * all.offsets[a][i]) *
                                                        first_speed(frames, 0) / first_speed(frames, a);
    }
}

void boltz_rigid_remove(const BoltzMixtureFrames *frames, const BoltzPose *poses, BoltzPose *rates) {
    const BoltzPose rigid = boltz_rigid_rate(frames, poses, rates);
    const Group all = group_of(frames, poses, false);
    for (int a = 0; a < frames->mixture->count; a++) {
        rates[a].growth -= rigid.growth;
        for (int i = 0; i < 3; i++) {
            const double rest = rates[a].shift[i] - (rigid.shift[i] + rigid.growth * all.offsets[a][i]) *
                                                        first_speed(frames, 0) / first_speed(frames, a);
            rates[a].shift[i] = fabs(rest) < ROUNDING * fabs(rates[a].shift[i]) ? 0 : rest;
        }
    }
}
