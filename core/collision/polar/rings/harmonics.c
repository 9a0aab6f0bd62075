#include "core/collision/polar/rings/harmonics.h"

#include <math.h>

int boltz_lowest_azimuthal(const BoltzRingLayout *layout, int l) {
    return layout->has_axis ? 0 : l;
}

int boltz_highest_azimuthal(const BoltzRingLayout *layout, int l) {
    return layout->radial == 1 && l > 0 ? 1 : l;
}

int boltz_harmonic_count(bool has_axis, int radial, int degree) {
    const int terms = degree / 2 + 1;
    return !has_axis ? terms : radial == 1 ? 2 * terms - 1 : terms * terms;
}

int boltz_harmonic_place(const BoltzRingLayout *layout, int l, int m) {
    return (l ? boltz_harmonic_count(layout->has_axis, layout->radial, l - 2) : 0) + m -
           boltz_lowest_azimuthal(layout, l);
}

/* Schmidt's semi-normalised Legendre functions, by their recurrence in l. */
static void write_legendre(const BoltzRingLayout *layout, int degree, double along, double across, size_t stride,
                           double *values) {
    double diagonal = 1;
    for (int m = 0; m <= degree; m++) {
        diagonal *= m == 0 ? 1 : m == 1 ? across : across * sqrt((2 * m - 1.0) / (2 * m));
        double previous = 0, current = diagonal, root = 0;
        for (int l = m; l <= degree; l++) {
            if (l % 2 == 0)
                values[boltz_harmonic_place(layout, l, m) * stride] = current;
            const double next_root = sqrt((l + 1.0) * (l + 1) - m * m);
            const double next = ((2 * l + 1) * along * current - root * previous) / next_root;
            previous = current;
            current = next;
            root = next_root;
        }
    }
}

void boltz_latitude_harmonics(const BoltzRingLayout *layout, int degree, double along, double across, size_t stride,
                              double *values) {
    if (layout->has_axis && layout->radial == 2) {
        write_legendre(layout, degree, along, across, stride, values);
        return;
    }
    const double angle = atan2(across, along);
    for (int l = 0; l <= degree; l += 2)
        for (int m = boltz_lowest_azimuthal(layout, l); m <= boltz_highest_azimuthal(layout, l); m++)
            values[boltz_harmonic_place(layout, l, m) * stride] = !layout->has_axis ? 1
                                                                  : m               ? sin(l * angle)
                                                                                    : cos(l * angle);
}

/* Chebyshev's polynomials of the cosine on a circle, and Legendre's on a sphere. */
void boltz_next_zonal(const BoltzRingLayout *layout, const BoltzAzimuths *azimuths, int m, double *previous,
                      double *current) {
    const double back = m == 1 ? 0 : layout->radial == 3 ? (m - 1.0) / m : 1;
    for (int i = 0; i < azimuths->count; i++) {
        const double next = (1 + back) * azimuths->cosines[i] * current[i] - back * previous[i];
        previous[i] = current[i];
        current[i] = next;
    }
}
