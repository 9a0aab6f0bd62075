#include "core/tasks/rough/species.h"

#include "core/collision/operator.h"
#include "core/mixture/model.h"

#include <math.h>

/* Below this share of the speed that a collision gives it, a species is a cold beam, whatever its shape. Resolving it
 * beside what it scatters into would cost the fourth power of one over that share. */
static const double COLD = 0.25;
/* A heavy species widens by many small kicks. Its speed follows this power of its share of one, where a single kick has
 * 1 and the equilibrium 1/2. */
static const double HEAVY_POWER = 0.75;
/* The frames of a driven gas widen as it warms, and its tails reach farther. With a speed of this many times that, a
 * cold ion in a field took 8 s, and without it over 20. */
static const double DRIVEN_ROOM = 1.5;

static double thermal_speed(const BoltzOpenSpecies *species) {
    return sqrt(boltz_distribution_traits(species->data)->temperature);
}

/* A job that fixes its own space or algorithm gets what it asks for, as long as its data has values. */
static bool leaves_the_choice(const BoltzSettings *wishes) {
    return !boltz_space_is_fixed(wishes) && !wishes->centre.given &&
           (wishes->algorithm == BOLTZ_ANY_ALGORITHM || wishes->algorithm == BOLTZ_REFERENCE_ALGORITHM);
}

/* The thermal speed of a cold beam's particles after a collision with the others, by their densities. It is 0 unless
 * the others are so many that it outweighs the species' own. */
static double scattered_speed(const BoltzSpeciesList *list, int a, double heavy_power) {
    const BoltzSpeciesModel *models = list->problem->mixture.species;
    const BoltzDistributionTraits *own = boltz_distribution_traits(list->at[a].data);
    double others = 0, sum = 0;
    for (int b = 0; b < list->count; b++) {
        if (b == a || (models[a].fixed && models[b].fixed))
            continue;
        const BoltzDistributionTraits *other = boltz_distribution_traits(list->at[b].data);
        const double share = 1 / (1 + models[a].mass / models[b].mass);
        const double beta = fmax(share, pow(2 * share, heavy_power) / 2);
        double square = 2 * other->temperature;
        for (int axis = 0; axis < list->problem->dimension; axis++)
            square += pow(other->velocity[axis] - own->velocity[axis], 2) / list->problem->dimension;
        others += other->density;
        sum += other->density * beta * beta * square;
    }
    return sum > own->temperature * (own->density + others) ? sqrt(sum / others) : 0;
}

static BoltzStatus judge(BoltzSpeciesList *list, int a, BoltzError *error) {
    const BoltzSettings *wishes = &list->problem->solver;
    BoltzOpenSpecies *species = &list->at[a];
    const BoltzDistributionTraits *traits = boltz_distribution_traits(species->data);
    const double kick = scattered_speed(list, a, 1);
    const double room = boltz_problem_is_driven(list->problem) ? DRIVEN_ROOM : 1;
    species->least_speed = kick > 0 ? room * scattered_speed(list, a, HEAVY_POWER) : 0;
    if (traits->temperature == 0 && !isnormal(traits->density / pow(species->least_speed, list->problem->dimension)))
        return BOLTZ_FAIL(error, BOLTZ_INVALID, "/initial",
                          "all the particles of all the species have one velocity, so none collide");
    const bool can_smooth = boltz_distribution_can_smooth(species->data);
    species->may_smooth = can_smooth && leaves_the_choice(wishes);
    species->is_rough =
        traits->roughness == BOLTZ_SINGULAR ||
        (can_smooth && wishes->smoothing > traits->least_smoothing * thermal_speed(species)) ||
        (species->may_smooth && ((traits->roughness == BOLTZ_ROUGH && traits->data_error > wishes->accuracy) ||
                                 thermal_speed(species) < COLD * kick));
    return BOLTZ_OK;
}

/* A given width is for the species that it changes. If there are none, it is for all, as the job asks. */
static BoltzStatus place_given_width(BoltzSpeciesList *list, BoltzError *error) {
    if (list->problem->solver.smoothing == 0 || boltz_species_count_rough(list))
        return BOLTZ_OK;
    for (int a = 0; a < list->count; a++)
        list->at[a].is_rough = boltz_distribution_can_smooth(list->at[a].data);
    return boltz_species_count_rough(list)
               ? BOLTZ_OK
               : BOLTZ_FAIL(error, BOLTZ_INVALID, "/solver/smoothing",
                            "BKW, an earlier job's state and a formula with a heavy tail cannot be smoothed");
}

BoltzStatus boltz_species_open(const BoltzProblem *problem, BoltzSpeciesList *list, BoltzError *error) {
    *list = (BoltzSpeciesList){problem, .count = problem->mixture.count > 1 ? problem->mixture.count : 1};
    for (int a = 0; a < list->count; a++) {
        BoltzInitial initial = list->count > 1 ? problem->mixture.species[a].initial : problem->initial;
        initial.may_be_cold = list->count > 1;
        BOLTZ_TRY(boltz_species_blame(
            list, a, boltz_distribution_create(&initial, problem->dimension, &list->at[a].data, error), error));
    }
    for (int a = 0; a < list->count; a++)
        BOLTZ_TRY(boltz_species_blame(list, a, judge(list, a, error), error));
    return place_given_width(list, error);
}

void boltz_species_close(BoltzSpeciesList *list) {
    for (int a = 0; a < list->count; a++)
        boltz_distribution_destroy(list->at[a].data);
}

int boltz_species_count_rough(const BoltzSpeciesList *list) {
    int count = 0;
    for (int a = 0; a < list->count; a++)
        count += list->at[a].is_rough;
    return count;
}

BoltzOpenData boltz_species_on_trial(BoltzOpenSpecies *species) {
    return (BoltzOpenData){species->data, .is_rough = species->may_smooth ? &species->is_rough : NULL};
}

void boltz_species_pose(const BoltzSpeciesList *list, const BoltzOpenData *data, BoltzProblem *problem) {
    problem->initial.open = data;
    for (int a = 0; a < list->count; a++)
        problem->mixture.species[a].initial.open = &data[a];
}

BoltzStatus boltz_species_blame(const BoltzSpeciesList *list, int a, BoltzStatus status, BoltzError *error) {
    if (list->count == 1)
        return status;
    return boltz_mixture_blame(&(BoltzMixtureModel){.species = list->problem->mixture.species}, a, status, error);
}
