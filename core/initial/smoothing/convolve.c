/* From masses on a lattice to their smoothed f, as a spline on a second lattice. Along each axis, a term of the kernel
 * is replaced by the spline that interpolates it in both its arguments, whose coefficients make a matrix. */
#include "core/initial/grid/spline.h"
#include "core/initial/smoothing/kernel.h"
#include "core/initial/smoothing/lattice.h"
#include "core/numerics/quadrature/gauss.h"

#include <math.h>
#include <string.h>

/* What a spline's ends do to its coefficients halves with each node, so it is gone within MARGIN. */
enum { ORDERS = BOLTZ_KERNEL_ORDERS, MARGIN = 32, ANGLES = 32 };

typedef struct {
    int rank, radial[3];
    BoltzRotation rotation;
    BoltzLatticeAxis axes[3];
    double *coefficients;
} Smoothed;

typedef struct {
    int span; /* 0 for a line */
    double width, angles[ANGLES], weights[ANGLES];
} Kernel;

/* The terms at x of a unit mass at `source`: a point, or on a radial axis a ring or a shell. */
static void terms_between(const Kernel *kernel, double x, double source, double *terms) {
    const int span = kernel->span;
    const double gap = (span ? fabs(x) - fabs(source) : x - source) / kernel->width;
    memset(terms, 0, ORDERS * sizeof *terms);
    if (fabs(gap) > BOLTZ_KERNEL_REACH)
        return;
    const double chord = 2 * sqrt(fabs(x * source)) / kernel->width, height = pow(kernel->width, span ? -span : -1);
    const double widest = chord > BOLTZ_KERNEL_REACH ? 2 * asin(BOLTZ_KERNEL_REACH / chord) : M_PI;
    for (int i = 0; i < (span ? ANGLES : 1); i++) {
        const double angle = widest * kernel->angles[i], across = span ? chord * sin(angle / 2) : 0;
        const double share = span ? widest * kernel->weights[i] * (span == 2 ? 1 / M_PI : sin(angle) / 2) : 1;
        double own[ORDERS];
        boltz_smoothing_terms(span ? span : 1, gap * gap + across * across, own);
        for (int order = 0; order < ORDERS; order++)
            terms[order] += height * share * own[order];
    }
}

static bool fit_along(int points, size_t before, size_t after, double *values, BoltzArena *scratch) {
    BoltzSpline spline;
    double *nodes = boltz_arena_doubles(scratch, points);
    for (int i = 0; nodes && i < points; i++)
        nodes[i] = i;
    if (!nodes || !boltz_spline_init(&spline, points, nodes, BOLTZ_LATTICE_STENCIL - 1, scratch))
        return false;
    boltz_spline_fit(&spline, before, after, values);
    return true;
}

/* [order][to][from], or NULL if memory ran out. With `cumulative`, each order includes the lower ones. */
static double *term_matrices(const Kernel *kernel, const BoltzLatticeAxis *to, const BoltzLatticeAxis *from,
                             bool cumulative, BoltzArena *scratch) {
    const size_t rows = to->points, columns = from->points + 2 * MARGIN;
    double *matrices = boltz_arena_doubles(scratch, ORDERS * rows * columns);
    for (size_t i = 0; matrices && i < rows * columns; i++) {
        const int row = (int)(i / columns), column = (int)(i % columns) - MARGIN;
        double terms[ORDERS];
        terms_between(kernel, to->start + row * to->spacing, from->start + column * from->spacing, terms);
        for (int order = 0; order < ORDERS; order++)
            matrices[order * rows * columns + i] = terms[order] += cumulative && order ? terms[order - 1] : 0;
    }
    if (!matrices || !fit_along((int)rows, ORDERS, columns, matrices, scratch) ||
        !fit_along((int)columns, ORDERS * rows, 1, matrices, scratch))
        return NULL;
    /* The far tails of the fit would make products subnormal, and slow. */
    const double negligible = 1e-20 * boltz_largest(matrices, rows * columns);
    for (size_t row = 0; row < ORDERS * rows; row++)
        for (int column = 0; column < from->points; column++) {
            const double entry = matrices[row * columns + MARGIN + column];
            matrices[row * from->points + column] = fabs(entry) > negligible ? entry : 0;
        }
    return matrices;
}

static BoltzStatus convolve(const BoltzLattice *lattice, double width, size_t size, Smoothed *smoothed,
                            BoltzArena *scratch, BoltzError *error) {
    const int last = lattice->rank - 1;
    const double *terms[3];
    Kernel kernel = {.width = width};
    BOLTZ_TRY(boltz_gauss(ANGLES, 0, 1, 0, kernel.angles, kernel.weights, error));
    for (int axis = 0; axis <= last; axis++) {
        kernel.span = lattice->radial[axis];
        terms[axis] = term_matrices(&kernel, &smoothed->axes[axis], &lattice->axes[axis], axis == last, scratch);
    }
    double *product = boltz_arena_doubles(scratch, size);
    if (scratch->failed)
        return BOLTZ_FAIL_MEMORY(error);
    for (int first = 0; first < (last > 0 ? ORDERS : 1); first++)
        for (int second = 0; second < (last > 1 ? ORDERS - first : 1); second++) {
            BoltzMatrix matrices[3];
            for (int axis = 0; axis <= last; axis++) {
                const size_t order = axis == last ? ORDERS - 1 - first - second : axis == 0 ? first : second;
                const int rows = smoothed->axes[axis].points, columns = lattice->axes[axis].points;
                matrices[axis] = (BoltzMatrix){rows, columns, terms[axis] + order * rows * columns};
            }
            BOLTZ_TRY(boltz_transform(lattice->rank, matrices, lattice->masses, product, error));
            for (size_t i = 0; i < size; i++)
                smoothed->coefficients[i] += product[i];
        }
    return BOLTZ_OK;
}

static double value_at(const Smoothed *smoothed, const double *velocity) {
    const int last = smoothed->rank - 1;
    double point[3] = {velocity[0], velocity[1], velocity[2]};
    boltz_rotate(&smoothed->rotation, false, point);
    if (smoothed->radial[last])
        point[last] = sqrt(boltz_dot(point + last, point + last, smoothed->radial[last]));
    return boltz_lattice_evaluate(smoothed->rank, smoothed->axes, smoothed->coefficients, point);
}

static BoltzStatus sample_at(BoltzDistribution *distribution, size_t count, const double (*points)[3], double *values,
                             BoltzError *error) {
    (void)error;
    for (size_t i = 0; i < count; i++)
        values[i] = value_at(distribution->source, points[i]);
    return BOLTZ_OK;
}

static BoltzStatus sample(BoltzDistribution *distribution, const BoltzTensorGrid *grid, double *values,
                          BoltzError *error) {
    /* Below this many points, one at a time is quicker than a pass over all the coefficients. */
    enum { FEW_POINTS = 20000 };
    const Smoothed *smoothed = distribution->source;
    const size_t count = boltz_tensor_grid_size(grid);
    if (smoothed->rank < 3 || count < FEW_POINTS) {
        for (size_t i = 0; i < count; i++) {
            double point[3];
            boltz_tensor_grid_point(grid, i, point);
            values[i] = value_at(smoothed, point);
        }
        return BOLTZ_OK;
    }
    BoltzArena scratch = {0};
    BoltzMatrix matrices[3];
    for (int axis = 0; axis < 3; axis++) {
        const int rows = grid->points[axis], columns = smoothed->axes[axis].points;
        double *matrix = boltz_arena_doubles(&scratch, (size_t)rows * columns), weights[BOLTZ_LATTICE_STENCIL];
        for (int row = 0; matrix && row < rows; row++) {
            const int first = boltz_lattice_stencil(&smoothed->axes[axis], grid->axes[axis][row], weights);
            if (first >= 0)
                memcpy(matrix + (size_t)row * columns + first, weights, sizeof weights);
        }
        matrices[axis] = (BoltzMatrix){rows, columns, matrix};
    }
    const BoltzStatus status =
        scratch.failed ? BOLTZ_FAIL_MEMORY(error) : boltz_transform(3, matrices, smoothed->coefficients, values, error);
    boltz_arena_release(&scratch);
    return status;
}

/* Cubics through samples this many widths apart are far closer to a smoothed sample than its noise. */
static const double OUTLINE_SPACING = 0.65, OUTLINE_MARGIN = 3.5;

static BoltzStatus outline(BoltzDistribution *distribution, BoltzSharpData *data, BoltzError *error) {
    const BoltzDistributionTraits *traits = &distribution->traits;
    const double speed = sqrt(traits->temperature), margin = OUTLINE_MARGIN * traits->smoothing;
    BoltzTensorGrid grid = {.points = {1, 1, 1}};
    double spacing = OUTLINE_SPACING * traits->smoothing, *axes[3];
    do {
        for (int axis = 0; axis < distribution->dimension; axis++)
            grid.points[axis] = 2 + (int)((traits->high[axis] - traits->low[axis] + 2 * margin) / spacing);
    } while (boltz_tensor_grid_size(&grid) > BOLTZ_MAX_SHARP_SAMPLES && (spacing *= 1.05) > 0);
    const size_t size = boltz_tensor_grid_size(&grid),
                 longest = (size_t)grid.points[0] + grid.points[1] + grid.points[2];
    double *samples = boltz_arena_doubles(&distribution->arena, size + 3 * longest);
    if (!samples)
        return BOLTZ_FAIL_MEMORY(error);
    for (int axis = 0; axis < 3; axis++) {
        data->axes[axis] = grid.axes[axis] = axes[axis] = samples + size + axis * longest;
        for (int i = 0; axis < distribution->dimension && i < grid.points[axis]; i++)
            axes[axis][i] = traits->low[axis] - margin + i * spacing;
    }
    BOLTZ_TRY(sample(distribution, &grid, samples, error));
    for (int axis = 0; axis < 3; axis++) {
        for (int i = 0; i < grid.points[axis]; i++)
            axes[axis][i] = traits->velocity[axis] + speed * axes[axis][i];
        data->points[axis] = grid.points[axis];
        data->low[axis] = axes[axis][0];
        data->high[axis] = axes[axis][grid.points[axis] - 1];
    }
    data->samples = samples;
    data->smooth = true;
    data->peak_count = 0;
    return BOLTZ_OK;
}

/* The lattice is kept for as long as it serves, since spreading may take seconds. */
static BoltzStatus spread(BoltzDistribution *rough, double width, BoltzError *error) {
    if (!rough->lattice && !(rough->lattice = boltz_arena_alloc(&rough->arena, 1, sizeof *rough->lattice)))
        return BOLTZ_FAIL_MEMORY(error);
    BoltzLattice *lattice = rough->lattice;
    if (lattice->masses && (lattice->least_width <= width || lattice->at_size_limit))
        return BOLTZ_OK;
    boltz_arena_release(&lattice->arena);
    *lattice =
        (BoltzLattice){.rank = rough->dimension, .integrals = rough->traits.integrals, rough->traits.moment_doubt};
    memcpy(lattice->low, rough->traits.low, sizeof lattice->low);
    memcpy(lattice->high, rough->traits.high, sizeof lattice->high);
    return rough->spread(rough, width, lattice, error);
}

BoltzStatus boltz_smooth_on_lattice(BoltzDistribution *rough, BoltzDistribution *smooth, BoltzError *error) {
    BOLTZ_TRY(spread(rough, smooth->traits.smoothing, error));
    const BoltzLattice *lattice = rough->lattice;
    const double width = smooth->traits.smoothing = fmax(smooth->traits.smoothing, lattice->least_width);
    const double reach = BOLTZ_KERNEL_REACH * width;
    Smoothed *smoothed = boltz_arena_alloc(&smooth->arena, 1, sizeof *smoothed);
    if (!smoothed)
        return BOLTZ_FAIL_MEMORY(error);
    *smoothed = (Smoothed){.rank = lattice->rank, .rotation = lattice->rotation};
    size_t size = 1;
    for (int axis = 0; axis < lattice->rank; axis++) {
        smoothed->radial[axis] = lattice->radial[axis];
        smoothed->axes[axis] = boltz_lattice_axis(lattice->low[axis] - reach, lattice->high[axis] + reach,
                                                  boltz_lattice_spacing(lattice->rank, width));
        size *= smoothed->axes[axis].points;
    }
    if (!(smoothed->coefficients = boltz_arena_doubles(&smooth->arena, size)))
        return BOLTZ_FAIL_MEMORY(error);
    smooth->source = smoothed;
    smooth->sample = sample;
    smooth->sample_at = sample_at;
    smooth->outline = outline;
    smooth->traits.integrals = lattice->integrals;
    smooth->traits.moment_doubt = lattice->moment_doubt;
    BoltzArena scratch = {0};
    const BoltzStatus status = convolve(lattice, width, size, smoothed, &scratch, error);
    boltz_arena_release(&scratch);
    return status;
}
