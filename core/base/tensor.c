#include "core/base/tensor.h"

#include "core/base/multiply.h"

#include <math.h>
#include <stdlib.h>

size_t boltz_power(int base, int exponent) {
    size_t power = 1;
    while (exponent-- > 0)
        power *= (size_t)base;
    return power;
}

static void multiply_reference(size_t rows, size_t inner, size_t columns, const double *restrict left,
                               const double *restrict right, double *restrict product) {
    for (size_t row = 0; row < rows; row++, product += columns) {
        for (size_t column = 0; column < columns; column++)
            product[column] = 0;
        for (size_t k = 0; k < inner; k++)
            for (size_t column = 0; column < columns; column++)
                product[column] += left[row * inner + k] * right[k * columns + column];
    }
}

void boltz_multiply(BoltzInstructions instructions, size_t rows, size_t inner, size_t columns, const double *left,
                    const double *right, double *product) {
    if (instructions >= BOLTZ_AVX512 && columns >= 8)
        boltz_multiply_avx512(rows, inner, columns, left, right, product);
    else if (instructions >= BOLTZ_AVX2 && columns >= 4)
        boltz_multiply_avx2(rows, inner, columns, left, right, product);
    else
        multiply_reference(rows, inner, columns, left, right, product);
}

/* Axes that shrink most go first, which keeps every intermediate no larger than the input or the output. */
static void order_axes(int dimension, const BoltzMatrix *matrices, int *order) {
    for (int axis = 0; axis < dimension; axis++) {
        int place = axis;
        for (; place > 0; place--) {
            const BoltzMatrix *before = &matrices[order[place - 1]];
            if ((long)before->rows * matrices[axis].columns <= (long)matrices[axis].rows * before->columns)
                break;
            order[place] = order[place - 1];
        }
        order[place] = axis;
    }
}

size_t boltz_along_axes_scratch(int dimension, const BoltzMatrix *matrices) {
    int order[3] = {0};
    order_axes(dimension, matrices, order);
    size_t size = 1, scratch = (size_t)matrices[dimension - 1].rows * matrices[dimension - 1].columns;
    for (int axis = 0; axis < dimension; axis++)
        size *= matrices[axis].columns;
    for (int step = 0; step < dimension - 1; step++) {
        size = size / matrices[order[step]].columns * matrices[order[step]].rows;
        scratch += size;
    }
    return scratch;
}

void boltz_along_axes(BoltzInstructions instructions, int dimension, const BoltzMatrix *matrices, const double *in,
                      double *out, double *scratch) {
    int order[3] = {0}, shape[3] = {0};
    order_axes(dimension, matrices, order);
    for (int axis = 0; axis < dimension; axis++)
        shape[axis] = matrices[axis].columns;

    const BoltzMatrix *last = &matrices[dimension - 1];
    double *transposed = scratch;
    for (int row = 0; row < last->rows; row++)
        for (int column = 0; column < last->columns; column++)
            transposed[(size_t)column * last->rows + row] = last->values[(size_t)row * last->columns + column];
    scratch += (size_t)last->rows * last->columns;

    for (int step = 0; step < dimension; step++) {
        const int axis = order[step];
        const size_t rows = matrices[axis].rows, inner = matrices[axis].columns;
        size_t before = 1, after = 1;
        for (int other = 0; other < dimension; other++)
            if (other != axis)
                *(other < axis ? &before : &after) *= shape[other];
        double *target = step == dimension - 1 ? out : scratch;
        if (axis == dimension - 1)
            boltz_multiply(instructions, before, inner, rows, in, transposed, target);
        else
            for (size_t slab = 0; slab < before; slab++)
                boltz_multiply(instructions, rows, inner, after, matrices[axis].values, in + slab * inner * after,
                               target + slab * rows * after);
        shape[axis] = (int)rows;
        in = target;
        if (target != out)
            scratch += before * rows * after;
    }
}

BoltzStatus boltz_transform(int dimension, const BoltzMatrix *matrices, const double *in, double *out,
                            BoltzError *error) {
    double *scratch = malloc(boltz_along_axes_scratch(dimension, matrices) * sizeof *scratch);
    if (!scratch)
        return BOLTZ_FAIL_MEMORY(error);
    boltz_along_axes(boltz_instructions_best(), dimension, matrices, in, out, scratch);
    free(scratch);
    return BOLTZ_OK;
}

double boltz_dot(const double *a, const double *b, int count) {
    double sum = 0;
#pragma omp simd reduction(+ : sum)
    for (int i = 0; i < count; i++)
        sum += a[i] * b[i];
    return sum;
}

double boltz_largest(const double *values, size_t count) {
    double largest = 0, sum = 0; /* the sum shows a NaN, which comparisons skip */
#pragma omp simd reduction(max : largest) reduction(+ : sum) simdlen(8)
    for (size_t i = 0; i < count; i++) {
        const double size = fabs(values[i]);
        largest = size > largest ? size : largest;
        sum += size;
    }
    return isnan(sum) ? NAN : largest;
}
