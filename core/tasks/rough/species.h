/* The data of each species of a problem, and which of it is to be smoothed. A single gas is the list of one. */
#ifndef BOLTZ_TASKS_ROUGH_SPECIES_H
#define BOLTZ_TASKS_ROUGH_SPECIES_H

#include "core/initial/distribution.h"

typedef struct {
    BoltzDistribution *data;
    bool is_rough;      /* known to be; trying to resolve it may show that later */
    bool may_smooth;    /* if that happens */
    double least_speed; /* that it is measured in once it is smoothed: see boltz_distribution_widen */
} BoltzOpenSpecies;

typedef struct {
    const BoltzProblem *problem;
    int count;
    BoltzOpenSpecies at[BOLTZ_MAX_SPECIES];
} BoltzSpeciesList;

/* Close it even if this fails. */
BoltzStatus boltz_species_open(const BoltzProblem *problem, BoltzSpeciesList *list, BoltzError *error);
void boltz_species_close(BoltzSpeciesList *list);

int boltz_species_count_rough(const BoltzSpeciesList *list);

/* A species as it is, such that a solver which cannot resolve it marks it as rough. */
BoltzOpenData boltz_species_on_trial(BoltzOpenSpecies *species);

/* Gives a copy of the list's problem this data, one for each species. */
void boltz_species_pose(const BoltzSpeciesList *list, const BoltzOpenData *data, BoltzProblem *problem);

/* In a mixture, makes an error of the data one of this species. Returns `status`. */
BoltzStatus boltz_species_blame(const BoltzSpeciesList *list, int a, BoltzStatus status, BoltzError *error);

#endif
