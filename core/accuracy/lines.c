#include "core/accuracy/lines.h"

#include "core/base/tensor.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Takes the line of the survey that is largest, removes its share from all the others, and repeats. */
static void pick_lines(const BoltzModel *model, BoltzLines *lines, int axis, size_t count, double *rest) {
    const BoltzDistributionTraits *data = model->data;
    const int dimension = model->dimension, length = data->survey_points[axis];
    size_t stride = 1;
    for (int later = axis + 1; later < dimension; later++)
        stride *= data->survey_points[later];
    for (size_t line = 0; line < count / length; line++)
        for (int i = 0; i < length; i++)
            rest[line * length + i] = model->survey[(line / stride * length + i) * stride + line % stride];

    double pivot[BOLTZ_SURVEY_POINTS] = {0}, pivot_norm = 1, first_norm = 0;
    while (lines->counts[axis] < BOLTZ_MOST_LINES) {
        size_t best = 0;
        double best_norm = 0;
        for (size_t line = 0; line < count / length; line++) {
            double *values = rest + line * length;
            const double share = boltz_dot(values, pivot, length) / pivot_norm;
            for (int i = 0; i < length; i++)
                values[i] -= share * pivot[i];
            /* The margin keeps rounding from choosing between lines that symmetry makes equal. */
            const double norm = boltz_dot(values, values, length);
            if (norm > best_norm * (1 + 1e-6)) {
                best = line;
                best_norm = norm;
            }
        }
        first_norm = fmax(first_norm, best_norm);
        if (best_norm <= 1e-20 * first_norm)
            return;
        memcpy(pivot, rest + best * length, length * sizeof *pivot);
        pivot_norm = best_norm;
        double *point = lines->points[axis][lines->counts[axis]++];
        size_t index = best / stride * length * stride + best % stride;
        for (int other = dimension - 1; other >= 0; index /= data->survey_points[other--])
            point[other] = data->survey[other][index % data->survey_points[other]];
    }
}

BoltzStatus boltz_lines_pick(const BoltzModel *model, BoltzLines *lines, BoltzError *error) {
    *lines = (BoltzLines){0};
    size_t count = 1;
    for (int axis = 0; axis < model->dimension; axis++)
        count *= model->data->survey_points[axis];
    double *rest = malloc(count * sizeof *rest);
    if (!rest)
        return BOLTZ_FAIL_MEMORY(error);
    for (int axis = 0; axis < model->dimension; axis++)
        pick_lines(model, lines, axis, count, rest);
    free(rest);
    return BOLTZ_OK;
}
