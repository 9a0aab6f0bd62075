#include "core/initial/totals.h"

#include <math.h>

BoltzStatus boltz_totals_integrate(int dimension, const BoltzMatrix *rows, const double *values, BoltzTotals *totals,
                                   BoltzError *error) {
    double table[BOLTZ_POWER_TABLE];
    BOLTZ_TRY(boltz_transform(dimension, rows, values, table, error));
    totals->integrals = boltz_integrals_of_table(&(BoltzSpace){.dimension = dimension}, table);
    return BOLTZ_OK;
}

void boltz_totals_add(BoltzTotals *totals, const double *point, double mass) {
    const double x[3] = {point[0] - totals->about[0], point[1] - totals->about[1], point[2] - totals->about[2]};
    const double square = x[0] * x[0] + x[1] * x[1] + x[2] * x[2];
    BoltzIntegrals *integrals = &totals->integrals;
    integrals->mass += mass;
    for (int i = 0; i < 3; i++) {
        integrals->first[i] += mass * x[i];
        integrals->third[i] += mass * x[i] * square;
        for (int j = 0; j < 3; j++)
            integrals->second[i][j] += mass * (x[i] * x[j]);
    }
}

double boltz_totals_variance(const BoltzTotals *totals, int axis) {
    const double mean = totals->integrals.first[axis] / totals->integrals.mass;
    return totals->integrals.second[axis][axis] / totals->integrals.mass - mean * mean;
}

BoltzStatus boltz_check_mass(const BoltzDistribution *distribution, double mass, double negligible, BoltzError *error) {
    if (!isfinite(mass))
        return BOLTZ_FAIL(error, BOLTZ_INVALID, distribution->place,
                          "the mass of f is outside the range of double precision; change units");
    if (fabs(mass) <= negligible)
        return BOLTZ_FAIL(error, BOLTZ_INVALID, distribution->place,
                          "the mass of f is zero, as its positive and negative values cancel; it must be positive");
    if (mass < 0)
        return BOLTZ_FAIL(error, BOLTZ_INVALID, distribution->place,
                          "the mass of f is negative (%.4g); it must be positive, so check the sign", mass);
    return BOLTZ_OK;
}

BoltzStatus boltz_adopt_totals(BoltzDistribution *distribution, const BoltzTotals *totals,
                               const BoltzSourceUnits *units, BoltzError *error) {
    BoltzDistributionTraits *traits = &distribution->traits;
    BoltzView *view = &distribution->view;
    const int dimension = distribution->dimension;
    double variance = 0;
    for (int axis = 0; axis < dimension; axis++) {
        const double mean = totals->about[axis] + totals->integrals.first[axis] / totals->integrals.mass;
        traits->velocity[axis] = units->origin[axis] + units->unit * mean;
        view->centre[axis] = (traits->velocity[axis] - units->origin[axis]) / units->unit;
        variance += boltz_totals_variance(totals, axis) / dimension;
    }
    if (!(variance > 0))
        return BOLTZ_FAIL(error, BOLTZ_INVALID, distribution->place,
                          "the temperature of f is not positive, because of negative values in its tails");
    view->speed = sqrt(variance);
    const double *first = totals->integrals.first, mass = totals->integrals.mass;
    BoltzIntegrals *central = &traits->integrals;
    *central = boltz_integrals_about(&totals->integrals, (double[]){first[0] / mass, first[1] / mass, first[2] / mass});
    central->mass = 1;
    for (int i = 0; i < 3; i++) {
        central->first[i] = 0;
        central->third[i] = central->third[i] / mass / variance / view->speed;
        for (int j = 0; j < 3; j++)
            central->second[i][j] = central->second[i][j] / mass / variance;
    }
    view->factor = pow(view->speed, dimension) / totals->integrals.mass;
    traits->density = units->amplitude * pow(units->unit, dimension) * totals->integrals.mass;
    traits->temperature = variance * units->unit * units->unit;
    return BOLTZ_OK;
}
