/* The moments of each species, and of the whole. */
#include "core/tasks/mixture/driven.h"

#include <math.h>
#include <string.h>

/* The mean rate at which a particle of a meets b, by the operator of a. */
static BoltzStatus measure_frequency(BoltzMixtureRun *run, const double *state, int a, int b, double *frequency,
                                     BoltzError *error) {
    const BoltzMixtureEquation *equation = &run->scheme->working;
    const double rate = boltz_mixture_meet(equation, state, a, b).rate;
    const BoltzNodal *nodal = &run->tables[a].moments.nodal;
    BoltzArena arena = {0};
    double *rates = boltz_arena_doubles(&arena, nodal->size);
    const BoltzStatus status =
        rates ? boltz_binary_frequency(equation->species[a].operators[b], state + equation->species[b].offset,
                                       nodal->counts, nodal->nodes, rates, error)
              : BOLTZ_FAIL_MEMORY(error);
    boltz_nodal_evaluate(nodal, state + equation->species[a].offset);
    *frequency = 0;
    for (size_t i = 0; status == BOLTZ_OK && i < nodal->size; i++) {
        double volume = 1;
        for (size_t rest = i, axis = nodal->rank; axis-- > 0; rest /= nodal->counts[axis])
            volume *= nodal->volumes[axis][rest % nodal->counts[axis]];
        *frequency += rate * volume * rates[i] * nodal->values[i];
    }
    boltz_arena_release(&arena);
    return status;
}

/* The slower species of a pair sees the smoother rate. Two fixed ones do not collide. */
static BoltzStatus add_frequencies(BoltzMixtureRun *run, const double *state, BoltzMoments *moments,
                                   BoltzError *error) {
    const BoltzMixtureModel *mixture = &run->mixture;
    for (int one = 0; one < mixture->count; one++)
        for (int other = 0; other < one; other++) {
            const BoltzEncounter *encounter = &run->scheme->frames.species[one].encounters[other];
            const bool swap = mixture->species[one].fixed || (!mixture->species[other].fixed && encounter->speed < 1);
            const int a = swap ? other : one, b = swap ? one : other;
            double frequency = NAN;
            if (mixture->species[a].fixed)
                continue;
            if (!boltz_kernel_traits(encounter->kernel)->grazing)
                BOLTZ_TRY(measure_frequency(run, state, a, b, &frequency, error));
            moments[a].collision_frequency += frequency;
            moments[b].collision_frequency += frequency * moments[a].density / moments[b].density;
        }
    return BOLTZ_OK;
}

static void add_raw_moments(const BoltzMoments *own, double mass, BoltzMoments *whole) {
    whole->density += own->density;
    whole->energy += mass * own->energy;
    for (int i = 0; i < 3; i++) {
        whole->momentum[i] += mass * own->momentum[i];
        whole->energy_flux[i] += mass * own->energy_flux[i];
        for (int j = 0; j < 3; j++)
            whole->momentum_flux[i][j] += mass * own->momentum_flux[i][j];
    }
}

/* About the velocity of the whole. Returns the integral of f (m c^2)^2. */
static double add_central_moments(const BoltzMoments *own, double mass, int dimension, BoltzMoments *whole) {
    double drift[3], pushed[3];
    for (int i = 0; i < 3; i++)
        drift[i] = own->velocity[i] - whole->velocity[i];
    const double square = boltz_dot(drift, drift, 3), thermal = dimension * own->temperature;
    for (int i = 0; i < 3; i++) {
        pushed[i] = boltz_dot(own->pressure_tensor[i], drift, 3);
        whole->heat_flux[i] +=
            mass * (own->heat_flux[i] + pushed[i] + own->density * drift[i] * (thermal + square) / 2);
        for (int j = 0; j < 3; j++)
            whole->pressure_tensor[i][j] += mass * (own->pressure_tensor[i][j] + own->density * drift[i] * drift[j]);
    }
    whole->temperature += mass * own->density * (thermal + square) / (dimension * whole->density);
    whole->entropy += own->entropy;
    whole->collision_frequency += own->density / whole->density * own->collision_frequency;
    const double fourth = (1 + own->excess_kurtosis) * (dimension + 2) / dimension * thermal * thermal;
    return mass * mass *
           (own->density * (fourth + square * (2 * thermal + square)) + 8 * boltz_dot(drift, own->heat_flux, 3) +
            4 * boltz_dot(drift, pushed, 3));
}

static BoltzMoments whole_of(const BoltzMixtureModel *mixture, const BoltzMoments *own) {
    const int d = mixture->dimension;
    BoltzMoments whole = {0};
    double masses[BOLTZ_MAX_SPECIES], mass_density = 0, fourth = 0;
    for (int a = 0; a < mixture->count; a++) {
        masses[a] = mixture->species[a].mass / mixture->species->mass;
        mass_density += masses[a] * mixture->users[a].data->density;
        add_raw_moments(&own[a], masses[a], &whole);
    }
    for (int a = 0; a < mixture->count; a++)
        for (int i = 0; i < 3; i++)
            whole.velocity[i] += masses[a] * mixture->users[a].data->density / mass_density * own[a].velocity[i];
    for (int a = 0; a < mixture->count; a++)
        fourth += add_central_moments(&own[a], masses[a], d, &whole);
    whole.excess_kurtosis = fourth / (whole.density * d * (d + 2) * whole.temperature * whole.temperature) - 1;
    return whole;
}

/* Elastic collisions within the thermostat's species do not change its friction. Any others must be evaluated. */
static bool thermostat_feels_collisions(const BoltzMixtureModel *mixture) {
    for (int a = 0; a < mixture->count; a++)
        for (int b = 0; mixture->species[a].driving.thermostat && b < mixture->count; b++)
            if (boltz_inelasticity(mixture, a, b) != 0 || !mixture->species[b].driving.thermostat)
                return true;
    return false;
}

static BoltzStatus add_driving(BoltzMixtureRun *run, const double *state, BoltzOutput *output, BoltzError *error) {
    const BoltzMixtureModel *mixture = &run->mixture;
    BoltzMixtureEquation *equation = &run->scheme->working;
    const BoltzPose *poses = boltz_mixture_poses(equation, state);
    BoltzBudget budgets[BOLTZ_MAX_SPECIES] = {0};
    for (int a = 0; a < mixture->count; a++)
        budgets[a].integrals = boltz_mixture_integrals(equation, a, state);
    double friction = boltz_motion_of(equation->frames, poses, budgets).thermostat;
    if (thermostat_feels_collisions(mixture)) {
        if (!run->gliding)
            BOLTZ_TRY(boltz_mixture_collide(equation, state, error));
        friction = boltz_mixture_motion(equation, state).thermostat;
    }
    output->moments.thermostat_friction = friction;
    for (int a = 0; a < mixture->count; a++) {
        BoltzMoments *own = &output->species_moments[a];
        boltz_mixture_check_kurtosis(run, a, output->time, own);
        own->thermostat_friction = mixture->species[a].driving.thermostat ? friction : 0;
        own->collision_frequency *=
            boltz_encounter_at(equation->frames, poses, a, a).rate / equation->frames->species[a].model.frequency;
    }
    return BOLTZ_OK;
}

static BoltzStatus keep_last(BoltzMixtureRun *run, int a, const BoltzState *state, BoltzError *error) {
    const size_t size = boltz_space_size(&state->space);
    double *kept = boltz_arena_doubles(&run->mixture.users[a].arena, size);
    if (!kept)
        return BOLTZ_FAIL_MEMORY(error);
    run->last[a] = *state;
    run->last[a].coefficients = memcpy(kept, state->coefficients, size * sizeof *kept);
    return BOLTZ_OK;
}

BoltzStatus boltz_mixture_deliver(BoltzMixtureRun *run, const double *state, BoltzError *error) {
    const BoltzMixtureModel *mixture = &run->mixture;
    const BoltzSchedule *schedule = &mixture->problem->time;
    const int index = run->next_output++;
    BoltzOutput output = {index, mixture->evolving ? schedule->outputs[index] : 0, .species_count = mixture->count};
    for (int a = 0; a < mixture->count; a++) {
        output.states[a] = boltz_mixture_state(&run->scheme->working, a, state);
        BoltzOutput own = {.species_count = 1, .states = {output.states[a]}};
        if (run->next_output == schedule->output_count)
            BOLTZ_TRY(keep_last(run, a, &output.states[a], error));
        BOLTZ_TRY(boltz_output_measure(&run->scheme->own[a], &run->tables[a], &own, error));
        output.species_moments[a] = own.moments;
    }
    if (mixture->driven)
        BOLTZ_TRY(add_driving(run, state, &output, error));
    if (mixture->evolving)
        BOLTZ_TRY(add_frequencies(run, state, output.species_moments, error));
    const double friction = output.moments.thermostat_friction;
    output.moments = mixture->count > 1 ? whole_of(mixture, output.species_moments) : output.species_moments[0];
    output.moments.thermostat_friction = friction;
    if (!run->observer->output)
        return BOLTZ_OK;
    BoltzArena arena = {0};
    BoltzStatus status =
        boltz_sharp_make_all(run->sharp, run->scheme, state, output.time, output.states, &arena, error);
    if (status == BOLTZ_OK && !run->observer->output(run->observer->context, &output))
        status = BOLTZ_FAIL(error, BOLTZ_STOPPED, "", "stopped");
    boltz_arena_release(&arena);
    return status;
}
