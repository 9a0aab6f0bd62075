/* Choosing a window for each sphere.
 *
 * A sphere's error is its weight times the error of its window, and the weights span many decades. So each sphere gets
 * an equal allowance of the whole error and the narrowest window that keeps it there. A sphere lighter than its
 * allowance is left out of both gain and loss. */
#ifndef BOLTZ_COLLISION_NUFFT_GRADING_H
#define BOLTZ_COLLISION_NUFFT_GRADING_H

#include "core/collision/pairs/pairs.h"
#include "core/numerics/nufft/window.h"

/* Weights are graded in steps of an eighth of a power of two. There are enough to span every window. */
enum { BOLTZ_GRADING_RADII = 1024, BOLTZ_GRADE_BITS = 3, BOLTZ_GRADES = 80 << BOLTZ_GRADE_BITS };

typedef struct {
    int widest;
    double lightest, heaviest;          /* of the grades, at unit mass */
    unsigned char widths[BOLTZ_GRADES]; /* by grade; width 0 is left out */
    /* Test functions grow with |v'|. The growth on a sphere is at most a factor for its centre on each axis times a
     * factor for its radius, which includes the collision rate and is listed in equal steps of the square. */
    double *by_centre, by_radius[BOLTZ_GRADING_RADII + 1], steps_per_square;
} BoltzGrading;

int boltz_grading_widest(int dimension, double tolerance);

/* The caller checks `arena` for failure. */
void boltz_grading_init(BoltzGrading *grading, const BoltzPairs *pairs, double tolerance, BoltzArena *arena);

/* Writes the width, or 0, of each sphere in a row. `mass` is what boltz_pairs_begin returned. */
void boltz_grade_row(const BoltzGrading *grading, const BoltzPairs *pairs, double mass, size_t row,
                     unsigned char *widths);

#endif
