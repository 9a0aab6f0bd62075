#include "core/numerics/search.h"

#include <float.h>
#include <math.h>

static const double RESOLUTION = 8 * DBL_EPSILON;

/* False position, with the Illinois rule for an end that sticks. Halving takes over if that has not converged. */
double boltz_find_root(BoltzFunction *function, void *context, double from, double to) {
    enum { SECANT_STEPS = 16 };
    double low = function(context, from), high = function(context, to);
    for (int step = 0, moved = 0; to - from > RESOLUTION * to && high != 0; step++) {
        const double margin = RESOLUTION * to / 2, share = step < SECANT_STEPS ? low / (low - high) : 0.5;
        const double x = fmin(fmax(from + share * (to - from), from + margin), to - margin);
        const double value = function(context, x);
        if (value < 0) {
            from = x;
            low = value;
            high /= moved < 0 ? 2 : 1;
        } else {
            to = x;
            high = value;
            low /= moved > 0 ? 2 : 1;
        }
        moved = value < 0 ? -1 : 1;
    }
    return to;
}

/* By golden sections. */
double boltz_find_minimum(BoltzFunction *function, void *context, double from, double to) {
    const double section = (3 - sqrt(5)) / 2;
    double best = from + section * (to - from), least = function(context, best);
    while (to - from > RESOLUTION * to) {
        const double x = best + section * (to - best > best - from ? to - best : from - best);
        const double value = function(context, x);
        if (value < least) {
            *(x > best ? &from : &to) = best;
            best = x;
            least = value;
        } else {
            *(x > best ? &to : &from) = x;
        }
    }
    return best;
}
