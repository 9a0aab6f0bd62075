/* Small dense matrices. GSL's routines for these allocate, and abort the program if that fails. */
#ifndef BOLTZ_NUMERICS_MATRIX_H
#define BOLTZ_NUMERICS_MATRIX_H

/* Writes the inverse of matrix[order][order], which is used up. Returns the size of the smallest pivot. */
double boltz_invert(int order, double *matrix, double *inverse);

#endif
