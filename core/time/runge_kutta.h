/* Single Runge-Kutta steps of y' = rate(y). Every method ends with the rate at the new state, which is the next step's
 * first stage. */
#ifndef BOLTZ_TIME_RUNGE_KUTTA_H
#define BOLTZ_TIME_RUNGE_KUTTA_H

#include "core/base/arena.h"
#include "core/base/error.h"

#include <stdbool.h>

/* All that a stepper knows of what it advances. */
typedef struct {
    size_t size;
    BoltzStatus (*rate)(void *context, const double *state, double *rate, BoltzError *error);
    double (*norm)(void *context, const double *difference); /* NaN if a value is */
    void *context;
    /* For an additive method: `freeze` picks a matrix L near the stiff part of the rate's derivative at this state, and
     * `solve` then inverts 1 - time L, or says that it could not. Any L keeps the order. */
    BoltzStatus (*freeze)(void *context, const double *state, double time, BoltzError *error);
    bool (*solve)(void *context, const double *sides, double *solution);
} BoltzSystem;

enum { BOLTZ_MOST_STAGES = 7 };

typedef struct {
    int stages;
    double rows[BOLTZ_MOST_STAGES][BOLTZ_MOST_STAGES]; /* the last gives the new state */
    double error[BOLTZ_MOST_STAGES];
    double stability; /* it damps a decaying mode only while the step times the mode's rate is below this */
    double own_error; /* on such a mode the step errs by the embedded error times this times that product */
    int error_power;  /* of the step, in the embedded error */
    /* Within a step, each stage has a weight that is a polynomial: the factors of its powers from the first on. */
    double within[BOLTZ_MOST_STAGES][4];
    double error_within; /* that of those weights, over the embedded error */
    /* An additive method takes L by these rows and this diagonal, and the rest of the rate by those above. */
    double implicit[BOLTZ_MOST_STAGES - 1][BOLTZ_MOST_STAGES], diagonal;
} BoltzTableau;

extern const BoltzTableau boltz_classical_rk4, boltz_dormand_prince, boltz_kennedy_carpenter;

typedef struct {
    BoltzSystem system;
    const BoltzTableau *tableau;
    double *state, *next, *work;
    double *rates[BOLTZ_MOST_STAGES]; /* the first is the rate at `state` */
    double *stiff[BOLTZ_MOST_STAGES]; /* of an additive method: L times what each stage adds to the state */
} BoltzStepper;

typedef struct {
    double error;     /* the norm of the difference from the embedded method; NaN after an overflow */
    double stiffness; /* the step times the decay rate of what that difference consists of; 0 if additive */
} BoltzAttempt;

/* The caller then sets `state` and the first of `rates`. */
BoltzStatus boltz_stepper_create(const BoltzSystem *system, const BoltzTableau *tableau, BoltzArena *arena,
                                 BoltzStepper *stepper, BoltzError *error);

/* Writes `next`, and the difference from the embedded method to `work`. Leaves `state` as it is. */
BoltzStatus boltz_stepper_attempt(BoltzStepper *stepper, double step, BoltzAttempt *attempt, BoltzError *error);

/* Writes to `work` the state at `fraction` of the attempted step, to the embedded order. Not for the classical method.
 */
void boltz_stepper_interpolate(BoltzStepper *stepper, double step, double fraction);

void boltz_stepper_accept(BoltzStepper *stepper);

/* The fastest decay rate of a disturbance of `around`, by power iteration. Uses the stepper up. */
BoltzStatus boltz_stepper_fastest_rate(BoltzStepper *stepper, const double *around, double *rate, BoltzError *error);

#endif
