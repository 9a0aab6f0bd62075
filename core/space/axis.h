/* The functions that f is expanded in along one axis.
 *
 * Mapped Chebyshev, degrees k = 0..modes, with z(v) in (0, pi) and dv = dz / mu^2:
 *     logarithmic   z = 2 atan(exp(-v/S))   mu^2 = 1 / (S cosh(v/S))
 *     algebraic     z = atan2(S, v)         mu^2 = S / (S^2 + v^2)
 *     trial_k = mu^4 cos(kz) / sqrt(c_k),   test_k = cos(kz) / (mu^2 sqrt(c_k)),   c_0 = pi, else c_k = pi/2.
 * Coefficient k is the integral of f test_k.
 *
 * A radial axis stands for the distance from the origin within one, two or three dimensions. f is even along it, so
 * it keeps the even degrees only. With two or three, the algebraic trial functions have the further factor sin^2 z,
 * and its test functions 1/sin^2 z, without which they would have no energy.
 *
 * Periodic, an even number `modes` of points v_j = L (2j/modes - 1): coefficient j is f(v_j), and trial_j is
 * the trigonometric interpolant that is 1 there, cut off outside [-L, L]. */
#ifndef BOLTZ_SPACE_AXIS_H
#define BOLTZ_SPACE_AXIS_H

/* These values are stored in frames. */
typedef enum { BOLTZ_LOGARITHMIC = 0, BOLTZ_ALGEBRAIC = 1, BOLTZ_PERIODIC = 2 } BoltzBasis;

/* No axis has more coefficients. */
enum { BOLTZ_MAX_WIDTH = 320 };

/* Moments go up to the third, so tables of powers have v^0 to v^3. */
enum { BOLTZ_POWERS = 4 };

typedef struct {
    BoltzBasis basis;
    int modes;
    double scale; /* S, or L */
    int radial;   /* the dimensions whose distance it measures; 0 for a whole line */
} BoltzAxis;

/* How many coefficients it has, and how many dimensions it stands for. */
int boltz_axis_width(const BoltzAxis *axis);
int boltz_axis_span(const BoltzAxis *axis);

/* Chebyshev only: v(z), mu^2(v) and 1/sqrt(c_k). */
double boltz_axis_velocity(const BoltzAxis *axis, double angle);
double boltz_axis_stretch(const BoltzAxis *axis, double velocity);
double boltz_axis_norm(int degree);

/* Chebyshev only: the `count` interior Lobatto nodes z_j = pi j/(count + 1), j = 1..count, as velocities (which
 * fall with j, and are exactly symmetric), and their weights for dv. */
void boltz_axis_lobatto(const BoltzAxis *axis, int count, double *velocities, double *weights);

/* The nodes to project from, and their weights for the whole line: `count` Lobatto nodes, on a radial axis those of
 * them from 0 on, or the periodic points. The arrays hold `count`, or the periodic points. Returns how many. */
int boltz_axis_nodes(const BoltzAxis *axis, int count, double *velocities, double *weights);

/* Turns the weights of such nodes, made from an odd count, into weights for all the dimensions of the axis. */
void boltz_axis_volumes(const BoltzAxis *axis, int nodes, const double *velocities, double *weights);

/* matrix[count][width]: every trial function at each velocity. */
void boltz_axis_trial(const BoltzAxis *axis, int count, const double *velocities, double *matrix);

/* Chebyshev only: the same as matrix[width][count], for hot loops. Its rounding grows as the squared degree. */
void boltz_axis_trial_columns(const BoltzAxis *axis, int count, const double *velocities, double *matrix);

/* matrix[width][count]: every test function at each velocity, times its weight (NULL: 1). A periodic axis takes its
 * own points only. */
void boltz_axis_test(const BoltzAxis *axis, int count, const double *velocities, const double *weights, double *matrix);

/* rows[powers][width]: the integrals of v^0, v^1, .. times trial_k, over all the dimensions of the axis. On a radial
 * axis the odd powers are 0. Under the algebraic mapping those above v^2 do not exist, and are given as 0. */
void boltz_axis_power_rows(const BoltzAxis *axis, int powers, double *rows);

#endif
