/* Small dense matrices. GSL's routines for these allocate, and abort the program if that fails. */
#ifndef BOLTZ_NUMERICS_MATRIX_H
#define BOLTZ_NUMERICS_MATRIX_H

#include <stdbool.h>

/* Writes the inverse of matrix[order][order], which is used up. Returns the size of the smallest pivot. */
double boltz_invert(int order, double *matrix, double *inverse);

/* Writes the principal axes of a symmetric tensor, which is used up, as rows that stay as near the coordinate axes as
 * they can. Returns whether they differ from those by more than rounding. */
bool boltz_principal_axes(int dimension, double tensor[3][3], double axes[3][3]);

#endif
