#include "core/physics/kernel/harmonics.h"

#include <math.h>

/* The recurrence of Legendre's polynomials, or in 2D of Chebyshev's, written for the step from one deficit to the
 * next. It then loses no digits at small angles. */
void boltz_add_deficits(int dimension, int count, const double *angles, const double *weights, double *deficits) {
    double versines[BOLTZ_PANEL_POINTS], steps[BOLTZ_PANEL_POINTS] = {0}, current[BOLTZ_PANEL_POINTS] = {0};
    for (int i = 0; i < count; i++) {
        const double sine = sin(angles[i] / 2);
        versines[i] = 2 * sine * sine;
    }
    for (int l = 0; l < BOLTZ_MAX_HARMONIC; l++) {
        const double carried = dimension == 2 ? l > 0 : l / (l + 1.0);
        double sum = 0;
#pragma omp simd reduction(+ : sum)
        for (int i = 0; i < count; i++) {
            steps[i] = carried * steps[i] + (1 + carried) * versines[i] * (weights[i] - current[i]);
            sum += current[i] += steps[i];
        }
        deficits[l + 1] += sum;
    }
}

/* Any total rate gives the same Q on the harmonics that a rule of directions holds, and those past it are damped at
 * that rate. The errors of gain and loss grow with it. So it is the mean deficit at the degrees where rules for
 * ordinary data end, and not the largest deficit, which grows without bound. On two Lennard-Jones beams at 800 m/s,
 * degrees from 4 to 8 took twice as long as these, and from 20 to 32 a fifth longer. */
enum { FIRST_TYPICAL = 8, LAST_TYPICAL = 16, TYPICAL_COUNT = (LAST_TYPICAL - FIRST_TYPICAL) / 2 + 1 };

void boltz_set_harmonics(const double *deficits, double total, BoltzHarmonics *harmonics) {
    harmonics->grazing = isinf(total);
    harmonics->values[0] = harmonics->grazing ? 0 : total;
    for (int l = FIRST_TYPICAL; harmonics->grazing && l <= LAST_TYPICAL; l += 2)
        harmonics->values[0] += deficits[l] / TYPICAL_COUNT;
    for (int l = 1; l <= BOLTZ_MAX_HARMONIC; l++)
        harmonics->values[l] = harmonics->values[0] - deficits[l];
}
