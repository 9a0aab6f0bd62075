/* A particle of impact parameter b turns at the outermost r where
 *     F(r) = r^2 (1 - U(r)/E)
 * falls to b^2. Where F has a minimum that is lower than all of F further out, a particle with that b orbits for ever:
 * the turning point jumps, and the deflection grows like the logarithm of the distance from that b. So the impact
 * parameters are split into branches between those minima, each in a variable s that approaches its ends
 * exponentially. The deflection is then smooth in s. It is costly, so it is found on a few panels and interpolated to
 * the many points that the high harmonics need. */
#include "core/physics/potential/scattering.h"

#include "core/numerics/search.h"

#include <gsl/gsl_integration.h>
#include <math.h>
#include <string.h>

enum {
    MOST_ORBITS = BOLTZ_MOST_WELLS + BOLTZ_CURVE_BREAKS + 1,
    MOST_PATH_SPLITS = 120,
    MOST_PANEL_SPLITS = 200,
    MOST_DEPTH = 30
};

/* Kronrod's estimate of a path's error may be this many times the tolerance: it is that of a rule of half the order. */
static const double PATH_SLACK = 10;
/* A panel integrates a wave of this many radians to about 1e-9; a faster one errs by this share of its measure. */
static const double PANEL_PHASE = 36, UNFOLLOWED = 0.01;
/* Where F misses b^2 by more than this share of r^2, the particle has met a jump of U. */
static const double LEAST_GAP = 1e-9;

typedef struct {
    const BoltzPotential *potential;
    const BoltzPanel *panel;
    double energy, tolerance;
    double area; /* of the deflections that are not small */
    int orbit_count, splits;
    double orbits[MOST_ORBITS + 1]; /* the radii of the minima, from the outside in, and then the wall */
    double *sections, error;
} Encounter;

/* The impact parameters from `low` to `high`, which may be infinite. They turn between `inner` and `outer`. */
typedef struct {
    Encounter *encounter;
    double low, high, inner, outer;
} Branch;

typedef struct {
    const Encounter *encounter;
    double b, turn;
    double ratio, lead; /* b / turn, and 1 minus its square */
    int splits;
} Path;

static double turning_square(void *context, double r) {
    const Encounter *encounter = context;
    return r * r * (1 - boltz_potential_at(encounter->potential, r) / encounter->energy);
}

static double beyond_turn(void *context, double r) {
    const Path *path = context;
    return turning_square((void *)path->encounter, r) - path->b * path->b;
}

/* The deflection for each step of t, where r = turn / (1 - t^2). A straight path is taken out exactly. */
static double bending(double t, void *context) {
    const Path *path = context;
    const double square = t * t, u = boltz_potential_at(path->encounter->potential, path->turn / (1 - square));
    const double free = path->ratio * path->ratio;
    const double excess = (path->lead - u / path->encounter->energy) / (square * (2 - square));
    /* Only rounding takes the sum below zero, right at an orbit. */
    const double root = sqrt(fabs(free + excess) + 1e-20);
    return 4 * excess / (root * (root + path->ratio) * sqrt(2 - square));
}

static double bend(Path *path, double from, double to) {
    double sum, error, size, spread;
    gsl_integration_qk21(&(gsl_function){bending, path}, from, to, &sum, &error, &size, &spread);
    if (error <= PATH_SLACK * path->encounter->tolerance * (size + path->encounter->tolerance) ||
        path->splits++ >= MOST_PATH_SPLITS)
        return sum;
    const double first = bend(path, from, (from + to) / 2);
    return first + bend(path, (from + to) / 2, to);
}

static double turning_point(const Branch *branch, Path *path) {
    const BoltzPotential *potential = branch->encounter->potential;
    const double target = path->b * path->b, energy = branch->encounter->energy;
    double inner = branch->inner, outer = branch->outer;
    for (int low = 0, high = potential->node_count; low < high;) {
        const int middle = (low + high) / 2;
        const BoltzPotentialNode *node = &potential->nodes[middle];
        if (node->r <= inner || (node->r < outer && node->r * node->r * (1 - node->u / energy) < target)) {
            inner = fmax(inner, node->r);
            low = middle + 1;
        } else {
            outer = fmin(outer, node->r);
            high = middle;
        }
    }
    if (beyond_turn(path, inner) >= 0)
        return inner;
    return boltz_find_root(beyond_turn, path, inner, isinf(outer) ? 2 * fmax(inner, path->b) : outer);
}

/* The nearest radius past r at which a path is not smooth or may linger; or infinity. */
static double next_stop(const Encounter *encounter, double r) {
    const BoltzCurve *curve = encounter->potential->curve;
    double stop = INFINITY;
    r *= 1 + LEAST_GAP;
    for (int i = 0; i < encounter->orbit_count; i++)
        stop = encounter->orbits[i] > r ? fmin(stop, encounter->orbits[i]) : stop;
    for (int i = 0; curve && i < curve->break_count; i++)
        stop = curve->breaks[i] > r ? fmin(stop, curve->breaks[i]) : stop;
    return stop;
}

static double deflection(const Branch *branch, double b) {
    const Encounter *encounter = branch->encounter;
    Path path = {encounter, .b = b};
    if (b == 0)
        return M_PI;
    path.turn = turning_point(branch, &path);
    path.ratio = b / path.turn;
    path.lead = 1 - path.ratio * path.ratio;
    /* An error of the root would enter as its square root, so the path is the one that turns exactly there. */
    const double u = boltz_potential_at(encounter->potential, path.turn) / encounter->energy;
    if (fabs(path.lead - u) < LEAST_GAP)
        path.lead = u;
    double sum = 0;
    for (double r = path.turn, from = 0; from < 1;) {
        r = next_stop(encounter, r);
        const double to = sqrt(1 - path.turn / r);
        sum += bend(&path, from, to);
        from = to;
    }
    return sum;
}

/* Returns b, and the cross section for each step of s. */
static double impact(const Branch *branch, double s, double *measure) {
    double b, slope;
    if (isfinite(branch->high)) {
        const double middle = branch->low > 0 ? (branch->low + branch->high) / 2 : 0, share = tanh(s);
        b = middle + (branch->high - middle) * share;
        slope = (branch->high - middle) * (1 - share * share);
    } else if (branch->low > 0) {
        slope = branch->low * exp(s);
        b = branch->low + slope;
    } else {
        const double radius = sqrt(branch->encounter->area / M_PI);
        b = radius * sinh(s);
        slope = sqrt(radius * radius + b * b);
    }
    *measure = 2 * M_PI * b * slope;
    return b;
}

typedef struct {
    const Branch *branch;
    double from, width; /* in s */
    double deflections[BOLTZ_PANEL_POINTS];
} Fan;

/* Sums the part of a fan from x to x + width, of 0 to 1, on panels that follow each harmonic that counts there. */
static void add_part(const Fan *fan, double x, double width) {
    Encounter *encounter = fan->branch->encounter;
    const BoltzPanel *panel = encounter->panel;
    double angles[BOLTZ_PANEL_POINTS] = {0}, weights[BOLTZ_PANEL_POINTS], measure = 0, swing = 0;
    for (int i = 0; i < BOLTZ_PANEL_POINTS; i++) {
        double factors[BOLTZ_PANEL_POINTS];
        const double at = x + width * panel->nodes[i];
        boltz_panel_factors(panel, at, factors);
        for (int j = 0; j < BOLTZ_PANEL_POINTS; j++)
            angles[i] += factors[j] * fan->deflections[j];
        impact(fan->branch, fan->from + fan->width * at, &weights[i]);
        measure += weights[i] *= fan->width * width * panel->weights[i];
        swing += i ? fabs(angles[i] - angles[i - 1]) : 0;
    }
    /* Where the weight of a harmonic, (2/l)^2, brings the error of not following it down to the tolerance. */
    const double degree =
        fmin(2 * sqrt(UNFOLLOWED * measure / (encounter->tolerance * encounter->area)), BOLTZ_MAX_HARMONIC);
    const int parts = (int)fmin(ceil(swing * degree / PANEL_PHASE), BOLTZ_MAX_HARMONIC);
    if (parts <= 1 || width < 1e-4)
        boltz_add_deficits(3, BOLTZ_PANEL_POINTS, angles, weights, encounter->sections);
    else
        for (int part = 0; part < parts; part++)
            add_part(fan, x + width * part / parts, width / parts);
}

static void add_fan(const Branch *branch, double from, double to, int depth) {
    Encounter *encounter = branch->encounter;
    const BoltzPanel *panel = encounter->panel;
    Fan fan = {branch, from, .width = to - from};
    double sensitivity = 0;
    for (int i = 0; i < BOLTZ_PANEL_POINTS; i++) {
        double measure;
        fan.deflections[i] = deflection(branch, impact(branch, from + fan.width * panel->nodes[i], &measure));
        sensitivity += fan.width * panel->weights[i] * measure * fmin(3 * fabs(fan.deflections[i]), 1);
    }
    const double error = BOLTZ_RIPPLE_LEFT * sensitivity * boltz_panel_error(panel, fan.deflections, 1);
    if (error > encounter->tolerance * encounter->area && depth < MOST_DEPTH &&
        encounter->splits++ < MOST_PANEL_SPLITS) {
        add_fan(branch, from, (from + to) / 2, depth + 1);
        add_fan(branch, (from + to) / 2, to, depth + 1);
        return;
    }
    encounter->error += error;
    add_part(&fan, 0, 1);
}

/* The slivers that are left out at an orbit hold less than the tolerance. */
static void add_branch(const Branch *branch, double farthest) {
    const Encounter *encounter = branch->encounter;
    const double closest = log(encounter->tolerance / 8);
    if (isfinite(branch->high)) {
        add_fan(branch, branch->low > 0 ? closest / 2 : 0, -closest / 2, 0);
        return;
    }
    const double start = branch->low > 0 ? closest : 0, middle = branch->low > 0 ? -1 : 1.5;
    const double end = branch->low > 0 ? log(fmax(farthest / branch->low - 1, exp(middle)))
                                       : asinh(farthest / sqrt(encounter->area / M_PI));
    add_fan(branch, start, fmin(middle, end), 0);
    if (end > middle)
        add_fan(branch, middle, end, 0);
}

/* F falls where the energy of circling is above E. */
static void find_orbits(Encounter *encounter) {
    const BoltzPotential *potential = encounter->potential;
    double lowest = INFINITY;
    for (int i = potential->node_count - 1; i >= 0 && lowest > 0 && encounter->orbit_count < MOST_ORBITS; i--) {
        const BoltzPotentialNode *node = &potential->nodes[i];
        if (node->u >= encounter->energy)
            break;
        const bool before_minimum = i + 1 < potential->node_count && node->circling > encounter->energy &&
                                    node[1].circling <= encounter->energy;
        if (!before_minimum && i > 0)
            continue;
        const double r = before_minimum ? boltz_find_minimum(turning_square, encounter, node->r, node[1].r) : node->r;
        const double square = turning_square(encounter, r);
        if (square > 0 && square < lowest)
            encounter->orbits[encounter->orbit_count++] = r;
        lowest = fmin(lowest, square);
    }
    encounter->orbits[encounter->orbit_count] = potential->nodes->r;
}

/* The outermost radius at which |U/E| r^power is still above `level`. */
static double last_above(const Encounter *encounter, int power, double level) {
    const BoltzPotentialNode *nodes = encounter->potential->nodes;
    for (int i = encounter->potential->node_count - 2; i > 0; i--)
        if (fabs(nodes[i].u) * (power ? nodes[i].r : 1) > level * encounter->energy)
            return nodes[i + 1].r;
    return nodes[1].r;
}

double boltz_scatter(const BoltzPotential *potential, const BoltzPanel *panel, double energy, double tolerance,
                     double *sections) {
    Encounter encounter = {potential, panel, energy, tolerance, .sections = sections};
    memset(sections, 0, BOLTZ_HARMONICS * sizeof *sections);
    const double radius = last_above(&encounter, 0, 0.5);
    encounter.area = M_PI * radius * radius;
    /* A far particle is deflected by a few times U/E, and all beyond it add about the square of that times pi b^2. */
    const double farthest = last_above(&encounter, 1, radius * sqrt(tolerance) / 32);
    find_orbits(&encounter);
    Branch branch = {&encounter, .high = INFINITY, .outer = INFINITY};
    for (int i = 0; i <= encounter.orbit_count; i++) {
        branch.inner = encounter.orbits[i];
        branch.low = i < encounter.orbit_count ? sqrt(turning_square(&encounter, branch.inner)) : 0;
        add_branch(&branch, farthest);
        branch.high = branch.low;
        branch.outer = branch.inner;
    }
    return encounter.error + tolerance * encounter.area;
}
