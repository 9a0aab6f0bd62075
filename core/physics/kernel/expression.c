/* A kernel from a formula. The parser serves one thread, so its harmonics are tabulated once over g. */
#include "core/physics/kernel/angles.h"

#include <math.h>
#include <stdlib.h>

/* In log2 of g over the thermal speed. Past COMMON_END a formula that overflows or turns negative counts as zero: a
 * fit need not hold where no collisions are. */
enum { TABLE_START = -16, TABLE_END = 12, COMMON_END = 4, FIRST_WIDTH = 4, MAX_DEPTH = 30 };
enum { FIRST_PIECES = (TABLE_END - TABLE_START) / FIRST_WIDTH };

#define NEGLIGIBLE 1e-13

typedef struct {
    BoltzAngularRule rule;
    double speed;
    double typical; /* lambda_0 / g^exponent, averaged over a Maxwellian's collisions */
    BoltzKernel *kernel;
    BoltzError *error;
} Builder;

static BoltzStatus reduced(const Builder *builder, double log_g, BoltzHarmonics *harmonics) {
    const double g = exp2(log_g);
    const BoltzStatus status = boltz_integrate_angles(&builder->rule, g * builder->speed, harmonics, builder->error);
    if (status != BOLTZ_OK && log_g <= COMMON_END)
        return status;
    const double factor = status == BOLTZ_OK ? pow(g, -builder->kernel->traits.exponent) : 0;
    for (int i = 0; i < BOLTZ_HARMONICS; i++)
        harmonics->values[i] = factor == 0 ? 0 : factor * harmonics->values[i];
    harmonics->error *= factor;
    harmonics->grazing *= factor;
    return BOLTZ_OK;
}

static BoltzStatus slope(const Builder *builder, int from, int to, double *power) {
    BoltzHarmonics low, high;
    BOLTZ_TRY(reduced(builder, from, &low));
    BOLTZ_TRY(reduced(builder, to, &high));
    *power = log2(high.values[0] / low.values[0]) / (to - from);
    return BOLTZ_OK;
}

static double snap(double value, double steps, double within) {
    const double near = round(value * steps) / steps;
    return fabs(near - value) <= within ? near : value;
}

static BoltzStatus find_exponent(const Builder *builder) {
    double at_zero, overall;
    BOLTZ_TRY(slope(builder, -14, -13, &at_zero));
    BOLTZ_TRY(slope(builder, -4, 4, &overall));
    double exponent =
        fabs(at_zero - overall) < 1e-9 ? snap(overall, 1e6, 1e-13) : snap(snap(at_zero, 2, 8e-3), 100, 2e-3);
    if (!isfinite(exponent) || exponent > 12 || fabs(exponent) < 1e-12)
        exponent = 0;
    if (exponent < -1)
        return BOLTZ_FAIL(builder->error, BOLTZ_INVALID, "/kernel/b",
                          "B grows like g^%.3g as g goes to 0, and the softest kernel that can be solved is 1/g",
                          exponent);
    /* An even power of g is smooth, so it can stay in the table. */
    builder->kernel->traits.exponent = exponent > 1 ? exponent - 2 * ceil((exponent - 1) / 2) : exponent;
    return BOLTZ_OK;
}

static BoltzStatus find_typical(Builder *builder) {
    double sum = 0, total = 0;
    for (int step = -12; step <= 3 * COMMON_END; step++) {
        const double g = exp2(step / 3.0), weight = pow(g, builder->rule.dimension) * exp(-g * g / 4);
        BoltzHarmonics harmonics;
        BOLTZ_TRY(reduced(builder, step / 3.0, &harmonics));
        sum += weight * harmonics.values[0];
        total += weight;
    }
    builder->typical = sum / total;
    if (!isnormal(builder->typical))
        return BOLTZ_FAIL(builder->error, BOLTZ_INVALID, "/kernel/b",
                          "B is %s at the relative speeds of this gas, which are near %.3g",
                          sum < 1 ? "zero" : "too large for double precision", 2 * builder->speed);
    return BOLTZ_OK;
}

/* How much an error of B at this speed matters: few pairs are very slow or very fast. */
static double importance(const Builder *builder, double from, double to) {
    return to < 0 ? exp2(to * (builder->rule.dimension + builder->kernel->traits.exponent))
                  : exp2(-4 * fmax(from - 4, 0));
}

static double *piece_values(BoltzKernelTable *table, int piece) {
    return table->values + (size_t)piece * BOLTZ_PANEL_POINTS * table->harmonics;
}

/* `pending` pieces still have to fit in the table after this one. */
static BoltzStatus add_piece(const Builder *builder, double from, double to, int depth, int pending) {
    BoltzKernelTable *table = builder->kernel->table;
    double *values = piece_values(table, table->pieces), size = 1, noise = 0, angular_error = 0, error = 0;
    for (int node = 0; node < BOLTZ_PANEL_POINTS; node++) {
        BoltzHarmonics harmonics;
        BOLTZ_TRY(reduced(builder, from + (to - from) * table->panel.nodes[node], &harmonics));
        for (int i = 0; i < table->harmonics; i++)
            values[node * table->harmonics + i] = harmonics.values[i] / builder->typical;
        size = fmax(size, harmonics.values[0] / builder->typical);
        noise = fmax(noise, harmonics.error / builder->typical);
        angular_error = fmax(angular_error, (harmonics.error - harmonics.grazing) / builder->typical);
    }
    for (int i = 0; i < table->harmonics; i++)
        error = fmax(error, boltz_panel_error(&table->panel, values + i, table->harmonics));
    const double weight = importance(builder, from, to) * fmin(to - from, 1) / size;
    if (weight * (error - 2 * noise) > NEGLIGIBLE && depth < MAX_DEPTH &&
        table->pieces + pending + 2 <= BOLTZ_MAX_PIECES) {
        BOLTZ_TRY(add_piece(builder, from, (from + to) / 2, depth + 1, pending + 1));
        return add_piece(builder, (from + to) / 2, to, depth + 1, pending);
    }
    BoltzKernelTraits *traits = &builder->kernel->traits;
    traits->table_error = fmax(traits->table_error, weight * (error + angular_error));
    table->ends[++table->pieces] = to;
    return BOLTZ_OK;
}

/* Finds the degree, and drops the table of a power law. */
static void classify(BoltzKernel *kernel) {
    BoltzKernelTable *table = kernel->table;
    BoltzKernelTraits *traits = &kernel->traits;
    const double *first = table->values, allowed = NEGLIGIBLE + 10 * fmin(traits->table_error, 1e-9);
    traits->power_law = true;
    for (const double *row = first; row < piece_values(table, table->pieces); row += table->harmonics)
        for (int i = 0; i < table->harmonics; i++) {
            if (2 * i > traits->degree && fabs(row[i]) > NEGLIGIBLE * fmax(row[0], 1))
                traits->degree = 2 * i;
            traits->power_law = traits->power_law && fabs(row[i] - first[i]) <= allowed;
        }
    if (!traits->power_law)
        return;
    for (int i = 0; 2 * i <= traits->degree; i++)
        kernel->harmonics[i] = first[i] / first[0];
    free(table);
    kernel->table = NULL;
}

static BoltzStatus build(Builder *builder) {
    BOLTZ_TRY(find_exponent(builder));
    BOLTZ_TRY(find_typical(builder));
    const int harmonics = boltz_depends_on_angle(builder->rule.formula) ? BOLTZ_HARMONICS : 1;
    BoltzKernelTable *table =
        calloc(1, sizeof *table + sizeof(double) * BOLTZ_MAX_PIECES * BOLTZ_PANEL_POINTS * harmonics);
    if (!table)
        return BOLTZ_FAIL_MEMORY(builder->error);
    builder->kernel->table = table;
    builder->kernel->traits.rate = builder->typical;
    table->panel = builder->rule.panel;
    table->harmonics = harmonics;
    table->ends[0] = TABLE_START;
    for (int piece = 0; piece < FIRST_PIECES; piece++) {
        const int from = TABLE_START + piece * FIRST_WIDTH;
        BOLTZ_TRY(add_piece(builder, from, from + FIRST_WIDTH, 0, FIRST_PIECES - 1 - piece));
    }
    classify(builder->kernel);
    return BOLTZ_OK;
}

BoltzStatus boltz_kernel_from_formula(const char *text, int dimension, double speed, BoltzKernel *kernel,
                                      BoltzError *error) {
    Builder builder = {.rule.dimension = dimension, .speed = speed, .kernel = kernel, .error = error};
    boltz_panel_init(&builder.rule.panel);
    BOLTZ_TRY(boltz_formula_create(text, BOLTZ_FORMULA_B, &builder.rule.formula, error));
    const BoltzStatus status = build(&builder);
    boltz_formula_destroy(builder.rule.formula);
    return status;
}
