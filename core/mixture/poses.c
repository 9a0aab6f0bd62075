/* The frames of a stage, once they have moved. */
#include "core/mixture/frames.h"

#include <math.h>

/* Of a difference, over its terms. */
static const double ROUNDING = 1e-13;
/* In thermal speeds: a driven gas is shown at least this far from its mean, for the sake of its tail. */
static const double SHOWN_REACH = 7;

void boltz_frames_offset(const BoltzMixtureFrames *frames, const BoltzPose *poses, int a, int b, double *offset) {
    const BoltzState *own = &frames->species[a].model.units, *other = &frames->species[b].model.units;
    for (int i = 0; i < 3; i++) {
        const double terms[3] = {(other->centre[i] - own->centre[i]) / own->speed,
                                 poses ? poses[b].shift[i] * (other->speed / own->speed) : 0,
                                 poses ? -poses[a].shift[i] : 0};
        const double sum = terms[0] + (terms[1] + terms[2]);
        offset[i] = fabs(sum) < ROUNDING * boltz_largest(terms, 3) ? 0 : sum;
    }
}

/* Slow particles collide least under a hard kernel, and fast ones under a soft one. */
static double deflecting_rate(const BoltzKernel *kernel, double speed) {
    const double fast = 3, total = boltz_kernel_total(kernel, speed);
    double harmonics[2];
    boltz_kernel_harmonics(kernel, speed, boltz_kernel_traits(kernel)->stride, harmonics);
    const double deflecting = harmonics[0] > 0 ? fmin(fmax(1 - harmonics[1] / harmonics[0], 0.01), 1) : 1;
    return deflecting * fmin(total, fmax(boltz_kernel_total(kernel, fast * speed), total / fast));
}

/* A frame dilates only under power laws, which keep their shape. */
BoltzEncounter boltz_encounter_at(const BoltzMixtureFrames *frames, const BoltzPose *poses, int a, int b) {
    const BoltzState *own = &frames->species[a].model.units, *other = &frames->species[b].model.units;
    BoltzEncounter encounter = frames->species[a].encounters[b];
    const BoltzKernelTraits *kernel = boltz_kernel_traits(encounter.kernel);
    const double growth = poses ? poses[a].growth : 0;
    double *centre = encounter.centre;
    encounter.rate = frames->mixture->users[b].data->density * kernel->rate * exp(kernel->exponent * growth);
    encounter.speed = other->speed / own->speed * exp(poses ? poses[b].growth - growth : 0);
    boltz_frames_offset(frames, poses, a, b, centre);
    boltz_rotate(&own->rotation, false, centre);
    for (int axis = 0; axis < 3; axis++)
        centre[axis] *= axis < boltz_space_rank(&own->space) && !own->space.axes[axis].radial ? exp(-growth) : 0;
    const double speed = sqrt(boltz_dot(centre, centre, 3) + 2 * (1 + encounter.speed * encounter.speed));
    encounter.frequency = encounter.rate * deflecting_rate(encounter.kernel, speed);
    return encounter;
}

void boltz_box_include(BoltzState *units, int axis, double middle, double reach, double speed) {
    const double step = pow(10, floor(log10(speed * 1.01))) / 2;
    units->min[axis] = fmin(units->min[axis], step * floor((middle - reach * speed) / step + 1e-6));
    units->max[axis] = fmax(units->max[axis], step * ceil((middle + reach * speed) / step - 1e-6));
}

/* No one box shows a gas that cools a millionfold, so each output has its own. */
BoltzState boltz_frames_units(const BoltzMixtureFrames *frames, int a, const BoltzPose *pose) {
    const BoltzMixtureModel *mixture = frames->mixture;
    const BoltzState *first = &mixture->users[a].units;
    BoltzState units = frames->species[a].model.units;
    for (int i = 0; i < 3; i++)
        units.centre[i] += units.speed * pose->shift[i];
    units.speed *= exp(pose->growth);
    units.amplitude *= exp(-mixture->dimension * pose->growth);
    for (int i = 0; !mixture->species[a].fixed && i < mixture->dimension; i++) {
        const double reach = fmax(first->max[i] - first->centre[i], first->centre[i] - first->min[i]) / first->speed;
        units.min[i] = units.max[i] = units.centre[i];
        boltz_box_include(&units, i, units.centre[i], fmax(reach, SHOWN_REACH), units.speed);
    }
    return units;
}
