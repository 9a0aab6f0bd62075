/* What smoothing does to the errors, and what a result says of it. */
#include "core/tasks/rough/smoothing.h"

#include "core/tasks/rough/sharp_part.h"

#include <math.h>
#include <stdio.h>

/* The error of a moment falls at least as these powers of the width. */
static const double CONCENTRATED_POWER = 3.5, SPREAD_POWER = 5;
/* The field's falls at least in proportion, and has a margin of a half, as it is compared at few points. A sample is
 * taken to come from something smooth, whose error falls at least as the power 2.5. */
static const double FIELD_ERROR_PER_DISTANCE = 3, SAMPLE_ERROR_PER_DISTANCE = 0.6;

/* At a jump that is not put back, the two widths differ by about an eighth of it, and at a corner the field errs by
 * up to 7/8 of it. */
static const double JUMP_ERROR_PER_DISTANCE = 8;

/* The moments of driven rough data erred by up to 0.23 of the accuracy that they were solved to, which was a quarter
 * more than their defects showed. So their estimate is at least this share. */
static const double DRIVEN_SHARE = 0.4;

/* A frame follows its species to within the first ratio, unless a cold partner takes it below the width. Its errors are
 * then larger in its own units. By the second, its moments are lost. */
static const double USUAL_LAG = 1.5, MOST_LAG = 100;

/* Starts a warning about one species. */
typedef struct {
    char text[BOLTZ_WARNING_SIZE / 4];
} Subject;

static Subject subject_of(const BoltzSmoothing *smoothing, int a) {
    Subject subject = {""};
    if (smoothing->list->count > 1)
        snprintf(subject.text, sizeof subject.text, "%s: ", smoothing->original->mixture.species[a].name);
    return subject;
}

static void say_what_was_smoothed(const BoltzSmoothing *smoothing, int a, BoltzWarnings *warnings) {
    const BoltzSmoothedSpecies *own = &smoothing->species[a];
    const BoltzDistributionTraits *rough = boltz_distribution_traits(own->rough);
    const Subject subject = subject_of(smoothing, a);
    if (rough->sample_size > 0)
        boltz_warn(
            warnings,
            "%sthe data has the noise of %.3g particles, and was smoothed to a width of %.3g; that leaves noise of "
            "%.2g of the peak in the field. The moments are the sample's own, whose noise is about %.2g in "
            "thermal units, and are followed to %.2g",
            subject.text, rough->sample_size, own->shown_width, own->noise, boltz_moment_noise(rough->sample_size),
            smoothing->accuracy);
    else if (smoothing->narrow.data[a].sharp && smoothing->narrow.data[a].is_carried)
        boltz_warn(warnings,
                   "%sthe data has a jump, a kink or a narrow peak, which the driving moves; after time 0 the field "
                   "shows it smoothed to a width of %.3g. The accuracy is a target for the moments alone",
                   subject.text, own->width);
    else if (smoothing->narrow.data[a].sharp)
        boltz_warn(
            warnings,
            "%sthe data has a jump, a kink or a narrow peak; the field shows it sharp until it has collided, and "
            "the rest smoothed to a width of %.3g. The accuracy is a target for the moments alone",
            subject.text, own->width);
    else
        boltz_warn(warnings,
                   "%s%s, so the field shows it smoothed to a width of %.3g, and negative in places. The accuracy is a "
                   "target for the moments alone",
                   subject.text,
                   rough->roughness == BOLTZ_SINGULAR ? "f has no finite value on a particle or a cold beam"
                                                      : "only polar can show rough data sharp",
                   own->width);
}

static void warn_of_moments(const BoltzSmoothing *smoothing, int a, double estimate, double of_smoothing,
                            BoltzWarnings *warnings) {
    const BoltzSettings *wishes = &smoothing->original->solver;
    boltz_warn(warnings,
               "%sthe estimated error of the moments, %.2g in thermal units, is above the %saccuracy of %.2g; %s",
               subject_of(smoothing, a).text, estimate, wishes->accuracy > 0 ? "" : "default ", smoothing->accuracy,
               2 * boltz_distribution_traits(smoothing->narrow.data[a].distribution)->moment_doubt > estimate
                   ? "the data fixes them no better"
               : 2 * of_smoothing > estimate
                   ? "the smoothing limits it: a smaller solver.smoothing lowers it, and takes longer"
               : wishes->accuracy == 0 && !boltz_space_is_fixed(wishes)
                   ? "a finer run would take several times as long: state solver.accuracy to have it"
                   : "the smoothed data is under-resolved: leave the solver's other keys out, or widen "
                     "solver.smoothing");
}

/* Collisions pass errors on, so every species converges as slowly as the slowest. */
static BoltzDistances errors_per_distance(const BoltzSmoothing *smoothing, int a) {
    double field = SAMPLE_ERROR_PER_DISTANCE, power = SPREAD_POWER;
    for (int b = 0; b < smoothing->list->count; b++) {
        const BoltzSmoothedSpecies *other = &smoothing->species[b];
        const bool keeps_jump = b == a && smoothing->narrow.data[a].is_carried;
        if (other->rough && boltz_distribution_traits(other->rough)->sample_size == 0)
            field = fmax(field, keeps_jump ? JUMP_ERROR_PER_DISTANCE : FIELD_ERROR_PER_DISTANCE);
        if (other->concentrated)
            power = CONCENTRATED_POWER;
    }
    return (BoltzDistances){field,
                            .moments = smoothing->look.has_constant_rates ? 0 : 1 / (pow(BOLTZ_WIDE_RATIO, power) - 1)};
}

/* A peak that is neither put back nor a sample of something smooth is missed altogether. */
static double error_of_shown_data(const BoltzSmoothing *smoothing, int a) {
    const BoltzSmoothedSpecies *own = &smoothing->species[a];
    const BoltzOpenData *data = &smoothing->narrow.data[a];
    if (!own->rough)
        return 0;
    const BoltzDistributionTraits *rough = boltz_distribution_traits(own->rough);
    if (rough->sample_size > 0)
        return own->noise + (data->sharp ? own->bias : 0);
    return data->sharp && !(data->is_carried && own->concentrated) ? rough->data_error : 1;
}

/* What the other rough species leave in doubt of their own moments, by their share of the particles. */
static double borrowed_doubt(const BoltzSmoothing *smoothing, int a) {
    double density = 0, doubt = 0;
    for (int b = 0; b < smoothing->list->count; b++) {
        const BoltzDistributionTraits *data = boltz_distribution_traits(smoothing->narrow.data[b].distribution);
        density += data->density;
        doubt += b != a && smoothing->species[b].rough ? data->density * data->moment_doubt : 0;
    }
    return doubt / density;
}

static void assess_species(const BoltzSmoothing *smoothing, int a, BoltzDistances apart, BoltzReport *report) {
    const BoltzSmoothedSpecies *own = &smoothing->species[a];
    const BoltzDistances per_distance = errors_per_distance(smoothing, a);
    const double of_data = error_of_shown_data(smoothing, a), of_moments = per_distance.moments * apart.moments;
    BoltzSpeciesReport *errors = &report->species[a];
    BoltzChoices *choices = &report->choices;
    errors->error_estimate += fmin(of_data + per_distance.field * apart.field, fmax(of_data, 1));
    if (boltz_problem_is_driven(smoothing->original) && !smoothing->original->mixture.species[a].fixed)
        errors->moment_error_estimate =
            fmax(errors->moment_error_estimate, DRIVEN_SHARE * smoothing->narrow.problem.solver.accuracy);
    errors->moment_error_estimate += of_moments + borrowed_doubt(smoothing, a);
    errors->moment_error_estimate *= apart.lag > USUAL_LAG ? pow(fmin(apart.lag, MOST_LAG), 3) : 1;
    choices->species_smoothing[a] = own->width;
    if (smoothing->narrow.data[a].sharp)
        report->sharp_numbers += boltz_sharp_numbers(
            &own->sharp, smoothing->list->count > 1 ? &choices->species_spaces[a] : &choices->space);
    if (own->rough)
        say_what_was_smoothed(smoothing, a, &report->warnings);
    if (errors->moment_error_estimate > smoothing->accuracy)
        warn_of_moments(smoothing, a, errors->moment_error_estimate, of_moments, &report->warnings);
}

void boltz_smoothing_assess(const BoltzSmoothing *smoothing, const BoltzDistances *apart, BoltzReport *report) {
    const BoltzSettings *wishes = &smoothing->original->solver;
    const int count = smoothing->list->count;
    const double of_solving = report->error_estimate;
    if (count == 1)
        report->species[0] = (BoltzSpeciesReport){report->error_estimate, report->moment_error_estimate, NAN};
    report->sharp_numbers = 0;
    for (int a = 0; a < count; a++) {
        assess_species(smoothing, a, apart[a], report);
        report->error_estimate = fmax(report->error_estimate, report->species[a].error_estimate);
        report->moment_error_estimate = fmax(report->moment_error_estimate, report->species[a].moment_error_estimate);
    }
    report->projection_error += report->error_estimate - of_solving;
    report->choices.settings.smoothing = boltz_largest(report->choices.species_smoothing, count);
    report->choices.settings.accuracy = wishes->modes ? wishes->accuracy : smoothing->accuracy;
}
