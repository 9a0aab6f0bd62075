#include "core/mixture/model.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

/* Fixed species that differ by less than this share of the accuracy are one Maxwellian. */
static const double SAME_SHARE = 1e-3;
/* A driven gas is run for its fourth moment and its tail, which err by some tens of times what the field does. So the
 * solver aims this much lower, by the rank of the space, as far as that is cheap; but not into rounding. */
static const double DRIVEN_MARGIN[] = {[1] = 10, [2] = 3, [3] = 1}, FINEST_AIM = 1e-10;

bool boltz_mixture_collides(const BoltzMixtureModel *mixture, int a, int b) {
    return !mixture->species[a].fixed && (a != b || boltz_inelasticity(mixture, a, a) != 0);
}

BoltzStatus boltz_mixture_blame(const BoltzMixtureModel *mixture, int species, BoltzStatus status, BoltzError *error) {
    if (status == BOLTZ_OK || status == BOLTZ_STOPPED || !error || mixture->count == 1)
        return status;
    const BoltzError old = *error;
    if (!strncmp(old.place, "/initial", strlen("/initial")))
        snprintf(error->place, sizeof error->place, "/species/%d%.40s", species, old.place);
    else
        boltz_set_error(error, status, old.place, "%s: %s", mixture->species[species].name, old.detail);
    return status;
}

static BoltzStatus check_settings(const BoltzSettings *wishes, BoltzError *error) {
    if (wishes->algorithm != BOLTZ_ANY_ALGORITHM && wishes->algorithm != BOLTZ_POLAR)
        return BOLTZ_FAIL(error, BOLTZ_INVALID, "/solver/algorithm",
                          "only polar takes a mixture, a restitution or driving");
    const char *fixed = wishes->scale > 0             ? "/solver/scale"
                        : wishes->half_width > 0      ? "/solver/half_width"
                        : wishes->centre.given        ? "/solver/centre"
                        : wishes->directions          ? "/solver/directions"
                        : wishes->nufft_tolerance > 0 ? "/solver/nufft_tolerance"
                                                      : NULL;
    if (fixed)
        return BOLTZ_FAIL(
            error, BOLTZ_INVALID, fixed,
            "each species of a mixture, and a gas that is inelastic or driven, has its own, which follows "
            "it as it heats and drifts; leave it out");
    if (wishes->conserve == BOLTZ_OFF)
        return BOLTZ_FAIL(
            error, BOLTZ_INVALID, "/solver/conserve",
            "a mixture, or a gas that is inelastic or driven, always keeps what its equation does; leave it out");
    return BOLTZ_OK;
}

static BoltzStatus open_species(BoltzMixtureModel *mixture, int a, BoltzError *error) {
    BoltzProblem *own = &mixture->problems[a];
    *own = *mixture->problem;
    own->initial = mixture->species[a].initial;
    own->mixture = (BoltzMixture){0};
    own->kernel = (BoltzKernelModel){0};
    own->solver.modes = 0;
    own->solver.symmetry = BOLTZ_OFF;
    mixture->first[a] = &mixture->users[a];
    BOLTZ_TRY(boltz_model_create(own, &mixture->users[a], error));
    mixture->users[a].driven = mixture->driven;
    if (mixture->driven && !mixture->problem->solver.modes)
        mixture->users[a].limit = mixture->species[a].driving.shear_rate != 0
                                      ? "shear draws the slow particles out into a sheet that is thinner than the "
                                        "modes; the moments hardly feel that, and have their own estimate"
                                      : "its tail or its peak has grown past what a run of this length resolves";
    return BOLTZ_OK;
}

static BoltzThermal initial_thermal(const BoltzMixtureModel *mixture, int a) {
    const BoltzDistributionTraits *data = mixture->users[a].data;
    /* A cold beam is measured in a speed above its own. If it is fixed, that is as far as others follow it. */
    const double share = mixture->species[a].fixed ? 1 : boltz_integrals_trace(&data->integrals) / mixture->dimension;
    return (BoltzThermal){{data->velocity[0], data->velocity[1], data->velocity[2]},
                          mixture->species[a].mass * share * data->temperature};
}

static double distance_of(const double *one, const double *other) {
    return hypot(hypot(one[0] - other[0], one[1] - other[1]), one[2] - other[2]);
}

BoltzThermal boltz_mixture_blend(const BoltzMixtureModel *mixture, int count, const int *species,
                                 const BoltzThermal *states) {
    bool any_fixed = false;
    for (int i = 0; i < count; i++)
        any_fixed = any_fixed || mixture->species[species[i]].fixed;
    double densities[BOLTZ_MAX_SPECIES], density = 0, mass = 0;
    for (int i = 0; i < count; i++) {
        const BoltzSpeciesModel *own = &mixture->species[species[i]];
        density += densities[i] = own->fixed == any_fixed ? mixture->users[species[i]].data->density : 0;
        mass += own->mass * densities[i];
    }
    BoltzThermal blend = {{states->velocity[0], states->velocity[1], states->velocity[2]}, 0};
    for (int i = 1; i < count; i++)
        for (int axis = 0; axis < 3; axis++)
            blend.velocity[axis] += mixture->species[species[i]].mass * densities[i] / mass *
                                    (states[i].velocity[axis] - states->velocity[axis]);
    for (int i = 0; i < count; i++) {
        const double drift = distance_of(states[i].velocity, blend.velocity);
        blend.temperature +=
            densities[i] / density *
            (states[i].temperature + mixture->species[species[i]].mass * drift * drift / mixture->dimension);
    }
    return blend;
}

/* How far one species is from being at rest with another, in the thermal units of either. */
static double disagreement(const BoltzMixtureModel *mixture, int a, int b) {
    const BoltzThermal one = initial_thermal(mixture, a), other = initial_thermal(mixture, b);
    const double speed = fmin(mixture->users[a].units.speed, mixture->users[b].units.speed);
    return fmax(fmax(distance_of(one.velocity, other.velocity) / speed, fabs(log(one.temperature / other.temperature))),
                mixture->users[b].initial_distance);
}

static void find_equilibrium(BoltzMixtureModel *mixture) {
    int all[BOLTZ_MAX_SPECIES] = {0};
    BoltzThermal states[BOLTZ_MAX_SPECIES] = {0};
    double disturbance = mixture->driven, among_fixed = 0;
    for (int a = 0; a < mixture->count; a++) {
        all[a] = a;
        states[a] = initial_thermal(mixture, a);
        for (int b = 0; b < mixture->count; b++) {
            disturbance = fmax(disturbance, disagreement(mixture, a, b));
            if (mixture->species[a].fixed && mixture->species[b].fixed)
                among_fixed = fmax(among_fixed, disagreement(mixture, a, b));
        }
    }
    mixture->equilibrium = boltz_mixture_blend(mixture, mixture->count, all, states);
    mixture->has_equilibrium = !mixture->driven && among_fixed <= SAME_SHARE * mixture->accuracy;
    for (int a = 0; a < mixture->count; a++)
        mixture->users[a].initial_distance = mixture->users[a].forcing = fmin(disturbance, 1);
}

/* A force that is the same on all species only moves their frames. */
static bool drives_apart(const BoltzMixtureModel *mixture) {
    const BoltzDriving *first = &mixture->species->driving;
    bool apart = false;
    for (int a = 1; a < mixture->count; a++) {
        const BoltzDriving *own = &mixture->species[a].driving;
        apart = apart || own->friction != first->friction || distance_of(own->acceleration, first->acceleration) != 0;
    }
    return apart;
}

static void write_direction(const double *vector, double *direction) {
    const double length = distance_of(vector, (double[3]){0});
    for (int axis = 0; length > 0 && axis < 3; axis++)
        direction[axis] = vector[axis] / length;
}

static void add_driving(const BoltzMixtureModel *mixture, int a, BoltzSymmetryData *member) {
    const BoltzDriving *driving = &mixture->species[a].driving;
    const BoltzDistributionTraits *data = mixture->users[a].data;
    const double moving = member->needs.stress * sqrt(data->temperature);
    member->sheared = driving->shear_rate != 0;
    if (!drives_apart(mixture))
        return;
    write_direction(driving->acceleration, member->pulls[0]);
    if (driving->friction != 0 && boltz_largest(data->velocity, 3) > moving)
        write_direction(data->velocity, member->pulls[1]);
}

static BoltzStatus find_axes(BoltzMixtureModel *mixture, BoltzError *error) {
    const BoltzModel *slowest = mixture->users;
    for (int a = 1; a < mixture->count; a++)
        slowest = mixture->users[a].units.speed < slowest->units.speed ? &mixture->users[a] : slowest;
    BoltzSymmetryData members[BOLTZ_MAX_SPECIES];
    BoltzSymmetry symmetries[BOLTZ_MAX_SPECIES];
    for (int a = 0; a < mixture->count; a++) {
        const BoltzModel *model = &mixture->users[a];
        members[a] = boltz_model_symmetry_data(model);
        members[a].needs.mirror_in_3d = mixture->count == 1 && !boltz_mixture_collides(mixture, a, a) &&
                                        !boltz_kernel_traits(mixture->kernels[a][a])->degree;
        add_driving(mixture, a, &members[a]);
        for (int axis = 0; axis < 3; axis++)
            members[a].drift[axis] = (model->data->velocity[axis] - slowest->data->velocity[axis]) / model->units.speed;
    }
    BOLTZ_TRY(boltz_symmetry_find(members, mixture->count, mixture->dimension, symmetries, error));
    for (int a = 0; a < mixture->count; a++) {
        BOLTZ_TRY(boltz_model_adapt(&mixture->users[a], &symmetries[a], error));
        mixture->first[a] = mixture->users[a].adapted;
    }
    return BOLTZ_OK;
}

BoltzStatus boltz_mixture_kernel(const BoltzMixtureModel *mixture, int a, int b, double slowest, double fastest,
                                 BoltzKernel **kernel, BoltzError *error) {
    const BoltzKernelNeeds needs = {mixture->dimension, slowest, fastest, boltz_model_asked_accuracy(mixture->users),
                                    a != b || boltz_mixture_collides(mixture, a, a)};
    return boltz_kernel_create_for(boltz_pair_kernel(mixture->problem, a, b), &needs, kernel, error);
}

/* A kernel serves every temperature that the run can meet unless it is driven. Its unit is that of a single gas with
 * the same relative speeds. */
static BoltzStatus make_kernels(BoltzMixtureModel *mixture, BoltzError *error) {
    double coldest = mixture->equilibrium.temperature, hottest = coldest;
    for (int a = 0; a < mixture->count; a++) {
        coldest = fmin(coldest, mixture->species[a].mass * mixture->users[a].data->temperature);
        hottest = fmax(hottest, mixture->species[a].mass * mixture->users[a].data->temperature);
    }
    mixture->coldest = coldest;
    mixture->hottest = hottest;
    for (int a = 0; a < mixture->count; a++)
        for (int b = a; b < mixture->count; b++) {
            const double lightness = (1 / mixture->species[a].mass + 1 / mixture->species[b].mass) / 2;
            const double drift = distance_of(mixture->users[a].data->velocity, mixture->users[b].data->velocity);
            BOLTZ_TRY(boltz_mixture_kernel(mixture, a, b, sqrt(coldest * lightness),
                                           hypot(sqrt(hottest * lightness), drift / 2), &mixture->kernels[a][b],
                                           error));
        }
    return BOLTZ_OK;
}

static void aim_lower(BoltzMixtureModel *mixture) {
    const int rank = boltz_space_rank(&mixture->first[0]->units.space);
    const double margin = fmax(fmin(DRIVEN_MARGIN[rank], mixture->accuracy / FINEST_AIM), 1);
    mixture->accuracy /= margin;
    for (int a = 0; a < mixture->count; a++)
        mixture->users[a].margin = margin;
}

BoltzStatus boltz_mixture_model_create(const BoltzProblem *problem, BoltzMixtureModel *mixture, BoltzError *error) {
    *mixture = (BoltzMixtureModel){problem, problem->mixture.species, problem->mixture.count, problem->dimension,
                                   .evolving = problem->task == BOLTZ_EVOLVE};
    mixture->driven = mixture->evolving && boltz_problem_is_driven(problem);
    if (mixture->count <= 1) {
        mixture->only =
            (BoltzSpeciesModel){.mass = 1, .initial = problem->initial, .driving = mixture->species->driving};
        mixture->species = &mixture->only;
        mixture->count = 1;
    }
    BOLTZ_TRY(check_settings(&problem->solver, error));
    for (int a = 0; a < mixture->count; a++)
        BOLTZ_TRY(boltz_mixture_blame(mixture, a, open_species(mixture, a, error), error));
    mixture->end = mixture->evolving ? problem->time.outputs[problem->time.output_count - 1] : 0;
    mixture->accuracy = boltz_model_accuracy(mixture->users);
    find_equilibrium(mixture);
    BOLTZ_TRY(make_kernels(mixture, error));
    if (problem->solver.symmetry != BOLTZ_OFF)
        BOLTZ_TRY(find_axes(mixture, error));
    if (mixture->driven && !problem->solver.modes)
        aim_lower(mixture);
    if (problem->solver.modes > BOLTZ_MAX_MODES_3D && boltz_space_rank(&mixture->first[0]->units.space) == 3)
        return BOLTZ_FAIL(error, BOLTZ_TOO_LARGE, "/solver/modes",
                          "more than %d modes in 3D need species with a common axis of symmetry", BOLTZ_MAX_MODES_3D);
    return BOLTZ_OK;
}

void boltz_mixture_model_release(BoltzMixtureModel *mixture) {
    for (int a = 0; a < mixture->count; a++) {
        boltz_model_release(&mixture->users[a]);
        for (int b = a; b < mixture->count; b++)
            boltz_kernel_destroy(mixture->kernels[a][b]);
    }
}
