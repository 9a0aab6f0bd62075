/* Evaluates Q(f, f) for the 2D BKW solution through the installed header, and compares it with df/dt. */
#include <boltz.h>

#include <math.h>
#include <stdio.h>

enum { POINTS = 65 };

static double bkw(double time, double speed_squared) {
    const double k = 1 - exp(-time / 8) / 2;
    return exp(-speed_squared / (2 * k)) / (2 * acos(-1) * k * k) * (2 * k - 1 + (1 - k) / (2 * k) * speed_squared);
}

int main(void) {
    static double axis[POINTS], f[POINTS * POINTS], q[POINTS * POINTS], exact[POINTS * POINTS];
    const double time = 2, step = 1e-4;
    for (int i = 0; i < POINTS; i++)
        axis[i] = -7 + 14.0 * i / (POINTS - 1);
    for (int i = 0; i < POINTS * POINTS; i++) {
        const double speed_squared = pow(axis[i / POINTS], 2) + pow(axis[i % POINTS], 2);
        f[i] = bkw(time, speed_squared);
        exact[i] = (bkw(time + step, speed_squared) - bkw(time - step, speed_squared)) / (2 * step);
    }

    const BoltzGridOptions options = {.dimension = 2, .points = {POINTS, POINTS}, .axes = {axis, axis}};
    BoltzGridPlan *plan = NULL;
    BoltzError error;
    const int failed = boltz_grid_plan_create(&options, f, &plan, &error) != BOLTZ_OK ||
                       boltz_grid_plan_collide(plan, f, q, &error) != BOLTZ_OK;
    boltz_grid_plan_destroy(plan);
    if (failed) {
        fprintf(stderr, "%s\n", error.detail);
        return 1;
    }

    /* At density 1 the loss term is f itself. */
    double worst = 0, peak = 0;
    for (int i = 0; i < POINTS * POINTS; i++) {
        worst = isnan(q[i]) ? INFINITY : fmax(worst, fabs(q[i] - exact[i]));
        peak = fmax(peak, f[i]);
    }
    printf("%.2e\n", worst / peak);
    return worst / peak > 1e-4;
}
