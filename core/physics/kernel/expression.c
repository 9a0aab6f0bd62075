/* A kernel from a formula. The parser serves one thread, so its harmonics are tabulated once over g. */
#include "core/physics/kernel/angles.h"
#include "core/physics/kernel/model.h"

#include <math.h>

/* In log2 of g over the thermal speed. */
enum { TABLE_START = -16, TABLE_END = 12, FIRST_PIECES = 7 };

static const double NEGLIGIBLE = 1e-13;

typedef struct {
    BoltzAngularRule rule;
    double speed, span;
    BoltzKernel *kernel;
    BoltzError *error;
} Builder;

/* Past the common speeds a formula that overflows or turns negative counts as zero: a fit need not hold where no
 * collisions are. */
static BoltzStatus harmonics_at(void *context, double log_g, BoltzHarmonics *harmonics, BoltzError *error) {
    const Builder *builder = context;
    const BoltzStatus status = boltz_integrate_angles(&builder->rule, exp2(log_g) * builder->speed, harmonics, error);
    if (status == BOLTZ_OK || log_g <= BOLTZ_COMMON_OCTAVES + builder->span)
        return status;
    *harmonics = (BoltzHarmonics){0};
    return BOLTZ_OK;
}

static BoltzStatus slope(Builder *builder, int from, int to, double *power) {
    BoltzHarmonics low, high;
    BOLTZ_TRY(harmonics_at(builder, from, &low, builder->error));
    BOLTZ_TRY(harmonics_at(builder, to, &high, builder->error));
    *power = log2(high.values[0] / low.values[0]) / (to - from);
    return BOLTZ_OK;
}

static double snap(double value, double steps, double within) {
    const double near = round(value * steps) / steps;
    return fabs(near - value) <= within ? near : value;
}

static BoltzStatus find_exponent(Builder *builder) {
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

/* lambda_0 / g^exponent, averaged over a Maxwellian's collisions. */
static BoltzStatus find_rate(Builder *builder) {
    double sum = 0, total = 0;
    for (int step = -12; step <= 3 * BOLTZ_COMMON_OCTAVES; step++) {
        const double g = exp2(step / 3.0), weight = pow(g, builder->rule.dimension) * exp(-g * g / 4);
        BoltzHarmonics harmonics;
        BOLTZ_TRY(harmonics_at(builder, step / 3.0, &harmonics, builder->error));
        sum += weight * harmonics.values[0] * pow(g, -builder->kernel->traits.exponent);
        total += weight;
    }
    builder->kernel->traits.rate = sum / total;
    if (!isnormal(builder->kernel->traits.rate))
        return BOLTZ_FAIL(builder->error, BOLTZ_INVALID, "/kernel/b",
                          "B is %s at the relative speeds of this gas, which are near %.3g",
                          sum < 1 ? "zero" : "too large for double precision", 2 * builder->speed);
    return BOLTZ_OK;
}

static BoltzStatus build(Builder *builder, const BoltzKernelNeeds *needs) {
    BOLTZ_TRY(find_exponent(builder));
    BOLTZ_TRY(find_rate(builder));
    BoltzKernelSource source = {harmonics_at, builder, !boltz_depends_on_angle(builder->rule.formula), NEGLIGIBLE,
                                .pieces = FIRST_PIECES};
    for (int i = 0; i <= FIRST_PIECES; i++)
        source.ends[i] = TABLE_START + (TABLE_END + builder->span - TABLE_START) * i / FIRST_PIECES;
    return boltz_kernel_tabulate(&source, needs, builder->kernel, builder->error);
}

BoltzStatus boltz_kernel_from_formula(const BoltzKernelModel *model, const BoltzKernelNeeds *needs, BoltzKernel *kernel,
                                      BoltzError *error) {
    Builder builder = {
        {.dimension = needs->dimension, .odd = needs->odd}, needs->speed, boltz_kernel_span(needs), kernel, error};
    boltz_panel_init(&builder.rule.panel);
    BOLTZ_TRY(boltz_formula_create(model->formula, BOLTZ_FORMULA_B, &builder.rule.formula, error));
    const BoltzStatus status = build(&builder, needs);
    boltz_formula_destroy(builder.rule.formula);
    return status;
}
