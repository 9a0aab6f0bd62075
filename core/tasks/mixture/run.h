/* The run of a mixture, which mixture.c opens, evolve.c steps, stages.c resolves and outputs.c delivers. */
#ifndef BOLTZ_TASKS_MIXTURE_RUN_H
#define BOLTZ_TASKS_MIXTURE_RUN_H

#include "core/mixture/scheme.h"
#include "core/tasks/task.h"
#include "core/time/runge_kutta.h"

/* What has been seen of one species. Errors of the field are over its peak at their time. */
typedef struct {
    BoltzSpeciesSizes carried, stepped; /* its errors now: from defects and earlier stages, and from the steps */
    BoltzSpeciesSizes defect;           /* at the last review */
    double peak;
    BoltzRunErrors worst;
    double step_moment_error;
} BoltzSpeciesHistory;

/* A checkpoint carries it as a list of doubles, up to the last species. */
typedef struct {
    double version, accuracy;                     /* to know a foreign checkpoint by */
    double time, step;                            /* the step is the next to try */
    double initial_distance, distance;            /* of the field from equilibrium, for the farthest species */
    double moment_distance;                       /* likewise, over the moments' targets */
    double considered_distance;                   /* when a lower resolution was last considered */
    double stage_time, stages;                    /* when this stage began, and how many have begun */
    double review_time, next_review, last_excess; /* of the defects */
    double next_attempt;                          /* no stage is tried before this time */
    double fraction, steps, rejected_steps;
    double evaluations, evaluation_seconds;
    BoltzSpeciesHistory species[BOLTZ_MAX_SPECIES];
} BoltzMixtureHistory;

typedef struct {
    BoltzMixtureModel mixture;
    BoltzMixtureChoosing choosing;
    const BoltzObserver *observer;
    const BoltzCheckpoint *resume; /* or NULL */
    BoltzReport *report;
    int preparations;
    BoltzMixtureScheme *first, *scheme; /* the first stays for the report */
    BoltzOutputTables tables[BOLTZ_MAX_SPECIES];
    BoltzNodal nodals[BOLTZ_MAX_SPECIES]; /* for the size of a state */
    BoltzState last[BOLTZ_MAX_SPECIES];   /* the last output of f, once it is delivered */
    BoltzSharpMaker sharp[BOLTZ_MAX_SPECIES];
    BoltzMixtureHistory history;
    BoltzStepper stepper;
    int next_output;
} BoltzMixtureRun;

/* Makes a verified scheme the run's, with a stepper at its initial state, and retires the one before. */
BoltzStatus boltz_mixture_adopt(BoltzMixtureRun *run, BoltzMixtureScheme *scheme, BoltzError *error);

/* A stage begins now, on the run's scheme. */
void boltz_mixture_begin_stage(BoltzMixtureRun *run);

/* After a step: measures the defects when that is due, and starts another stage if that is needed or worth it. */
BoltzStatus boltz_mixture_review(BoltzMixtureRun *run, bool is_last, BoltzError *error);

BoltzStatus boltz_mixture_save(BoltzMixtureRun *run, BoltzError *error);

/* Goes on from the run's checkpoint, and says whether it could. */
BoltzStatus boltz_mixture_resume(BoltzMixtureRun *run, bool *resumed, BoltzError *error);

BoltzStatus boltz_mixture_evolve(BoltzMixtureRun *run, BoltzError *error);

/* Hands the observer the next output: a state of the run's scheme, or for collide its rate. */
BoltzStatus boltz_mixture_deliver(BoltzMixtureRun *run, const double *state, BoltzError *error);

#endif
