/* The integral along a line of a function that may have jumps, kinks and narrow peaks. */
#ifndef BOLTZ_QUADRATURE_LINE_H
#define BOLTZ_QUADRATURE_LINE_H

enum { BOLTZ_MAX_LINE_JUMPS = 8 };

/* The jumps of the last line that had two or more. Starts as all zeros. */
typedef struct {
    int count;
    double at[BOLTZ_MAX_LINE_JUMPS];
} BoltzLineJumps;

typedef struct {
    double (*function)(void *context, double x);
    void (*visit)(void *context, double x, double weight, double value); /* optional: gets each node that counts */
    void *context;
    double tolerance; /* for the integral over each piece of a panel */
    /* Optional, for a run of neighbouring lines: each looks between these, and so finds a chord as it grows thin. */
    BoltzLineJumps *jumps;
} BoltzLineIntegrand;

/* Starts from equal panels. What lies wholly between two of their nodes, a sixth of a panel apart, is missed. The
 * evaluations are bounded, whatever the function. */
double boltz_integrate_line(const BoltzLineIntegrand *integrand, double from, double to, int panels);

/* The same with a panel's end at each of these increasing places that lies between `from` and `to`. */
double boltz_integrate_cut_line(const BoltzLineIntegrand *integrand, double from, double to, int panels,
                                const double *cuts, int count);

#endif
