/* The state of an evolution, which evolve.c steps, stages.c resolves and checkpoint.c saves.
 *
 * A run goes in stages. Each has a scheme of its own, chosen for the state that it starts from just as the first is for
 * the initial data. So the resolution falls as f relaxes, and rises when collisions make new features. */
#ifndef BOLTZ_TASKS_EVOLUTION_H
#define BOLTZ_TASKS_EVOLUTION_H

#include "core/tasks/history.h"
#include "core/tasks/task.h"
#include "core/time/march.h"

typedef struct BoltzStage BoltzStage;

typedef struct {
    BoltzRun *run;
    const BoltzSchedule *schedule;
    BoltzStage *stage;   /* NULL during the first, which has the run's scheme */
    BoltzScheme *scheme; /* of this stage */
    BoltzSizes targets;
    BoltzHistory history;
    BoltzStepper stepper;
    BoltzMarch march;
    BoltzNodal nodal; /* for the size of a state */
    int next_output;
} BoltzEvolution;

/* Makes `scheme` the evolution's, with a stepper that lacks its state and its rate. */
BoltzStatus boltz_evolution_use(BoltzEvolution *self, BoltzScheme *scheme, BoltzError *error);

/* Starts from the initial state of its verified scheme. `old` is the scheme before it, or NULL. */
void boltz_evolution_begin_stage(BoltzEvolution *self, const BoltzScheme *old);

typedef struct {
    const BoltzModel *base; /* whose axes it has */
    BoltzExpansion origin;
    double time;
    bool outgrown;          /* as in BoltzScheme */
    double most_operations; /* likewise */
} BoltzStageStart;

/* Chooses a scheme for a stage. Destroy the stage even if this fails. */
BoltzStatus boltz_stage_create(const BoltzEvolution *self, const BoltzStageStart *start, BoltzStage **stage,
                               BoltzError *error);
void boltz_stage_destroy(BoltzStage *stage);

/* Takes a stage over. If it is new, it begins now; else the caller sets its state. */
BoltzStatus boltz_evolution_adopt(BoltzEvolution *self, BoltzStage *stage, bool is_new, BoltzError *error);

/* After a step: measures the defect when that is due, and starts another stage if that is needed or worth it. */
BoltzStatus boltz_evolution_review(BoltzEvolution *self, BoltzError *error);

BoltzStatus boltz_evolution_save(BoltzEvolution *self, BoltzError *error);

/* Goes on from the run's checkpoint, and says whether it could. */
BoltzStatus boltz_evolution_resume(BoltzEvolution *self, bool *resumed, BoltzError *error);

#endif
