/* The shell sum on vectors. Included by one file per instruction set, which defines BOLTZ_LANES.
 *
 * The lanes are centres of the last axis: a strip of LANES/2 positive ones, then their mirror images. That axis is
 * contracted first, once per latitude, into a Pair of vectors for the two signs of omega. Every later product is a
 * scalar times a Pair, and the ball is trimmed strip by strip and row by row.
 *
 * trial_k(-v) = (-1)^k trial_k(v), so the sums E and O over even and odd degrees at the point c + a give f there as
 * E + O, and f at the point -c - a, which the opposite sign of omega needs at the mirrored centre, as E - O. That
 * halves every product. */
#include "core/base/lanes.h"
#include "core/collision/polar/grid/shell.h"

#include <math.h>
#include <string.h>

enum { HALF = BOLTZ_LANES / 2, TILE = 3, FIRST_TILE = 6 };

#if BOLTZ_LANES == 4
#define LOW_HIGH(a, b) __builtin_shufflevector(a, b, 0, 1, 6, 7)
#define HIGH_LOW(a, b) __builtin_shufflevector(a, b, 2, 3, 4, 5)
#else
#define LOW_HIGH(a, b) __builtin_shufflevector(a, b, 0, 1, 2, 3, 12, 13, 14, 15)
#define HIGH_LOW(a, b) __builtin_shufflevector(a, b, 4, 5, 6, 7, 8, 9, 10, 11)
#endif

typedef struct {
    Lanes sign[2];
} Pair;

typedef struct {
    const BoltzShell *shell;
    int widths[3], line_width;      /* of each axis, and of the one before the last */
    int centres, padded;            /* `padded` centres fill whole strips; it is also the row length of a table */
    size_t table_size, flip_stride; /* flip_stride: vectors between the sums of two flips, or 0 for one sum */
    double *points, *grown;         /* [axis][table column]: a centre, and exp(centre/S) */
    Real *last_table, *tables;
    Pair *strip, *forward, *backward;
    Lanes *sums; /* [flip][strip][centre]..[centre] */
} Work;

/* table[k][i] = trial_k(points[i] + shift), by the recurrence in cos z, or on a mirror cos 2z. On the last axis, the
 * upper half of each vector takes -shift. */
static void write_table(const Work *work, int axis, double shift, Real *restrict table) {
    const int count = work->padded, width = work->widths[axis];
    const bool both_signs = axis == work->shell->space.dimension - 1;
    const double *points = work->points + axis * count, *grown = work->grown + axis * count;
    const double scale = work->shell->space.axes[axis].scale, growth[2] = {exp(shift / scale), exp(-shift / scale)};
    Real *restrict twice_cosine = table + (size_t)width * count;
    for (int i = 0; i < count; i++) {
        const int minus = both_signs && i % BOLTZ_LANES >= HALF;
        double cosine, stretch;
        if (work->shell->space.axes->basis == BOLTZ_LOGARITHMIC) {
            const double up = grown[i] * growth[minus], inverse = 1 / (up * up + 1);
            cosine = 1 - 2 * inverse;
            stretch = 2 * up * inverse / scale;
        } else {
            const double velocity = points[i] + (minus ? -shift : shift);
            stretch = scale / (scale * scale + velocity * velocity);
            cosine = velocity * sqrt(stretch / scale);
        }
        if (work->shell->space.axes[axis].radial)
            cosine = 2 * cosine * cosine - 1;
        twice_cosine[i] = (Real)(2 * cosine);
        table[i] = (Real)(stretch * stretch * (M_2_SQRTPI * M_SQRT1_2));
        table[count + i] = (Real)(table[i] * cosine);
    }
    for (int k = 2; k < width; k++)
        for (int i = 0; i < count; i += BOLTZ_LANES) {
            Real *entry = table + k * count + i;
            LANES_AT(entry) = LANES_AT(twice_cosine + i) * LANES_AT(entry - count) - LANES_AT(entry - 2 * count);
        }
    for (int i = 0; i < count; i++)
        table[i] *= (Real)M_SQRT1_2;
}

UNROLLED void contract_last_tile(int rows, const Work *work, const Real *table, const Real *coefficients,
                                 size_t row_stride, Pair *out) {
    Lanes even[FIRST_TILE], odd[FIRST_TILE];
    for (int r = 0; r < rows; r++)
        even[r] = odd[r] = (Lanes){0};
    const int width = work->widths[work->shell->space.dimension - 1];
    int k = 0;
    for (; k + 1 < width; k += 2, table += 2 * work->padded)
        for (int r = 0; r < rows; r++) {
            even[r] += coefficients[r * row_stride + k] * LANES_AT(table);
            odd[r] += coefficients[r * row_stride + k + 1] * LANES_AT(table + work->padded);
        }
    for (int r = 0; r < rows; r++) {
        if (k < width)
            even[r] += coefficients[r * row_stride + k] * LANES_AT(table);
        const Lanes here = even[r] + odd[r], mirrored = even[r] - odd[r];
        out[r] = (Pair){{LOW_HIGH(here, mirrored), HIGH_LOW(here, mirrored)}};
    }
}

/* Contracts the last axis. In 3D the result is stored as [middle degree][first degree]. */
static void contract_last(const Work *work, int strip, const Real *coefficients) {
    const int dimension = work->shell->space.dimension, width = work->widths[0];
    const int lines = dimension == 3 ? work->widths[1] : 1, length = work->widths[dimension - 1];
    const size_t stride = (size_t)lines * length;
    const Real *table = work->last_table + strip * BOLTZ_LANES;
    for (int line = 0; line < lines; line++) {
        const Real *in = coefficients + (size_t)line * length;
        Pair *out = work->strip + (size_t)line * width;
        int row = 0;
        for (; row + FIRST_TILE <= width; row += FIRST_TILE)
            contract_last_tile(FIRST_TILE, work, table, in + row * stride, stride, out + row);
        if (row + TILE <= width) {
            contract_last_tile(TILE, work, table, in + row * stride, stride, out + row);
            row += TILE;
        }
        for (; row < width; row++)
            contract_last_tile(1, work, table, in + row * stride, stride, out + row);
    }
}

UNROLLED void accumulate(int rows, const Real *factors, const Pair *in, Pair *sums) {
    for (int r = 0; r < rows; r++)
        for (int sign = 0; sign < 2; sign++)
            sums[r].sign[sign] += factors[r] * in->sign[sign];
}

/* Evaluates one line of degrees at `rows` adjacent points of a table (`here`), and at their negatives. */
UNROLLED void mirror_tile(int rows, const Work *work, int width, const Real *table, const Pair *in, Pair *here,
                          Pair *mirrored) {
    Pair even[TILE], odd[TILE];
    for (int r = 0; r < rows; r++)
        even[r] = odd[r] = (Pair){{{0}, {0}}};
    const size_t padded = work->padded;
    for (const Pair *end = in + width / 2 * 2; in < end; in += 2, table += 2 * padded) {
        accumulate(rows, table, in, even);
        accumulate(rows, table + padded, in + 1, odd);
    }
    if (width % 2)
        accumulate(rows, table, in, even);
    for (int r = 0; r < rows; r++)
        for (int sign = 0; sign < 2; sign++) {
            here[r].sign[sign] = even[r].sign[sign] + odd[r].sign[sign];
            mirrored[r].sign[sign] = even[r].sign[sign] - odd[r].sign[sign];
        }
}

/* Three rows at a time, but never leaving one alone. */
static inline int tile_rows(int left) {
    return left == TILE + 1 ? 2 : left < TILE ? left : TILE;
}

UNROLLED void contract_first_tile(int rows, const Work *work, const Real *table, int row, int degree) {
    const bool even = work->shell->space.axes->radial;
    Pair here[TILE], mirrored[TILE];
    mirror_tile(rows, work, work->widths[0], table + row, work->strip + degree * work->widths[0], here, mirrored);
    for (int r = 0; r < rows; r++)
        for (int sign = 0; sign < 2; sign++) {
            work->forward[(row + r) * work->line_width + degree].sign[sign] = here[r].sign[sign];
            work->backward[(work->centres - 1 - row - r) * work->line_width + degree].sign[sign] =
                even ? here[r].sign[sign] : mirrored[r].sign[sign];
        }
}

/* 3D: contracts the first axis for the middle `chord` centres, at c + s omega and at c - s omega. */
static void contract_first(const Work *work, const Real *table, int chord) {
    const int end = (work->centres + chord) / 2;
    for (int degree = 0; degree < work->line_width; degree++)
        for (int row = end - chord; row < end; row += tile_rows(end - row))
            if (tile_rows(end - row) == TILE)
                contract_first_tile(TILE, work, table, row, degree);
            else
                contract_first_tile(2, work, table, row, degree);
}

typedef struct {
    const Real *table;
    const Pair *forward, *backward;
    Real weight;
    Lanes *sums;
    size_t mirror_flips[2]; /* where the two products of a mirrored row go */
} Line;

UNROLLED void multiply_tile(int rows, const Work *work, const Line *line, int row) {
    Pair forward[TILE], forward_mirrored[TILE], backward[TILE], backward_mirrored[TILE];
    const int mirror = work->centres - row - rows;
    mirror_tile(rows, work, work->line_width, line->table + row, line->forward, forward, forward_mirrored);
    mirror_tile(rows, work, work->line_width, line->table + mirror, line->backward, backward_mirrored, backward);
    for (int r = 0; r < rows; r++) {
        const int opposite = rows - 1 - r;
        for (int sign = 0; sign < 2; sign++) {
            line->sums[sign * work->flip_stride + row + r] +=
                line->weight * forward[r].sign[sign] * backward[opposite].sign[!sign];
            line->sums[line->mirror_flips[sign] + mirror + opposite] +=
                line->weight * forward_mirrored[r].sign[sign] * backward_mirrored[opposite].sign[!sign];
        }
    }
}

/* Contracts the remaining axis and adds the products, for rows from `row` to `end` and their mirror images. */
static void multiply_line(const Work *work, const Line *line, int row, int end) {
    for (; row < end; row += tile_rows(end - row))
        if (tile_rows(end - row) == TILE)
            multiply_tile(TILE, work, line, row);
        else if (tile_rows(end - row) == 2)
            multiply_tile(2, work, line, row);
        else
            multiply_tile(1, work, line, row);
}

static void add_direction(const Work *work, int strip, const Real *tables, Real weight) {
    const BoltzShell *shell = work->shell;
    const int centres = work->centres, used = boltz_shell_use(shell, centres / 2 + strip * HALF);
    if (shell->space.dimension == 2) {
        /* A mirrored row sees the opposite directions, so half the rows give everything. */
        const Line line = {tables, work->strip, work->strip, weight, work->sums + strip * centres, {work->flip_stride}};
        multiply_line(work, &line, (centres - boltz_shell_chord(shell, used)) / 2, centres / 2);
        return;
    }
    const int rows = boltz_shell_chord(shell, used + 1);
    contract_first(work, tables, rows);
    for (int row = (centres - (shell->space.axes->radial ? 0 : rows)) / 2; row < (centres + rows) / 2; row++) {
        const Line line = {tables + work->table_size,
                           work->forward + row * work->line_width,
                           work->backward + row * work->line_width,
                           weight,
                           work->sums + ((size_t)strip * centres + row) * centres,
                           {2 * work->flip_stride, 3 * work->flip_stride}};
        const int chord = boltz_shell_chord(shell, used + boltz_shell_use(shell, row));
        multiply_line(work, &line, (centres - chord) / 2, (centres + chord) / 2);
    }
}

static void add_latitude(const Work *work, const BoltzDirection *directions, int count, const Real *coefficients) {
    const int last = work->shell->space.dimension - 1;
    const double radius = work->shell->radius;
    write_table(work, last, radius * directions->axis[last], work->last_table);
    for (int i = 0; i < count; i++)
        for (int axis = 0; axis < last; axis++)
            write_table(work, axis, radius * directions[i].axis[axis],
                        work->tables + (2 * i + axis) * work->table_size);
    for (int strip = 0; strip < work->padded / BOLTZ_LANES; strip++) {
        contract_last(work, strip, coefficients);
        for (int i = 0; i < count; i++)
            add_direction(work, strip, work->tables + 2 * i * work->table_size, (Real)(2 * directions[i].weight));
    }
}

/* Undoes the strips, and cuts the ball exactly, so that the result does not depend on the number of lanes. */
static void add_out(const Work *work, const Lanes *sums, size_t lines, double *out) {
    const BoltzShell *shell = work->shell;
    const int centres = work->centres;
    for (size_t line = shell->space.axes->radial ? lines / 2 : 0; line < lines; line++, out += centres) {
        int used = boltz_shell_use(shell, (int)line % centres);
        if (shell->space.dimension == 3)
            used += boltz_shell_use(shell, (int)line / centres);
        for (int i = boltz_shell_chord(shell, used) / 2 - 1; i >= 0; i--) {
            const Lanes *strip = sums + i / HALF * lines + line;
            out[centres / 2 + i] += (*strip)[i % HALF];
            out[centres / 2 - 1 - i] += (*strip)[HALF + i % HALF];
        }
    }
}

static Work lay_out(const BoltzShell *shell, size_t sum_vectors, double *scratch) {
    const int last = shell->space.dimension - 1,
              padded = (shell->centres + BOLTZ_LANES - 1) / BOLTZ_LANES * BOLTZ_LANES;
    const int widest = boltz_space_finest(&shell->space)->modes + 1;
    Work work = {shell, .centres = shell->centres, .padded = padded, .table_size = (size_t)(widest + 1) * padded};
    work.sums = (Lanes *)scratch;
    work.strip = (Pair *)(work.sums + sum_vectors);
    work.forward = work.strip + widest * widest;
    work.backward = work.forward + widest * shell->centres;
    work.points = (double *)(work.backward + widest * shell->centres);
    work.grown = work.points + 3 * padded;
    work.last_table = (Real *)(work.grown + 3 * padded);
    work.tables = work.last_table + work.table_size;
    for (int axis = 0; axis <= last; axis++) {
        work.widths[axis] = boltz_axis_width(&shell->space.axes[axis]);
        for (int i = 0; i < padded; i++) {
            /* The last axis has each strip's positive centres twice. */
            const double centre =
                boltz_shell_centre(shell, axis < last ? i : shell->centres / 2 + i / BOLTZ_LANES * HALF + i % HALF);
            work.points[axis * padded + i] = centre;
            /* Trial functions are zero to rounding long before the bound, which keeps squares finite. */
            work.grown[axis * padded + i] = exp(fmin(centre / shell->space.axes[axis].scale, 300));
        }
    }
    work.line_width = work.widths[last - 1];
    return work;
}

static void add_shell(const BoltzShell *shell, const BoltzDirection *directions, int count, bool separate,
                      const Real *coefficients, double *out, double *scratch) {
    const int last = shell->space.dimension - 1, arrays = separate ? 1 << last : 1;
    const size_t lines = last == 2 ? shell->centres * shell->centres : shell->centres;
    const size_t vectors = lines * ((shell->centres + BOLTZ_LANES - 1) / BOLTZ_LANES);
    Work work = lay_out(shell, arrays * vectors, scratch);
    work.flip_stride = separate ? vectors : 0;
    memset(work.sums, 0, arrays * vectors * sizeof(Lanes));
    for (int first = 0, end = 0; first < count; first = end) {
        while (end < count && end - first < BOLTZ_SHELL_BATCH &&
               directions[end].axis[last] == directions[first].axis[last])
            end++;
        add_latitude(&work, directions + first, end - first, coefficients);
    }
    for (int array = 0; array < arrays; array++)
        add_out(&work, work.sums + array * vectors, lines, out + array * boltz_shell_size(shell));
}

#ifndef BOLTZ_SINGLE
static void sum_shell(const BoltzShell *shell, const BoltzDirection *directions, int count, bool separate,
                      const double *coefficients, double *out, double *scratch) {
    memset(out, 0, boltz_shell_values(shell, separate) * sizeof *out);
    add_shell(shell, directions, count, separate, coefficients, out, scratch);
}
#endif
