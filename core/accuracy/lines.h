/* A few lines through the data along each axis, which span all the others. */
#ifndef BOLTZ_ACCURACY_LINES_H
#define BOLTZ_ACCURACY_LINES_H

#include "core/equation/model.h"

enum { BOLTZ_MOST_LINES = 6 };

typedef struct {
    int counts[3];
    double points[3][BOLTZ_MOST_LINES][3];                   /* [axis][line]: a point on it */
    double values[3][BOLTZ_MOST_LINES][BOLTZ_SURVEY_POINTS]; /* at the survey's points */
} BoltzLines;

/* From the data's survey. */
BoltzStatus boltz_lines_pick(const BoltzModel *model, BoltzLines *lines, BoltzError *error);

#endif
