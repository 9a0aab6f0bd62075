/* What an evolution has seen so far, and the errors that follow from it. */
#ifndef BOLTZ_TASKS_HISTORY_H
#define BOLTZ_TASKS_HISTORY_H

#include "core/accuracy/assess.h"

/* A checkpoint carries it as a list of doubles. New members go last, and are 0 when an older checkpoint lacks them; a
 * change of meaning needs a new version. Errors of the field are over the peak of f at their time. */
typedef struct {
    double version;
    double time, step;                       /* in the solver's units; the step is the next to try */
    double initial_distance, distance, peak; /* the distances are from equilibrium */
    double carried_error, time_error;        /* of the steps in the field: now, and the largest so far */
    double defect, reviews, drift;           /* the defect is the largest in the field during this stage */
    double lowest, edge; /* the most negative value, and the largest on the edge of a periodic box */
    double fraction, steps, rejected_steps;
    double evaluations, evaluation_seconds;

    double accuracy;                        /* of the problem, to know a foreign checkpoint by */
    double later_stages, stage_time;        /* how many have begun, and when this one did */
    double considered_distance;             /* the distance when a lower resolution was last considered */
    double inherited;                       /* the error of the field that this stage began with */
    double projection, quadrature;          /* of the field, in the worst stage so far */
    double review_time, next_review;        /* when the defect was last measured, and is to be again */
    double last_excess;                     /* what it then meant for the errors, over their targets */
    BoltzSizes last_defect;                 /* per unit of the solver's time */
    BoltzSizes carried, stepped;            /* errors of the moments now: from defects, and from the steps */
    double moment_error, step_moment_error; /* the largest of those so far */
    double outgrown;                        /* 1 if this stage began for a want of modes */
    double moment_distance;                 /* from equilibrium */
} BoltzHistory;

enum {
    BOLTZ_HISTORY_VERSION = 1,
    BOLTZ_HISTORY_COUNT = sizeof(BoltzHistory) / sizeof(double),
    BOLTZ_SHORTEST_HISTORY = 18 /* that of the first release */
};

/* A stage begins now, on a scheme that is verified. `old` is the scheme that it follows, or NULL. */
void boltz_history_begin_stage(BoltzHistory *history, const BoltzScheme *old, const BoltzScheme *scheme);

/* The defect has been measured now. */
void boltz_history_review(BoltzHistory *history, const BoltzScheme *scheme, BoltzSizes defect);

/* The error that a moment has gathered, if its defect is still adding to it; else 0. */
double boltz_history_rising_error(const BoltzHistory *history, const BoltzScheme *scheme);

/* A step has ended now. `embedded` is the size of its error estimate, of which the step itself has the share `own`. */
void boltz_history_add_step(BoltzHistory *history, const BoltzScheme *scheme, double step, BoltzSizes embedded,
                            double own, bool interpolated);

/* The errors of the whole run, if it ends now. */
BoltzRunErrors boltz_history_errors(const BoltzHistory *history, const BoltzScheme *scheme);

#endif
