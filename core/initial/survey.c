#include "core/initial/source.h"

#include <gsl/gsl_sort_double.h>
#include <string.h>

enum { EVEN_POINTS = BOLTZ_SURVEY_POINTS - BOLTZ_MAX_PEAKS };

void boltz_peaks_add(BoltzPeaks *peaks, double height, const double *position) {
    if (peaks->count == BOLTZ_MAX_PEAKS && height <= peaks->at[BOLTZ_MAX_PEAKS - 1].height)
        return;
    if (peaks->count < BOLTZ_MAX_PEAKS)
        peaks->count++;
    int place = peaks->count - 1;
    for (; place > 0 && peaks->at[place - 1].height < height; place--)
        peaks->at[place] = peaks->at[place - 1];
    peaks->at[place].height = height;
    memcpy(peaks->at[place].position, position, sizeof peaks->at[place].position);
}

void boltz_set_survey(BoltzDistribution *distribution, const double *low, const double *high, const BoltzPeaks *peaks) {
    for (int axis = 0; axis < distribution->dimension; axis++) {
        double *survey = distribution->traits.survey[axis];
        const double span = high[axis] - low[axis];
        for (int i = 0; i < EVEN_POINTS; i++)
            survey[i] = low[axis] + span * i / (EVEN_POINTS - 1);
        for (int i = 0; i < peaks->count; i++)
            survey[EVEN_POINTS + i] = peaks->at[i].position[axis];
        gsl_sort(survey, 1, EVEN_POINTS + peaks->count);
        int kept = 1;
        for (int i = 1; i < EVEN_POINTS + peaks->count; i++)
            if (survey[i] - survey[kept - 1] > 1e-12 * span)
                survey[kept++] = survey[i];
        distribution->traits.survey_points[axis] = kept;
    }
}
