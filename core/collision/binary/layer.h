/* One relative speed of a rule, with all its tables: from f and g to that speed's share of the waves of Q. */
#ifndef BOLTZ_BINARY_LAYER_H
#define BOLTZ_BINARY_LAYER_H

#include "core/collision/binary/binary.h"
#include "core/collision/binary/harmonics.h"

typedef struct {
    const BoltzBinarySetup *setup;
    double speed;
    double strengths[BOLTZ_MAX_HARMONIC + 1]; /* lambda_l as weights of the rule, less lambda_0 with the loss */
    double deflection;                        /* lambda_1 - lambda_0 */

    /* Degrees 0 to `degree` are spread. The degree 1 is summed in any case, for the exchange. */
    int rank, degree, order;
    int rings, azimuths, turns; /* that are sampled */
    int whole_rings;            /* with their images */
    int counts[3];              /* of centres */
    size_t size;
    double operations;

    /* The tables. */
    const BoltzWaves *waves;
    double *centres[3], *volumes[3], *transforms[3];
    const double *heights;          /* of the rings along the first axis */
    const double *cosines, *sines;  /* of the azimuths; with three axes each is followed by its mirror image */
    const double *turn_weights;     /* [turn][azimuth] */
    const double **latitudes;       /* [turn][l - m][ring], with the weights of the rings */
    const BoltzMatrix *to_waves[3]; /* of a whole line: for an even harmonic and an odd; of a radial axis: by m */
    const double *factors;          /* [l][level_count + 1] */
} BoltzLayer;

/* A layer for each radius of the setup's rule, with all that comes before its tables. The setup stays where it is. */
BoltzStatus boltz_layers_plan(const BoltzBinarySetup *setup, BoltzArena *arena, BoltzLayer **layers, BoltzError *error);

/* Sets the counts and the operations of a layer that has its speed. */
void boltz_layer_shape(BoltzLayer *layer, BoltzBinaryShell shell);

BoltzStatus boltz_layer_tabulate(BoltzLayer *layer, const BoltzWaves *waves, BoltzArena *arena, BoltzError *error);

/* Writes the centres of one axis and their transforms, for where the partner is. */
void boltz_layer_place(const BoltzLayer *layer, int axis);

/* Doubles of scratch that boltz_layer_add takes. */
size_t boltz_layer_scratch(const BoltzLayer *layer);

/* Adds the layer's share to a spectrum and to the exchange. */
void boltz_layer_add(const BoltzLayer *layer, const BoltzWaveHarmonics *harmonics, const double *f, const double *g,
                     double *scratch, double *spectrum, BoltzExchange *exchange);

/* Makes the Q of the directions that a symmetric setup samples that of all. What is odd in f, which is rounding, fades.
 */
void boltz_binary_symmetrise(const BoltzBinarySetup *setup, const double *f, double *q, BoltzExchange *exchange);

/* Sets the symmetries of the setup to those of the specimens. */
void boltz_binary_find_parity(const BoltzBinaryNeeds *needs, BoltzBinarySetup *setup);

/* How much a speed counts in a rule. */
double boltz_binary_window(const BoltzBinaryRule *rule, double speed);

/* The waves of a rule. Q fades out over the last stretch of their box. */
double boltz_binary_half_period(const BoltzBinaryRule *rule);
BoltzStatus boltz_binary_waves(const BoltzBinarySetup *setup, BoltzArena *arena, BoltzWaves *waves,
                               BoltzMatrix to_space[3], BoltzError *error);

#endif
