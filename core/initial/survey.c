#include "core/initial/survey.h"

#include "core/base/tensor.h"

#include <gsl/gsl_sort_double.h>
#include <math.h>

enum { EVEN_POINTS = BOLTZ_SURVEY_POINTS - BOLTZ_MAX_PEAKS, WIDEST_CORE = 8 };

void boltz_peaks_add(BoltzPeaks *peaks, const BoltzPeak *peak) {
    if (peaks->count == BOLTZ_MAX_PEAKS && peak->height <= peaks->at[BOLTZ_MAX_PEAKS - 1].height)
        return;
    if (peaks->count < BOLTZ_MAX_PEAKS)
        peaks->count++;
    int place = peaks->count - 1;
    for (; place > 0 && peaks->at[place - 1].height < peak->height; place--)
        peaks->at[place] = peaks->at[place - 1];
    peaks->at[place] = *peak;
}

static bool is_peak(const BoltzTensorGrid *grid, const double *value, const int *index, bool with_faces) {
    ptrdiff_t stride = 1;
    for (int axis = 2; axis >= 0; stride *= grid->points[axis--]) {
        const bool first = index[axis] == 0, last = index[axis] == grid->points[axis] - 1;
        if ((first != last && !with_faces) || (!first && fabs(value[-stride]) >= fabs(*value)) ||
            (!last && fabs(value[stride]) > fabs(*value)))
            return false;
    }
    return true;
}

void boltz_find_peaks(const BoltzTensorGrid *grid, const double *values, double least, bool with_faces,
                      BoltzPeaks *peaks) {
    for (int i = 0; i < grid->points[0]; i++)
        for (int j = 0; j < grid->points[1]; j++)
            for (int k = 0; k < grid->points[2]; k++, values++)
                if (fabs(*values) > least && is_peak(grid, values, (int[]){i, j, k}, with_faces))
                    boltz_peaks_add(peaks, &(BoltzPeak){fabs(*values), .position = {grid->axes[0][i], grid->axes[1][j],
                                                                                    grid->axes[2][k]}});
}

double boltz_largest_on_faces(const BoltzTensorGrid *grid, const double *values) {
    const size_t count = boltz_tensor_grid_size(grid);
    size_t after = count;
    double largest = 0;
    for (int axis = 0; axis < 3 && grid->points[axis] > 1; axis++) {
        const size_t slab = after;
        after /= grid->points[axis];
        for (const double *start = values; start < values + count; start += slab)
            largest = fmax(largest, fmax(boltz_largest(start, after), boltz_largest(start + slab - after, after)));
    }
    return largest;
}

int boltz_survey_axis(double low, double high, int peak_count, const double *peaks, double *axis) {
    for (int i = 0; i < EVEN_POINTS; i++)
        axis[i] = low + (high - low) * i / (EVEN_POINTS - 1);
    for (int i = 0; i < peak_count; i++)
        axis[EVEN_POINTS + i] = peaks[i];
    gsl_sort(axis, 1, EVEN_POINTS + peak_count);
    int kept = 1;
    for (int i = 1; i < EVEN_POINTS + peak_count; i++)
        if (axis[i] - axis[kept - 1] > 1e-12 * (high - low))
            axis[kept++] = axis[i];
    return kept;
}

void boltz_set_survey(BoltzDistribution *distribution, const double *low, const double *high, const BoltzPeaks *peaks) {
    BoltzDistributionTraits *traits = &distribution->traits;
    traits->peak_count = peaks->count;
    for (int axis = 0; axis < distribution->dimension; axis++) {
        double coordinates[BOLTZ_MAX_PEAKS];
        for (int i = 0; i < peaks->count; i++)
            traits->peaks[i][axis] = coordinates[i] = peaks->at[i].position[axis];
        traits->survey_points[axis] =
            boltz_survey_axis(low[axis], high[axis], peaks->count, coordinates, traits->survey[axis]);
    }
}

void boltz_widen_survey(BoltzDistribution *distribution) {
    const double widths = 4; /* where the kernel is below 1e-3 of its peak */
    BoltzDistributionTraits *traits = &distribution->traits;
    BoltzPeaks peaks = {.count = traits->peak_count};
    double low[3] = {0}, high[3] = {0};
    for (int axis = 0; axis < distribution->dimension; axis++) {
        low[axis] = traits->survey[axis][0] - widths * traits->smoothing;
        high[axis] = traits->survey[axis][traits->survey_points[axis] - 1] + widths * traits->smoothing;
        for (int i = 0; i < peaks.count; i++)
            peaks.at[i].position[axis] = traits->peaks[i][axis];
    }
    boltz_set_survey(distribution, low, high, &peaks);
}

static void find_box(const BoltzTensorGrid *grid, const double *values, double least, double *low, double *high) {
    bool seen = false;
    for (int i = 0; i < grid->points[0]; i++)
        for (int j = 0; j < grid->points[1]; j++)
            for (int k = 0; k < grid->points[2]; k++) {
                if (fabs(*values++) <= least)
                    continue;
                const double point[3] = {grid->axes[0][i], grid->axes[1][j], grid->axes[2][k]};
                for (int axis = 0; axis < 3; axis++) {
                    low[axis] = seen && low[axis] < point[axis] ? low[axis] : point[axis];
                    high[axis] = seen && high[axis] > point[axis] ? high[axis] : point[axis];
                }
                seen = true;
            }
}

/* Out to the first samples past all that count. */
static void set_box(BoltzDistribution *distribution, const BoltzTensorGrid *grid, const double *values) {
    const double negligible = 1e-10; /* in thermal units */
    const BoltzView *view = &distribution->view;
    double low[3] = {0}, high[3] = {0};
    find_box(grid, values, negligible / view->factor, low, high);
    for (int axis = 0; axis < distribution->dimension; axis++) {
        const double *first = grid->axes[axis], *last = first + grid->points[axis] - 1;
        while (first < last && first[1] < low[axis])
            first++;
        while (first < last && last[-1] > high[axis])
            last--;
        distribution->traits.low[axis] = (*first - view->centre[axis]) / view->speed;
        distribution->traits.high[axis] = (*last - view->centre[axis]) / view->speed;
    }
}

void boltz_survey_samples(BoltzDistribution *distribution, const BoltzTensorGrid *grid, const double *values,
                          const BoltzPeaks *known) {
    const BoltzView *view = &distribution->view;
    const size_t count = boltz_tensor_grid_size(grid);
    const double peak = boltz_largest(values, count), least = 1e-6 * peak;
    double lowest = 0, low[3] = {0}, high[3] = {0};
    for (size_t i = 0; i < count; i++)
        lowest = values[i] < lowest ? values[i] : lowest;
    distribution->traits.lowest = lowest / peak;
    set_box(distribution, grid, values);

    BoltzPeaks peaks = known ? *known : (BoltzPeaks){0};
    if (!known)
        boltz_find_peaks(grid, values, least, true, &peaks);
    find_box(grid, values, least, low, high);
    for (int axis = 0; axis < distribution->dimension; axis++) {
        /* A long tail must not spread the even steps past the core, so only peaks widen it. */
        double reach = WIDEST_CORE;
        for (BoltzPeak *at = peaks.at; at < peaks.at + peaks.count; at++) {
            at->position[axis] = (at->position[axis] - view->centre[axis]) / view->speed;
            reach = fmax(reach, fabs(at->position[axis]) + WIDEST_CORE / 2.0);
        }
        low[axis] = fmax((low[axis] - view->centre[axis]) / view->speed, -reach);
        high[axis] = fmin((high[axis] - view->centre[axis]) / view->speed, reach);
    }
    boltz_set_survey(distribution, low, high, &peaks);
}
