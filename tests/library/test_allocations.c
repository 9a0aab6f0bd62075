/* Each allocation of a call fails in turn: alone, and with all that follow it. The call must say so or give the right
 * answer, and must not exit, leak, spoil its plan or disturb the host's GSL.
 *
 * The process forks at each allocation, and the child is refused it. So the work before a failure is done only once. */
#include "tests/library/allocator.h"
#include "tests/library/gas.h"

#include <gsl/gsl_errno.h>
#include <signal.h>
#include <stdio.h>
#include <sys/wait.h>
#include <unistd.h>

typedef struct {
    int dimension;
    double exponent, accuracy;
    double typical_apart, apart; /* of the beams that the plan is made for, and of those that it is given */
} Case;

/* A child's exit status. None is one that a library would exit with. */
typedef enum { REPORTED = 40, ANSWERED, MISREPORTED, WRONG_ANSWER, LEAKED, SPOILT_PLAN, TOUCHED_GSL } Outcome;

/* Using the plan again costs a whole call, so only some children do. */
enum { REUSE_PERIOD = 23 };

static struct {
    BoltzGridOptions options;
    BoltzGridPlan *plan;
    Values typical, f, q, expected;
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

static bool refuse_in_children(void) {
    if (trial.is_child)
        return trial.stays_refused;
    trial.asked++;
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

static bool q_is_right(void) {
    return gas_distance(&host.q, &host.expected) < 1e-11;
}

static bool works(BoltzGridPlan *plan) {
    return boltz_grid_plan_collide(plan, host.f.at, host.q.at, NULL) == BOLTZ_OK && q_is_right();
}

/* Every child returns from the library's call too, and judges it for itself. */
static Outcome call(bool creating) {
    const long blocks = allocator_blocks_in_use();
    BoltzError error = {0};
    BoltzGridPlan *made = creating ? host.plan : NULL;
    host.q = host.f;
    allocator_refuses = refuse_in_children;
    const BoltzStatus status = creating ? boltz_grid_plan_create(&host.options, host.typical.at, &made, &error)
                                        : boltz_grid_plan_collide(host.plan, host.f.at, host.q.at, &error);
    allocator_refuses = NULL;
    if (status == BOLTZ_OK && !(creating ? works(made) : q_is_right()))
        return WRONG_ANSWER;
    if (status != BOLTZ_OK && (status != BOLTZ_NO_MEMORY || error.status != status || !error.detail[0] || made ||
                               gas_distance(&host.q, &host.f) != 0))
        return MISREPORTED;
    boltz_grid_plan_destroy(made);
    if (allocator_blocks_in_use() != blocks)
        return LEAKED;
    if (!creating && !trial.stays_refused && trial.asked % REUSE_PERIOD == 0 && !works(host.plan))
        return SPOILT_PLAN;
    if (host.gsl_complaints || gsl_set_error_handler(count_complaint) != count_complaint)
        return TOUCHED_GSL;
    return status == BOLTZ_OK ? ANSWERED : REPORTED;
}

static void fail_each_allocation(bool creating) {
    trial = (Trial){0};
    const Outcome outcome = call(creating);
    if (trial.is_child)
        _exit(outcome);
    print_message("%ld allocations were refused twice each, and %ld calls failed\n", trial.asked, trial.reported);
    assert_int_equal(outcome, ANSWERED);
    assert_int_equal(trial.harmed, 0);
    assert_true(trial.asked > 20 && trial.reported > trial.asked);
}

static void the_host_survives(void **state) {
    const Case *test = *state;
    host.options = gas_options(test->dimension, test->exponent, test->accuracy, 1);
    gas_sample(test->dimension, test->typical_apart, &host.typical);
    gas_sample(test->dimension, test->apart, &host.f);
    gsl_set_error_handler(count_complaint);
    assert_int_equal(boltz_grid_plan_create(&host.options, host.typical.at, &host.plan, NULL), BOLTZ_OK);
    assert_int_equal(boltz_grid_plan_collide(host.plan, host.f.at, host.expected.at, NULL), BOLTZ_OK);
    fail_each_allocation(true);
    fail_each_allocation(false);
    boltz_grid_plan_destroy(host.plan);
}

int main(void) {
    static Case planned = {2, 0, 1e-2, 2, 2}, unplanned = {2, 1, 1e-2, 0, 4}, solid = {3, -0.5, 0.1, 2, 2};
    const struct CMUnitTest tests[] = {{"2D, as planned", the_host_survives, NULL, NULL, &planned},
                                       {"2D, finer than planned", the_host_survives, NULL, NULL, &unplanned},
                                       {"3D", the_host_survives, NULL, NULL, &solid}};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
