/* The sharp part in fields: at points, in marginals, and on spheres. */
#include "core/space/sharp/blend.h"
#include "core/space/sharp/piece.h"

#include <float.h>
#include <gsl/gsl_sort_double.h>
#include <math.h>

/* Of each panel of an integral, in thermal units. */
static const double TOLERANCE = 1e-5;

static double survival_at(void *context, const double *velocity) {
    const BoltzState *state = context;
    double point[3];
    boltz_sharp_place(state, velocity, point);
    return boltz_survival(&state->sharp->collisions, &state->space, point);
}

/* A narrow bell is held to its own height. */
static double tolerance_of(const SharpPiece *piece) {
    const double height = piece->bell ? fabs(piece->state->sharp->data.factor * piece->bell[0]) : 0;
    return TOLERANCE * fmax(piece->state->amplitude, height);
}

typedef struct {
    const BoltzFieldAxis *axes;
    double *values;
    SharpIntegral integral;
    double velocity[3];
} Field;

/* The points of a piece's box, from this axis on. `place` counts those of the earlier axes. */
static void add_from(Field *field, const SharpPiece *piece, int axis, size_t place) {
    if (axis == 3 || axis == piece->state->space.dimension) {
        field->values[place] += boltz_sharp_piece_integrate(piece, &field->integral, field->velocity);
        return;
    }
    const BoltzFieldAxis *own = &field->axes[axis];
    const double rounding = 1e-9 * (piece->high[axis] - piece->low[axis]);
    if (own->integrate)
        add_from(field, piece, axis + 1, place);
    for (int i = 0; !own->integrate && i < own->points; i++) {
        const double x = field->velocity[axis] = own->coordinates[i];
        if (piece->low[axis] - rounding <= x && x <= piece->high[axis] + rounding)
            add_from(field, piece, axis + 1, place * own->points + i);
    }
}

static void add_piece(void *context, const SharpPiece *piece) {
    Field *field = context;
    field->integral.tolerance = tolerance_of(piece);
    for (int axis = 0; axis < piece->state->space.dimension; axis++)
        if ((field->integral.over[axis] = field->axes[axis].integrate))
            field->integral.tolerance *= piece->bell ? piece->bell[4 + axis] : piece->state->speed;
    add_from(field, piece, 0, 0);
}

BoltzStatus boltz_sharp_add(const BoltzState *state, const BoltzFieldAxis *axes, double *values, BoltzError *error) {
    Field field = {axes, values, .integral = {.function = survival_at, .context = (void *)state}};
    return boltz_sharp_pieces(state, add_piece, &field, error);
}

/* A sphere is a stack of circles across vx, of equal area for equal height. Only the arcs within the piece's box are
 * visited, a quadrant at a time, since each coordinate is monotonic there. */
typedef struct {
    const double *centre, *radii;
    double *means;
    int count;
    const SharpPiece *piece;
    double radius, circle; /* the radii of this sphere, and of this circle on it */
    int signs[3];
    double velocity[3];
} Spheres;

typedef struct {
    double from, to;
} Interval;

/* The distances from the centre along one side of an axis that lie in the box. They are none if `to` is not above. */
static Interval side_of(const Spheres *self, int axis, int sign) {
    const double a = sign * (self->piece->low[axis] - self->centre[axis]);
    const double b = sign * (self->piece->high[axis] - self->centre[axis]);
    return (Interval){fmax(fmin(a, b), 0), fmax(fmax(a, b), 0)};
}

static double offset_of(const Spheres *self, int peak, int axis) {
    return self->signs[axis] * (self->piece->peaks[peak][axis] - self->centre[axis]);
}

/* Samples have a kink in every cell, which refining would not get past. */
static double mean_over(Spheres *self, double (*function)(void *, double), Interval part, double whole, double *cuts) {
    const SharpPiece *piece = self->piece;
    const double tolerance = piece->formula || piece->bell ? tolerance_of(piece) * (part.to - part.from) : INFINITY;
    if (!(part.to > part.from))
        return 0;
    gsl_sort(cuts, 1, piece->peak_count);
    return boltz_integrate_cut_line(&(BoltzLineIntegrand){function, NULL, self, tolerance, NULL}, part.from, part.to,
                                    piece->bell ? piece->panels : piece->panels / 2, cuts, piece->peak_count) /
           whole;
}

static double value_on_circle(void *context, double angle) {
    Spheres *self = context;
    const BoltzState *state = self->piece->state;
    const int axis = state->space.dimension - 2;
    self->velocity[axis] = self->centre[axis] + self->signs[axis] * self->circle * cos(angle);
    self->velocity[axis + 1] = self->centre[axis + 1] + self->signs[axis + 1] * self->circle * sin(angle);
    const double value = boltz_sharp_piece_value(self->piece, self->velocity, false);
    return value == 0 ? 0 : value * survival_at((void *)state, self->velocity);
}

static double circle_mean(Spheres *self, double radius) {
    const int axis = self->piece->state->space.dimension - 2;
    double mean = 0, cuts[BOLTZ_MAX_SHARP_PEAKS];
    self->circle = radius = fmax(radius, 1e-9 * self->piece->state->speed);
    for (int quadrant = 0; quadrant < 4; quadrant++) {
        const Interval x = side_of(self, axis, self->signs[axis] = quadrant & 1 ? -1 : 1);
        const Interval y = side_of(self, axis + 1, self->signs[axis + 1] = quadrant & 2 ? -1 : 1);
        const Interval arc = {fmax(acos(fmin(x.to / radius, 1)), asin(fmin(y.from / radius, 1))),
                              fmin(acos(fmin(x.from / radius, 1)), asin(fmin(y.to / radius, 1)))};
        for (int i = 0; i < self->piece->peak_count; i++)
            cuts[i] = atan2(offset_of(self, i, axis + 1), offset_of(self, i, axis));
        mean += mean_over(self, value_on_circle, arc, 2 * M_PI, cuts);
    }
    return mean;
}

static double other_leg(double hypotenuse, double leg) {
    return sqrt(fmax((hypotenuse - leg) * (hypotenuse + leg), 0));
}

static double circle_at(void *context, double height) {
    Spheres *self = context;
    self->velocity[0] = self->centre[0] + self->signs[0] * height;
    return circle_mean(self, other_leg(self->radius, height));
}

static double sphere_mean(Spheres *self, double radius) {
    Interval circles = {0, 0};
    for (int axis = 1; axis < 3; axis++) {
        const Interval up = side_of(self, axis, 1), down = side_of(self, axis, -1);
        circles = (Interval){hypot(circles.from, fmax(up.from, down.from)), hypot(circles.to, fmax(up.to, down.to))};
    }
    double mean = 0, cuts[BOLTZ_MAX_SHARP_PEAKS];
    self->radius = radius = fmax(radius, 1e-9 * self->piece->state->speed);
    for (self->signs[0] = -1; self->signs[0] <= 1; self->signs[0] += 2) {
        const Interval side = side_of(self, 0, self->signs[0]);
        const Interval heights = {fmax(side.from, other_leg(radius, circles.to)),
                                  fmin(side.to, other_leg(radius, circles.from))};
        for (int i = 0; i < self->piece->peak_count; i++) {
            const double x = offset_of(self, i, 0);
            cuts[i] = radius * x / fmax(hypot(x, hypot(offset_of(self, i, 1), offset_of(self, i, 2))), DBL_MIN);
        }
        mean += mean_over(self, circle_at, heights, 2 * radius, cuts);
    }
    return mean;
}

static void add_spheres(void *context, const SharpPiece *piece) {
    Spheres *self = context;
    self->piece = piece;
    for (int i = 0; i < self->count; i++)
        self->means[i] += (piece->state->space.dimension == 3 ? sphere_mean : circle_mean)(self, self->radii[i]);
}

BoltzStatus boltz_sharp_add_shell_means(const BoltzState *state, const double *velocity, int count, const double *radii,
                                        double *means, BoltzError *error) {
    return boltz_sharp_pieces(state, add_spheres, &(Spheres){velocity, radii, means, count, .signs = {1, 1, 1}}, error);
}
