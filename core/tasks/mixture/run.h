/* The run of a mixture, which mixture.c opens, evolve.c steps, stages.c resolves and outputs.c delivers. */
#ifndef BOLTZ_TASKS_MIXTURE_RUN_H
#define BOLTZ_TASKS_MIXTURE_RUN_H

#include "core/mixture/drive.h"
#include "core/mixture/scheme.h"
#include "core/tasks/task.h"
#include "core/time/march.h"

/* What has been seen of one species. Errors of the field are over its peak at their time. */
typedef struct {
    BoltzSpeciesSizes carried, stepped; /* its errors now: from defects and earlier stages, and from the steps */
    /* The error that the defect of the last review would lead to, and the lifetimes that have passed since. */
    BoltzSpeciesSizes level, ages;
    double peak;
    BoltzRunErrors worst;
    double step_moment_error;
    /* Of a driven gas: */
    BoltzPose pose;
    BoltzHandover handover; /* to this stage */
    double spill_excess;    /* at the last review */
    double hidden_fourth;   /* the fourth moment that is missing because of the spill, over a Maxwellian's */
} BoltzSpeciesHistory;

/* A checkpoint carries it as a list of doubles, up to the last species. */
typedef struct {
    double version, accuracy;            /* to know a foreign checkpoint by */
    double time, step;                   /* the step is the next to try */
    double initial_distance, distance;   /* of the field from equilibrium, for the farthest species */
    double moment_distance;              /* likewise, over the moments' targets */
    double considered_distance;          /* when a lower resolution was last considered */
    double stage_time, stages;           /* when this stage began, and how many have begun */
    double next_review, last_excess;     /* of the defects */
    double first_excess;                 /* of this stage */
    double fourth_growth;                /* of a driven gas: see mixture/fourth_moment.h */
    double most_hidden, unmeasured_time; /* of a kurtosis that was given; and when one was first left out, or 0 */
    double next_attempt;                 /* no stage is tried before this time */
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
    BoltzMarch march;
    BoltzMotion motion; /* of a driven gas, at the stepper's state */
    BoltzStiffPart stiff;
    bool gliding;
    int next_output;
} BoltzMixtureRun;

/* stages.c */

/* Makes a verified scheme the run's, with a stepper at its initial state, and retires the one before. */
BoltzStatus boltz_mixture_adopt(BoltzMixtureRun *run, BoltzMixtureScheme *scheme, BoltzError *error);

/* A stage begins now, on the run's scheme. */
void boltz_mixture_begin_stage(BoltzMixtureRun *run);

/* After a step: measures the defects when that is due, and starts another stage if that is needed or worth it. */
BoltzStatus boltz_mixture_review(BoltzMixtureRun *run, bool is_last, BoltzError *error);

/* Lets the errors and the hidden fourth moment grow older by this much. */
void boltz_mixture_age(BoltzMixtureRun *run, double length);

/* Adds what the defects have done since the last review, which with NULL have not changed. */
void boltz_mixture_carry_errors(BoltzMixtureRun *run, const BoltzSpeciesDefect *defects);

/* checkpoint.c */

BoltzStatus boltz_mixture_save(BoltzMixtureRun *run, BoltzError *error);

/* Goes on from the run's checkpoint, and says whether it could. */
BoltzStatus boltz_mixture_resume(BoltzMixtureRun *run, bool *resumed, BoltzError *error);

/* settling.c */

/* No mode lasts longer than this many times the slowest lifetime that Maxwellians show. */
#define BOLTZ_LONGEST_LIFETIMES 3.0

/* Of a change of the state. */
BoltzSpeciesSizes boltz_mixture_sizes(const BoltzMixtureRun *run, int a, const double *change);

/* Those in the senses of a single gas. The field has been measured as it is, with its momentum and energy. */
BoltzSizes boltz_mixture_plain_sizes(const BoltzMixtureRun *run, BoltzSpeciesSizes sizes);

/* What one step may err by. */
BoltzSizes boltz_mixture_step_allowance(const BoltzMixtureRun *run, int a);

/* Measures the peaks of the stepper's state, which has the last rate, and how far it is from settling. */
void boltz_mixture_inspect(BoltzMixtureRun *run);

/* The distance of the field that counts as settled; infinite if steps are fixed, and never end early. */
double boltz_mixture_settled_distance(const BoltzMixtureRun *run);

/* Whether the distances are below this many times what counts as settled. */
bool boltz_mixture_has_settled(const BoltzMixtureRun *run, double times);

/* They are an error of what is no longer stepped. */
void boltz_mixture_count_distance(BoltzMixtureRun *run);

/* evolve.c and outputs.c */

BoltzStatus boltz_mixture_evolve(BoltzMixtureRun *run, BoltzError *error);

/* Hands the observer the next output: a state of the run's scheme, or for collide its rate. */
BoltzStatus boltz_mixture_deliver(BoltzMixtureRun *run, const double *state, BoltzError *error);

#endif
