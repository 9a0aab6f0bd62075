/* Single explicit Runge-Kutta steps of df/dt = Q(f, f). Both methods end with the rate at the new state, which gives
 * their error estimate and is the next step's first stage. */
#ifndef BOLTZ_SOLVER_RUNGE_KUTTA_H
#define BOLTZ_SOLVER_RUNGE_KUTTA_H

#include "core/solver/scheme.h"

enum { BOLTZ_MOST_STAGES = 7 };

typedef struct BoltzTableau BoltzTableau;
extern const BoltzTableau boltz_classical_rk4, boltz_dormand_prince;

typedef struct {
    BoltzScheme *scheme;
    const BoltzTableau *tableau;
    size_t size;
    double *state, *next, *work;
    double *rates[BOLTZ_MOST_STAGES]; /* the first is the rate at `state` */
    BoltzGauge gauge;
} BoltzStepper;

typedef struct {
    double error;     /* of the embedded method: the largest value of the difference; NaN after an overflow */
    double stiffness; /* the step times the decay rate of what that difference consists of */
} BoltzAttempt;

BoltzStatus boltz_stepper_create(BoltzScheme *scheme, const BoltzTableau *tableau, const double *state,
                                 BoltzStepper *stepper, BoltzError *error);

/* Writes `next`, and leaves `state` as it is. */
BoltzStatus boltz_stepper_attempt(BoltzStepper *stepper, double step, BoltzAttempt *attempt, BoltzError *error);

/* Dormand-Prince only: writes to `work` the state at `fraction` of the attempted step, to fourth order. */
void boltz_stepper_interpolate(BoltzStepper *stepper, double step, double fraction);

void boltz_stepper_accept(BoltzStepper *stepper);

/* The fastest decay rate of a disturbance of `around`, by power iteration. Uses the stepper up. */
BoltzStatus boltz_stepper_fastest_rate(BoltzStepper *stepper, const double *around, double *rate, BoltzError *error);

#endif
