#include "core/tasks/task.h"

#include <math.h>

/* A later stage may have so few modes that its ripples show in the entropy. They are then mostly those of the
 * equilibrium, whose entropy is known. */
static double entropy_of_ripples(const BoltzRun *run) {
    const BoltzModel *model = run->current->model;
    const BoltzDiscretisation *working = &run->current->working;
    if (!model->origin || !working->equation.equilibrium)
        return 0;
    const BoltzState state = boltz_model_state(model, &working->setup.space, working->equation.equilibrium);
    const BoltzMoments found = boltz_state_moments(&run->tables, &state, true);
    return found.entropy - found.density * (model->dimension / 2.0 * (1 + log(2 * M_PI)) - log(state.amplitude));
}

BoltzStatus boltz_deliver(BoltzRun *run, int index, double time, const double *coefficients, bool is_rate,
                          BoltzError *error) {
    const BoltzSpace *space = &run->current->working.setup.space;
    if (!run->observer->output)
        return BOLTZ_OK;
    if (!run->tables.nodal.values) {
        BOLTZ_TRY(boltz_moment_tables_create(space, &run->current->arena, &run->tables, error));
        run->entropy_of_ripples = entropy_of_ripples(run);
    }
    BoltzOutput output = {index, time, .species_count = 1,
                          .states = {boltz_model_state(run->current->model, space, coefficients)}};
    output.states->amplitude *= is_rate ? run->model.frequency : 1;
    output.moments = boltz_state_moments(&run->tables, output.states, !is_rate);
    output.moments.entropy -= run->entropy_of_ripples;
    return run->observer->output(run->observer->context, &output) ? BOLTZ_OK
                                                                  : BOLTZ_FAIL(error, BOLTZ_STOPPED, "", "stopped");
}

void boltz_run_retire(BoltzRun *run, BoltzScheme *scheme) {
    const BoltzEquation *equation = &scheme->working.equation;
    run->report->evaluations += equation->evaluations;
    run->report->evaluation_seconds += equation->evaluation_seconds;
    run->evaluation_seconds += equation->evaluation_seconds;
    boltz_equation_release(&scheme->working.equation);
    boltz_equation_release(&scheme->reference.equation);
}
