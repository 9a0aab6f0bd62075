/* The library's threads do no harm to a host that forks, handles signals or has run out of threads. */
#include "tests/library/gas.h"

#include <dlfcn.h>
#include <errno.h>
#include <pthread.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <sys/wait.h>
#include <unistd.h>

enum { THREADS = 5, PATIENCE_SECONDS = 120 };

static atomic_int starts_asked, starts_with_signals;
static int refusal_period; /* every so many starts fail; none if 0 */

/* Stands in front of the C library's, for every library in the process. */
int pthread_create(pthread_t *thread, const pthread_attr_t *attributes, void *(*run)(void *), void *argument) {
    const int number = ++starts_asked;
    if (refusal_period && number % refusal_period == 0)
        return EAGAIN;
    sigset_t inherited;
    pthread_sigmask(SIG_SETMASK, NULL, &inherited);
    starts_with_signals += !sigismember(&inherited, SIGINT);
    __typeof__(pthread_create) *real = dlsym(RTLD_NEXT, "pthread_create");
    return real(thread, attributes, run, argument);
}

static Values f, expected;

static BoltzGridPlan *make_plan(int threads) {
    const BoltzGridOptions options = gas_options(2, 1, 1e-3, threads);
    BoltzGridPlan *plan = NULL;
    boltz_grid_plan_create(&options, f.at, &plan, NULL);
    return plan;
}

static int solve_on_one_thread(void **unused) {
    (void)unused;
    gas_sample(2, 3, &f);
    BoltzGridPlan *plan = make_plan(1);
    const BoltzStatus status = boltz_grid_plan_collide(plan, f.at, expected.at, NULL);
    boltz_grid_plan_destroy(plan);
    return status != BOLTZ_OK || starts_asked != 0;
}

static bool gives_q(BoltzGridPlan *plan) {
    static Values q;
    q = f;
    return boltz_grid_plan_collide(plan, f.at, q.at, NULL) == BOLTZ_OK && gas_distance(&q, &expected) < 1e-11;
}

static void threads_that_cannot_start_are_done_without(void **unused) {
    (void)unused;
    for (refusal_period = 3; refusal_period > 0; refusal_period--) {
        BoltzGridPlan *plan = make_plan(THREADS);
        starts_asked = 0;
        assert_true(gives_q(plan));
        assert_true(starts_asked >= THREADS - 1);
        boltz_grid_plan_destroy(plan);
    }
}

static void a_forked_child_uses_old_plans_and_new(void **unused) {
    (void)unused;
    BoltzGridPlan *plan = make_plan(THREADS);
    assert_true(gives_q(plan));
    const pid_t child = fork();
    if (child == 0) {
        alarm(PATIENCE_SECONDS);
        _exit(!(gives_q(plan) && gives_q(make_plan(2))));
    }
    int status = -1;
    assert_int_equal(waitpid(child, &status, 0), child);
    assert_int_equal(status, 0);
    assert_true(gives_q(plan));
    boltz_grid_plan_destroy(plan);
}

static void signals_go_to_the_hosts_threads_alone(void **unused) {
    (void)unused;
    starts_asked = starts_with_signals = 0;
    boltz_grid_plan_destroy(make_plan(THREADS));
    assert_true(starts_asked > 0 && starts_with_signals == 0);
    sigset_t blocked;
    pthread_sigmask(SIG_SETMASK, NULL, &blocked);
    assert_false(sigismember(&blocked, SIGTERM));
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(threads_that_cannot_start_are_done_without),
                                       cmocka_unit_test(a_forked_child_uses_old_plans_and_new),
                                       cmocka_unit_test(signals_go_to_the_hosts_threads_alone)};
    return cmocka_run_group_tests(tests, solve_on_one_thread, NULL);
}
