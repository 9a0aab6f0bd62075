/* The tail of a driven gas may hold much of its fourth moment, or make it diverge. What the spill takes of it would
 * have grown or faded as mixture/fourth_moment.h says, so that sum tells when the kurtosis can no longer be given. */
#include "core/mixture/fourth_moment.h"
#include "core/tasks/mixture/driven.h"

#include <float.h>
#include <math.h>

/* Of the fourth moment: no kurtosis is given once the first share is hidden, and from the second on that is said. */
static const double MOST_HIDDEN = 0.02, NOTICEABLE = 1e-3;
/* In thermal speeds: so far out that a rate which grows with the speed outweighs any driving. */
static const double FAR_OUT = 1e6;

double boltz_mixture_hidden_fourth(const BoltzMixtureRun *run, int a, double later) {
    const double growth = fmin(run->history.fourth_growth * later, -log(DBL_EPSILON)), d = run->mixture.dimension;
    const double spilt = fabs(run->scheme->working.species[a].spilt.fourth) / (d * (d + 2)) * later;
    return fmin(run->history.species[a].hidden_fourth * exp(growth) +
                    spilt * (growth != 0 ? expm1(growth) / growth : 1),
                1 / DBL_EPSILON);
}

void boltz_mixture_check_kurtosis(BoltzMixtureRun *run, int a, double time, BoltzMoments *moments) {
    BoltzMixtureHistory *history = &run->history;
    const double hidden = boltz_mixture_hidden_fourth(run, a, time - history->time);
    if (hidden < MOST_HIDDEN * (1 + fmax(moments->excess_kurtosis, 0))) {
        history->most_hidden = fmax(history->most_hidden, hidden);
        return;
    }
    moments->excess_kurtosis = NAN;
    history->unmeasured_time = history->unmeasured_time > 0 ? history->unmeasured_time : time;
}

BoltzStatus boltz_mixture_warn_of_kurtosis(const BoltzMixtureRun *run, BoltzError *error) {
    const BoltzMixtureHistory *history = &run->history;
    BoltzWarnings *warnings = &run->report->warnings;
    double growth;
    BOLTZ_TRY(boltz_fourth_moment_growth(&run->scheme->frames,
                                         boltz_mixture_poses(&run->scheme->working, run->stepper.state),
                                         run->motion.flows, FAR_OUT, &growth, error));
    if (history->unmeasured_time > 0)
        boltz_warn(warnings, "%s, so excess_kurtosis is null from time %.4g on",
                   growth >= 0 ? "the fourth moment diverges: f grows a tail that falls too slowly for it"
                               : "the fourth moment is finite, but lies in a tail that is too long to follow",
                   history->unmeasured_time);
    else if (history->most_hidden > fmax(NOTICEABLE, boltz_model_asked_accuracy(run->mixture.users)))
        boltz_warn(warnings,
                   "excess_kurtosis may be too low by about %.1g, since the tail goes on past the computed speeds%s",
                   history->most_hidden, growth >= 0 ? ", and in a longer run the fourth moment diverges" : "");
    return BOLTZ_OK;
}
