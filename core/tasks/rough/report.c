/* What smoothing does to the errors, and what a result says of it. */
#include "core/tasks/rough/smoothing.h"

#include "core/tasks/rough/sharp_part.h"

#include <math.h>

/* The error of a moment falls at least as these powers of the width. */
static const double CONCENTRATED_POWER = 3.5, SPREAD_POWER = 5;
/* The field's falls at least in proportion, and has a margin of a half, as it is compared at few points. A sample is
 * taken to come from something smooth, whose error falls at least as the power 2.5. */
static const double FIELD_ERROR_PER_DISTANCE = 3, SAMPLE_ERROR_PER_DISTANCE = 0.6;

static void say_what_was_smoothed(const BoltzSmoothing *smoothing, BoltzWarnings *warnings) {
    const BoltzDistributionTraits *rough = boltz_distribution_traits(smoothing->rough);
    if (rough->sample_size > 0)
        boltz_warn(
            warnings,
            "the data has the noise of %.3g particles, and was smoothed to a width of %.3g; that leaves noise of "
            "%.2g of the peak in the field. The moments are the sample's own, whose noise is about %.2g in "
            "thermal units, and are followed to %.2g",
            rough->sample_size, smoothing->shown_width, smoothing->noise, boltz_moment_noise(rough->sample_size),
            smoothing->accuracy);
    else if (smoothing->narrow.data.sharp)
        boltz_warn(warnings,
                   "the data has a jump, a kink or a narrow peak; the field shows it sharp until it has collided, and "
                   "the rest smoothed to a width of %.3g. The accuracy is a target for the moments alone",
                   smoothing->width);
    else
        boltz_warn(warnings,
                   "%s, so the field shows it smoothed to a width of %.3g, and negative in places. The accuracy is a "
                   "target for the moments alone",
                   rough->roughness == BOLTZ_SINGULAR ? "f has no finite value on a particle or a cold beam"
                                                      : "only polar can show rough data sharp",
                   smoothing->width);
}

void boltz_smoothing_assess(const BoltzSmoothing *smoothing, BoltzDistances apart, BoltzReport *report) {
    const BoltzDistributionTraits *rough = boltz_distribution_traits(smoothing->rough);
    const BoltzSettings *wishes = &smoothing->original->solver;
    const double accuracy = smoothing->accuracy;
    /* What is neither put back nor a sample of something smooth is missed altogether. */
    const bool is_shown = smoothing->narrow.data.sharp;
    const double of_data = rough->sample_size > 0 ? smoothing->noise + (is_shown ? smoothing->bias : 0)
                           : is_shown             ? rough->data_error
                                                  : 1;
    const double per_distance = rough->sample_size > 0 ? SAMPLE_ERROR_PER_DISTANCE : FIELD_ERROR_PER_DISTANCE;
    const double of_field = fmin(of_data + per_distance * apart.field, fmax(of_data, 1));
    const double power = smoothing->concentrated ? CONCENTRATED_POWER : SPREAD_POWER;
    const double of_moments = smoothing->exact_moments ? 0 : apart.moments / (pow(BOLTZ_WIDE_RATIO, power) - 1);
    report->projection_error += of_field;
    report->error_estimate += of_field;
    report->moment_error_estimate += of_moments;
    if (is_shown)
        report->sharp_numbers = boltz_sharp_numbers(&smoothing->sharp, &report->choices.space);
    report->choices.settings.smoothing = smoothing->width;
    report->choices.settings.accuracy = wishes->modes ? wishes->accuracy : accuracy;
    say_what_was_smoothed(smoothing, &report->warnings);
    if (report->moment_error_estimate > accuracy)
        boltz_warn(&report->warnings,
                   "the estimated error of the moments, %.2g in thermal units, is above the %saccuracy of %.2g; %s",
                   report->moment_error_estimate, wishes->accuracy > 0 ? "" : "default ", accuracy,
                   2 * boltz_distribution_traits(smoothing->narrow.data.distribution)->moment_doubt >
                           report->moment_error_estimate
                       ? "the data fixes them no better"
                   : 2 * of_moments > report->moment_error_estimate
                       ? "the smoothing limits it: a smaller solver.smoothing lowers it, and takes longer"
                   : wishes->accuracy == 0 && !boltz_space_is_fixed(wishes)
                       ? "a finer run would take several times as long: state solver.accuracy to have it"
                       : "the smoothed data is under-resolved: leave the solver's other keys out, or widen "
                         "solver.smoothing");
}
