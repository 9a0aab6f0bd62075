/* Prints the arithmetic rate of the core and of the hot loops, one JSON line each. Only the multiply-adds of spreading
 * (nufft) and of matrix products (polar) are counted, but the time is that of a whole evaluation. */
#include "core/base/clock.h"
#include "core/collision/nufft/grading.h"
#include "core/collision/polar/rule.h"
#include "tests/bench/peak.h"
#include "tests/core/support/fixtures.h"

#include <stdio.h>
#include <stdlib.h>

static void report(const char *name, double (*run)(void *), void *context) {
    double best = 0;
    for (const double first = boltz_clock(); boltz_clock() - first < 0.5;) {
        const double start = boltz_clock(), flops = run(context);
        best = fmax(best, flops / (boltz_clock() - start));
    }
    printf("{\"name\": \"%s\", \"flops\": %.6g}\n", name, best);
}

typedef struct {
    BoltzOperator *collision;
    double *f, *q, flops;
} Evaluation;

static double evaluate(void *context) {
    const Evaluation *evaluation = context;
    assert_ok(boltz_operator_apply(evaluation->collision, evaluation->f, evaluation->f, evaluation->q, &error));
    return evaluation->flops;
}

static double spreading_flops(const BoltzOperatorSetup *setup, const double *f) {
    BoltzArena arena = {0};
    BoltzPairs pairs;
    BoltzGrading grading;
    boltz_pairs_init(&pairs, setup, &arena);
    boltz_grading_init(&grading, &pairs, setup->quadrature.tolerance, &arena);
    unsigned char *widths = boltz_arena_alloc(&arena, pairs.axis_pair_count, 1);
    BoltzScattering halves[BOLTZ_IMAGES];
    for (int mirrors = 0; mirrors < BOLTZ_IMAGES && !arena.failed; mirrors++)
        boltz_scattering_halve(&pairs.scattering, mirrors, &halves[mirrors], &arena);
    if (arena.failed)
        fixture_fail("out of memory", __FILE__, __LINE__);
    const double mass = boltz_pairs_begin(&pairs, f);
    double cells = 0;
    for (size_t row = 0; row < pairs.rows; row++) {
        boltz_grade_row(&grading, &pairs, mass, row, widths);
        for (int column = 0; column < boltz_pairs_row_length(&pairs, row); column++) {
            const BoltzSphere sphere = boltz_pairs_sphere(&pairs, row, column);
            const int directions = halves[boltz_sphere_mirrors(&sphere, setup->space.dimension)].directions;
            cells += directions * pow(widths[column], setup->space.dimension);
        }
    }
    boltz_arena_release(&arena);
    return 2 * BOLTZ_IMAGES * cells;
}

static void report_evaluation(const char *name, BoltzOperatorSetup setup) {
    BoltzKernel *kernel = NULL;
    assert_ok(boltz_kernel_create(&(BoltzKernelModel){.exponent = 1}, setup.space.dimension, 1, &kernel, &error));
    setup.kernel = kernel;
    setup.machine = (BoltzMachine){.threads = 1, .instructions = boltz_instructions_best()};
    Evaluation evaluation = {.f = fixture_project(&setup.space, fixture_lopsided),
                             .q = fixture_doubles(boltz_space_size(&setup.space))};
    const bool is_polar = setup.algorithm == BOLTZ_POLAR;
    if (is_polar)
        fixture_choose(&setup, evaluation.f, setup.quadrature.tolerance, 0);
    evaluation.flops = is_polar ? boltz_polar_flops(&setup) : spreading_flops(&setup, evaluation.f);
    assert_ok(boltz_operator_create(&setup, &evaluation.collision, &error));
    report(name, evaluate, &evaluation);
    boltz_operator_destroy(evaluation.collision);
    boltz_kernel_destroy(kernel);
    free(evaluation.f);
    free(evaluation.q);
}

int main(void) {
    report("Multiply-adds in registers (the peak)", peak_multiply_add, NULL);
    report("Multiply-adds with a load and a store each", peak_update, NULL);
    report_evaluation("`nufft`, 2D, N = 32, tolerance 1e-8",
                      (BoltzOperatorSetup){BOLTZ_NUFFT, BOLTZ_CUBE(2, BOLTZ_LOGARITHMIC, 32, 2.9),
                                           .quadrature = {.directions = 32, .tolerance = 1e-8}});
    report_evaluation("`nufft`, 3D, N = 12, tolerance 1e-4",
                      (BoltzOperatorSetup){BOLTZ_NUFFT, BOLTZ_CUBE(3, BOLTZ_LOGARITHMIC, 12, 2.2),
                                           .quadrature = {.directions = 50, .tolerance = 1e-4}});
    report_evaluation(
        "`polar`, 2D, N = 32, tolerance 1e-8",
        (BoltzOperatorSetup){BOLTZ_POLAR, BOLTZ_CUBE(2, BOLTZ_LOGARITHMIC, 32, 2.9), .quadrature.tolerance = 1e-8});
    report_evaluation(
        "`polar`, 3D, N = 24, tolerance 1e-6",
        (BoltzOperatorSetup){BOLTZ_POLAR, BOLTZ_CUBE(3, BOLTZ_LOGARITHMIC, 24, 2.7), .quadrature.tolerance = 1e-6});
    return 0;
}
