/* How much to smooth. Widths are in thermal speeds. */
#include "core/tasks/rough/smoothing.h"

#include "core/collision/operator.h"
#include "core/equation/model.h"
#include "core/initial/smoothing/kernel.h"
#include "core/tasks/plain.h"

#include <math.h>

/* By the rank of the space. With these, hard spheres from a box, a half-Maxwellian or a beam have their moments to the
 * default accuracy, and the errors fall like the sixth power of the width or faster. */
static const double USUAL_WIDTH[] = {0, 0.15, 0.3, 0.57};
static const double WIDTH_POWER = 6;
/* A finer accuracy narrows the width to no less than this share, past which the most modes do not resolve it. */
static const double NARROWEST_SHARE = 0.6;
/* The smoothed f then is as wide as the data, and nothing like it. */
static const double WIDEST = 1.5;
/* The modes that resolve a width of 1. */
static const double MODES_PER_WIDTH = 30;
static const double WIDENING = 1.25;
/* Unless a job states its accuracy, it is widened while the first guess takes longer than this on one core. */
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

static BoltzStatus smooth_to(const BoltzSmoothing *smoothing, double width, BoltzSmoothProblem *smooth,
                             BoltzError *error) {
    boltz_distribution_destroy(smooth->data.distribution);
    smooth->problem = *smoothing->original;
    smooth->problem.initial.open = &smooth->data;
    smooth->data.has_default_accuracy = smoothing->original->solver.accuracy == 0;
    /* Only the reference has the collision frequency, and so the sharp part. */
    if (smooth->problem.solver.algorithm == BOLTZ_ANY_ALGORITHM)
        smooth->problem.solver.algorithm = BOLTZ_REFERENCE_ALGORITHM;
    if (!smooth->problem.solver.modes)
        smooth->problem.solver.accuracy = smoothing->accuracy;
    return boltz_distribution_smooth(smoothing->rough, width, &smooth->data.distribution, error);
}

typedef struct {
    int rank;
    double peak;
} Look;

static BoltzStatus look_at(BoltzSmoothing *smoothing, Look *look, BoltzError *error) {
    const BoltzProblem *problem = &smoothing->narrow.problem;
    BoltzModel model;
    BoltzStatus status = boltz_model_create(problem, &model, error);
    if (status == BOLTZ_OK) {
        const bool adapts = model.adapted && boltz_algorithm(problem->solver.algorithm)->any_space;
        const BoltzModel *solved = adapts ? model.adapted : &model;
        *look = (Look){boltz_space_rank(&solved->units.space), model.survey.peak};
        smoothing->exact_moments = boltz_kernel_has_constant_rate(model.kernel);
        smoothing->rate = model.evolving ? 1 : model.frequency;
    }
    boltz_model_release(&model);
    return status;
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

static double noise_at(const BoltzSmoothing *smoothing, double width, double peak) {
    const double size = boltz_distribution_traits(smoothing->rough)->sample_size;
    return size > 0 ? boltz_smoothing_noise(smoothing->original->dimension, width, size, peak) : 0;
}

/* Lepski's rule: widens the detailed copy for as long as that takes away no more than noise. What the next step would
 * take is about what this width has taken. */
static BoltzStatus widen_past_noise(BoltzSmoothing *smoothing, double widest, double peak, BoltzError *error) {
    while (WIDENING * width_of(smoothing->detailed) <= widest) {
        const double width = width_of(smoothing->detailed);
        BoltzDistribution *copies[2] = {smoothing->detailed};
        double distance;
        BOLTZ_TRY(boltz_distribution_smooth(smoothing->rough, WIDENING * width, &copies[1], error));
        const BoltzStatus status = data_distance(smoothing->original->dimension, copies, &distance, error);
        const bool is_noise =
            status == BOLTZ_OK && distance <= LARGEST_CHANGE * noise_at(smoothing, width, peak) * peak;
        smoothing->detailed = copies[is_noise];
        boltz_distribution_destroy(copies[!is_noise]);
        BOLTZ_TRY(status);
        smoothing->bias = distance / peak;
        if (!is_noise)
            break;
    }
    return BOLTZ_OK;
}

static void loosen_to_noise(BoltzSmoothing *smoothing) {
    const double size = boltz_distribution_traits(smoothing->rough)->sample_size, unit = BOLTZ_DEFAULT_ACCURACY;
    if (smoothing->original->solver.accuracy > 0 || smoothing->original->dimension < 3 || size == 0)
        return;
    const double wanted = (smoothing->exact_moments ? CHEAP_NOISE_SHARE : NOISE_SHARE) * boltz_moment_noise(size);
    smoothing->accuracy = fmax(round(fmin(wanted, LOOSEST_FOR_NOISE) / unit), 1) / (1 / unit);
}

static double first_width(const BoltzSmoothing *smoothing, int rank) {
    const BoltzProblem *problem = smoothing->original;
    const double share = pow(smoothing->accuracy / BOLTZ_DEFAULT_ACCURACY, 1 / WIDTH_POWER);
    if (problem->solver.modes)
        return fmin(MODES_PER_WIDTH / problem->solver.modes, WIDEST);
    return fmin(USUAL_WIDTH[rank] * fmax(share, smoothing->exact_moments ? 1 : NARROWEST_SHARE), WIDEST_FOR_NOISE);
}

/* The narrow problem takes the width that a sample's noise allows, if that is more than it has. */
static BoltzStatus fit_to_noise(BoltzSmoothing *smoothing, const Look *look, BoltzError *error) {
    const double width = width_of(smoothing->narrow.data.distribution);
    const double widest = smoothing->exact_moments ? WIDEST_FOR_NOISE : fmax(WIDEST_FOR_MOMENTS, width);
    BOLTZ_TRY(widen_past_noise(smoothing, widest, look->peak, error));
    if (WIDENING * width_of(smoothing->detailed) <= width)
        return BOLTZ_OK;
    const double own = width_of(smoothing->detailed);
    boltz_distribution_destroy(smoothing->detailed);
    smoothing->detailed = NULL;
    return own == width ? BOLTZ_OK : smooth_to(smoothing, own, &smoothing->narrow, error);
}

/* Whether the most modes resolve the narrow problem, and in a time that its job would wait for. */
static BoltzStatus try_width(const BoltzSmoothing *smoothing, bool *serves, BoltzError *error) {
    const BoltzSettings *wishes = &smoothing->original->solver;
    if ((*serves = wishes->modes))
        return BOLTZ_OK;
    bool unresolved = false;
    const BoltzOpenData data = {smoothing->narrow.data.distribution, .is_rough = &unresolved};
    BoltzProblem problem = smoothing->narrow.problem;
    BoltzEstimate estimate;
    problem.initial.open = &data;
    const BoltzStatus status = boltz_plain_check(&problem, &(BoltzMachine){.threads = 1}, &estimate, error);
    const bool is_patient = wishes->accuracy > 0 || WIDENING * width_of(data.distribution) > WIDEST_FOR_NOISE;
    *serves = status == BOLTZ_OK && (is_patient || estimate.seconds <= MOST_SECONDS);
    return unresolved ? BOLTZ_OK : status;
}

static BoltzStatus choose_width(BoltzSmoothing *smoothing, Look *look, BoltzError *error) {
    const BoltzProblem *problem = smoothing->original;
    const BoltzDistributionTraits *rough = boltz_distribution_traits(smoothing->rough);
    BoltzSmoothProblem *narrow = &smoothing->narrow;
    const double guess = first_width(smoothing, problem->dimension);
    if (rough->sample_size > 0) /* first, as the narrowest sets the lattice */
        BOLTZ_TRY(boltz_distribution_smooth(smoothing->rough, guess / (problem->dimension == 3 ? MOST_DETAIL : 1),
                                            &smoothing->detailed, error));
    BOLTZ_TRY(smooth_to(smoothing, guess, narrow, error));
    BOLTZ_TRY(look_at(smoothing, look, error));
    loosen_to_noise(smoothing);
    if (first_width(smoothing, look->rank) != guess)
        BOLTZ_TRY(smooth_to(smoothing, first_width(smoothing, look->rank), narrow, error));
    if (smoothing->detailed)
        BOLTZ_TRY(fit_to_noise(smoothing, look, error));
    while (width_of(narrow->data.distribution) <= WIDEST) {
        bool serves;
        BOLTZ_TRY(try_width(smoothing, &serves, error));
        if (serves)
            return look_at(smoothing, look, error);
        BOLTZ_TRY(smooth_to(smoothing, WIDENING * width_of(narrow->data.distribution), narrow, error));
    }
    return BOLTZ_FAIL(error, BOLTZ_UNRESOLVED, "/initial",
                      "the data is rough and reaches %.3g thermal speeds (of %.3g) from its mean, which is too far to "
                      "resolve even when it is smoothed; leave out its fastest part",
                      fmax(boltz_largest(rough->low, 3), boltz_largest(rough->high, 3)), sqrt(rough->temperature));
}

static BoltzStatus take_given_width(BoltzSmoothing *smoothing, double speed, Look *look, BoltzError *error) {
    const double width = smoothing->original->solver.smoothing / speed, narrowest = 0.01;
    if (!boltz_distribution_can_smooth(smoothing->rough))
        return BOLTZ_FAIL(error, BOLTZ_INVALID, "/solver/smoothing",
                          "BKW, an earlier job's state and a formula with a heavy tail cannot be smoothed");
    if (!(width >= narrowest && width <= WIDEST * (1 + 1e-9)))
        return BOLTZ_FAIL(error, BOLTZ_UNRESOLVED, "/solver/smoothing",
                          "this is %.3g times the thermal speed of the data, %.6g, and must be from %g to %g times it",
                          width, speed, narrowest, WIDEST);
    BOLTZ_TRY(smooth_to(smoothing, width, &smoothing->narrow, error));
    return look_at(smoothing, look, error);
}

/* Smoothing lowers the peak of such data, and hardly that of any other. */
static BoltzStatus find_concentration(BoltzSmoothing *smoothing, double smooth_peak, BoltzError *error) {
    const BoltzDistributionTraits *rough = boltz_distribution_traits(smoothing->rough);
    double heights[BOLTZ_MAX_PEAKS];
    smoothing->concentrated = rough->sample_size == 0 && rough->roughness == BOLTZ_SINGULAR;
    if (rough->sample_size > 0 || smoothing->concentrated)
        return BOLTZ_OK;
    BOLTZ_TRY(boltz_distribution_sample_at(smoothing->rough, rough->peak_count, rough->peaks, heights, error));
    smoothing->concentrated = boltz_largest(heights, rough->peak_count) > 2 * smooth_peak;
    return BOLTZ_OK;
}

BoltzStatus boltz_smoothing_create(const BoltzProblem *problem, BoltzDistribution *rough, BoltzSmoothing *smoothing,
                                   BoltzError *error) {
    const BoltzDistributionTraits *traits = boltz_distribution_traits(rough);
    const double speed = sqrt(traits->temperature), given = problem->solver.smoothing;
    BoltzSmoothProblem *narrow = &smoothing->narrow;
    Look look;
    *smoothing = (BoltzSmoothing){
        problem, rough, .accuracy = problem->solver.accuracy > 0 ? problem->solver.accuracy : BOLTZ_DEFAULT_ACCURACY};
    BOLTZ_TRY(given > 0 ? take_given_width(smoothing, speed, &look, error) : choose_width(smoothing, &look, error));
    const double width = width_of(narrow->data.distribution);
    smoothing->width = width == given / speed ? given : width * speed;
    BOLTZ_TRY(find_concentration(smoothing, look.peak, error));
    loosen_to_noise(smoothing);
    if (!problem->solver.modes)
        narrow->problem.solver.accuracy = (smoothing->exact_moments ? 1 : SOLVING_SHARE) * smoothing->accuracy;
    /* A point mass has no value to put back, and noise is not data. */
    BoltzDistribution *shown = traits->sample_size > 0               ? smoothing->detailed
                               : traits->roughness == BOLTZ_SINGULAR ? NULL
                                                                     : rough;
    if (!boltz_algorithm(narrow->problem.solver.algorithm)->frequency)
        shown = NULL;
    smoothing->shown_width = shown ? width_of(shown) * speed : smoothing->width;
    smoothing->noise = LARGEST_DEVIATE * noise_at(smoothing, smoothing->shown_width / speed, look.peak);
    narrow->data.sharp = shown ? &smoothing->sharp : NULL;
    return shown ? boltz_distribution_outline(shown, &smoothing->sharp, error) : BOLTZ_OK;
}

BoltzStatus boltz_smoothing_add_wide(BoltzSmoothing *smoothing, BoltzError *error) {
    BoltzSmoothProblem *wide = &smoothing->wide;
    BOLTZ_TRY(smooth_to(smoothing, BOLTZ_WIDE_RATIO * width_of(smoothing->narrow.data.distribution), wide, error));
    wide->data.sharp = smoothing->narrow.data.sharp;
    wide->problem.field_only = smoothing->exact_moments;
    wide->problem.solver.accuracy *= WIDE_SLACK;
    boltz_distribution_loosen(wide->data.distribution, WIDE_SLACK);
    return BOLTZ_OK;
}

void boltz_smoothing_release(BoltzSmoothing *smoothing) {
    boltz_distribution_destroy(smoothing->narrow.data.distribution);
    boltz_distribution_destroy(smoothing->detailed);
    boltz_distribution_destroy(smoothing->wide.data.distribution);
}
