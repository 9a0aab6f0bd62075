/* What a driven gas changes in the first guess of a stage's scheme. */
#ifndef BOLTZ_MIXTURE_DRIVEN_GUESS_H
#define BOLTZ_MIXTURE_DRIVEN_GUESS_H

#include "core/accuracy/error_table.h"
#include "core/accuracy/scheme.h"
#include "core/collision/binary/binary.h"
#include "core/mixture/frames.h"

/* Of the quadratures of species a. */
double boltz_driven_tightening(const BoltzMixtureFrames *frames, int a);

/* Changes the table's choice, if the frame is smoothed or keeps the space of the stage before. */
BoltzStatus boltz_driven_resolution(const BoltzSpeciesFrame *frame, BoltzErrorTable *table, BoltzResolution *resolution,
                                    BoltzError *error);

/* Where species a spills, given its own scheme. */
double boltz_driven_edge(const BoltzMixtureFrames *frames, int a, const BoltzScheme *own);

void boltz_driven_needs(const BoltzMixtureFrames *frames, int a, int b, BoltzBinaryNeeds *needs);

#endif
