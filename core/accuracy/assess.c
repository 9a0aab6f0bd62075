#include "core/accuracy/assess.h"

#include "core/accuracy/defect.h"

#include <math.h>

/* A moment is a sum over all coefficients, with weights that grow with their degree. Its rounding, over the square of
 * the modes, was measured on isotropic runs. */
static const double MOMENT_ROUNDING = 1e-15;

/* No defect shows the reference's own error, which may be this share of the accuracy; from the accuracy sweep. */
static const double UNSEEN_SHARE = 0.02;

static const char CUT_SHORT[] = "a finer run would take several times as long: state solver.accuracy to have it";

static const char *remedy(const BoltzScheme *scheme, const BoltzRunErrors *seen, const BoltzReport *report) {
    const BoltzProblem *problem = scheme->model->problem;
    const BoltzSettings *wishes = &problem->solver;
    const double half = report->error_estimate / 2;
    if (scheme->model->data->data_error > half)
        return "the samples of f limit it";
    if (report->time_error > half && problem->time.step > 0)
        return "the time step limits it: shorten it, or leave it out";
    if (seen->drift > half)
        return "mass, momentum or energy drift: leave solver.conserve on";
    if (report->error_estimate < 1e-11)
        return "rounding limits it";
    if (scheme->model->limit)
        return scheme->model->limit;
    if (scheme->cut_short)
        return CUT_SHORT;
    if (seen->projection > half / 2)
        return wishes->modes || wishes->scale > 0 || wishes->half_width > 0
                   ? "the data is under-resolved: use more modes, or leave modes, scale and half_width out"
                   : "the data is under-resolved, and more modes gain little: it has a narrow feature, a kink or a "
                     "heavy tail";
    if (wishes->directions || wishes->nufft_tolerance > 0)
        return "the quadrature limits it: leave directions and nufft_tolerance out";
    if (scheme->working.setup.algorithm != BOLTZ_REFERENCE_ALGORITHM)
        return "this algorithm's quadrature limits it: polar converges faster";
    return scheme->working.setup.quadrature.limited
               ? "the data extends too far for the largest quadrature"
               : "the collisions make features that are under-resolved: use more modes";
}

static void warn_about_tails(const BoltzScheme *scheme, const BoltzRunErrors *seen, BoltzWarnings *warnings) {
    const BoltzSpace *space = &scheme->working.setup.space;
    const double power = scheme->model->data->tail_power;
    if (space->axes->basis == BOLTZ_PERIODIC && seen->edge > boltz_model_accuracy(scheme->model))
        boltz_warn(warnings,
                   "f is %.2g of its peak at the edge of the Fourier box, where it must be small: use a larger "
                   "half_width",
                   seen->edge);
    if (power > 0 && space->axes->basis != BOLTZ_ALGEBRAIC)
        boltz_warn(warnings,
                   "f has a heavy tail, like |v|^-%.3g, that %s cannot hold, so its far values and high moments "
                   "are unreliable: the algebraic mapping suits it",
                   power, space->axes->basis == BOLTZ_PERIODIC ? "the Fourier box" : "the logarithmic mapping");
    else if (power > 0 && power <= 3 * space->dimension)
        boltz_warn(warnings,
                   "f has a heavy tail, like |v|^-%.3g; the algebraic mapping holds tails that fall faster than "
                   "|v|^-%d, so far values and second moments converge slowly",
                   power, 3 * space->dimension);
}

BoltzRunErrors boltz_expected_errors(const BoltzScheme *scheme) {
    const BoltzExpansion *initial = &scheme->working.initial;
    const BoltzErrors errors = boltz_scheme_errors(scheme, scheme->initial_defect.whole);
    const BoltzSizes total = boltz_errors_total(errors);
    return (BoltzRunErrors){errors.projection.in[BOLTZ_IN_FIELD], errors.quadrature.in[BOLTZ_IN_FIELD],
                            .moments = fmax(total.in[BOLTZ_IN_STRESS], total.in[BOLTZ_IN_HEAT_FLUX]),
                            .edge = boltz_periodic_edge(&initial->space, initial->coefficients)};
}

void boltz_assess(const BoltzScheme *scheme, const BoltzRunErrors *seen, BoltzReport *report) {
    const BoltzModel *model = scheme->model;
    const BoltzDistributionTraits *data = model->data;
    const double accuracy = boltz_model_asked_accuracy(model);
    report->initial_correction = scheme->initial_correction;
    const double table_error = boltz_kernel_traits(model->kernel)->table_error;
    const BoltzSizes dropped = boltz_model_sizes(model, model->asymmetry, &model->dropped);
    const double rounding = MOMENT_ROUNDING * pow(boltz_space_finest(&scheme->working.setup.space)->modes, 2);
    const bool exact_moments = boltz_space_rank(&model->units.space) == 1 && model->conserving && !model->driven;
    const double unseen = exact_moments ? 0 : UNSEEN_SHARE * fmin(scheme->accuracy * fmax(model->margin, 1), accuracy);
    report->projection_error = seen->projection + data->data_error + model->asymmetry;
    report->quadrature_error = seen->quadrature + table_error + seen->drift;
    report->moment_error_estimate = seen->moments + fmax(dropped.in[BOLTZ_IN_STRESS], dropped.in[BOLTZ_IN_HEAT_FLUX]) +
                                    data->moment_doubt + table_error + seen->drift + rounding + unseen;
    report->time_error = seen->time;
    report->error_estimate = report->projection_error + report->quadrature_error + report->time_error;

    BoltzWarnings *warnings = &report->warnings;
    warnings->count = 0;
    if (data->lowest < -accuracy)
        boltz_warn(warnings, "the initial data has negative values, down to %.2g of its peak", data->lowest);
    if (data->smoothing > 0) /* the rest is said of the rough data, by tasks/rough/report.c */
        return;
    const bool is_final = !model->problem->initial.open || !model->problem->initial.open->is_assessed_later;
    if (is_final && report->error_estimate > accuracy)
        boltz_warn(warnings, "the estimated error, %.2g, is above the %saccuracy of %.2g; %s", report->error_estimate,
                   model->problem->solver.accuracy > 0 ? "" : "default ", accuracy, remedy(scheme, seen, report));
    else if (is_final && report->moment_error_estimate > accuracy + rounding)
        boltz_warn(warnings,
                   "the estimated error of the moments, %.2g in thermal units, is above the %saccuracy of %.2g; %s",
                   report->moment_error_estimate, model->problem->solver.accuracy > 0 ? "" : "default ", accuracy,
                   boltz_space_is_fixed(&model->problem->solver) || model->problem->time.step > 0 || !model->conserving
                       ? "leave the solver's other keys and the time step out"
                   : scheme->cut_short || (model->driven && model->problem->solver.accuracy == 0)
                       ? CUT_SHORT
                       : "they weigh far tails that the largest resolution does not hold");
    if (data->data_error > accuracy)
        boltz_warn(warnings, "the initial data is under-resolved: it is known only to %.2g of its peak; %s",
                   data->data_error, data->data_cause);
    warn_about_tails(scheme, seen, warnings);
    if (is_final && data->lowest >= -accuracy && seen->lowest < -accuracy)
        boltz_warn(warnings, "f has negative values, down to %.2g of its peak", seen->lowest);
    if (scheme->initial_correction > accuracy)
        boltz_warn(warnings, "keeping mass, momentum and energy moved the projected data by %.2g of its peak",
                   scheme->initial_correction);
}
