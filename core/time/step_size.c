#include "core/time/step_size.h"

#include <math.h>

/* A decaying mode errs by 1e-3 (step rate)^5, so this first step leaves a few hundredths of the accuracy. */
static const double FIRST_STEP = 2;
/* Steps aim at half the allowed error, which makes rejections rare. */
static const double AIM = 0.5;
/* The usual bounds on a change, where the error's model no longer holds. */
static const double LEAST_FACTOR = 0.2, MOST_FACTOR = 4;
/* Steps stay this far inside the stability limit, where they would keep being rejected. The stiffness is only an
 * estimate, so it never shortens a step by more than a fifth. */
static const double STABILITY_MARGIN = 0.94, LEAST_STIFF_FACTOR = 0.8;
/* A last step may be this much longer than planned. */
static const double STRETCH = 1.1;

double boltz_first_step(const BoltzTableau *tableau, double accuracy, double rate) {
    return FIRST_STEP * pow(accuracy, 1.0 / tableau->error_power) / rate;
}

double boltz_next_step(const BoltzTableau *tableau, double step, double excess, double stiffness) {
    if (isnan(excess))
        return step * LEAST_FACTOR;
    double factor = fmin(fmax(pow(AIM / excess, 1.0 / tableau->error_power), LEAST_FACTOR), MOST_FACTOR);
    if (stiffness > 0 && excess <= 1)
        factor = fmin(factor, fmax(STABILITY_MARGIN * tableau->stability / stiffness, LEAST_STIFF_FACTOR));
    return step * factor;
}

double boltz_step_end(double time, double step, double end) {
    return end - time <= STRETCH * step ? end : time + fmin(step, (end - time) / 2);
}
