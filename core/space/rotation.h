/* A turn of the axes about the origin. */
#ifndef BOLTZ_SPACE_ROTATION_H
#define BOLTZ_SPACE_ROTATION_H

#include <stdbool.h>

/* All zeros means no turn. */
typedef struct {
    bool turned;
    double axes[3][3]; /* each turned axis, as a unit vector in the user's axes */
} BoltzRotation;

/* Gives a vector's components along the turned axes, or with `back` along the user's again. */
static inline void boltz_rotate(const BoltzRotation *rotation, bool back, double *vector) {
    const double old[3] = {vector[0], vector[1], vector[2]};
    for (int i = 0; rotation->turned && i < 3; i++) {
        vector[i] = 0;
        for (int j = 0; j < 3; j++)
            vector[i] += (back ? rotation->axes[j][i] : rotation->axes[i][j]) * old[j];
    }
}

#endif
