#include "core/collision/nufft/grading.h"

/* Two lanes are portable, so every instruction set grades by the same arithmetic. */
#define BOLTZ_LANES 2
#include "core/numerics/nufft/select_lanes.h"

#include <stdint.h>
#include <string.h>

/* Spheres that are left out err all the same way, so their errors add. The errors of windows have both signs: they grow
 * as the root of the number of spheres, average out over a sphere's directions, and come alike from each width in use.
 * These shares of the tolerance (the second by dimension) were set on beams, Maxwellians and lopsided data, with N from
 * 8 to 64, where they leave the largest error in Q near a tenth of the tolerance, and always below half. */
static const double left_out_share = 6, window_shares[4] = {[2] = 4, [3] = 1.2};

int boltz_grading_widest(int dimension, double tolerance) {
    return boltz_window_width(dimension, tolerance);
}

/* The amplitude of the test functions at v over that at 0. */
static double growth(const BoltzSpace *space, double velocity) {
    return 1 / (space->axes->scale * boltz_axis_stretch(space->axes, velocity));
}

/* Taken along a diagonal, where the growth is greatest. */
static double radius_factor(const BoltzPairs *pairs, double radius) {
    const int dimension = pairs->space.dimension;
    const double along_axis = growth(&pairs->space, radius / sqrt(dimension));
    return boltz_scattering_rate(&pairs->scattering, 2 * radius) * along_axis * along_axis *
           (dimension == 3 ? along_axis : 1);
}

/* The leading bits of a positive double rise with its logarithm. */
enum { IGNORED_BITS = 52 - BOLTZ_GRADE_BITS };

static uint64_t grade_of(double weight) {
    uint64_t bits;
    memcpy(&bits, &weight, sizeof bits);
    return bits >> IGNORED_BITS;
}

static double weight_of(uint64_t grade) {
    const uint64_t bits = grade << IGNORED_BITS;
    double weight;
    memcpy(&weight, &bits, sizeof weight);
    return weight;
}

static void list_widths(BoltzGrading *grading, const BoltzPairs *pairs, double tolerance) {
    const int dimension = pairs->space.dimension;
    const double spheres = boltz_pairs_sphere_count(&pairs->space);
    const double allowance =
        window_shares[dimension] * tolerance * sqrt(pairs->scattering.directions / spheres) / grading->widest;
    grading->lightest = left_out_share * tolerance / spheres;
    const uint64_t first = grade_of(grading->lightest);
    grading->heaviest = weight_of(first + BOLTZ_GRADES - 1);
    grading->widths[0] = 0;
    for (int grade = 1, width = BOLTZ_NARROWEST_WINDOW; grade < BOLTZ_GRADES; width++) {
        const double limit = width < grading->widest ? allowance / boltz_window_error(dimension, width) : INFINITY;
        while (grade < BOLTZ_GRADES && weight_of(first + grade) <= limit)
            grading->widths[grade++] = (unsigned char)width;
    }
}

void boltz_grading_init(BoltzGrading *grading, const BoltzPairs *pairs, double tolerance, BoltzArena *arena) {
    const int dimension = pairs->space.dimension;
    grading->widest = boltz_grading_widest(dimension, tolerance);
    grading->by_centre = boltz_arena_doubles(arena, pairs->axis_pair_count);
    if (arena->failed)
        return;
    for (int p = 0; p < pairs->axis_pair_count; p++)
        grading->by_centre[p] = growth(&pairs->space, pairs->axis_pairs[p].centre);

    const double outermost = pairs->axis_pairs[0].centre,
                 step = dimension * outermost * outermost / BOLTZ_GRADING_RADII;
    grading->steps_per_square = 1 / step;
    double inner = 0;
    for (int r = 0; r <= BOLTZ_GRADING_RADII; r++) {
        const double outer = radius_factor(pairs, sqrt((r + 1) * step));
        grading->by_radius[r] = fmax(inner, outer);
        inner = outer;
    }
    list_widths(grading, pairs, tolerance);
}

/* The spheres of a row differ only on the last axis, and the first of them has the first node there at both ends. */
UNROLLED void grade_row(int dimension, const BoltzGrading *grading, const BoltzPairs *pairs, double mass, size_t row,
                        unsigned char *restrict widths) {
    const BoltzSphere first = boltz_pairs_sphere(pairs, row, 0);
    const double row_square = first.radius * first.radius;
    double row_factor = 2 / mass / mass;
    for (int a = 0; a < dimension - 1; a++)
        row_factor *= grading->by_centre[first.axes[a] - pairs->axis_pairs];

    for (int column = 0, length = boltz_pairs_row_length(pairs, row); column < length; column++) {
        const BoltzAxisPair *last = &pairs->axis_pairs[column];
        Lanes sums[2] = {{0}};
        for (int e = 0; e < 1 << (dimension - 1); e++) {
            const double *one = pairs->masses[first.ends[e][0] + last->nodes[0]].of;
            const double *other = pairs->masses[first.ends[e][1] + last->nodes[1]].of;
            for (int image = 0; image < BOLTZ_IMAGES; image += BOLTZ_LANES)
                sums[image / BOLTZ_LANES % 2] += LANES_ABS(LANES_AT(one + image) * LANES_AT(other + image));
        }
        const Lanes sum = sums[0] + sums[1];
        const double square = row_square + last->half_gap * last->half_gap;
        const double factor =
            row_factor * grading->by_centre[column] * grading->by_radius[(int)(square * grading->steps_per_square)];
        double weight = (sum[0] + sum[1]) * factor;
        weight = weight > grading->lightest ? weight : grading->lightest; /* also if f = 0 has made it NaN */
        weight = weight < grading->heaviest ? weight : grading->heaviest;
        widths[column] = grading->widths[grade_of(weight) - grade_of(grading->lightest)];
    }
}

/* With the dimension a constant, the compiler unrolls the exchanges. */
void boltz_grade_row(const BoltzGrading *grading, const BoltzPairs *pairs, double mass, size_t row,
                     unsigned char *widths) {
    if (pairs->space.dimension == 2)
        grade_row(2, grading, pairs, mass, row, widths);
    else
        grade_row(3, grading, pairs, mass, row, widths);
}
