/* A panel is judged by how far the polynomial through its Gauss nodes misses the values at its two ends, so no jump can
 * hide between two panels. A value in an angle is the integral over all that is inside it. */
#include "core/numerics/quadrature/ball.h"

#include "core/numerics/quadrature/gauss.h"

#include <gsl/gsl_sort.h>
#include <math.h>

enum { POINTS = BOLTZ_BALL_PANEL_POINTS, SAMPLES = POINTS + 2 };
typedef enum { POLAR, AZIMUTH, RADIUS } Level;

/* Ends are sampled this share of a panel inside it: the function may jump there, or be infinite at the centre. */
static const double INSET = 1e-12;
/* No panel is split below this share of the one that it came from. */
static const double NARROWEST = 1e-9;
/* An inner integral is this much more exact than the next, or its error would look like roughness there. */
static const double INNER_TOLERANCE = 0.3;
static const double SURFACE_FADING = 16;

typedef struct {
    const BoltzBall *ball;
    double places[SAMPLES], weights[POINTS]; /* on [0, 1]; the first and last place are the ends */
    double to_start[POINTS];                 /* the factors that extrapolate to 0 */
    double polar_cosine, polar_sine, direction[3];
    double typical[RADIUS]; /* the largest size so far in each angle */
    bool stopped;
} Walk;

/* One of the caller's panels. A `weight` of 0 only measures it. */
typedef struct {
    Level level;
    double weight, length;
    double largest; /* size, on the first look at it */
} Span;

/* `size` is what the value would be if nothing in it cancelled. */
typedef struct {
    double value, size;
} Sum;

static Sum add(Sum sum, double factor, Sum term) {
    return (Sum){sum.value + factor * term.value, sum.size + factor * term.size};
}

static Sum integrate(Walk *walk, Level level, double weight);

static void point_at(const Walk *walk, double radius, double *point) {
    for (int i = 0; i < 3; i++)
        point[i] = radius * walk->direction[i];
}

/* With the measure of the level. In an angle, a weight has the nodes inside it taken. */
static Sum value_at(Walk *walk, Level level, double x, double weight) {
    const BoltzBall *ball = walk->ball;
    if (walk->stopped)
        return (Sum){0};
    if (level == POLAR) {
        const double sine = walk->polar_sine = sin(x);
        walk->polar_cosine = cos(x);
        return add((Sum){0}, sine, integrate(walk, AZIMUTH, weight * sine));
    }
    if (level == AZIMUTH) {
        double *around = walk->direction + ball->dimension - 2;
        walk->direction[0] = walk->polar_cosine;
        around[0] = walk->polar_sine * cos(x);
        around[1] = walk->polar_sine * sin(x);
        return integrate(walk, RADIUS, weight);
    }
    double point[3];
    point_at(walk, x, point);
    const double value = ball->function(ball->context, point) * (ball->dimension == 3 ? x * x : x);
    return (Sum){value, fabs(value)};
}

/* The outer levels judge the integral with this stand-in for the smooth factor. It fades with the radius, to nothing
 * on the surface, where a jump would leave a kink. It is lopsided so that no part of the function cancels around a
 * circle. */
static double stand_in(const Walk *walk, Level level, double x) {
    if (level == RADIUS)
        return exp(-x - SURFACE_FADING * x * x / (walk->ball->radius * walk->ball->radius));
    return level == AZIMUTH ? exp(walk->polar_sine * sin(x + 1)) : 1;
}

static double misfit(const Walk *walk, const Sum *values) {
    double start = values[0].value, end = values[SAMPLES - 1].value;
    for (int i = 0; i < POINTS; i++) {
        start -= walk->to_start[i] * values[1 + i].value;
        end -= walk->to_start[i] * values[POINTS - i].value;
    }
    return fabs(start) + fabs(end);
}

/* Follows the steepest step between samples. That of a smooth function halves with its interval; a jump's does not. */
static bool find_jump(Walk *walk, const Span *span, const double *places, const Sum *values, double *sides) {
    int at = 0;
    for (int i = 1; i + 1 < SAMPLES; i++)
        if (fabs(values[i + 1].value - values[i].value) * (places[at + 1] - places[at]) >
            fabs(values[at + 1].value - values[at].value) * (places[i + 1] - places[i]))
            at = i;
    double heights[2] = {values[at].value, values[at + 1].value};
    const double least = fabs(heights[1] - heights[0]) / 8;
    sides[0] = places[at];
    sides[1] = places[at + 1];
    while (sides[1] - sides[0] > 1e-3 * walk->ball->tolerance * span->length) {
        const double middle = (sides[0] + sides[1]) / 2, height = value_at(walk, span->level, middle, 0).value;
        if (middle <= sides[0] || middle >= sides[1])
            break;
        const int moved = fabs(height - heights[0]) > fabs(height - heights[1]);
        sides[moved] = middle;
        heights[moved] = height;
        if (!(fabs(heights[1] - heights[0]) > least))
            return false;
    }
    return true;
}

static Sum accept(Walk *walk, const Span *span, double length, const double *places, const Sum *values) {
    Sum sum = {0};
    double point[3];
    for (int i = 1; i <= POINTS; i++) {
        const double weight = length * walk->weights[i - 1];
        sum = add(sum, weight * stand_in(walk, span->level, places[i]), values[i]);
        if (span->weight != 0 && span->level != RADIUS) {
            value_at(walk, span->level, places[i], span->weight * weight);
        } else if (span->weight != 0 && values[i].value != 0) {
            point_at(walk, places[i], point);
            walk->ball->take(walk->ball->context, point, span->weight * weight * values[i].value);
        }
    }
    return sum;
}

static Sum integrate_panel(Walk *walk, Span *span, double from, double to) {
    double places[SAMPLES], largest = 0, sides[2];
    Sum values[SAMPLES];
    walk->stopped = walk->stopped || !walk->ball->may_go_on(walk->ball->context);
    if (walk->stopped || !(to > from))
        return (Sum){0};
    for (int i = 0; i < SAMPLES; i++) {
        places[i] = from + (to - from) * walk->places[i];
        values[i] = value_at(walk, span->level, places[i], 0);
        largest = values[i].size > largest ? values[i].size : largest;
    }
    span->largest = span->largest > 0 ? span->largest : largest;
    if (span->level != RADIUS)
        span->largest = walk->typical[span->level] = fmax(walk->typical[span->level], span->largest);
    /* A misfit spoils the integral over about the distance between two nodes. */
    const double share = (to - from) / span->length, spoilt = misfit(walk, values) * share / POINTS;
    const double allowed = walk->ball->tolerance * span->largest * pow(INNER_TOLERANCE, span->level);
    if (!(spoilt > allowed) || share < NARROWEST)
        return accept(walk, span, to - from, places, values);
    if (!find_jump(walk, span, places, values, sides))
        sides[0] = sides[1] = (from + to) / 2;
    const Sum first = integrate_panel(walk, span, from, sides[0]);
    return add(first, 1, integrate_panel(walk, span, sides[1], to));
}

static Sum integrate(Walk *walk, Level level, double weight) {
    const BoltzBall *ball = walk->ball;
    double radii[BOLTZ_BALL_MAX_ENDS];
    Sum sum = {0};
    const int panels = level == POLAR     ? ball->polar_panels
                       : level == AZIMUTH ? ball->azimuth_panels
                                          : ball->ends(ball->context, walk->direction, radii) - 1;
    const double step = (level == POLAR ? M_PI : 2 * M_PI) / panels;
    if (level == RADIUS)
        gsl_sort(radii, 1, panels + 1);
    for (int i = 0; i < panels; i++) {
        const double from = level == RADIUS ? radii[i] : i * step, to = level == RADIUS ? radii[i + 1] : from + step;
        sum = add(sum, 1, integrate_panel(walk, &(Span){level, weight, to - from, 0}, from, to));
    }
    return sum;
}

BoltzStatus boltz_ball_rule(const BoltzBall *ball, BoltzError *error) {
    Walk walk = {ball, .places = {INSET, [SAMPLES - 1] = 1 - INSET}, .polar_sine = 1};
    const double *nodes = walk.places + 1;
    BOLTZ_TRY(boltz_gauss(POINTS, 0, 1, 0, walk.places + 1, walk.weights, error));
    for (int i = 0; i < POINTS; i++) {
        walk.to_start[i] = 1;
        for (int j = 0; j < POINTS; j++)
            walk.to_start[i] *= j == i ? 1 : (INSET - nodes[j]) / (nodes[i] - nodes[j]);
    }
    /* A first look at the equator sets the scale, so that panels where the function is tiny are not refined. */
    if (ball->dimension == 3)
        walk.typical[POLAR] = value_at(&walk, POLAR, 1.5, 0).size;
    integrate(&walk, ball->dimension == 3 ? POLAR : AZIMUTH, 1);
    return BOLTZ_OK;
}
