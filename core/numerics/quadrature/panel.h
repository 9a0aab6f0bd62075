/* A polynomial through Chebyshev points of an interval, for integrating and tabulating functions piece by piece. The
 * ends are among the points, so no jump can hide between two panels. */
#ifndef BOLTZ_QUADRATURE_PANEL_H
#define BOLTZ_QUADRATURE_PANEL_H

enum { BOLTZ_PANEL_POINTS = 33 };

typedef struct {
    double nodes[BOLTZ_PANEL_POINTS];   /* increasing, from 0 to 1 */
    double weights[BOLTZ_PANEL_POINTS]; /* Clenshaw and Curtis's, for that interval */
} BoltzPanel;

void boltz_panel_init(BoltzPanel *panel);

/* The size of the last two Chebyshev coefficients of values that lie `stride` apart. */
double boltz_panel_error(const BoltzPanel *panel, const double *values, int stride);

/* The polynomial at x in [0, 1] is the sum of its values times these factors. */
void boltz_panel_factors(const BoltzPanel *panel, double x, double *factors);

#endif
