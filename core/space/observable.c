/* The formula is integrated over a ball about the mean velocity, by a rule that finds its jumps. The rule's nodes
 * become weights on a mesh, and those become one number for each coefficient once the window that cuts the tails is
 * known. */
#include "core/space/observable.h"

#include "core/numerics/quadrature/ball.h"
#include "core/space/correction.h"
#include "core/space/mesh.h"
#include "core/space/sharp/rule.h"
#include "core/space/shells.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* The rule is this much more exact than the expansion, within bounds. */
static const double TOLERANCE_PER_RIPPLE = 0.1, FINEST = 1e-10, COARSEST = 1e-5;
/* The mesh reaches this much farther than the window, so that it serves the next states too. */
static const double SPARE_REACH = 1.3;
/* The Maxwellian is below 1e-21 of its peak past this. */
static const double MAXWELLIAN_REACH = 10;

enum { MOST_SHELLS = BOLTZ_BALL_MAX_ENDS / 2, DEGREES_PER_PANEL = 32, CUTS = 2 };

/* What serves the states of one space. */
typedef struct {
    BoltzArena arena;
    BoltzState frame; /* its coefficients are not kept */
    BoltzTails tails;
    BoltzIntegrator integrator;
    BoltzCorrection *correction; /* NULL if the space holds no Maxwellian */
    double point[3];             /* the mean of that Maxwellian, in the space */

    BoltzArena rule_arena;
    BoltzMesh mesh; /* without weights until there is a rule */
    double tolerance;
    double of_maxwellian, size; /* the integrals against it of the formula, and of its absolute value */
    BoltzWindow windows[CUTS];
    double *integrals[CUTS]; /* of the trial functions under those */
} Plan;

struct BoltzObservable {
    BoltzIntegrand integrand;
    Plan plan;
    BoltzSharpRule sharp;

    /* While a rule is made. The ball's unit is the state's. */
    double centre[3];                /* in the space */
    BoltzRotation to_space, to_user; /* from the ball's axes */
    int shell_count;
    double shells[MOST_SHELLS];
};

static void release_plan(Plan *plan) {
    boltz_arena_release(&plan->arena);
    boltz_arena_release(&plan->rule_arena);
    *plan = (Plan){0};
}

BoltzStatus boltz_observable_create(const char *formula, int dimension, BoltzPatience patience,
                                    BoltzObservable **observable, BoltzError *error) {
    BoltzFormula *compiled;
    *observable = NULL;
    BOLTZ_TRY(
        boltz_formula_create(formula, dimension == 2 ? BOLTZ_FORMULA_OF_2D : BOLTZ_FORMULA_OF_3D, &compiled, error));
    if (!(*observable = malloc(sizeof **observable))) {
        boltz_formula_destroy(compiled);
        return BOLTZ_FAIL_MEMORY(error);
    }
    **observable = (BoltzObservable){.integrand = {compiled, patience, dimension}};
    return BOLTZ_OK;
}

void boltz_observable_destroy(BoltzObservable *observable) {
    if (!observable)
        return;
    release_plan(&observable->plan);
    boltz_arena_release(&observable->sharp.arena);
    boltz_formula_destroy(observable->integrand.formula);
    free(observable);
}

static double formula_at(void *context, const double *point) {
    BoltzObservable *self = context;
    double velocity[3] = {point[0], point[1], point[2]};
    boltz_rotate(&self->to_user, true, velocity);
    for (int i = 0; i < 3; i++)
        velocity[i] = self->integrand.mean[i] + self->plan.frame.speed * velocity[i];
    return boltz_integrand_value(&self->integrand, velocity);
}

static int ends_of_ray(void *context, const double *ray, double *radii) {
    const BoltzObservable *self = context;
    const int shells = self->shell_count;
    const double unit = self->plan.frame.speed;
    double direction[3] = {ray[0], ray[1], ray[2]};
    memcpy(radii, self->shells, shells * sizeof *radii);
    boltz_rotate(&self->to_user, true, direction);
    const int count =
        boltz_integrand_thresholds(&self->integrand, self->integrand.mean, direction, 0, unit * radii[shells - 1],
                                   BOLTZ_BALL_MAX_ENDS - shells, radii + shells);
    for (int i = 0; i < count; i++)
        radii[shells + i] /= unit;
    return shells + count;
}

static void take_node(void *context, const double *point, double weight) {
    BoltzObservable *self = context;
    double place[3] = {point[0], point[1], point[2]};
    boltz_rotate(&self->to_space, true, place);
    double square = 0;
    for (int i = 0; i < 3; i++) {
        place[i] += self->centre[i];
        square += pow(place[i] - self->plan.point[i], 2);
    }
    boltz_mesh_add(&self->plan.mesh, place, weight);
    const double part = weight * exp(-square / 2) / (2 * M_PI) / (self->integrand.dimension == 3 ? sqrt(2 * M_PI) : 1);
    self->plan.of_maxwellian += part;
    self->plan.size += fabs(part);
}

static bool may_go_on(void *context) {
    return boltz_integrand_may_go_on(&((BoltzObservable *)context)->integrand);
}

/* Right-handed axes, of which the first is along `pole`. */
static BoltzRotation axes_about(const double *pole) {
    const double level = hypot(pole[0], pole[1]), length = hypot(level, pole[2]);
    const double x = level > 0 ? pole[0] / level : 1, y = level > 0 ? pole[1] / level : 0;
    const double up = length > 0 ? pole[2] / length : 0, out = length > 0 ? level / length : 1;
    return (BoltzRotation){true, {{out * x, out * y, up}, {-y, x, 0}, {-up * x, -up * y, out}}};
}

/* The pole is the axis of symmetry of f, or else one of the formula: one angle then has little to resolve. */
static void place_ball(BoltzObservable *self, const double *reaches, BoltzBall *ball) {
    const BoltzState *frame = &self->plan.frame;
    const BoltzSpace *space = &frame->space;
    const bool is_axial = self->integrand.dimension == 3 && boltz_space_rank(space) == 2;
    double pole[3] = {0}, radius = MAXWELLIAN_REACH;
    for (int i = 0; !is_axial && i < self->integrand.dimension && boltz_largest(pole, 3) == 0; i++)
        pole[i] = boltz_integrand_uses(&self->integrand, i);
    if (!is_axial && boltz_largest(pole, 3) == 0 && boltz_integrand_uses(&self->integrand, self->integrand.dimension))
        memcpy(pole, self->integrand.mean, sizeof pole);
    boltz_rotate(&frame->rotation, false, pole);
    self->to_user = self->to_space = axes_about(pole);
    for (int i = 0; i < 3; i++)
        boltz_rotate(&frame->rotation, true, self->to_user.axes[i]);

    boltz_state_point(frame, self->integrand.mean, self->centre);
    for (int i = 0; i < boltz_space_rank(space); i++)
        radius = fmax(radius, reaches[i] + fabs(self->centre[i]));
    double *end = self->shells;
    for (*end = 0; *end < radius && end + 1 < self->shells + MOST_SHELLS; end++)
        end[1] = fmin(boltz_shell_end(space, self->centre, *end), radius);
    self->shell_count = (int)(end + 1 - self->shells);
    ball->radius = *end;
    ball->polar_panels = 2 + boltz_shell_degree(space, self->centre) / DEGREES_PER_PANEL;
    /* About the axis of f only the formula turns, and one in vx and the speeds does not if that axis is vx. */
    const bool is_level = is_axial && fabs(self->to_user.axes[0][0]) > 1 - 1e-12 &&
                          !boltz_integrand_uses(&self->integrand, 1) && !boltz_integrand_uses(&self->integrand, 2);
    ball->azimuth_panels = is_level ? 1 : is_axial ? 4 : 2 * ball->polar_panels;
}

static BoltzStatus make_rule(BoltzObservable *self, const BoltzWindow *window, double ripple, const double *mean,
                             BoltzError *error) {
    Plan *plan = &self->plan;
    const BoltzSpace *space = &plan->frame.space;
    BoltzBall ball = {self->integrand.dimension, .ends = ends_of_ray, formula_at, take_node, may_go_on, self};
    double reaches[3] = {0};
    for (int i = 0; i < boltz_space_rank(space); i++)
        reaches[i] = SPARE_REACH * boltz_window_reach(window, space, i);
    memcpy(self->integrand.mean, mean, self->integrand.dimension * sizeof *mean);
    place_ball(self, reaches, &ball);
    const double planned = pow(BOLTZ_BALL_PANEL_POINTS, ball.dimension) * self->shell_count * ball.azimuth_panels *
                           (ball.dimension == 3 ? ball.polar_panels : 1);
    plan->tolerance = fmin(fmax(TOLERANCE_PER_RIPPLE * ripple, FINEST), COARSEST);
    for (bool again = true; again;) {
        boltz_arena_release(&plan->rule_arena);
        BOLTZ_TRY(boltz_mesh_create(space, reaches, &plan->rule_arena, &plan->mesh, error));
        memset(plan->windows, 0, sizeof plan->windows);
        ball.tolerance = plan->tolerance;
        plan->of_maxwellian = plan->size = 0;
        boltz_integrand_begin(&self->integrand, planned);
        BOLTZ_TRY(boltz_ball_rule(&ball, error));
        BOLTZ_TRY(boltz_integrand_end(&self->integrand, &plan->tolerance, &again, error));
    }
    return BOLTZ_OK;
}

static bool rule_serves(const BoltzObservable *self, const BoltzWindow *window, const double *mean) {
    const Plan *plan = &self->plan;
    bool serves = plan->mesh.weights;
    for (int i = 0; serves && i < plan->mesh.rank; i++)
        serves = boltz_window_reach(window, &plan->frame.space, i) <= plan->mesh.reaches[i];
    /* The ball need only lie about where f does, unless c is measured from its centre. */
    const double slack =
        plan->frame.speed *
        (boltz_integrand_uses(&self->integrand, self->integrand.dimension + 1) ? plan->tolerance : 0.1);
    for (int i = 0; serves && i < self->integrand.dimension; i++)
        serves = fabs(mean[i] - self->integrand.mean[i]) <= slack;
    return serves;
}

static bool same_frame(const BoltzState *a, const BoltzState *b) {
    bool same =
        boltz_spaces_equal(&a->space, &b->space) && a->speed == b->speed && a->rotation.turned == b->rotation.turned;
    for (int i = 0; i < 3; i++) {
        same &= a->centre[i] == b->centre[i];
        for (int j = 0; j < 3; j++)
            same &= a->rotation.axes[i][j] == b->rotation.axes[i][j];
    }
    return same;
}

static BoltzStatus make_plan(Plan *plan, const BoltzState *state, const double *mean, BoltzError *error) {
    const size_t size = boltz_space_size(&state->space);
    release_plan(plan);
    plan->frame = *state;
    BOLTZ_TRY(boltz_integrator_create(&state->space, &plan->arena, &plan->integrator, error));
    BOLTZ_TRY(boltz_tails_create(&plan->integrator, &plan->arena, &plan->tails, error));
    boltz_state_point(state, mean, plan->point);
    if (boltz_correction_create(&plan->integrator, plan->point, BOLTZ_INVARIANTS, &plan->arena, &plan->correction,
                                NULL) != BOLTZ_OK)
        plan->correction = NULL;
    for (int cut = 0; cut < CUTS; cut++)
        plan->integrals[cut] = boltz_arena_doubles(&plan->arena, size);
    return plan->arena.failed ? BOLTZ_FAIL_MEMORY(error) : BOLTZ_OK;
}

/* The solver holds the low moments exact, ripples included. So the rest of f is given those that it should have, `due`,
 * under the window too. */
static BoltzStatus integrate_cut(Plan *plan, int cut, const BoltzWindow *window, const BoltzIntegrals *due,
                                 double *rest, double *value, BoltzError *error) {
    if (!boltz_windows_equal(window, &plan->windows[cut]))
        BOLTZ_TRY(boltz_mesh_apply(&plan->mesh, window, plan->integrals[cut], error));
    plan->windows[cut] = *window;
    for (int pass = 0; plan->correction && pass < 2; pass++) { /* the window cuts a little of the correction too */
        const BoltzIntegrals kept = boltz_tails_integrals(&plan->tails, window, rest);
        const BoltzIntegrals excess = boltz_integrals_add(&kept, -1, due);
        boltz_correction_remove(plan->correction, &excess, rest);
    }
    *value = boltz_dot(plan->integrals[cut], rest, (int)boltz_space_size(&plan->frame.space));
    return BOLTZ_OK;
}

static BoltzStatus observe(BoltzObservable *self, const BoltzState *state, const double *mean,
                           BoltzObservation *observation, BoltzError *error) {
    Plan *plan = &self->plan;
    if (!plan->integrals[0] || !same_frame(state, &plan->frame))
        BOLTZ_TRY(make_plan(plan, state, mean, error));
    double value, other;
    const BoltzIntegrals whole = boltz_integrate(&plan->integrator, state->coefficients);
    const BoltzIntegrals maxwellian = boltz_integrals_of_maxwellian(self->integrand.dimension, plan->point);
    const BoltzIntegrals due = boltz_integrals_add(&whole, -whole.mass, &maxwellian);
    double *rest = boltz_tails_rest(&plan->tails, state->coefficients, whole.mass, plan->point);
    const BoltzWindow window = boltz_tails_window(&plan->tails, rest);
    const BoltzWindow narrower = boltz_window_narrowed(&window, &state->space);
    if (!rule_serves(self, &window, mean))
        BOLTZ_TRY(make_rule(self, &window, boltz_tails_ripple(&plan->tails, state->coefficients), mean, error));
    BOLTZ_TRY(integrate_cut(plan, 0, &window, &due, rest, &value, error));
    BOLTZ_TRY(integrate_cut(plan, 1, &narrower, &due, rest, &other, error));
    const double unit = state->amplitude * pow(state->speed, self->integrand.dimension);
    const double sum = whole.mass * plan->of_maxwellian + value, size = fmax(fabs(sum), plan->size);
    *observation =
        (BoltzObservation){unit * sum, unit * (fabs(value - other) + plan->tolerance * size), unit * size, false};
    return BOLTZ_OK;
}

static BoltzStatus add_sharp(BoltzObservable *self, const BoltzState *state, BoltzObservation *observation,
                             BoltzError *error) {
    double value;
    BOLTZ_TRY(boltz_sharp_observe(&self->sharp, &self->integrand, state, observation->size, &value, error));
    observation->value += value;
    observation->size = fmax(observation->size, fabs(value));
    observation->error += self->sharp.tolerance * fabs(value);
    return BOLTZ_OK;
}

BoltzStatus boltz_observe(BoltzObservable *observable, const BoltzState *state, const double *mean_velocity,
                          BoltzObservation *observation, BoltzError *error) {
    const BoltzState collided = boltz_collided_state(state);
    BoltzStatus status = observe(observable, &collided, mean_velocity, observation, error);
    if (status == BOLTZ_OK && state->sharp)
        status = add_sharp(observable, state, observation, error);
    observation->blurred =
        boltz_formula_traits(observable->integrand.formula)->compares && (!state->sharp || state->sharp->data.smooth);
    if (status != BOLTZ_OK) {
        release_plan(&observable->plan);
        observable->sharp.weights = NULL;
    }
    return status;
}
