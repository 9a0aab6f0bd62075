#include "core/tasks/history.h"

#include "core/accuracy/defect.h"

#include <math.h>

/* The slowest modes of the field last about three times as long as most. */
static const double SLOW_LIFETIMES = 3;
/* An error that a stage inherits has fallen to about this by the time its own have grown. */
static const double INHERITED_SHARE = 0.5;
/* The reference misses a part of what the working scheme misses of a moment; from the accuracy sweep. */
static const double UNSEEN_DEFECT = 1.25;

/* A moment's error grows with the defect and fades with the moment. Between two reviews the defect is taken as their
 * mean. */
static void carry_moments(BoltzHistory *history, const BoltzScheme *scheme, BoltzSizes defect) {
    const BoltzSizes lifetimes = boltz_scheme_lifetimes(scheme);
    for (int sense = BOLTZ_IN_STRESS; sense < BOLTZ_SENSES; sense++) {
        const double left = exp((history->review_time - history->time) / lifetimes.in[sense]);
        const double mean = UNSEEN_DEFECT * (history->last_defect.in[sense] + defect.in[sense]) / 2;
        double *carried = &history->carried.in[sense];
        *carried = left * *carried + (1 - left) * mean * lifetimes.in[sense];
        history->moment_error = fmax(history->moment_error, *carried + scheme->projection_error.in[sense]);
    }
    history->review_time = history->time;
    history->last_defect = defect;
}

static BoltzSizes per_unit_time(const BoltzScheme *scheme, BoltzSizes defect) {
    for (int sense = 0; sense < BOLTZ_SENSES; sense++)
        defect.in[sense] *= scheme->frequency;
    return defect;
}

/* The error follows a defect that has grown only within its lifetime. */
static void follow_defect(BoltzHistory *history, const BoltzScheme *scheme, double defect) {
    const double lifetime = boltz_scheme_lifetimes(scheme).in[BOLTZ_IN_FIELD];
    const double followed = -expm1((history->review_time - history->time) / lifetime) /
                            -expm1((history->stage_time - history->time) / lifetime);
    if (defect > history->defect)
        history->defect += fmin(followed, 1) * (defect - history->defect);
}

void boltz_history_review(BoltzHistory *history, const BoltzScheme *scheme, BoltzSizes defect) {
    follow_defect(history, scheme, defect.in[BOLTZ_IN_FIELD]);
    history->reviews++;
    carry_moments(history, scheme, per_unit_time(scheme, defect));
}

double boltz_history_rising_error(const BoltzHistory *history, const BoltzScheme *scheme) {
    const BoltzSizes lifetimes = boltz_scheme_lifetimes(scheme);
    double largest = 0;
    for (int sense = BOLTZ_IN_STRESS; sense < BOLTZ_SENSES; sense++)
        if (UNSEEN_DEFECT * history->last_defect.in[sense] * lifetimes.in[sense] > history->carried.in[sense])
            largest = fmax(largest, history->carried.in[sense] + scheme->projection_error.in[sense]);
    return largest;
}

/* The largest defect of a stage counts for the lifetime of an error, or as long as the stage has lasted. */
static void end_stage(BoltzHistory *history, const BoltzScheme *scheme) {
    follow_defect(history, scheme, history->last_defect.in[BOLTZ_IN_FIELD] / scheme->frequency);
    const double lasting = fmin(history->time - history->stage_time, boltz_scheme_lifetimes(scheme).in[BOLTZ_IN_FIELD]);
    const double projection = scheme->projection_error.in[BOLTZ_IN_FIELD] + history->inherited;
    const double quadrature = history->defect * scheme->frequency * lasting;
    if (projection + quadrature > history->projection + history->quadrature) {
        history->projection = projection;
        history->quadrature = quadrature;
    }
    carry_moments(history, scheme, history->last_defect);
    const double faded = exp((history->stage_time - history->time) / (SLOW_LIFETIMES * scheme->lifetime));
    history->inherited = INHERITED_SHARE * (faded * (projection + quadrature) +
                                            (1 - faded) * lasting * history->last_defect.in[BOLTZ_IN_FIELD]);
}

void boltz_history_begin_stage(BoltzHistory *history, const BoltzScheme *old, const BoltzScheme *scheme) {
    if (old) {
        end_stage(history, old);
        history->later_stages++;
    }
    history->stage_time = history->review_time = history->time;
    history->defect = scheme->initial_defect.whole.in[BOLTZ_IN_FIELD];
    history->last_defect = per_unit_time(scheme, scheme->initial_defect.whole);
}

void boltz_history_add_step(BoltzHistory *history, const BoltzScheme *scheme, double step, BoltzSizes embedded,
                            double own, bool interpolated) {
    /* The step's own error stays, and fades with the slowest modes. Outputs within a step have the embedded one too. */
    const double left = exp(-step / (SLOW_LIFETIMES * scheme->lifetime));
    history->carried_error = left * history->carried_error + own * embedded.in[BOLTZ_IN_FIELD];
    history->time_error =
        fmax(history->time_error, history->carried_error + interpolated * embedded.in[BOLTZ_IN_FIELD]);
    for (int sense = BOLTZ_IN_STRESS; sense < BOLTZ_SENSES; sense++) {
        history->stepped.in[sense] = left * history->stepped.in[sense] + own * embedded.in[sense];
        history->step_moment_error =
            fmax(history->step_moment_error, history->stepped.in[sense] + interpolated * embedded.in[sense]);
    }
}

BoltzRunErrors boltz_history_errors(const BoltzHistory *history, const BoltzScheme *scheme) {
    BoltzHistory last = *history;
    end_stage(&last, scheme);
    return (BoltzRunErrors){
        last.projection, last.quadrature, last.time_error, last.moment_error + last.step_moment_error,
        last.drift,      last.lowest,     last.edge};
}
