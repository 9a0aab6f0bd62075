/* One evaluation of Q. Choosing the scheme has usually made it already. */
#include "core/accuracy/defect.h"
#include "core/tasks/task.h"

BoltzStatus boltz_collide(BoltzRun *run, BoltzError *error) {
    BOLTZ_TRY(boltz_scheme_verify(&run->scheme, error));
    return boltz_deliver(run, 0, 0, run->scheme.initial_rate, true, error);
}
