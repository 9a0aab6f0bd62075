/* Seeded jobs with no solver key but `accuracy`, against the same jobs solved far more accurately. Without arguments a
 * few run; `test_accuracy_sweep FIRST COUNT` runs those jobs, and a third argument names an algorithm for all of them.
 * The solver's margins were set with jobs below 400 and from 1000 on in view, and with none between. */
#include "core/collision/operator.h"
#include "tests/core/support/fixtures.h"
#include "tests/core/support/recording.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { OUTPUTS = 9 };

/* Quick ones, of each kind. */
static const int QUICK_JOBS[] = {7, 43, 1000, 1001, 1006, 1007, 1009, 1076};
static int first_job = -1, job_count = sizeof QUICK_JOBS / sizeof *QUICK_JOBS;
static BoltzAlgorithmId algorithm = BOLTZ_ANY_ALGORITHM;

typedef enum { AXIS, ISOTROPIC, NEARLY, LOPSIDED } Kind;
static const char *const KIND_NAMES[] = {"axis", "isotropic", "nearly", "lopsided"};

/* Of every twenty jobs. Those in 3D with no symmetry are dear to check, and so are milder and fewer. */
static const struct {
    int dimension;
    Kind kind;
} PATTERN[20] = {{2, AXIS},     {3, AXIS}, {2, LOPSIDED},  {3, ISOTROPIC}, {3, LOPSIDED},
                 {2, NEARLY},   {3, AXIS}, {2, ISOTROPIC}, {3, AXIS},      {2, LOPSIDED},
                 {2, AXIS},     {3, AXIS}, {2, NEARLY},    {3, ISOTROPIC}, {3, NEARLY},
                 {2, LOPSIDED}, {3, AXIS}, {2, NEARLY},    {2, AXIS},      {2, LOPSIDED}};

typedef struct {
    BoltzProblem problem;
    Kind kind;
    bool dear;
    BoltzMaxwellian parts[3];
    double outputs[OUTPUTS];
} Job;

static void random_direction(int dimension, uint64_t *seed, double *direction) {
    for (int axis = 0; axis < dimension; axis++)
        direction[axis] = 2 * fixture_random(seed) - 1;
    const double length = sqrt(boltz_dot(direction, direction, dimension));
    for (int axis = 0; axis < dimension; axis++)
        direction[axis] /= length;
}

/* Up to three Maxwellians, up to 6 thermal speeds apart and with temperatures up to 4 to 1. The extremes come up often.
 */
static void make_data(Job *job, uint64_t *seed) {
    const int dimension = job->problem.dimension;
    const double apart = fmin(7.5 * fixture_random(seed), 6) * (job->dear ? 0.4 : 1);
    const double ratio = 1 + fmin(3.75 * fixture_random(seed), 3) * (job->dear ? 0.2 : 1);
    double direction[3] = {0};
    random_direction(dimension, seed, direction);
    for (int i = 0; i < 3; i++) {
        BoltzMaxwellian *part = &job->parts[i];
        const double shift = job->kind == ISOTROPIC ? 0 : apart * (i < 2 ? i : fixture_random(seed));
        const double temperature = pow(job->kind == ISOTROPIC ? 2 * ratio : ratio, i < 2 ? -i : -fixture_random(seed));
        *part = (BoltzMaxwellian){.density = (i < 2 ? 0.2 : 0) + 0.6 * pow(fixture_random(seed), i < 2 ? 1 : 3)};
        if (job->kind == LOPSIDED)
            random_direction(dimension, seed, direction);
        /* Asymmetries from 1e-7 to 1e-2, on both sides of every accuracy. */
        const double flaw = job->kind == LOPSIDED ? 0.25
                            : job->kind == NEARLY ? pow(10, -2 - 5 * fixture_random(seed))
                                                  : 0;
        for (int axis = 0; axis < dimension; axis++) {
            part->velocity[axis] = shift * direction[axis];
            part->temperature[axis] = temperature * (1 - flaw * fixture_random(seed));
        }
    }
}

static void make_job(int number, Job *job) {
    uint64_t seed = 1223 + 7919 * (uint64_t)number;
    for (int i = 0; i < 4; i++)
        fixture_random(&seed);
    const int dimension = PATTERN[number % 20].dimension;
    *job = (Job){.kind = PATTERN[number % 20].kind, .problem.dimension = dimension};
    job->dear = dimension == 3 && job->kind >= NEARLY;
    make_data(job, &seed);
    const double exponents[] = {0, 1, 1.5 * fixture_random(&seed) - 0.5}, exponent = exponents[number % 3];
    const double end = (2 + 8 * fixture_random(&seed)) / pow(2.5, exponent);
    for (int i = 0; i < OUTPUTS; i++)
        job->outputs[i] = end * i * i / ((OUTPUTS - 1) * (OUTPUTS - 1));
    BoltzProblem *problem = &job->problem;
    problem->initial = (BoltzInitial){BOLTZ_INITIAL_MAXWELLIANS, .components = job->parts, .component_count = 3};
    problem->kernel.exponent = exponent;
    if (dimension == 3 && !job->dear && fixture_random(&seed) < 0.25)
        problem->kernel =
            (BoltzKernelModel){BOLTZ_KERNEL_VSS, .exponent = exponent, .alpha = 1 + fixture_random(&seed)};
    problem->time = (BoltzSchedule){0, job->outputs, OUTPUTS};
    const int decades = job->dear ? 2 : problem->kernel.type == BOLTZ_KERNEL_VSS ? 3 : dimension == 3 ? 4 : 5;
    problem->solver = (BoltzSettings){algorithm, .accuracy = pow(10, -3 - floor(decades * fixture_random(&seed)))};
}

/* In the plane the truth is a cube around another centre, so that the two runs share no nodes and no symmetry. */
static void solve_truth(const Job *job, const Recording *run, Recording *truth) {
    BoltzProblem finer = job->problem;
    finer.solver = (BoltzSettings){BOLTZ_POLAR, .accuracy = finer.solver.accuracy / 15};
    finer.solver.centre.given = finer.dimension == 2;
    for (int axis = 0; axis < finer.dimension; axis++)
        finer.solver.centre.at[axis] = run->report.choices.settings.centre.at[axis] + 0.03;
    recording_solve(&finer, truth);
    assert_below(fmax(truth->report.error_estimate, truth->report.moment_error_estimate),
                 job->problem.solver.accuracy / 8);
}

static void errors_meet_the_accuracy_and_their_estimates(void **unused) {
    (void)unused;
    int met = 0, silent = 0, warned = 0;
    double worst[2] = {0};
    puts("job  dim kind      exponent accuracy algorithm modes stages seconds   error/accuracy  error/estimate");
    puts("                                                                     field moments   field moments");
    for (int i = 0; i < job_count; i++) {
        const int number = first_job < 0 ? QUICK_JOBS[i] : first_job + i;
        Job job;
        make_job(number, &job);
        Recording run = {0}, truth = {0};
        recording_solve(&job.problem, &run);
        solve_truth(&job, &run, &truth);
        const BoltzReport *report = &run.report;
        const double accuracy = job.problem.solver.accuracy;
        const double errors[2] = {recording_error(&run, &truth), recording_moment_error(&run, &truth)};
        /* The truth has an error too, which is no fault of an estimate below it. */
        const double low[2] = {errors[0] / (report->error_estimate + truth.report.error_estimate),
                               errors[1] / (report->moment_error_estimate + truth.report.moment_error_estimate)};
        const bool meets = errors[0] <= accuracy && errors[1] <= accuracy;
        met += meets;
        warned += meets && report->warnings.count;
        silent += !meets && !report->warnings.count;
        for (int sense = 0; sense < 2; sense++)
            worst[sense] = fmax(worst[sense], low[sense]);
        printf("%4d %3d %-9s %8.2f %8.0e %9s %5d %6d %7.2f %7.2f %7.2f %7.2f %7.2f%s%s\n", number,
               job.problem.dimension, KIND_NAMES[job.kind], job.problem.kernel.exponent, accuracy,
               boltz_algorithm(report->choices.settings.algorithm)->name, report->choices.settings.modes,
               report->stages, report->evaluation_seconds + report->setup_seconds, errors[0] / accuracy,
               errors[1] / accuracy, low[0], low[1], job.problem.kernel.type ? " vss" : "",
               report->warnings.count ? " warned" : "");
        fflush(stdout);
        recording_release(&run);
        recording_release(&truth);
    }
    printf("%d of %d met the accuracy, and %d of those warned. The error was at most %.2f times its estimate in the "
           "field, "
           "and %.2f times in the moments.\n",
           met, job_count, warned, worst[0], worst[1]);
    assert_true(met >= 0.99 * job_count);
    assert_below(fmax(worst[0], worst[1]), 2);
    assert_int_equal(silent, 0);
}

int main(int argc, char **argv) {
    if (argc >= 3) {
        first_job = (int)strtol(argv[1], NULL, 10);
        job_count = (int)strtol(argv[2], NULL, 10);
        if (first_job < 0)
            return 2;
    }
    for (BoltzAlgorithmId id = BOLTZ_ANY_ALGORITHM + 1; argc >= 4 && id < BOLTZ_ALGORITHMS; id++)
        if (strcmp(argv[3], boltz_algorithm(id)->name) == 0)
            algorithm = id;
    const struct CMUnitTest tests[] = {cmocka_unit_test(errors_meet_the_accuracy_and_their_estimates)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
