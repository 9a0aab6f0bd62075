/* Each allocation of a call fails in turn: alone, and with all that follow it. The call must say so or give the right
 * answer, and must not exit, leak, spoil its plan or disturb the host's GSL.
 *
 * The process forks at each allocation, and the child is refused it. So the work before a failure is done only once. */
#include "tests/library/allocator.h"
#include "tests/library/gas.h"

#include <gsl/gsl_errno.h>
#include <math.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

typedef struct {
    int dimension;
    double exponent, accuracy;
    double typical_apart, apart; /* of the beams that the plan is made for, and of those that it is given */
    /* With a formula, the plan is made from options, and asked for the frequency and exact sums too. */
    const char *formula;
    bool mixed;  /* the typical beams and the given ones are two species */
    bool spiked; /* f is a Maxwellian with a faint cold beam, which takes the solver's search */
} Case;

/* A child's exit status. None is one that a library would exit with. */
typedef enum { REPORTED = 40, ANSWERED, MISREPORTED, WRONG_ANSWER, LEAKED, SPOILT_PLAN, TOUCHED_GSL } Outcome;

/* Using the plan again costs a whole call, so only some children do. */
enum { REUSE_PERIOD = 23 };

static struct {
    const Case *test;
    BoltzGridOptions options;
    BoltzGridPlan *plan;
    Values typical, f, q, expected, frequency, expected_frequency;
    int gsl_complaints;
} host;

typedef struct {
    long asked, reported, harmed;
    bool is_child, stays_refused;
} Trial;

static Trial trial;

static void count_complaint(const char *reason, const char *file, int line, int number) {
    (void)reason, (void)file, (void)line, (void)number;
    host.gsl_complaints++;
}

/* A mixture and a search make thousands of allocations in few places, so only some of theirs are refused. */
static int period(void) {
    return host.test->mixed || host.test->spiked ? 7 : 1;
}

static bool refuse_in_children(void) {
    if (trial.is_child)
        return trial.stays_refused;
    if (++trial.asked % period())
        return false;
    for (int variant = 0; variant < 2; variant++) {
        const pid_t child = fork();
        if (child == 0) {
            signal(SIGSEGV, SIG_DFL); /* cmocka's handler would go on with the tests */
            trial.is_child = true;
            trial.stays_refused = variant;
            return true;
        }
        int status = 0;
        const int outcome = child > 0 && waitpid(child, &status, 0) > 0 && WIFEXITED(status) ? WEXITSTATUS(status) : -1;
        trial.reported += outcome == REPORTED;
        if (outcome != REPORTED && outcome != ANSWERED && trial.harmed++ < 10)
            fprintf(stderr, "without allocation %ld%s: outcome %d, wait status %#x\n", trial.asked,
                    variant ? " and the rest" : "", outcome, status);
    }
    return false;
}

/* Only the last call is checked, as the header allows. */
static BoltzStatus create(BoltzGridPlan **plan, BoltzError *error) {
    const Case *test = host.test;
    if (!test->formula)
        return boltz_grid_plan_create(&host.options, host.typical.at, plan, error);
    BoltzOptions *options = boltz_options_create();
    boltz_options_set_array(options, "axes/0", GAS_POINTS, host.options.axes[0]);
    boltz_options_set_array(options, "axes/1", GAS_POINTS, host.options.axes[1]);
    if (test->dimension == 3) {
        boltz_options_set_array(options, "axes/2", GAS_POINTS, host.options.axes[2]);
        boltz_options_set_text(options, "kernel/potential/type", "expression");
    }
    boltz_options_set_text(options, "kernel/type", test->dimension == 3 ? "potential" : "expression");
    boltz_options_set_text(options, test->dimension == 3 ? "kernel/potential/u" : "kernel/b", test->formula);
    boltz_options_set_number(options, "accuracy", test->accuracy);
    boltz_options_set_number(options, "conserve", 1);
    if (test->mixed)
        boltz_options_set_number(options, "species/1/mass", 2);
    const BoltzStatus status = boltz_grid_plan_create_with(options, host.typical.at, plan, error);
    boltz_options_destroy(options);
    return status;
}

static BoltzStatus collide(BoltzGridPlan *plan, BoltzError *error) {
    return host.test->formula
               ? boltz_grid_plan_collide_cells(plan, 1, host.f.at, host.q.at, host.frequency.at, NULL, error)
               : boltz_grid_plan_collide(plan, host.f.at, host.q.at, error);
}

static bool q_is_right(void) {
    return gas_distance(&host.q, &host.expected) < 1e-11 &&
           gas_distance(&host.frequency, &host.expected_frequency) < 1e-11;
}

static bool works(BoltzGridPlan *plan) {
    return collide(plan, NULL) == BOLTZ_OK && q_is_right();
}

/* Every child returns from the library's call too, and judges it for itself. A plan keeps operators from call to call,
 * so each trial has a new one. */
static Outcome call(bool creating) {
    const long blocks = allocator_blocks_in_use();
    BoltzError error = {0};
    BoltzGridPlan *plan = host.plan;
    if (!creating && create(&plan, NULL) != BOLTZ_OK)
        return MISREPORTED;
    host.q = host.frequency = host.f;
    allocator_refuses = refuse_in_children;
    const BoltzStatus status = creating ? create(&plan, &error) : collide(plan, &error);
    allocator_refuses = NULL;
    const bool tries_again = !trial.is_child || (!trial.stays_refused && trial.asked % REUSE_PERIOD == 0);
    if (status == BOLTZ_OK && !(creating ? works(plan) : q_is_right()))
        return WRONG_ANSWER;
    if (status != BOLTZ_OK &&
        (status != BOLTZ_NO_MEMORY || error.status != status || !error.detail[0] || (creating && plan) ||
         gas_distance(&host.q, &host.f) != 0 || gas_distance(&host.frequency, &host.f) != 0))
        return MISREPORTED;
    if (!creating && tries_again && !works(plan))
        return SPOILT_PLAN;
    boltz_grid_plan_destroy(plan);
    if (allocator_blocks_in_use() != blocks)
        return LEAKED;
    if (host.gsl_complaints || gsl_set_error_handler(count_complaint) != count_complaint)
        return TOUCHED_GSL;
    return status == BOLTZ_OK ? ANSWERED : REPORTED;
}

static void fail_each_allocation(bool creating) {
    trial = (Trial){0};
    const Outcome outcome = call(creating);
    if (trial.is_child)
        _exit(outcome);
    print_message("%ld allocations were refused twice each, and %ld calls failed\n", trial.asked / period(),
                  trial.reported);
    assert_int_equal(outcome, ANSWERED);
    assert_int_equal(trial.harmed, 0);
    assert_true(trial.asked > 20 && trial.reported > trial.asked / period());
}

static void sample_spike(void) {
    enum { POINTS = 148 };
    static double axis[POINTS];
    for (int i = 0; i < POINTS; i++)
        axis[i] = 4.6 * (2.0 * i / (POINTS - 1) - 1);
    for (int i = 0; i < POINTS * POINTS; i++) {
        const double x = axis[i / POINTS], y = axis[i % POINTS];
        host.typical.at[i] = exp(-(x * x + y * y) / 2);
        host.f.at[i] = host.typical.at[i] + 3e-3 * exp(-50 * ((x - 1) * (x - 1) + y * y));
    }
    host.options = (BoltzGridOptions){2, {POINTS, POINTS}, {axis, axis}, .accuracy = host.test->accuracy};
}

static void the_host_survives(void **state) {
    const Case *test = host.test = *state;
    host.options = gas_options(test->dimension, test->exponent, test->accuracy, 1);
    gas_sample(test->dimension, test->typical_apart, &host.typical);
    gas_sample(test->dimension, test->apart, &host.f);
    if (test->spiked)
        sample_spike();
    if (test->mixed) {
        const size_t size = GAS_POINTS * GAS_POINTS;
        memcpy(host.typical.at + size, host.f.at, size * sizeof(double));
        host.f = host.typical;
    }
    gsl_set_error_handler(count_complaint);
    assert_int_equal(create(&host.plan, NULL), BOLTZ_OK);
    host.q = host.frequency = host.f;
    assert_int_equal(collide(host.plan, NULL), BOLTZ_OK);
    host.expected = host.q;
    host.expected_frequency = host.frequency;
    if (period() == 1 &&
        (test->formula || test->apart == test->typical_apart)) /* the other plans are made as these are */
        fail_each_allocation(true);
    fail_each_allocation(false);
    boltz_grid_plan_destroy(host.plan);
}

int main(void) {
    static Case planned = {2, 0, 1e-2, 2, .apart = 2}, unplanned = {2, 1, 1e-2, 0, .apart = 4};
    static Case solid = {3, -0.5, 0.1, 2, .apart = 2}, formula = {2, 0, 1e-2, 0, 3, .formula = "1/(1 + g)"};
    static Case potential = {3, 0, 0.1, 0, 0, .formula = "r^-12"}, mixture = {2, 0, 0.1, 0, 1, "g", .mixed = true};
    static Case searched = {2, 0, 1e-3, .spiked = true};
    const struct CMUnitTest tests[] = {{"2D, the typical cell", the_host_survives, NULL, NULL, &planned},
                                       {"2D, another cell", the_host_survives, NULL, NULL, &unplanned},
                                       {"3D", the_host_survives, NULL, NULL, &solid},
                                       {"a formula", the_host_survives, NULL, NULL, &formula},
                                       {"a potential", the_host_survives, NULL, NULL, &potential},
                                       {"a mixture", the_host_survives, NULL, NULL, &mixture},
                                       {"a search", the_host_survives, NULL, NULL, &searched}};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
