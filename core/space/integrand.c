#include "core/space/integrand.h"

#include <math.h>

static const double MOST_VALUES = 4e7, PASSES = 6, RELAXATION = 50, LOOSEST_TOLERANCE = 2e-3;

void boltz_integrand_begin(BoltzIntegrand *self, double planned) {
    self->values_left = MOST_VALUES + PASSES * planned;
    self->failure.status = BOLTZ_OK;
}

BoltzStatus boltz_integrand_end(const BoltzIntegrand *self, double *tolerance, bool *again, BoltzError *error) {
    if (self->failure.status != BOLTZ_OK)
        return BOLTZ_FAIL(error, self->failure.status, "of", "%s", self->failure.detail);
    if ((*again = self->values_left <= 0) && (*tolerance *= RELAXATION) > LOOSEST_TOLERANCE)
        return BOLTZ_FAIL(error, BOLTZ_INVALID, "of",
                          "the formula has too many jumps, peaks or waves to be integrated");
    return BOLTZ_OK;
}

bool boltz_integrand_uses(const BoltzIntegrand *integrand, int variable) {
    return boltz_formula_traits(integrand->formula)->uses[variable];
}

double boltz_integrand_value(BoltzIntegrand *self, const double *velocity) {
    double variables[BOLTZ_MAX_FORMULA_VARIABLES] = {0}, *speeds = variables + self->dimension;
    for (int i = 0; i < self->dimension; i++) {
        variables[i] = velocity[i];
        speeds[0] += velocity[i] * velocity[i];
        speeds[1] += (velocity[i] - self->mean[i]) * (velocity[i] - self->mean[i]);
    }
    speeds[0] = sqrt(speeds[0]);
    speeds[1] = sqrt(speeds[1]);
    const double value = boltz_formula_evaluate(self->formula, variables);
    self->values_left--;
    if (!isfinite(value) && self->failure.status == BOLTZ_OK)
        boltz_set_error(&self->failure, BOLTZ_INVALID, "of",
                        "the formula is %s at vx = %.4g, vy = %.4g, where v = %.4g and c = %.4g",
                        isnan(value) ? "not a number" : "infinite", velocity[0], velocity[1], speeds[0], speeds[1]);
    return isfinite(value) ? value : 0;
}

bool boltz_integrand_may_go_on(BoltzIntegrand *self) {
    if (self->patience.may_go_on && self->failure.status == BOLTZ_OK &&
        !self->patience.may_go_on(self->patience.context))
        boltz_set_error(&self->failure, BOLTZ_STOPPED, "of", "stopped");
    return self->failure.status == BOLTZ_OK && self->values_left > 0;
}

/* Where the distance from `centre` is that of `number`, on its side of the nearest point. NaN if it never is. */
static double sphere_crossing(int dimension, const double *origin, const double *direction, const double *centre,
                              double number) {
    double along = 0, square = 0;
    for (int i = 0; i < dimension; i++) {
        along += (origin[i] - centre[i]) * direction[i];
        square += (origin[i] - centre[i]) * (origin[i] - centre[i]);
    }
    const double half_chord_squared = number * number - (square - along * along);
    return half_chord_squared > 0 ? copysign(sqrt(half_chord_squared), number) - along : NAN;
}

int boltz_integrand_thresholds(const BoltzIntegrand *self, const double *origin, const double *direction, double from,
                               double to, int most, double *distances) {
    const BoltzFormulaTraits *traits = boltz_formula_traits(self->formula);
    const int dimension = self->dimension;
    int count = 0;
    for (int n = 0; traits->compares && n < 2 * traits->number_count; n++)
        for (int variable = 0; variable < dimension + 2 && count < most; variable++) {
            if (!traits->uses[variable])
                continue;
            const double number = n % 2 ? traits->numbers[n / 2] : -traits->numbers[n / 2];
            distances[count] = variable < dimension
                                   ? (number - origin[variable]) / direction[variable]
                                   : sphere_crossing(dimension, origin, direction,
                                                     variable == dimension ? (double[3]){0} : self->mean, number);
            count += distances[count] > from && distances[count] < to;
        }
    return count;
}
