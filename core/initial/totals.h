/* From the moments of a source to its density, velocity, temperature and view. */
#ifndef BOLTZ_INITIAL_TOTALS_H
#define BOLTZ_INITIAL_TOTALS_H

#include "core/initial/source.h"
#include "core/space/integrals.h"

/* In the source's coordinates u, about the point `about`. */
typedef struct {
    double about[3];
    BoltzIntegrals integrals;
} BoltzTotals;

/* f(v) = amplitude * source((v - origin) / unit). */
typedef struct {
    double origin[3], unit, amplitude;
} BoltzSourceUnits;

/* Each axis has BOLTZ_POWERS rows, which integrate the values against its powers. Leaves `about` alone. */
BoltzStatus boltz_totals_integrate(int dimension, const BoltzMatrix *rows, const double *values, BoltzTotals *totals,
                                   BoltzError *error);

/* Adds a mass at a point with three coordinates. */
void boltz_totals_add(BoltzTotals *totals, const double *point, double mass);

double boltz_totals_variance(const BoltzTotals *totals, int axis);

/* Refuses a mass that is not positive. Below `negligible` in size, it counts as zero. */
BoltzStatus boltz_check_mass(const BoltzDistribution *distribution, double mass, double negligible, BoltzError *error);

/* Refuses a temperature that is not positive. */
BoltzStatus boltz_adopt_totals(BoltzDistribution *distribution, const BoltzTotals *totals,
                               const BoltzSourceUnits *units, BoltzError *error);

#endif
