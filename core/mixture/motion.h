/* How the frames of a driven gas move within a stage. Species a is n/s^d phi((v - u)/s), and its velocity u and its
 * thermal speed s are chosen to keep the mean of phi at 0 and its temperature at 1. Friction, acceleration and the
 * thermostat then act on u and s alone, and a gas that cools or heats keeps its modes. */
#ifndef BOLTZ_MIXTURE_MOTION_H
#define BOLTZ_MIXTURE_MOTION_H

#include "core/collision/binary/binary.h"
#include "core/equation/flow.h"
#include "core/mixture/frames.h"

/* Of one species, in its moving frame: phi, and what all its collisions do to that in a unit of time. */
typedef struct {
    BoltzIntegrals integrals;
    BoltzExchange exchange;
} BoltzBudget;

typedef struct {
    BoltzPose rates[BOLTZ_MAX_SPECIES];
    BoltzPose damping[BOLTZ_MAX_SPECIES];    /* how fast the driving takes a disturbance of each member back */
    BoltzFlowRates flows[BOLTZ_MAX_SPECIES]; /* what is left of the driving in each frame */
    double thermostat;                       /* its friction */
} BoltzMotion;

BoltzMotion boltz_motion_of(const BoltzMixtureFrames *frames, const BoltzPose *poses, const BoltzBudget *budgets);

/* A move of all frames as one, which changes nothing between them: the shift of their centre of mass, in the first
 * species' speed at the start of the stage, and their growth about it. There is none beside a fixed species. */
BoltzPose boltz_rigid_rate(const BoltzMixtureFrames *frames, const BoltzPose *poses, const BoltzPose *rates);

/* Writes the poses after such a move. */
void boltz_rigid_move(const BoltzMixtureFrames *frames, const BoltzPose *poses, BoltzPose move, BoltzPose *moved);

/* Takes the rigid part from the rates. */
void boltz_rigid_remove(const BoltzMixtureFrames *frames, const BoltzPose *poses, BoltzPose *rates);

#endif
