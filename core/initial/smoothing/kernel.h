/* The kernel that smooths rough data. With x = (width |xi|)^2 / 2, its spectrum is
 *     exp(-x) (1 + x + x^2/2 + x^3/6) = 1 - O(xi^8),
 * so it keeps every moment up to the seventh, and has no direction of its own. It has Gaussian tails, and is negative
 * in places.
 *
 * Call the transform of exp(-x) x^k / k! the term of order k. As x is a sum over the axes, the kernel is the sum of the
 * products of one term from each axis whose orders add up to less than BOLTZ_KERNEL_ORDERS. */
#ifndef BOLTZ_INITIAL_SMOOTHING_KERNEL_H
#define BOLTZ_INITIAL_SMOOTHING_KERNEL_H

enum { BOLTZ_KERNEL_ORDERS = 4 };

/* Past this many widths, the kernel is below 1e-11 of its peak. */
#define BOLTZ_KERNEL_REACH 8.5

/* The terms of width 1 in `span` dimensions, at this squared distance. */
void boltz_smoothing_terms(int span, double square, double *terms);

/* The largest standard deviation of a smoothed sample of so many particles, over `peak`, the largest value of its f. */
double boltz_smoothing_noise(int dimension, double width, double particles, double peak);

#endif
