#include "core/accuracy/lines.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* A line is left out once what is new in it is this share of the accuracy, even for a moment far out. */
static const double NEGLIGIBLE_SHARE = 1e-3;

/* Takes the line of the survey that is largest, removes its share from all the others, and repeats. */
static void pick_lines(const BoltzModel *model, BoltzLines *lines, int axis, double *rest) {
    const BoltzSurvey *survey = &model->survey;
    const int rank = boltz_space_rank(&model->units.space), length = survey->counts[axis];
    const size_t count = survey->size / length;
    size_t stride = 1;
    for (int later = axis + 1; later < rank; later++)
        stride *= survey->counts[later];
    for (size_t line = 0; line < count; line++)
        for (int i = 0; i < length; i++)
            rest[line * length + i] = survey->values[(line / stride * length + i) * stride + line % stride];

    const double negligible =
        boltz_space_is_fixed(&model->problem->solver) ? 1e-10 : NEGLIGIBLE_SHARE * boltz_model_accuracy(model);
    double pivot[BOLTZ_SURVEY_POINTS] = {0}, pivot_norm = 1, first_norm = 0;
    while (lines->counts[axis] < BOLTZ_MOST_LINES) {
        size_t best = 0;
        double best_norm = 0;
        for (size_t line = 0; line < count; line++) {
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
        if (best_norm <= pow(fmax(negligible, 1e-10), 2) * first_norm)
            return;
        memcpy(pivot, rest + best * length, length * sizeof *pivot);
        pivot_norm = best_norm;
        const int line = lines->counts[axis]++;
        size_t index = best / stride * length * stride + best % stride;
        for (int i = 0; i < length; i++)
            lines->values[axis][line][i] = survey->values[index + i * stride];
        for (int other = rank - 1; other >= 0; index /= survey->counts[other--])
            lines->points[axis][line][other] = survey->axes[other][index % survey->counts[other]];
    }
}

BoltzStatus boltz_lines_pick(const BoltzModel *model, BoltzLines *lines, BoltzError *error) {
    *lines = (BoltzLines){0};
    double *rest = malloc(model->survey.size * sizeof *rest);
    if (!rest)
        return BOLTZ_FAIL_MEMORY(error);
    for (int axis = 0; axis < boltz_space_rank(&model->units.space); axis++)
        pick_lines(model, lines, axis, rest);
    free(rest);
    return BOLTZ_OK;
}
