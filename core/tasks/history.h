/* What an evolution has seen so far. */
#ifndef BOLTZ_TASKS_HISTORY_H
#define BOLTZ_TASKS_HISTORY_H

/* A checkpoint carries it as a list of doubles. New members go last, and are 0 when an older checkpoint lacks them; a
 * change of meaning needs a new version. Errors are over the peak of f at their time. */
typedef struct {
    double version;
    double time, step;                       /* in the solver's units; the step is the next to try */
    double initial_distance, distance, peak; /* the distances are from equilibrium */
    double carried_error, time_error;        /* now, and the largest so far */
    double defect, defects_measured, drift;
    double lowest, edge; /* the most negative value, and the largest on the edge of a periodic box */
    double fraction, steps, rejected_steps;
    double evaluations, evaluation_seconds;
} BoltzHistory;

enum { BOLTZ_HISTORY_VERSION = 1, BOLTZ_HISTORY_COUNT = sizeof(BoltzHistory) / sizeof(double) };

#endif
