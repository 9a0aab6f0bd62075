#include "core/tasks/task.h"

#include "core/space/trust.h"

#include <string.h>

static BoltzStatus keep_last(BoltzRun *run, const BoltzSpace *space, const double *coefficients, BoltzError *error) {
    const size_t size = boltz_space_size(space);
    double *kept = boltz_arena_doubles(&run->model.arena, size);
    if (!kept)
        return BOLTZ_FAIL_MEMORY(error);
    run->last = boltz_model_state(run->current->model, space, memcpy(kept, coefficients, size * sizeof *kept));
    return BOLTZ_OK;
}

BoltzStatus boltz_deliver(BoltzRun *run, int index, double time, const double *coefficients, bool is_rate,
                          BoltzError *error) {
    const BoltzSpace *space = &run->current->working.setup.space;
    BoltzOutput output = {index, time, .species_count = 1,
                          .states = {boltz_model_state(run->current->model, space, coefficients)}};
    output.states->amplitude *= is_rate ? run->model.frequency : 1;
    if (!is_rate && index + 1 == run->model.problem->time.output_count)
        BOLTZ_TRY(keep_last(run, space, coefficients, error));
    if (!run->observer->output)
        return BOLTZ_OK;
    BOLTZ_TRY(boltz_output_measure(run->current, &run->tables, &output, error));
    BoltzArena arena = {0};
    BoltzStatus status = boltz_sharp_make(&run->sharp, run->current, time, output.states, &arena, error);
    if (status == BOLTZ_OK && !run->observer->output(run->observer->context, &output))
        status = BOLTZ_FAIL(error, BOLTZ_STOPPED, "", "stopped");
    boltz_arena_release(&arena);
    return status;
}

BoltzStatus boltz_run_trust(BoltzRun *run, BoltzError *error) {
    if (!run->model.evolving)
        return BOLTZ_OK;
    /* A run that resumed after its last output has that state in its checkpoint. */
    const BoltzState *last = run->last.coefficients ? &run->last : run->resume->states;
    return boltz_trusted_speed(last, run->model.data->velocity, run->report->error_estimate,
                               &run->report->trusted_speed, error);
}

void boltz_run_retire(BoltzRun *run, BoltzScheme *scheme) {
    const BoltzEquation *equation = &scheme->working.equation;
    run->report->evaluations += equation->evaluations;
    run->report->evaluation_seconds += equation->evaluation_seconds;
    run->evaluation_seconds += equation->evaluation_seconds;
    boltz_equation_release(&scheme->working.equation);
    boltz_equation_release(&scheme->reference.equation);
}
