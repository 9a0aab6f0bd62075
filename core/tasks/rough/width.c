/* How much to smooth. Widths are in the thermal speeds of their species. */
#include "core/tasks/rough/smoothing.h"

#include "core/base/tensor.h"
#include "core/collision/operator.h"
#include "core/initial/smoothing/kernel.h"
#include "core/tasks/mixture/mixture.h"
#include "core/tasks/rough/advice.h"

#include <math.h>

/* By the rank of the space. With these, hard spheres from a box, a half-Maxwellian or a beam have their moments to the
 * default accuracy, and the errors fall like the sixth power of the width or faster. */
static const double USUAL_WIDTH[] = {0, 0.15, 0.3, 0.57};
static const double WIDTH_POWER = 6;
/* The operator of a pair costs about the fourth power of one over the width. So a mixture takes at least this many
 * times that of two axes, which the same moments can bear, or the second if they do not depend on it. */
static const double MIXTURE = 1.1, EXACT_MIXTURE = 1.8;
/* A finer accuracy narrows the width to no less than this share, past which the most modes do not resolve it. */
static const double NARROWEST_SHARE = 0.6;
/* The smoothed f then is as wide as the data, and nothing like it. */
static const double WIDEST = 1.5;
/* The modes that resolve a width of 1. */
static const double MODES_PER_WIDTH = 30;
static const double WIDENING = 1.25;
/* Unless a job states its accuracy, it is widened while the first guess takes longer than this on one core, for each
 * pair of species that collides. */
static const double MOST_SECONDS = 3;

/* Noise widens the width no further than this, or than the second if the moments depend on it. */
static const double WIDEST_FOR_NOISE = 0.8, WIDEST_FOR_MOMENTS = 0.5;
/* The largest of many normal deviates, in deviations; and that of what a widening takes away from them. */
static const double LARGEST_DEVIATE = 3.5, LARGEST_CHANGE = 2;

/* Without an axis of symmetry, solving at a sample's own width would take minutes. So what has not collided is shown at
 * a width down to this many times narrower. */
static const double MOST_DETAIL = 2.2;
/* There the moments also cost several times more for each digit. Unless a job states its accuracy, they are held only
 * to this share of a sample's noise, or the second under a constant rate, which costs less. */
static const double NOISE_SHARE = 0.35, CHEAP_NOISE_SHARE = 0.1, LOOSEST_FOR_NOISE = 2e-3;
/* Where smoothing has an error in the moments, this share of the accuracy is left for solving. */
static const double SOLVING_SHARE = 0.6;

/* Only a small share of the distance between the two answers counts as error, so the wide one may be less exact. */
static const double WIDE_SLACK = 2;

static double width_of(const BoltzDistribution *smooth) {
    return boltz_distribution_traits(smooth)->smoothing;
}

static double narrow_width(const BoltzSmoothing *smoothing, int a) {
    return width_of(smoothing->narrow.data[a].distribution);
}

static void pose(const BoltzSmoothing *smoothing, BoltzSmoothProblem *smooth) {
    smooth->problem = *smoothing->original;
    boltz_species_pose(smoothing->list, smooth->data, &smooth->problem);
    for (int a = 0; a < smoothing->list->count; a++)
        smooth->data[a] = (BoltzOpenData){
            smoothing->species[a].rough ? NULL : smoothing->list->at[a].data,
            .is_carried = boltz_driving_acts(&smoothing->original->mixture.species[a].driving),
            .has_default_accuracy = smoothing->original->solver.accuracy == 0, .is_assessed_later = true};
    /* Only the reference has the collision frequency, and so the sharp part. */
    if (smooth->problem.solver.algorithm == BOLTZ_ANY_ALGORITHM)
        smooth->problem.solver.algorithm = BOLTZ_REFERENCE_ALGORITHM;
    if (!smooth->problem.solver.modes)
        smooth->problem.solver.accuracy = smoothing->accuracy;
}

static BoltzStatus smooth_copy(const BoltzSmoothing *smoothing, int a, double width, BoltzDistribution **copy,
                               BoltzError *error) {
    boltz_distribution_destroy(*copy);
    *copy = NULL;
    return boltz_species_blame(smoothing->list, a,
                               boltz_distribution_smooth(smoothing->species[a].rough, width, copy, error), error);
}

static BoltzStatus narrow_to(BoltzSmoothing *smoothing, int a, double width, BoltzError *error) {
    return smooth_copy(smoothing, a, width, &smoothing->narrow.data[a].distribution, error);
}

static BoltzStatus look_again(BoltzSmoothing *smoothing, BoltzError *error) {
    return boltz_look_at(&smoothing->narrow.problem, &smoothing->look, error);
}

/* The largest difference of two smoothed copies of the data, on the survey of the first. */
static BoltzStatus data_distance(int dimension, BoltzDistribution *const *copies, double *distance, BoltzError *error) {
    const BoltzDistributionTraits *traits = boltz_distribution_traits(copies[0]);
    const double *axes[3] = {traits->survey[0], traits->survey[1], traits->survey[2]};
    size_t size = 1;
    for (int axis = 0; axis < dimension; axis++)
        size *= traits->survey_points[axis];
    BoltzArena scratch = {0};
    double *values = boltz_arena_doubles(&scratch, 2 * size);
    BoltzStatus status = values ? BOLTZ_OK : BOLTZ_FAIL_MEMORY(error);
    for (int i = 0; i < 2 && status == BOLTZ_OK; i++)
        status = boltz_distribution_sample(copies[i], traits->survey_points, axes, values + i * size, error);
    *distance = 0;
    for (size_t i = 0; status == BOLTZ_OK && i < size; i++)
        *distance = fmax(*distance, fabs(values[i] - values[size + i]));
    boltz_arena_release(&scratch);
    return status;
}

static double sample_size(const BoltzSmoothedSpecies *species) {
    return species->rough ? boltz_distribution_traits(species->rough)->sample_size : 0;
}

static double noise_at(const BoltzSmoothing *smoothing, int a, double width) {
    const double size = sample_size(&smoothing->species[a]);
    return size > 0 ? boltz_smoothing_noise(smoothing->original->dimension, width, size, smoothing->look.peaks[a]) : 0;
}

/* Lepski's rule: widens the detailed copy for as long as that takes away no more than noise. What the next step would
 * take is about what this width has taken. */
static BoltzStatus widen_past_noise(BoltzSmoothing *smoothing, int a, double widest, BoltzError *error) {
    BoltzSmoothedSpecies *own = &smoothing->species[a];
    const double peak = smoothing->look.peaks[a];
    while (WIDENING * width_of(own->detailed) <= widest) {
        const double width = width_of(own->detailed);
        BoltzDistribution *copies[2] = {own->detailed};
        double distance;
        BOLTZ_TRY(smooth_copy(smoothing, a, WIDENING * width, &copies[1], error));
        const BoltzStatus status = data_distance(smoothing->original->dimension, copies, &distance, error);
        const bool is_noise = status == BOLTZ_OK && distance <= LARGEST_CHANGE * noise_at(smoothing, a, width) * peak;
        own->detailed = copies[is_noise];
        boltz_distribution_destroy(copies[!is_noise]);
        BOLTZ_TRY(status);
        own->bias = distance / peak;
        if (!is_noise)
            break;
    }
    return BOLTZ_OK;
}

/* The largest sample has the least noise. */
static void loosen_to_noise(BoltzSmoothing *smoothing) {
    const double unit = BOLTZ_DEFAULT_ACCURACY;
    double size = 0;
    for (int a = 0; a < smoothing->list->count; a++)
        size = fmax(size, sample_size(&smoothing->species[a]));
    if (smoothing->original->solver.accuracy > 0 || smoothing->original->dimension < 3 || size == 0)
        return;
    const double share = smoothing->look.has_constant_rates ? CHEAP_NOISE_SHARE : NOISE_SHARE;
    smoothing->accuracy = fmax(round(fmin(share * boltz_moment_noise(size), LOOSEST_FOR_NOISE) / unit), 1) / (1 / unit);
    if (!smoothing->original->solver.modes)
        smoothing->narrow.problem.solver.accuracy = smoothing->accuracy;
}

static double first_width(const BoltzSmoothing *smoothing, int rank) {
    const BoltzProblem *problem = smoothing->original;
    const double share = pow(smoothing->accuracy / BOLTZ_DEFAULT_ACCURACY, 1 / WIDTH_POWER);
    if (problem->solver.modes)
        return fmin(MODES_PER_WIDTH / problem->solver.modes, WIDEST);
    const bool exact = smoothing->look.has_constant_rates;
    const double usual = boltz_is_mixture(problem)
                             ? fmax(USUAL_WIDTH[rank], USUAL_WIDTH[2] * (exact ? EXACT_MIXTURE : MIXTURE))
                             : USUAL_WIDTH[rank];
    return fmin(usual * fmax(share, exact ? 1 : NARROWEST_SHARE), WIDEST_FOR_NOISE);
}

/* The narrow problem takes the width that a sample's noise allows, if that is more than it has. */
static BoltzStatus fit_to_noise(BoltzSmoothing *smoothing, int a, BoltzError *error) {
    BoltzDistribution **detailed = &smoothing->species[a].detailed;
    const double width = narrow_width(smoothing, a);
    const double widest = smoothing->look.has_constant_rates ? WIDEST_FOR_NOISE : fmax(WIDEST_FOR_MOMENTS, width);
    BOLTZ_TRY(widen_past_noise(smoothing, a, widest, error));
    const double own = width_of(*detailed);
    if (WIDENING * own <= width)
        return BOLTZ_OK;
    boltz_distribution_destroy(*detailed);
    *detailed = NULL;
    return own == width ? BOLTZ_OK : narrow_to(smoothing, a, own, error);
}

static int colliding_pairs(const BoltzSpeciesList *list) {
    int pairs = 0;
    for (int a = 0; a < list->count; a++)
        pairs += list->problem->mixture.species[a].fixed ? 0 : list->count;
    return pairs;
}

/* Marks the species that the most modes do not resolve in the narrow problem, or not in a time that its job would wait
 * for. */
static BoltzStatus try_widths(const BoltzSmoothing *smoothing, bool *too_narrow, BoltzError *error) {
    const BoltzSettings *wishes = &smoothing->original->solver;
    BoltzSpeciesList *list = smoothing->list;
    if (wishes->modes)
        return BOLTZ_OK;
    BoltzOpenData data[BOLTZ_MAX_SPECIES];
    for (int a = 0; a < list->count; a++)
        data[a] = smoothing->species[a].rough
                      ? (BoltzOpenData){smoothing->narrow.data[a].distribution, .is_rough = &too_narrow[a]}
                      : boltz_species_on_trial(&list->at[a]);
    BoltzProblem problem = smoothing->narrow.problem;
    BoltzEstimate estimate;
    boltz_share_doubt(smoothing, data);
    boltz_species_pose(list, data, &problem);
    const BoltzStatus status = boltz_plain_check(&problem, &(BoltzMachine){.threads = 1}, &estimate, error);
    const bool is_slow =
        status == BOLTZ_OK && wishes->accuracy == 0 && estimate.seconds > MOST_SECONDS * colliding_pairs(list);
    for (int a = 0; a < list->count; a++)
        if (too_narrow[a])
            return BOLTZ_OK;
    for (int a = 0; is_slow && a < list->count; a++)
        too_narrow[a] = smoothing->species[a].rough && WIDENING * narrow_width(smoothing, a) <= WIDEST_FOR_NOISE;
    return status;
}

static BoltzStatus check_width(const BoltzSmoothing *smoothing, int a, BoltzError *error) {
    const BoltzDistributionTraits *rough = boltz_distribution_traits(smoothing->species[a].rough);
    if (narrow_width(smoothing, a) <= WIDEST)
        return BOLTZ_OK;
    return BOLTZ_FAIL(error, BOLTZ_UNRESOLVED, "/initial",
                      "the data is rough and reaches %.3g thermal speeds (of %.3g) from its mean, which is too far to "
                      "resolve even when it is smoothed; leave out its fastest part",
                      fmax(boltz_largest(rough->low, 3), boltz_largest(rough->high, 3)), sqrt(rough->temperature));
}

static BoltzStatus widen_until_served(BoltzSmoothing *smoothing, BoltzError *error) {
    for (bool serves = false; !serves;) {
        bool too_narrow[BOLTZ_MAX_SPECIES] = {0};
        for (int a = 0; a < smoothing->list->count; a++)
            if (smoothing->species[a].rough)
                BOLTZ_TRY(boltz_species_blame(smoothing->list, a, check_width(smoothing, a, error), error));
        BOLTZ_TRY(try_widths(smoothing, too_narrow, error));
        serves = true;
        for (int a = 0; a < smoothing->list->count; a++) {
            serves = serves && !too_narrow[a];
            if (too_narrow[a])
                BOLTZ_TRY(narrow_to(smoothing, a, WIDENING * narrow_width(smoothing, a), error));
        }
    }
    return BOLTZ_OK;
}

static BoltzStatus choose_widths(BoltzSmoothing *smoothing, BoltzError *error) {
    const int dimension = smoothing->original->dimension, count = smoothing->list->count;
    const double guess = first_width(smoothing, dimension);
    for (int a = 0; a < count; a++) {
        BoltzSmoothedSpecies *own = &smoothing->species[a];
        if (sample_size(own) > 0) /* first, as the narrowest sets the lattice */
            BOLTZ_TRY(smooth_copy(smoothing, a, guess / (dimension == 3 ? MOST_DETAIL : 1), &own->detailed, error));
        if (own->rough)
            BOLTZ_TRY(narrow_to(smoothing, a, guess, error));
    }
    BOLTZ_TRY(look_again(smoothing, error));
    loosen_to_noise(smoothing);
    const double width = first_width(smoothing, smoothing->look.rank);
    for (int a = 0; a < count; a++) {
        if (smoothing->species[a].rough && width != guess)
            BOLTZ_TRY(narrow_to(smoothing, a, width, error));
        if (smoothing->species[a].detailed)
            BOLTZ_TRY(fit_to_noise(smoothing, a, error));
    }
    return widen_until_served(smoothing, error);
}

static BoltzStatus check_given_width(double width, double speed, BoltzError *error) {
    const double narrowest = 0.01;
    if (width >= narrowest && width <= WIDEST * (1 + 1e-9))
        return BOLTZ_OK;
    return BOLTZ_FAIL(error, BOLTZ_UNRESOLVED, "/solver/smoothing",
                      "this is %.3g times the thermal speed of the data, %.6g, and must be from %g to %g times it",
                      width, speed, narrowest, WIDEST);
}

static BoltzStatus take_given_width(BoltzSmoothing *smoothing, BoltzError *error) {
    for (int a = 0; a < smoothing->list->count; a++) {
        if (!smoothing->species[a].rough)
            continue;
        const double speed = sqrt(boltz_distribution_traits(smoothing->species[a].rough)->temperature);
        const double width = smoothing->original->solver.smoothing / speed;
        BOLTZ_TRY(boltz_species_blame(smoothing->list, a, check_given_width(width, speed, error), error));
        BOLTZ_TRY(narrow_to(smoothing, a, width, error));
    }
    return BOLTZ_OK;
}

/* Smoothing lowers the peak of such data, and hardly that of any other. */
static BoltzStatus find_concentration(BoltzSmoothedSpecies *own, double smooth_peak, BoltzError *error) {
    const BoltzDistributionTraits *rough = boltz_distribution_traits(own->rough);
    double heights[BOLTZ_MAX_PEAKS];
    own->concentrated = rough->sample_size == 0 && rough->roughness == BOLTZ_SINGULAR;
    if (rough->sample_size > 0 || own->concentrated)
        return BOLTZ_OK;
    BOLTZ_TRY(boltz_distribution_sample_at(own->rough, rough->peak_count, rough->peaks, heights, error));
    own->concentrated = boltz_largest(heights, rough->peak_count) > 2 * smooth_peak;
    return BOLTZ_OK;
}

/* For a rough species that has its width. */
static BoltzStatus describe(BoltzSmoothing *smoothing, int a, BoltzError *error) {
    BoltzSmoothedSpecies *own = &smoothing->species[a];
    const BoltzDistributionTraits *traits = boltz_distribution_traits(own->rough);
    const double speed = sqrt(traits->temperature), given = smoothing->original->solver.smoothing;
    own->width = narrow_width(smoothing, a) == given / speed ? given : narrow_width(smoothing, a) * speed;
    BOLTZ_TRY(find_concentration(own, smoothing->look.peaks[a], error));
    /* A point mass has no value to put back, and noise is not data. */
    BoltzDistribution *shown = traits->sample_size > 0               ? own->detailed
                               : traits->roughness == BOLTZ_SINGULAR ? NULL
                                                                     : own->rough;
    if (!boltz_algorithm(smoothing->narrow.problem.solver.algorithm)->frequency)
        shown = NULL;
    own->shown_width = shown ? width_of(shown) * speed : own->width;
    own->noise = LARGEST_DEVIATE * noise_at(smoothing, a, own->shown_width / speed);
    smoothing->narrow.data[a].sharp = shown ? &own->sharp : NULL;
    return shown ? boltz_distribution_outline(shown, &own->sharp, error) : BOLTZ_OK;
}

BoltzStatus boltz_smoothing_create(BoltzSpeciesList *list, BoltzSmoothing *smoothing, BoltzError *error) {
    const BoltzSettings *wishes = &list->problem->solver;
    *smoothing = (BoltzSmoothing){list->problem, list,
                                  .accuracy = wishes->accuracy > 0 ? wishes->accuracy : BOLTZ_DEFAULT_ACCURACY};
    for (int a = 0; a < list->count; a++)
        if (list->at[a].is_rough)
            boltz_distribution_widen(smoothing->species[a].rough = list->at[a].data, list->at[a].least_speed);
    pose(smoothing, &smoothing->narrow);
    BOLTZ_TRY(wishes->smoothing > 0 ? take_given_width(smoothing, error) : choose_widths(smoothing, error));
    BOLTZ_TRY(look_again(smoothing, error));
    loosen_to_noise(smoothing);
    boltz_advise(smoothing, 1, smoothing->narrow.data);
    if (!wishes->modes && !smoothing->look.has_constant_rates)
        smoothing->narrow.problem.solver.accuracy *= SOLVING_SHARE;
    for (int a = 0; a < list->count; a++)
        if (smoothing->species[a].rough)
            BOLTZ_TRY(describe(smoothing, a, error));
    return BOLTZ_OK;
}

BoltzStatus boltz_smoothing_add_wide(BoltzSmoothing *smoothing, BoltzError *error) {
    BoltzSmoothProblem *wide = &smoothing->wide;
    pose(smoothing, wide);
    /* Species pass the errors of their moments on to each other's fields. */
    wide->problem.field_only = smoothing->look.has_constant_rates && !boltz_is_mixture(smoothing->original);
    wide->problem.solver.accuracy *= WIDE_SLACK;
    for (int a = 0; a < smoothing->list->count; a++) {
        BoltzOpenData *data = &wide->data[a];
        if (!smoothing->species[a].rough)
            continue;
        BOLTZ_TRY(smooth_copy(smoothing, a, BOLTZ_WIDE_RATIO * narrow_width(smoothing, a), &data->distribution, error));
        data->sharp = smoothing->narrow.data[a].sharp;
    }
    boltz_advise(smoothing, WIDE_SLACK, wide->data);
    return BOLTZ_OK;
}

void boltz_smoothing_release(BoltzSmoothing *smoothing) {
    for (int a = 0; a < smoothing->list->count; a++) {
        if (!smoothing->species[a].rough)
            continue;
        boltz_distribution_destroy(smoothing->narrow.data[a].distribution);
        boltz_distribution_destroy(smoothing->species[a].detailed);
        boltz_distribution_destroy(smoothing->wide.data[a].distribution);
    }
}
