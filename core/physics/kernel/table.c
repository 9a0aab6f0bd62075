/* Tabulating a kernel's harmonics over log2 g, on pieces that are halved until they meet a tolerance. */
#include "core/physics/kernel/model.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_DEPTH = 30 };

static const double ROUNDING = 1e-13;

typedef struct {
    const BoltzKernelSource *source;
    const BoltzKernelNeeds *needs;
    BoltzKernel *kernel;
    BoltzError *error;
} Builder;

double boltz_kernel_span(const BoltzKernelNeeds *needs) {
    return log2(fmax(needs->fastest / needs->speed, 1));
}

/* How much an error of B at these speeds matters: few pairs are very slow or very fast. */
static double importance(const Builder *builder, double from, double to) {
    return to < 0 ? exp2(to * (builder->needs->dimension + builder->kernel->traits.exponent))
                  : exp2(-4 * fmax(from - BOLTZ_COMMON_OCTAVES - boltz_kernel_span(builder->needs), 0));
}

static double *piece_values(BoltzKernelTable *table, int piece) {
    return table->values + (size_t)piece * BOLTZ_PANEL_POINTS * table->harmonics;
}

static double interpolation_error(const Builder *builder, const double *values) {
    const BoltzKernelTable *table = builder->kernel->table;
    const bool weighted = builder->source->weighted;
    double largest = 0, column[BOLTZ_PANEL_POINTS];
    for (int i = 0; i < table->harmonics; i++) {
        for (int node = 0; node < BOLTZ_PANEL_POINTS; node++)
            column[node] = values[node * table->harmonics + i] - (weighted ? values[node * table->harmonics] : 0);
        const double weight =
            weighted ? BOLTZ_RIPPLE_LEFT * boltz_harmonic_weight(i * builder->kernel->traits.stride) : 1;
        largest = fmax(largest, weight * boltz_panel_error(&table->panel, column, 1));
    }
    return largest;
}

/* `pending` pieces still have to fit in the table after this one. */
static BoltzStatus add_piece(const Builder *builder, double from, double to, int depth, int pending) {
    const BoltzKernelSource *source = builder->source;
    BoltzKernelTable *table = builder->kernel->table;
    BoltzKernelTraits *traits = &builder->kernel->traits;
    double *values = piece_values(table, table->pieces), size = source->weighted ? 0 : 1, noise = 0, angular_error = 0;
    for (int node = 0; node < BOLTZ_PANEL_POINTS; node++) {
        const double log_g = from + (to - from) * table->panel.nodes[node];
        const double factor = exp2(-log_g * traits->exponent) / traits->rate;
        BoltzHarmonics harmonics;
        BOLTZ_TRY(source->harmonics(source->context, log_g, &harmonics, builder->error));
        for (int i = 0; i < table->harmonics; i++)
            values[node * table->harmonics + i] = factor * harmonics.values[i * traits->stride];
        if (source->weighted)
            size += table->panel.weights[node] * factor * (harmonics.values[0] - harmonics.values[2]);
        else
            size = fmax(size, factor * harmonics.values[0]);
        noise = fmax(noise, factor * harmonics.error);
        angular_error = fmax(angular_error, factor * (harmonics.error - harmonics.harmless));
        traits->grazing = traits->grazing || harmonics.grazing;
    }
    const double error = interpolation_error(builder, values);
    const double weight = importance(builder, from, to) * fmin(to - from, 1) / size;
    if (weight * (error - 2 * noise) > source->tolerance && depth < MAX_DEPTH &&
        table->pieces + pending + 2 <= BOLTZ_MAX_PIECES) {
        BOLTZ_TRY(add_piece(builder, from, (from + to) / 2, depth + 1, pending + 1));
        return add_piece(builder, (from + to) / 2, to, depth + 1, pending);
    }
    traits->table_error = fmax(traits->table_error, weight * (error + angular_error));
    table->ends[++table->pieces] = to;
    return BOLTZ_OK;
}

/* Finds the degree, and drops the table of a power law. */
static void classify(BoltzKernel *kernel) {
    BoltzKernelTable *table = kernel->table;
    BoltzKernelTraits *traits = &kernel->traits;
    const double *first = table->values, allowed = ROUNDING + 10 * fmin(traits->table_error, 1e-9);
    traits->power_law = true;
    for (const double *row = first; row < piece_values(table, table->pieces); row += table->harmonics)
        for (int i = 0; i < table->harmonics; i++) {
            if (i * traits->stride > traits->degree && fabs(row[i]) > ROUNDING * fmax(row[0], 1))
                traits->degree = i * traits->stride;
            traits->power_law = traits->power_law && fabs(row[i] - first[i]) <= allowed * fmax(fabs(first[i]), 1);
        }
    if (!traits->power_law)
        return;
    traits->plain_total = true;
    for (int i = 0; i * traits->stride <= traits->degree; i++)
        kernel->harmonics[i] = first[i] / first[0];
    free(table);
    kernel->table = NULL;
}

BoltzStatus boltz_kernel_tabulate(const BoltzKernelSource *source, const BoltzKernelNeeds *needs, BoltzKernel *kernel,
                                  BoltzError *error) {
    const Builder builder = {source, needs, kernel, error};
    const int harmonics = source->isotropic ? 1 : BOLTZ_MAX_HARMONIC / kernel->traits.stride + 1;
    BoltzKernelTable *table = kernel->table =
        calloc(1, sizeof *table + sizeof(double) * BOLTZ_MAX_PIECES * BOLTZ_PANEL_POINTS * harmonics);
    if (!table)
        return BOLTZ_FAIL_MEMORY(error);
    boltz_panel_init(&table->panel);
    table->harmonics = harmonics;
    table->ends[0] = source->ends[0];
    for (int piece = 0; piece < source->pieces; piece++)
        BOLTZ_TRY(add_piece(&builder, source->ends[piece], source->ends[piece + 1], 0, source->pieces - 1 - piece));
    classify(kernel);
    return BOLTZ_OK;
}

BoltzStatus boltz_kernel_rescaled(const BoltzKernelModel *model, const BoltzKernelNeeds *needs, BoltzKernel *kernel,
                                  BoltzError *error) {
    const double factor = needs->speed / model->original->speed;
    BoltzKernelTable *table = model->original->table;
    *kernel = *model->original;
    kernel->traits.rate *= pow(factor, kernel->traits.exponent);
    if (!table)
        return BOLTZ_OK;
    const size_t bytes = (char *)piece_values(table, table->pieces) - (char *)table;
    if (!(kernel->table = malloc(bytes)))
        return BOLTZ_FAIL_MEMORY(error);
    memcpy(kernel->table, table, bytes);
    for (int end = 0; end <= table->pieces; end++)
        kernel->table->ends[end] -= log2(factor);
    return BOLTZ_OK;
}
