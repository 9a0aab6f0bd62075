/* Seeded jobs with no solver key but `accuracy`, against the same jobs solved 100 times (3D: 15 times) more accurately
 * around another centre, so that the two share no nodes. Without arguments a few run; `test_accuracy_sweep FIRST COUNT`
 * runs those jobs, of which every fifth is 3D. A third argument names an algorithm for all of them. */
#include "core/collision/operator.h"
#include "tests/core/support/fixtures.h"
#include "tests/core/support/recording.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { OUTPUTS = 9 };

/* Quick ones. Job 7 has a transient that is sharper than both its data and its equilibrium, and job 9 is 3D. */
static const int QUICK_JOBS[] = {1, 2, 6, 7, 9};
static int first_job = -1, job_count = sizeof QUICK_JOBS / sizeof *QUICK_JOBS;
static BoltzAlgorithmId algorithm = BOLTZ_ANY_ALGORITHM;

typedef struct {
    BoltzProblem problem;
    BoltzMaxwellian beams[2];
    double outputs[OUTPUTS], apart, ratio;
} Job;

static void make_job(int number, Job *job) {
    uint64_t seed = 2026;
    for (int skipped = 0; skipped < 16 * number; skipped++)
        fixture_random(&seed);
    const int dimension = number % 5 == 4 ? 3 : 2;
    const double exponents[] = {0, 1, fixture_random(&seed)};
    /* The extremes come up often. Speeds are those of the hotter beam. */
    job->apart = fmin(7.5 * fixture_random(&seed), 6);
    job->ratio = fmin(1 + 3.75 * fixture_random(&seed), 4);
    job->beams[0] = (BoltzMaxwellian){.density = 0.2 + 0.6 * fixture_random(&seed)};
    job->beams[1] = (BoltzMaxwellian){.density = 1 - job->beams[0].density};
    double direction[3], length = 0;
    for (int axis = 0; axis < dimension; axis++) {
        direction[axis] = 2 * fixture_random(&seed) - 1;
        length += direction[axis] * direction[axis];
    }
    for (int axis = 0; axis < dimension; axis++) {
        job->beams[0].temperature[axis] = 1 - 0.25 * fixture_random(&seed) * (job->ratio > 1.4);
        job->beams[1].temperature[axis] = 1 / job->ratio;
        job->beams[1].velocity[axis] = job->apart * direction[axis] / sqrt(length);
    }
    const double exponent = exponents[number % 3];
    const double end = (2 + 8 * fixture_random(&seed)) / pow(2 + job->apart / 2, exponent);
    for (int i = 0; i < OUTPUTS; i++)
        job->outputs[i] = end * i * i / ((OUTPUTS - 1) * (OUTPUTS - 1));
    job->problem = (BoltzProblem){
        .dimension = dimension,
        .initial = {BOLTZ_INITIAL_MAXWELLIANS, .components = job->beams, .component_count = 2},
        .kernel = {.exponent = exponent},
        .time = {0, job->outputs, OUTPUTS},
        .solver = {algorithm, .accuracy = pow(10, -3 - floor((dimension == 2 ? 6 : 3) * fixture_random(&seed)))}};
}

static double true_error(const BoltzProblem *problem, const Recording *run) {
    BoltzProblem finer = *problem;
    finer.solver = (BoltzSettings){BOLTZ_POLAR, problem->solver.accuracy / (problem->dimension == 2 ? 100 : 15),
                                   .centre.given = true};
    for (int axis = 0; axis < problem->dimension; axis++)
        finer.solver.centre.at[axis] = run->report.choices.settings.centre.at[axis] + 0.03;
    Recording truth = {0};
    recording_solve(&finer, &truth);
    assert_below(truth.report.error_estimate, problem->solver.accuracy / 10);
    const double error = recording_error(run, &truth);
    recording_release(&truth);
    return error;
}

static void errors_meet_the_accuracy_and_their_estimates(void **unused) {
    (void)unused;
    int met = 0, silent = 0;
    double worst = 0;
    puts("job dim apart ratio exponent accuracy algorithm modes evaluations seconds setup error/accuracy "
         "error/estimate");
    for (int i = 0; i < job_count; i++) {
        const int number = first_job < 0 ? QUICK_JOBS[i] : first_job + i;
        Job job;
        make_job(number, &job);
        Recording run = {0};
        recording_solve(&job.problem, &run);
        const BoltzReport *report = &run.report;
        const double accuracy = job.problem.solver.accuracy, error = true_error(&job.problem, &run);
        met += error <= accuracy;
        silent += !(error <= accuracy) && !report->warnings.count;
        worst = fmax(worst, error / report->error_estimate);
        printf("%3d %3d %5.1f %5.1f %8.2f %8.0e %9s %5d %11ld %7.2f %5.2f %14.2f %14.2f%s\n", number,
               job.problem.dimension, job.apart, job.ratio, job.problem.kernel.exponent, accuracy,
               boltz_algorithm(report->choices.settings.algorithm)->name, report->choices.settings.modes,
               report->evaluations, report->evaluation_seconds + report->setup_seconds, report->setup_seconds,
               error / accuracy, error / report->error_estimate, report->warnings.count ? " warned" : "");
        fflush(stdout);
        recording_release(&run);
    }
    printf("%d of %d met the accuracy; the error was at most %.2f times its estimate\n", met, job_count, worst);
    assert_true(met >= 0.95 * job_count);
    assert_below(worst, 3);
    assert_int_equal(silent, 0);
}

int main(int argc, char **argv) {
    if (argc >= 3) {
        first_job = (int)strtol(argv[1], NULL, 10);
        job_count = (int)strtol(argv[2], NULL, 10);
        if (first_job < 0)
            return 2;
    }
    for (BoltzAlgorithmId id = BOLTZ_NUFFT; argc >= 4 && id <= BOLTZ_FOURIER; id++)
        if (strcmp(argv[3], boltz_algorithm(id)->name) == 0)
            algorithm = id;
    const struct CMUnitTest tests[] = {cmocka_unit_test(errors_meet_the_accuracy_and_their_estimates)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
