/* A Gauss rule sees a kernel only at its nodes, and converges slowly if the kernel has a threshold, a kink or a
 * resonance. So each node's weight here is the integral of the kernel against that node's Lagrange polynomial, taken
 * over the pieces of the kernel's table. The error then depends only on how smooth the rest of the integrand is. */
#include "core/numerics/quadrature/gauss.h"
#include "core/physics/kernel/model.h"

#include <math.h>
#include <stdlib.h>

typedef struct {
    const BoltzKernel *kernel;
    int count, degree;
    double power; /* of g in the measure, with the kernel's exponent */
    const double *speeds;
    double *barycentric, *factors, *weights;
} Rule;

/* The Lagrange polynomials are even, so they are polynomials in g^2. */
static void add_point(const Rule *rule, double g, double measure) {
    const int width = rule->degree / rule->kernel->traits.stride + 1;
    double harmonics[BOLTZ_HARMONICS], sum = 0;
    boltz_kernel_harmonics(rule->kernel, g, rule->degree, harmonics);
    for (int i = 0; i < rule->count; i++) {
        const double distance = (g - rule->speeds[i]) * (g + rule->speeds[i]);
        sum += rule->factors[i] = rule->barycentric[i] / (distance == 0 ? 1e-100 : distance);
    }
    for (int i = 0; i < rule->count; i++) {
        const double share = measure * rule->factors[i] / sum;
        for (int l = 0; l < width; l++)
            rule->weights[i * width + l] += share * harmonics[l];
    }
}

static void add_panel(const Rule *rule, double from, double to) {
    const BoltzPanel *panel = &rule->kernel->table->panel;
    const double width = log(to / from);
    for (int node = 0; node < BOLTZ_PANEL_POINTS; node++) {
        const double g = from * exp(width * panel->nodes[node]);
        add_point(rule, g, width * panel->weights[node] * pow(g, rule->power + 1));
    }
}

/* Panels end at the table's pieces, at every second node, and after doubling g. */
static void integrate(const Rule *rule, double reach) {
    const BoltzKernelTable *table = rule->kernel->table;
    double from = fmin(exp2(table->ends[0]), rule->speeds[0] / 1024);
    add_point(rule, from / 2, pow(from, rule->power + 1) / (rule->power + 1));
    for (int piece = 0, node = 0; from < reach;) {
        while (piece <= table->pieces && exp2(table->ends[piece]) <= from)
            piece++;
        while (node < rule->count && rule->speeds[node] <= from)
            node += 2;
        double to = fmin(2 * from, node < rule->count ? rule->speeds[node] : reach);
        if (piece <= table->pieces)
            to = fmin(to, exp2(table->ends[piece]));
        add_panel(rule, from, to);
        from = to;
    }
}

/* The other harmonics act on what varies with direction, which is small at the low speeds where they are roughest. */
int boltz_kernel_radial_count(const BoltzKernel *kernel, int gauss_count) {
    return kernel->traits.plain_total ? gauss_count : 2 * gauss_count;
}

BoltzStatus boltz_kernel_radial_rule(const BoltzKernel *kernel, int dimension, int count, double reach, int degree,
                                     double *speeds, double *weights, BoltzError *error) {
    const int width = degree / kernel->traits.stride + 1;
    double *scratch = calloc(2 * (size_t)count, sizeof *scratch);
    if (!scratch)
        return BOLTZ_FAIL_MEMORY(error);
    const Rule rule = {kernel, count,   degree,          dimension - 1 + kernel->traits.exponent,
                       speeds, scratch, scratch + count, weights};
    const BoltzStatus status = boltz_gauss_radial(count, reach, rule.power, speeds, scratch, error);
    for (int i = 0; status == BOLTZ_OK && i < count; i++) {
        const double gauss = scratch[i];
        boltz_kernel_harmonics(kernel, speeds[i], degree, weights + i * width);
        for (int l = 0; l < width; l++)
            weights[i * width + l] *= kernel->table ? 0 : gauss;
        /* Barycentric weights follow from those of any Gauss-Jacobi rule. */
        rule.barycentric[i] = (i % 2 ? -1 : 1) * speeds[i] * sqrt((reach - speeds[i]) * (reach + speeds[i]) * gauss);
    }
    if (status == BOLTZ_OK && kernel->table)
        integrate(&rule, reach);
    free(scratch);
    return status;
}
