#include "core/space/shells.h"

#include "core/base/arena.h"
#include "core/base/tensor.h"
#include "core/numerics/quadrature/gauss.h"
#include "core/numerics/quadrature/panel.h"
#include "core/space/sharp/sharp.h"

#include <math.h>

/* Radians of the fastest wave in a shell. 16 Gauss points integrate this many to 1e-10, and a panel interpolates them.
 */
static const double SHELL_PHASE = 26;
/* Along any ray a mapped function of degree k turns by at most this times k / r per unit: the peak of x sech x. */
static const double FAR_WAVES = 0.67;
/* f is small past this many scales of its mapping, which bounds the spheres whose harmonics matter. */
static const double SCALES_OF_DATA = 1.5;

void boltz_state_point(const BoltzState *state, const double *velocity, double *point) {
    for (int i = 0; i < 3; i++)
        point[i] = i < state->space.dimension ? (velocity[i] - state->centre[i]) / state->speed : 0;
    boltz_rotate(&state->rotation, false, point);
}

double boltz_fastest_wave(const BoltzAxis *axis) {
    return (axis->basis == BOLTZ_PERIODIC ? M_PI_2 : 1) * axis->modes / axis->scale;
}

double boltz_shell_end(const BoltzSpace *space, const double *point, double radius) {
    const double clear = fmax(radius - sqrt(boltz_dot(point, point, 3)), 0);
    double wave = 0;
    for (const BoltzAxis *axis = space->axes; axis < space->axes + boltz_space_rank(space); axis++) {
        const bool slows = axis->basis != BOLTZ_PERIODIC || clear > 2 * axis->scale;
        wave = fmax(wave,
                    slows ? fmin(boltz_fastest_wave(axis), FAR_WAVES * axis->modes / clear) : boltz_fastest_wave(axis));
    }
    /* With few modes, the envelope of the functions changes faster than their phase. */
    return radius + fmin(SHELL_PHASE / wave, fmax(clear, SCALES_OF_DATA * space->axes->scale));
}

int boltz_shell_degree(const BoltzSpace *space, const double *point) {
    enum { MARGIN = 12, MOST = 4 * BOLTZ_MAX_WIDTH };
    double degree = 0;
    for (const BoltzAxis *axis = space->axes; axis < space->axes + boltz_space_rank(space); axis++)
        degree =
            fmax(degree, boltz_fastest_wave(axis) * (SCALES_OF_DATA * axis->scale + sqrt(boltz_dot(point, point, 3))));
    return space->axes->radial == space->dimension ? 0 : (int)fmin(degree + MARGIN, MOST);
}

/* A sphere is a stack of circles across the first axis. Each lies in a plane, whose expansion is summed first. */
typedef struct {
    const BoltzState *state;
    double point[3];
    BoltzSpace plane;
    int circles, points; /* on each circle */
    double *cosines, *weights, (*around)[3], (*places)[3], *coefficients, *values;
} Spheres;

static BoltzStatus plan_spheres(Spheres *self, BoltzArena *arena, BoltzError *error) {
    const BoltzSpace *space = &self->state->space;
    const int degree = boltz_shell_degree(space, self->point);
    const bool stacked = space->dimension == 3 && degree > 0;
    self->plane = stacked ? (BoltzSpace){2, {space->axes[1], space->axes[2]}} : *space;
    self->circles = stacked ? degree / 2 + 1 : 0;
    self->points = self->plane.axes->radial > 1 ? 1 : degree + 1;
    self->cosines = boltz_arena_doubles(arena, self->circles + 1);
    self->weights = boltz_arena_doubles(arena, self->circles + 1);
    self->around = boltz_arena_alloc(arena, self->points, sizeof *self->around);
    self->places = boltz_arena_alloc(arena, self->points, sizeof *self->places);
    self->coefficients = boltz_arena_doubles(arena, boltz_space_size(&self->plane));
    self->values = boltz_arena_doubles(arena, self->points);
    if (arena->failed)
        return BOLTZ_FAIL_MEMORY(error);
    for (int i = 0; i < self->points; i++) {
        self->around[i][0] = cos(2 * M_PI * i / self->points);
        self->around[i][1] = sin(2 * M_PI * i / self->points);
    }
    return stacked ? boltz_gauss(self->circles, -1, 1, 0, self->cosines, self->weights, error) : BOLTZ_OK;
}

static BoltzStatus add_circle(const Spheres *self, const double *coefficients, const double *centre, double radius,
                              double weight, double *sum, BoltzError *error) {
    for (int i = 0; i < self->points; i++)
        for (int axis = 0; axis < 2; axis++)
            self->places[i][axis] = centre[axis] + radius * self->around[i][axis];
    BOLTZ_TRY(boltz_space_evaluate_at(&self->plane, coefficients, self->points, (const double(*)[3])self->places,
                                      self->values, error));
    for (int i = 0; i < self->points; i++)
        *sum += weight * self->values[i] / self->points;
    return BOLTZ_OK;
}

static BoltzStatus sphere_mean(const Spheres *self, double radius, double *mean, BoltzError *error) {
    const BoltzState *state = self->state;
    *mean = 0;
    if (self->circles == 0)
        return add_circle(self, state->coefficients, self->point, radius, state->amplitude, mean, error);
    for (int i = 0; i < self->circles; i++) {
        double trial[BOLTZ_MAX_WIDTH];
        boltz_axis_trial(state->space.axes, 1, &(double){self->point[0] + radius * self->cosines[i]}, trial);
        boltz_multiply(boltz_instructions_best(), 1, boltz_axis_width(state->space.axes),
                       boltz_space_size(&self->plane), trial, state->coefficients, self->coefficients);
        BOLTZ_TRY(add_circle(self, self->coefficients, self->point + 1, radius * sqrt(1 - pow(self->cosines[i], 2)),
                             state->amplitude * self->weights[i] / 2, mean, error));
    }
    return BOLTZ_OK;
}

/* For radii within one shell. If they are many they are interpolated, so the work is bounded whatever their count. */
static BoltzStatus shell_means(const Spheres *self, int count, const double *radii, double *means, BoltzError *error) {
    const double farthest = 1e100; /* any expansion is zero there */
    const double speed = self->state->speed, from = radii[0], length = radii[count - 1] - from;
    if (count <= BOLTZ_PANEL_POINTS) {
        for (int i = 0; i < count; i++)
            BOLTZ_TRY(sphere_mean(self, fmin(radii[i] / speed, farthest), &means[i], error));
        return BOLTZ_OK;
    }
    BoltzPanel panel;
    double values[BOLTZ_PANEL_POINTS], factors[BOLTZ_PANEL_POINTS];
    boltz_panel_init(&panel);
    for (int i = 0; i < BOLTZ_PANEL_POINTS; i++)
        BOLTZ_TRY(sphere_mean(self, fmin((from + length * panel.nodes[i]) / speed, farthest), &values[i], error));
    for (int i = 0; i < count; i++) {
        boltz_panel_factors(&panel, (radii[i] - from) / length, factors);
        means[i] = boltz_dot(factors, values, BOLTZ_PANEL_POINTS);
    }
    return BOLTZ_OK;
}

BoltzStatus boltz_state_shell_means(const BoltzState *state, const double *velocity, int count, const double *radii,
                                    double *means, BoltzError *error) {
    BoltzArena arena = {0};
    const BoltzState collided = boltz_collided_state(state);
    Spheres self = {.state = &collided};
    boltz_state_point(state, velocity, self.point);
    BoltzStatus status = plan_spheres(&self, &arena, error);
    for (int first = 0, next; status == BOLTZ_OK && first < count; first = next) {
        const double end = state->speed * boltz_shell_end(&state->space, self.point, radii[first] / state->speed);
        for (next = first + 1; next < count && radii[next] <= end;)
            next++;
        status = shell_means(&self, next - first, radii + first, means + first, error);
    }
    boltz_arena_release(&arena);
    BOLTZ_TRY(status);
    return state->sharp ? boltz_sharp_add_shell_means(state, velocity, count, radii, means, error) : BOLTZ_OK;
}
