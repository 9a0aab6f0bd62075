#include "core/tasks/transport/transport.h"

#include "core/base/clock.h"
#include "core/tasks/transport/coefficients.h"

#include <math.h>
#include <stdlib.h>

enum { FIRST_POLYNOMIALS = 8 }; /* they double from here; an extrapolation needs four at half the count */

/* The series' share of the accuracy; the kernels' tables have the rest. */
static const double SERIES_SHARE = 0.5, ROUNDING = 1e-14;
/* A species that is absent has the coefficients of a trace, which this fraction gives to rounding. */
static const double TRACE = 1e-20;
/* Timings, for each pair: its table at the default accuracy, and one temperature with a table or without. */
static const double TABLE_SECONDS = 0.3, TABULATED_SECONDS = 5e-3, POWER_LAW_SECONDS = 3e-4, MEMORY_BYTES = 24e6;

static double accuracy_of(const BoltzProblem *problem) {
    return problem->solver.accuracy > 0 ? problem->solver.accuracy : BOLTZ_DEFAULT_ACCURACY;
}

/* Destroy the gas even if this fails. */
static BoltzStatus create_gas(const BoltzProblem *problem, double accuracy, BoltzLinearGas *gas, BoltzError *error) {
    const BoltzMixture *mixture = &problem->mixture;
    const BoltzConditions *conditions = &problem->conditions;
    *gas = (BoltzLinearGas){problem->dimension, mixture->count, .coldest = INFINITY};
    double hottest = 0;
    for (int i = 0; i < conditions->temperature_count; i++) {
        gas->coldest = fmin(gas->coldest, conditions->temperatures[i]);
        hottest = fmax(hottest, conditions->temperatures[i]);
    }
    for (int a = 0; a < gas->count; a++) {
        gas->masses[a] = mixture->species[a].mass;
        gas->fractions[a] = fmax(mixture->species[a].fraction, TRACE);
    }
    for (int a = 0; a < gas->count; a++)
        for (int b = a; b < gas->count; b++) {
            const BoltzKernelNeeds needs = {gas->dimension, boltz_pair_speed(gas, a, b, gas->coldest),
                                            boltz_pair_speed(gas, a, b, hottest), accuracy, .odd = true};
            BOLTZ_TRY(boltz_kernel_create_for(boltz_pair_kernel(problem, a, b), &needs, &gas->kernels[a][b], error));
        }
    return BOLTZ_OK;
}

static void destroy_gas(BoltzLinearGas *gas) {
    for (int a = 0; a < gas->count; a++)
        for (int b = a; b < gas->count; b++)
            boltz_kernel_destroy(gas->kernels[a][b]);
}

/* Self-diffusion is the mutual diffusion of two halves that differ only by a label. The copy borrows the kernel. */
static BoltzLinearGas with_labels(const BoltzLinearGas *gas) {
    BoltzKernel *kernel = gas->kernels[0][0];
    return (BoltzLinearGas){
        gas->dimension, 2, {gas->masses[0], gas->masses[0]}, {0.5, 0.5}, {{kernel, kernel}, {NULL, kernel}},
        gas->coldest};
}

static BoltzStatus solve_one(const BoltzLinearGas *gas, double accuracy, BoltzTransport *record, BoltzReport *report,
                             BoltzError *error) {
    double truncation = INFINITY;
    for (int count = FIRST_POLYNOMIALS;
         count <= BOLTZ_MAX_POLYNOMIALS && truncation > fmax(SERIES_SHARE * accuracy, ROUNDING); count *= 2) {
        BoltzArena arena = {0};
        BoltzBrackets brackets;
        BoltzStatus status = boltz_brackets_create(gas, record->temperature, count, &arena, &brackets, error);
        if (status == BOLTZ_OK)
            status = boltz_transport_coefficients(gas, &brackets, &arena, record, &truncation, error);
        boltz_arena_release(&arena);
        BOLTZ_TRY(status);
        if (count > report->choices.polynomials) {
            report->choices.polynomials = count;
            report->choices.radii = brackets.radii;
        }
    }
    report->projection_error = fmax(report->projection_error, truncation);
    return BOLTZ_OK;
}

static void assess(const BoltzLinearGas *gas, double accuracy, BoltzReport *report) {
    for (int a = 0; a < gas->count; a++)
        for (int b = a; b < gas->count; b++)
            report->quadrature_error =
                fmax(report->quadrature_error, boltz_kernel_traits(gas->kernels[a][b])->table_error + ROUNDING);
    report->error_estimate = report->projection_error + report->quadrature_error;
    if (report->error_estimate > accuracy)
        boltz_warn(&report->warnings, "the estimated error, %.2g, is above the accuracy of %.2g; %s",
                   report->error_estimate, accuracy,
                   report->projection_error > report->quadrature_error
                       ? "the series of polynomials converges slowly, as it does for a very light species"
                       : "the table of the kernel limits it");
}

static BoltzStatus solve_all(const BoltzProblem *problem, const BoltzLinearGas *gas, BoltzTransport *records,
                             BoltzReport *report, BoltzError *error) {
    const BoltzConditions *conditions = &problem->conditions;
    const BoltzLinearGas solved = gas->count == 1 ? with_labels(gas) : *gas;
    for (int i = 0; i < conditions->temperature_count; i++) {
        BoltzTransport *record = &records[i];
        record->temperature = conditions->temperatures[i];
        record->density = conditions->density > 0 ? conditions->density : conditions->pressure / record->temperature;
        BOLTZ_TRY(solve_one(&solved, accuracy_of(problem), record, report, error));
        if (gas->count == 1)
            record->thermal_diffusion_factor = NAN;
    }
    assess(gas, accuracy_of(problem), report);
    return BOLTZ_OK;
}

BoltzStatus boltz_transport_solve(const BoltzProblem *problem, const BoltzObserver *observer, BoltzReport *report,
                                  BoltzError *error) {
    const double start = boltz_clock();
    *report = (BoltzReport){
        .choices.settings.accuracy = accuracy_of(problem), .moment_error_estimate = NAN, .trusted_speed = NAN};
    BoltzLinearGas gas;
    BoltzStatus status = create_gas(problem, accuracy_of(problem), &gas, error);
    report->setup_seconds = boltz_clock() - start;
    if (status == BOLTZ_OK && observer && observer->started && !observer->started(observer->context, report))
        status = BOLTZ_FAIL(error, BOLTZ_STOPPED, "", "stopped");
    BoltzTransport *records = calloc(problem->conditions.temperature_count, sizeof *records);
    if (status == BOLTZ_OK)
        status = records ? solve_all(problem, &gas, records, report, error) : BOLTZ_FAIL_MEMORY(error);
    destroy_gas(&gas);
    if (status != BOLTZ_OK) {
        free(records);
        return status;
    }
    report->transport = records;
    report->transport_count = problem->conditions.temperature_count;
    report->evaluation_seconds = boltz_clock() - start - report->setup_seconds;
    return BOLTZ_OK;
}

/* Coarse tables find every fault that fine ones would. */
BoltzStatus boltz_transport_estimate(const BoltzProblem *problem, BoltzEstimate *estimate, BoltzError *error) {
    const double accuracy = accuracy_of(problem);
    *estimate = (BoltzEstimate){.choices.settings.accuracy = accuracy, .memory_bytes = MEMORY_BYTES};
    BoltzLinearGas gas;
    const BoltzStatus status = create_gas(problem, BOLTZ_COARSEST_ACCURACY, &gas, error);
    for (int a = 0; status == BOLTZ_OK && a < gas.count; a++)
        for (int b = a; b < gas.count; b++) {
            const bool tabulated = !boltz_kernel_traits(gas.kernels[a][b])->power_law;
            estimate->seconds +=
                tabulated * TABLE_SECONDS * cbrt(BOLTZ_DEFAULT_ACCURACY / fmax(accuracy, 1e-7)) +
                problem->conditions.temperature_count * (tabulated ? TABULATED_SECONDS : POWER_LAW_SECONDS);
        }
    destroy_gas(&gas);
    return status;
}
