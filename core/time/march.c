#include "core/time/march.h"

#include <math.h>

/* A fixed step may be this share longer, so that rounding leaves no sliver before an output. */
static const double STRETCH = 1e-6;

static double next_time(const BoltzMarch *march) {
    return march->unit * march->outputs[*march->next_output];
}

bool boltz_march_goes_on(const BoltzMarch *march) {
    return *march->next_output < march->output_count;
}

BoltzStatus boltz_march_deliver_due(const BoltzMarch *march, BoltzError *error) {
    while (boltz_march_goes_on(march) && next_time(march) == *march->time)
        BOLTZ_TRY(march->deliver(march->context, march->stepper->state, error));
    return BOLTZ_OK;
}

double boltz_march_fixed_end(const BoltzMarch *march, double step) {
    return next_time(march) - *march->time <= step * (1 + STRETCH) ? next_time(march) : *march->time + step;
}

BoltzStatus boltz_march_accept(const BoltzMarch *march, double end, BoltzError *error) {
    const double length = end - *march->time;
    while (boltz_march_goes_on(march) && next_time(march) < end) {
        boltz_stepper_interpolate(march->stepper, length, (next_time(march) - *march->time) / length);
        BOLTZ_TRY(march->deliver(march->context, march->stepper->work, error));
    }
    boltz_stepper_accept(march->stepper);
    while (boltz_march_goes_on(march) && next_time(march) == end)
        BOLTZ_TRY(march->deliver(march->context, march->stepper->state, error));
    *march->time = end;
    return BOLTZ_OK;
}

BoltzStatus boltz_march_coast(const BoltzMarch *march, const double *goal, double least_rate, BoltzError *error) {
    const BoltzStepper *stepper = march->stepper;
    double along = 0, size = 0;
    for (size_t k = 0; k < stepper->system.size; k++) {
        along -= (stepper->state[k] - goal[k]) * stepper->rates[0][k];
        size += (stepper->state[k] - goal[k]) * (stepper->state[k] - goal[k]);
    }
    const double decay = fmax(size > 0 ? along / size : 0, least_rate);
    while (boltz_march_goes_on(march)) {
        const double left = exp(-decay * (next_time(march) - *march->time));
        for (size_t k = 0; k < stepper->system.size; k++)
            stepper->work[k] = goal[k] + left * (stepper->state[k] - goal[k]);
        BOLTZ_TRY(march->deliver(march->context, stepper->work, error));
    }
    return BOLTZ_OK;
}

double boltz_march_fraction(const BoltzMarch *march, double first, double now, double last) {
    const double of_time = *march->time / (march->unit * march->outputs[march->output_count - 1]);
    return fmin(first > last ? fmax(of_time, log(first / now) / log(first / last)) : of_time, 1);
}
