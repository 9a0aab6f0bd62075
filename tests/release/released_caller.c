/* A program written for the release: it is compiled with that version's boltz.h, and runs with today's libboltz. It
 * sets every option, and its structs end at a page that cannot be touched, so one that has grown is a crash. */
#include "tests/release/fixtures/boltz.h"

#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include <cmocka.h>

enum { WIDE = 45, NARROW = 41 };

static const double ACCURACY = 1e-5;

static void *before_a_wall(size_t size) {
    const size_t page = sysconf(_SC_PAGESIZE);
    char *pages = mmap(NULL, 2 * page, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    assert_true(pages != MAP_FAILED && mprotect(pages + page, page, PROT_NONE) == 0);
    return pages + page - size;
}

/* The BKW solution drifts, and the axes differ, so that their order matters. */
static double bkw(int dimension, double time, const double *v) {
    const double k = dimension == 2 ? 1 - exp(-time / 8) / 2 : 1 - exp(-time / 6);
    const double square = pow(v[0] - 0.5, 2) + pow(v[1] + 0.25, 2) + (dimension == 3 ? v[2] * v[2] : 0);
    return exp(-square / (2 * k)) / pow(2 * M_PI * k, dimension / 2.0) *
           (1 + (1 - k) / (2 * k) * (square / k - dimension));
}

typedef struct {
    BoltzGridOptions *options;
    int size;
    double wide[WIDE], narrow[NARROW];
    double f[WIDE * NARROW * NARROW], q[WIDE * NARROW * NARROW], rate[WIDE * NARROW * NARROW];
} Gas;

static Gas *sample_gas(int dimension) {
    static Gas gas;
    for (int i = 0; i < WIDE; i++)
        gas.wide[i] = -5.5 + 12.0 * i / (WIDE - 1);
    for (int i = 0; i < NARROW; i++)
        gas.narrow[i] = -6 + 12.0 * i / (NARROW - 1);
    const int depth = dimension == 3 ? NARROW : 1;
    const double time = dimension == 2 ? 2 : 6.5, step = 1e-4;
    gas.size = WIDE * NARROW * depth;
    for (int i = 0; i < gas.size; i++) {
        const double v[] = {gas.wide[i / depth / NARROW], gas.narrow[i / depth % NARROW], gas.narrow[i % depth]};
        gas.f[i] = bkw(dimension, time, v);
        gas.rate[i] = (bkw(dimension, time + step, v) - bkw(dimension, time - step, v)) / (2 * step);
    }
    gas.options = before_a_wall(sizeof *gas.options);
    *gas.options = (BoltzGridOptions){.dimension = dimension,
                                      .points = {WIDE, NARROW, NARROW},
                                      .axes = {gas.wide, gas.narrow, gas.narrow},
                                      .accuracy = ACCURACY,
                                      .threads = dimension - 1};
    return &gas;
}

static void collide(Gas *gas) {
    BoltzGridPlan *plan;
    assert_int_equal(boltz_grid_plan_create(gas->options, gas->f, &plan, NULL), BOLTZ_OK);
    assert_int_equal(boltz_grid_plan_collide(plan, gas->f, gas->q, NULL), BOLTZ_OK);
    boltz_grid_plan_destroy(plan);
}

static void q_is_the_exact_rate(void **unused) {
    (void)unused;
    for (int dimension = 2; dimension <= 3; dimension++) {
        Gas *gas = sample_gas(dimension);
        const double frequency = 3;
        gas->options->strength = frequency / (dimension == 2 ? 2 * M_PI : 4 * M_PI);
        collide(gas);
        double peak = 0;
        for (int i = 0; i < gas->size; i++)
            peak = fmax(peak, gas->f[i]);
        for (int i = 0; i < gas->size; i++)
            assert_true(fabs(gas->q[i] / frequency - gas->rate[i]) < ACCURACY * peak);
    }
}

/* Doubling every speed at the same f gives 2^d times the density, and 2^exponent times the kernel. */
static void the_exponent_is_read(void **unused) {
    (void)unused;
    Gas *gas = sample_gas(2);
    gas->options->exponent = 0.5;
    collide(gas);
    const int middle = WIDE / 2 * NARROW + NARROW / 2;
    const double slow = gas->q[middle];
    for (int i = 0; i < WIDE; i++)
        gas->wide[i] *= 2;
    for (int i = 0; i < NARROW; i++)
        gas->narrow[i] *= 2;
    collide(gas);
    assert_true(fabs(gas->q[middle] / slow - pow(2, 2.5)) < 1e-3);
}

static void failures_keep_their_numbers_and_names(void **unused) {
    (void)unused;
    Gas *gas = sample_gas(2);
    BoltzError *error = before_a_wall(sizeof *error);
    BoltzGridPlan *plan;
    gas->options->threads = -1;
    assert_int_equal(boltz_grid_plan_create(gas->options, gas->f, &plan, error), BOLTZ_INVALID);
    assert_int_equal(error->status, BOLTZ_INVALID);
    assert_string_equal(error->place, "threads");
    assert_non_null(strstr(error->detail, "threads"));

    gas->options->threads = 0;
    gas->options->points[0] = WIDE / 2;
    assert_int_equal(boltz_grid_plan_create(gas->options, gas->f, &plan, error), BOLTZ_UNRESOLVED);
    assert_string_equal(error->place, "typical");

    static const char *const names[] = {"ok",       "invalid",       "unresolved", "too_large",
                                        "unstable", "out_of_memory", "stopped",    "internal"};
    for (BoltzStatus status = BOLTZ_OK; status <= BOLTZ_INTERNAL; status++)
        assert_string_equal(boltz_status_name(status), names[status]);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(q_is_the_exact_rate), cmocka_unit_test(the_exponent_is_read),
                                       cmocka_unit_test(failures_keep_their_numbers_and_names)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
