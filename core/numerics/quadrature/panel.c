#include "core/numerics/quadrature/panel.h"

#include <math.h>

enum { LAST = BOLTZ_PANEL_POINTS - 1 };

static double end_factor(int index, int last) {
    return index == 0 || index == last ? 0.5 : 1;
}

static double alternating(int node) {
    return (node % 2 ? -1 : 1) * end_factor(node, LAST);
}

void boltz_panel_init(BoltzPanel *panel) {
    for (int node = 0; node <= LAST; node++) {
        const double angle = M_PI * node / LAST;
        double sum = 0;
        for (int k = 0; k <= LAST; k += 2)
            sum += end_factor(k, LAST) * cos(k * angle) / (1 - k * k);
        panel->nodes[node] = (1 - cos(angle)) / 2;
        panel->weights[node] = 2 * end_factor(node, LAST) * sum / LAST;
    }
}

double boltz_panel_error(const BoltzPanel *panel, const double *values, int stride) {
    double last = 0, before = 0;
    for (int node = 0; node <= LAST; node++, values += stride) {
        last += alternating(node) * *values;
        before += alternating(node) * *values * (2 * panel->nodes[node] - 1);
    }
    return (fabs(last) + 2 * fabs(before)) / LAST;
}

void boltz_panel_factors(const BoltzPanel *panel, double x, double *factors) {
    double sum = 0;
    /* The tiny term counts only at a node, where it keeps the factor finite. */
    for (int node = 0; node <= LAST; node++)
        factors[node] = 1 / (x - panel->nodes[node] + 1e-100);
#pragma GCC unroll 33
    for (int node = 0; node <= LAST; node++)
        sum += factors[node] *= alternating(node);
    const double scale = 1 / sum;
    for (int node = 0; node <= LAST; node++)
        factors[node] *= scale;
}
