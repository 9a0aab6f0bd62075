/* The matrix product on vectors. Included by one file per instruction set, which defines BOLTZ_LANES. */
#include "core/base/lanes.h"
#include "core/base/multiply.h"

enum { TILE_ROWS = 4, TILE_VECTORS = 3 };

UNROLLED void multiply_tile(int rows, int vectors, size_t inner, size_t columns, const double *left,
                            const double *right, double *product) {
    Lanes sum[TILE_ROWS][TILE_VECTORS];
    for (int r = 0; r < rows; r++)
        for (int v = 0; v < vectors; v++)
            sum[r][v] = (Lanes){0};
    for (size_t k = 0; k < inner; k++, right += columns)
        for (int r = 0; r < rows; r++)
            for (int v = 0; v < vectors; v++)
                sum[r][v] += left[r * inner + k] * LANES_AT(right + v * BOLTZ_LANES);
    for (int r = 0; r < rows; r++)
        for (int v = 0; v < vectors; v++)
            LANES_AT(product + r * columns + v * BOLTZ_LANES) = sum[r][v];
}

UNROLLED void multiply_panel(int vectors, size_t rows, size_t inner, size_t columns, const double *left,
                             const double *right, double *product) {
    size_t row = 0;
    for (; row + TILE_ROWS <= rows; row += TILE_ROWS)
        multiply_tile(TILE_ROWS, vectors, inner, columns, left + row * inner, right, product + row * columns);
    for (; row < rows; row++)
        multiply_tile(1, vectors, inner, columns, left + row * inner, right, product + row * columns);
}

/* Needs at least BOLTZ_LANES columns: the last panel steps back over columns already done instead of masking. */
static void multiply_lanes(size_t rows, size_t inner, size_t columns, const double *left, const double *right,
                           double *product) {
    for (size_t done = 0; done < columns;) {
        size_t vectors = (columns - done + BOLTZ_LANES - 1) / BOLTZ_LANES;
        vectors = vectors == TILE_VECTORS + 1 ? 2 : vectors > TILE_VECTORS ? TILE_VECTORS : vectors;
        if (vectors * BOLTZ_LANES > columns)
            vectors--;
        const size_t width = vectors * BOLTZ_LANES, first = done + width > columns ? columns - width : done;
        if (vectors == 3)
            multiply_panel(3, rows, inner, columns, left, right + first, product + first);
        else if (vectors == 2)
            multiply_panel(2, rows, inner, columns, left, right + first, product + first);
        else
            multiply_panel(1, rows, inner, columns, left, right + first, product + first);
        done = first + width;
    }
}
