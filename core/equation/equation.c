#include "core/equation/equation.h"

#include "core/base/clock.h"

#include <math.h>
#include <string.h>

static const BoltzTerm *const all_terms[] = {&boltz_collision_term, NULL};

BoltzEquationSetup boltz_equation_of(const BoltzModel *model, const BoltzOperatorSetup *collisions) {
    BoltzEquationSetup setup = {
        model, 1, {{collisions->space, 1}}, collisions, .evolving = model->evolving, model->conserving};
    const BoltzTerm **next = setup.terms;
    for (const BoltzTerm *const *term = all_terms; *term; term++)
        if (!(*term)->applies || (*term)->applies(model->problem))
            *next++ = *term;
    return setup;
}

/* Returns the integrals of the whole less `wanted`, and sets each species' mass less its share of that. */
static BoltzIntegrals measure_excess(const BoltzEquation *equation, const BoltzIntegrals *wanted, const double *state,
                                     double *masses) {
    BoltzIntegrals whole = boltz_integrals_add(&(BoltzIntegrals){0}, -1, wanted);
    for (int i = 0; i < equation->setup.species_count; i++) {
        const BoltzIntegrals own =
            boltz_integrate(&equation->species[i].integrator, state + equation->species[i].offset);
        masses[i] = own.mass - wanted->mass * equation->setup.species[i].density;
        whole = boltz_integrals_add(&whole, 1, &own);
    }
    return whole;
}

BoltzIntegrals boltz_equation_integrals(const BoltzEquation *equation, const double *state) {
    double masses[BOLTZ_MAX_SPECIES];
    return measure_excess(equation, &(BoltzIntegrals){0}, state, masses);
}

/* Species share all but their masses by their densities. */
static void set_moments(const BoltzEquation *equation, bool all, const BoltzIntegrals *wanted, double *state) {
    double masses[BOLTZ_MAX_SPECIES];
    const BoltzIntegrals whole = measure_excess(equation, wanted, state, masses);
    for (int i = 0; i < equation->setup.species_count; i++) {
        BoltzIntegrals share = boltz_integrals_add(&(BoltzIntegrals){0}, equation->setup.species[i].density, &whole);
        share.mass = masses[i];
        boltz_correction_remove(all ? equation->species[i].full_correction : equation->species[i].correction, &share,
                                state + equation->species[i].offset);
    }
}

void boltz_equation_restore(const BoltzEquation *equation, const BoltzIntegrals *wanted, double *state) {
    set_moments(equation, true, wanted, state);
}

double boltz_equation_drift(const BoltzEquation *equation, const double *state) {
    const BoltzModel *model = equation->setup.model;
    const BoltzIntegrals wanted = boltz_integrals_of_maxwellian(model->dimension, model->mean);
    double masses[BOLTZ_MAX_SPECIES];
    const BoltzIntegrals whole = measure_excess(equation, &wanted, state, masses);
    const BoltzIntegrals central = boltz_integrals_about(&whole, model->mean);
    const double heat = fabs(boltz_integrals_trace(&central) - model->dimension * central.mass) / 2;
    return (equation->invariants & BOLTZ_MASS ? boltz_largest(masses, equation->setup.species_count) : 0) +
           (equation->invariants & BOLTZ_MOMENTUM ? boltz_largest(central.first, 3) : 0) +
           (equation->invariants & BOLTZ_ENERGY ? heat : 0);
}

static BoltzStatus set_equilibrium(BoltzEquation *equation, BoltzError *error) {
    equation->equilibrium = boltz_arena_doubles(&equation->arena, equation->size);
    if (!equation->equilibrium)
        return BOLTZ_FAIL_MEMORY(error);
    for (int i = 0; i < equation->setup.species_count; i++) {
        const BoltzSpecies *species = &equation->setup.species[i];
        const double *maxwellian = boltz_correction_maxwellian(equation->species[i].correction);
        for (size_t k = 0, size = boltz_space_size(&species->space); k < size; k++)
            equation->equilibrium[equation->species[i].offset + k] = species->density * maxwellian[k];
    }
    const BoltzIntegrals wanted =
        boltz_integrals_of_maxwellian(equation->setup.model->dimension, equation->setup.model->mean);
    boltz_equation_restore(equation, &wanted, equation->equilibrium);
    return BOLTZ_OK;
}

BoltzStatus boltz_equation_create(const BoltzEquationSetup *setup, BoltzEquation *equation, BoltzError *error) {
    *equation = (BoltzEquation){*setup, .invariants = BOLTZ_INVARIANTS};
    bool has_equilibrium = setup->evolving;
    for (const BoltzTerm *const *term = setup->terms; *term; term++) {
        equation->invariants &= (*term)->conserves;
        has_equilibrium = has_equilibrium && (*term)->keeps_maxwellian;
    }
    for (int i = 0; i < setup->species_count; i++) {
        const BoltzSpace *space = &setup->species[i].space;
        equation->species[i].offset = equation->size;
        equation->size += boltz_space_size(space);
        BOLTZ_TRY(boltz_integrator_create(space, &equation->arena, &equation->species[i].integrator, error));
        if (!setup->conserving && !has_equilibrium)
            continue;
        const unsigned all = BOLTZ_INVARIANTS | BOLTZ_STRESS | (setup->model->has_heat_flux ? BOLTZ_HEAT_FLUX : 0);
        BOLTZ_TRY(boltz_correction_create(&equation->species[i].integrator, setup->model->mean, equation->invariants,
                                          &equation->arena, &equation->species[i].correction, error));
        BOLTZ_TRY(boltz_correction_create(&equation->species[i].integrator, setup->model->mean, all, &equation->arena,
                                          &equation->species[i].full_correction, error));
    }
    return has_equilibrium ? set_equilibrium(equation, error) : BOLTZ_OK;
}

void boltz_equation_release(BoltzEquation *equation) {
    for (int i = 0; equation->setup.terms[i]; i++)
        if (equation->plans[i] && equation->setup.terms[i]->release)
            equation->setup.terms[i]->release(equation->plans[i]);
    boltz_arena_release(&equation->arena);
    *equation = (BoltzEquation){0};
}

BoltzStatus boltz_equation_cost(const BoltzEquationSetup *setup, BoltzCost *cost, BoltzError *error) {
    *cost = (BoltzCost){0};
    for (const BoltzTerm *const *term = setup->terms; *term; term++) {
        BoltzCost own;
        BOLTZ_TRY((*term)->cost(setup, &own, error));
        *cost = boltz_cost_sum(*cost, own);
    }
    return BOLTZ_OK;
}

BoltzStatus boltz_equation_rate(BoltzEquation *equation, const double *state, double *rate, BoltzError *error) {
    const BoltzTerm *const *terms = equation->setup.terms;
    for (int i = 0; terms[i]; i++)
        if (!equation->plans[i])
            BOLTZ_TRY(terms[i]->create(&equation->setup, &equation->arena, &equation->plans[i], error));
    const double start = boltz_clock();
    memset(rate, 0, equation->size * sizeof *rate);
    for (int i = 0; terms[i]; i++)
        BOLTZ_TRY(terms[i]->add_rate(equation->plans[i], state, rate, error));
    if (equation->setup.conserving)
        set_moments(equation, false, &(BoltzIntegrals){0}, rate);
    for (size_t k = 0; equation->imbalance && k < equation->size; k++)
        rate[k] -= equation->imbalance[k];
    equation->evaluations++;
    equation->evaluation_seconds += boltz_clock() - start;
    return BOLTZ_OK;
}

BoltzStatus boltz_equation_balance(BoltzEquation *equation, const double *steady, BoltzError *error) {
    if (!steady || equation->imbalance)
        return BOLTZ_OK;
    double *imbalance = boltz_arena_doubles(&equation->arena, equation->size);
    if (!imbalance)
        return BOLTZ_FAIL_MEMORY(error);
    BOLTZ_TRY(boltz_equation_rate(equation, steady, imbalance, error));
    equation->imbalance = imbalance;
    return BOLTZ_OK;
}
