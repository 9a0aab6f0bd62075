/* Each panel compares Lobatto's rule of four points with Kronrod's extension of it. Both include the ends, so no jump
 * hides between two panels. A panel that fails is cut at its jump, which bisection finds with far fewer evaluations
 * than halving the panel would take, or else in the middle. */
#include "core/numerics/quadrature/line.h"

#include <math.h>
#include <stdbool.h>

enum { NODES = 7, FEWEST_BISECTIONS = 3, BISECTIONS = 40, MOST_CUTS = 120, DEEPEST = 30 };
/* Relative to a panel. Under a tall peak the tolerance may ask for more, and would use up the cuts on its flank. */
static const double FINEST = 1e-8;

typedef struct {
    double x, y;
} Point;

typedef struct {
    const BoltzLineIntegrand *integrand;
    int cuts_left;
    BoltzLineJumps jumps;
} Line;

static Point point_at(const Line *line, double x) {
    return (Point){x, line->integrand->function(line->integrand->context, x)};
}

/* Narrows the two points on the steeper half, for as long as the step between them does not fade as a slope's does. */
static bool find_jump(const Line *line, Point *below, Point *above) {
    const double first_step = fabs(above->y - below->y);
    for (int i = 0; i < BISECTIONS && (i < FEWEST_BISECTIONS || 4 * fabs(above->y - below->y) * (above->x - below->x) >
                                                                    line->integrand->tolerance);
         i++) {
        const Point middle = point_at(line, (below->x + above->x) / 2);
        *(fabs(middle.y - below->y) > fabs(above->y - middle.y) ? above : below) = middle;
        if (!(fabs(above->y - below->y) > first_step / 3))
            return false;
    }
    return true;
}

static double take_node(const Line *line, Point point, double weight) {
    if (line->integrand->visit && point.y != 0 && weight > 0)
        line->integrand->visit(line->integrand->context, point.x, weight, point.y);
    return weight * point.y;
}

static double integrate_panel(Line *line, Point from, Point to, int depth) {
    static const double nodes[NODES] = {
        -1, -0.816496580927726, -0.4472135954999579, 0, 0.4472135954999579, 0.816496580927726, 1};
    static const double kronrod[NODES] = {77, 432, 625, 672, 625, 432, 77},
                        lobatto[NODES] = {245, 0, 1225, 0, 1225, 0, 245};
    const BoltzLineIntegrand *integrand = line->integrand;
    const double middle = (from.x + to.x) / 2, half = (to.x - from.x) / 2, unit = half / 1470;
    Point points[NODES] = {from, [NODES - 1] = to};
    double sum = 0, error = 0;
    int steepest = 1;
    for (int i = 0; i < NODES; i++) {
        if (i > 0 && i < NODES - 1)
            points[i] = point_at(line, middle + half * nodes[i]);
        sum += unit * kronrod[i] * points[i].y;
        error += unit * (kronrod[i] - lobatto[i]) * points[i].y;
        if (i > 1 && fabs(points[i].y - points[i - 1].y) > fabs(points[steepest].y - points[steepest - 1].y))
            steepest = i;
    }
    if (fabs(error) > fmax(integrand->tolerance, FINEST * fabs(sum)) && depth < DEEPEST && line->cuts_left > 0) {
        Point below = points[steepest - 1], above = points[steepest];
        const bool jumps = find_jump(line, &below, &above);
        if (!jumps)
            below = above = points[NODES / 2];
        line->cuts_left--;
        const double left = integrate_panel(line, from, below, depth + 1);
        if (jumps && line->jumps.count < BOLTZ_MAX_LINE_JUMPS)
            line->jumps.at[line->jumps.count++] = below.x;
        const double half_gap = (above.x - below.x) / 2;
        const double gap = take_node(line, below, half_gap) + take_node(line, above, half_gap);
        return left + gap + integrate_panel(line, above, to, depth + 1);
    }
    for (int i = 0; integrand->visit && i < NODES; i++)
        take_node(line, points[i], unit * kronrod[i]);
    return sum;
}

double boltz_integrate_line(const BoltzLineIntegrand *integrand, double from, double to, int panels) {
    Line line = {.integrand = integrand, .cuts_left = MOST_CUTS + panels};
    const BoltzLineJumps earlier = integrand->jumps ? *integrand->jumps : (BoltzLineJumps){0};
    Point start = point_at(&line, from);
    double sum = 0;
    for (int panel = 1, chord = 1; panel <= panels;) {
        const double even = from + (to - from) * panel / panels;
        const double hint = chord < earlier.count ? (earlier.at[chord - 1] + earlier.at[chord]) / 2 : INFINITY;
        const Point end = point_at(&line, fmax(fmin(even, hint), start.x));
        ++*(hint < even ? &chord : &panel);
        sum += integrate_panel(&line, start, end, 0);
        start = end;
    }
    if (integrand->jumps && line.jumps.count > 1)
        *integrand->jumps = line.jumps;
    return sum;
}

double boltz_integrate_cut_line(const BoltzLineIntegrand *integrand, double from, double to, int panels,
                                const double *cuts, int count) {
    double sum = 0, start = from;
    for (int i = 0; i <= count; i++) {
        const double end = i < count ? fmin(cuts[i], to) : to, share = (end - start) / (to - from);
        if (share > 1e-12) {
            sum += boltz_integrate_line(integrand, start, end, (int)ceil(panels * fmin(share, 1)));
            start = end;
        }
    }
    return sum;
}
