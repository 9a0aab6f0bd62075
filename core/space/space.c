#include "core/space/space.h"

#include "core/base/arena.h"
#include "core/base/tensor.h"

#include <math.h>

int boltz_space_rank(const BoltzSpace *space) {
    int rank = 0;
    for (int taken = 0; taken < space->dimension; rank++)
        taken += boltz_axis_span(&space->axes[rank]);
    return rank;
}

size_t boltz_space_size(const BoltzSpace *space) {
    size_t size = 1;
    for (int axis = boltz_space_rank(space) - 1; axis >= 0; axis--)
        size *= boltz_axis_width(&space->axes[axis]);
    return size;
}

bool boltz_space_is_cube(const BoltzSpace *space) {
    const BoltzAxis *first = space->axes;
    return boltz_spaces_equal(space,
                              &(BoltzSpace)BOLTZ_CUBE(space->dimension, first->basis, first->modes, first->scale));
}

bool boltz_spaces_equal(const BoltzSpace *a, const BoltzSpace *b) {
    const double rounding = 1e-13; /* a scale that another machine chose may differ in its last digits */
    bool equal = a->dimension == b->dimension;
    for (int i = 0; equal && i < 3 && i < boltz_space_rank(a); i++)
        equal = a->axes[i].basis == b->axes[i].basis && a->axes[i].modes == b->axes[i].modes &&
                a->axes[i].radial == b->axes[i].radial && fabs(a->axes[i].scale / b->axes[i].scale - 1) < rounding;
    return equal;
}

const BoltzAxis *boltz_space_finest(const BoltzSpace *space) {
    const BoltzAxis *finest = space->axes;
    for (int axis = 1; axis < boltz_space_rank(space); axis++)
        finest = space->axes[axis].modes > finest->modes ? &space->axes[axis] : finest;
    return finest;
}

BoltzStatus boltz_space_evaluate(const BoltzSpace *space, const double *coefficients, const int *points,
                                 const double *const *axes, double *values, BoltzError *error) {
    const int rank = boltz_space_rank(space);
    BoltzArena arena = {0};
    BoltzMatrix matrices[3];
    for (int axis = 0; axis < rank; axis++) {
        const int width = boltz_axis_width(&space->axes[axis]);
        double *trial = boltz_arena_doubles(&arena, (size_t)points[axis] * width);
        if (trial)
            boltz_axis_trial(&space->axes[axis], points[axis], axes[axis], trial);
        matrices[axis] = (BoltzMatrix){points[axis], width, trial};
    }
    const BoltzStatus status =
        arena.failed ? BOLTZ_FAIL_MEMORY(error) : boltz_transform(rank, matrices, coefficients, values, error);
    boltz_arena_release(&arena);
    return status;
}

/* Points at a time: their partial sums stay in cache. */
enum { BATCH = 16 };

/* Sums the first axis for all points in one product, and the others point by point. */
static void evaluate_batch(const BoltzSpace *space, const double *coefficients, int count, const double (*points)[3],
                           double *trial, double *partial, double *values) {
    const BoltzInstructions instructions = boltz_instructions_best();
    size_t left = boltz_space_size(space);
    const double *in = coefficients;
    for (int axis = 0, rank = boltz_space_rank(space); axis < rank; axis++) {
        const int width = boltz_axis_width(&space->axes[axis]);
        double coordinates[BATCH];
        for (int i = 0; i < count; i++) {
            coordinates[i] = points[i][axis];
            for (int more = 1; more < space->axes[axis].radial; more++)
                coordinates[i] = hypot(coordinates[i], points[i][axis + more]);
        }
        boltz_axis_trial(&space->axes[axis], count, coordinates, trial);
        left /= width;
        double *out = left == 1 ? values : partial;
        if (axis == 0)
            boltz_multiply(instructions, count, width, left, trial, in, out);
        for (int i = 0; axis > 0 && i < count; i++)
            if (left == 1)
                out[i] = boltz_dot(trial + i * width, in + i * width, width);
            else
                boltz_multiply(instructions, 1, width, left, trial + i * width, in + i * left * width, out + i * left);
        in = partial;
        partial += count * left;
    }
}

BoltzStatus boltz_space_evaluate_at(const BoltzSpace *space, const double *coefficients, size_t count,
                                    const double (*points)[3], double *values, BoltzError *error) {
    BoltzArena arena = {0};
    double *trial = boltz_arena_doubles(&arena, BATCH * BOLTZ_MAX_WIDTH);
    double *partial = boltz_arena_doubles(&arena, 2 * BATCH * boltz_space_size(space) / boltz_axis_width(space->axes));
    const BoltzStatus status = arena.failed ? BOLTZ_FAIL_MEMORY(error) : BOLTZ_OK;
    for (size_t done = 0; status == BOLTZ_OK && done < count; done += BATCH)
        evaluate_batch(space, coefficients, count - done < BATCH ? (int)(count - done) : BATCH, points + done, trial,
                       partial, values + done);
    boltz_arena_release(&arena);
    return status;
}
