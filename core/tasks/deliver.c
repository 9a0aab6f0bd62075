#include "core/tasks/task.h"

BoltzStatus boltz_deliver(BoltzRun *run, int index, double time, const double *coefficients, bool is_rate,
                          BoltzError *error) {
    const BoltzSpace *space = &run->scheme.working.setup.space;
    if (!run->observer->output)
        return BOLTZ_OK;
    if (!run->tables.nodal.values)
        BOLTZ_TRY(boltz_moment_tables_create(space, &run->scheme.arena, &run->tables, error));
    BoltzOutput output = {index, time, .species_count = 1,
                          .states = {boltz_model_state(&run->model, space, coefficients)}};
    output.states->amplitude *= is_rate ? run->model.frequency : 1;
    output.moments = boltz_state_moments(&run->tables, output.states, !is_rate);
    return run->observer->output(run->observer->context, &output) ? BOLTZ_OK
                                                                  : BOLTZ_FAIL(error, BOLTZ_STOPPED, "", "stopped");
}
