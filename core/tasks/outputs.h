/* The moments of an output, with those that need more than its state: the kernel, the data's tail or the scheme. */
#ifndef BOLTZ_TASKS_OUTPUTS_H
#define BOLTZ_TASKS_OUTPUTS_H

#include "core/accuracy/scheme.h"
#include "core/collision/mean_frequency.h"
#include "core/solve.h"

/* For the outputs in one space. Starts as all zeros. */
typedef struct {
    BoltzMomentTables moments;
    BoltzMeanFrequency *frequency; /* NULL for Q, and if the total rate is infinite */
    double entropy_of_ripples;
} BoltzOutputTables;

/* Sets the moments of an output that has its state, and fills the tables, in the scheme's arena, if they are empty. */
BoltzStatus boltz_output_measure(BoltzScheme *scheme, BoltzOutputTables *tables, BoltzOutput *output,
                                 BoltzError *error);

#endif
