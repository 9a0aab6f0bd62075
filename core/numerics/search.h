/* Roots and minima on an interval of positive numbers, for functions that may jump. GSL's searches allocate, and abort
 * the program if that fails. */
#ifndef BOLTZ_NUMERICS_SEARCH_H
#define BOLTZ_NUMERICS_SEARCH_H

typedef double BoltzFunction(void *context, double x);

/* For a function that is negative at `from` and not at `to`: the point just past its change of sign. */
double boltz_find_root(BoltzFunction *function, void *context, double from, double to);

/* For a function that falls and then rises. */
double boltz_find_minimum(BoltzFunction *function, void *context, double from, double to);

#endif
