#include "core/mixture/drive.h"

#include "core/mixture/driven_outlook.h"

#include <math.h>
#include <string.h>

/* A solution is this much nearer than its right side is large, so that a steady state is reached. */
static const double RELATIVE_TOLERANCE = 1e-2;
/* That of a smoothed gas need be no nearer than this, since its moments are solved for apart. */
static const double SMOOTHED_TOLERANCE = 1e-4;
/* The spill is as fast as the loss at the edge, or has this share of that where the loss itself goes on. */
static const double ADDED_SPILL = 0.25;
/* Of the rise of the loss from the bulk on, the first share is solved for, and at most the second is left to bound the
 * step. Where the drag is half as large again as the loss, shear makes a step unstable, so it stays below. */
static const double DRAG_SHARE = 0.85, EXPLICIT_SHARE = 0.2;
/* Where the loss ends at its reach, about this share of it is left where the spill has begun. */
static const double OVERLAP = 0.4;
/* A particle at the edge is this much farther from some of the bulk. */
static const double FARTHEST_PAIR = 1.2;

/* The rate at which a particle of a at this speed is knocked out of its place. */
static double loss_rate(const BoltzMixtureFrames *frames, const BoltzPose *poses, int a, double speed) {
    double rate = 0;
    for (int b = 0; b < frames->mixture->count; b++) {
        const BoltzEncounter encounter = boltz_encounter_at(frames, poses, a, b);
        const double partner = boltz_dot(encounter.centre, encounter.centre, 3) + 2 * encounter.speed * encounter.speed;
        rate += encounter.rate * boltz_kernel_total(encounter.kernel, sqrt(speed * speed + partner)) *
                fmin(4 * encounter.beta, 1);
    }
    return rate;
}

/* Rates of loss: in the bulk, at the edge, by the spill, and of both past the edge. */
typedef struct {
    double bulk, edge, spill, past;
} Losses;

static Losses losses_of(const BoltzMixtureEquation *equation, const BoltzPose *poses, int a) {
    const BoltzMixtureFrames *frames = equation->frames;
    Losses losses = {loss_rate(frames, poses, a, 0), .edge = loss_rate(frames, poses, a, frames->species[a].edge)};
    /* An operator whose loss is frequency times f goes on damping past its reach. */
    const bool damps = frames->mixture->count == 1 && (!boltz_mixture_collides(frames->mixture, a, a) ||
                                                       equation->species[a].pairs[a].rule.loss_apart);
    losses.spill = (damps ? ADDED_SPILL : 1) * losses.edge + fabs(frames->mixture->species[a].driving.shear_rate);
    losses.past = losses.spill + (damps ? losses.edge : 0);
    return losses;
}

typedef struct {
    const BoltzMixtureFrames *frames;
    int species;
    Losses losses;
} Drag;

/* Over the loss past the edge. */
static double drag_profile(const void *context, double velocity) {
    const Drag *drag = context;
    const double edge = drag->frames->species[drag->species].edge, ramp = boltz_spill_ramp(velocity, edge);
    const double loss = (1 - ramp) * loss_rate(drag->frames, NULL, drag->species, fmin(fabs(velocity), edge)) +
                        ramp * drag->losses.past;
    return DRAG_SHARE * fmax(loss - drag->losses.bulk, 0) / drag->losses.past;
}

double boltz_drive_explicit_rate(const BoltzMixtureEquation *equation, const BoltzPose *poses, int a) {
    const Losses losses = losses_of(equation, poses, a);
    const double overlap = OVERLAP * (losses.edge + losses.spill - losses.past);
    return losses.bulk + EXPLICIT_SHARE * fmax(losses.past - losses.bulk, 0) + overlap;
}

static BoltzStatus make_terms(BoltzMixtureEquation *equation, int a, BoltzError *error) {
    const BoltzMixtureFrames *frames = equation->frames;
    const BoltzEquation *own = &equation->species[a].own->equation;
    const Losses losses = losses_of(equation, NULL, a);
    const BoltzFlowSetup setup = {own, frames->sheared, drag_profile, &(Drag){frames, a, losses}};
    BOLTZ_TRY(boltz_spill_create(own, frames->species[a].edge, &equation->arena, &equation->species[a].spill, error));
    /* A loss that goes by nodes misses the ends of the axes, so there the spill stands in for it. */
    if (!boltz_has_constant_rates(frames, a))
        equation->species[a].spill.ramp.far = losses.past / losses.spill;
    return boltz_flow_create(&setup, &equation->arena, &equation->species[a].flow, error);
}

BoltzStatus boltz_drive_add(BoltzMixtureEquation *equation, const double *state, double *rate, BoltzError *error) {
    const BoltzMixtureModel *mixture = equation->frames->mixture;
    const BoltzPose *poses = boltz_mixture_poses(equation, state);
    equation->motion = boltz_mixture_motion(equation, state);
    memcpy(boltz_mixture_poses(equation, rate), equation->motion.rates, mixture->count * sizeof *poses);
    for (int a = 0; a < mixture->count; a++) {
        const size_t offset = equation->species[a].offset;
        if (mixture->species[a].fixed)
            continue;
        if (!equation->species[a].flow)
            BOLTZ_TRY(make_terms(equation, a, error));
        boltz_flow_add(equation->species[a].flow, &equation->motion.flows[a], state + offset, rate + offset);
        const Losses losses = losses_of(equation, poses, a);
        equation->species[a].spilt =
            boltz_spill_add(&equation->species[a].spill, losses.spill, state + offset, rate + offset);
        /* A loss without its gain takes particles too. */
        equation->species[a].spilt.fourth *= losses.past / losses.spill;
    }
    return BOLTZ_OK;
}

static BoltzStatus make_stress_rate(BoltzMixtureEquation *equation, int a, BoltzError *error) {
    const BoltzSpeciesFrame *frame = &equation->frames->species[a];
    const BoltzOperatorSetup *own = &equation->species[a].own->setup;
    const double bandwidth =
        equation->species[a].operators[a] ? equation->species[a].pairs[a].rule.bandwidth : own->quadrature.bandwidth;
    const BoltzStressRateSetup setup = {own->space, frame->encounters[a].kernel, frame->encounters[a].beta,
                                        FARTHEST_PAIR * frame->edge, M_SQRT1_2 * bandwidth};
    return boltz_stress_rate_create(&setup, &equation->arena, &equation->species[a].stress_rate, error);
}

BoltzStatus boltz_drive_mend_stress(BoltzMixtureEquation *equation, int a, const double *state, BoltzError *error) {
    if (!equation->species[a].stress_rate)
        BOLTZ_TRY(make_stress_rate(equation, a, error));
    const BoltzEquation *own = &equation->species[a].own->equation;
    double *q = equation->species[a].collided + a * own->size;
    const BoltzIntegrals integrals = boltz_mixture_integrals(equation, a, state),
                         found = boltz_equation_integrals(own, q);
    BoltzIntegrals wanted = found;
    boltz_model_remove_invariants(own->setup.model, &wanted);
    boltz_stress_rate(equation->species[a].stress_rate, state + equation->species[a].offset, &integrals, wanted.second);
    boltz_equation_restore(own, &wanted, q);
    equation->species[a].missed = boltz_integrals_add(&wanted, -1, &found);
    memset(equation->species[a].missed.first, 0, sizeof found.first);
    memset(equation->species[a].missed.third, 0, sizeof found.third);
    equation->species[a].passed[a].square = boltz_integrals_trace(&wanted);
    return BOLTZ_OK;
}

double boltz_drive_smoothing(BoltzMixtureEquation *equation, const double *state, int a) {
    const BoltzSpill *spill = &equation->species[a].spill;
    const BoltzFlowRates rates = {.smoothing = equation->motion.flows[a].smoothing};
    if (rates.smoothing == 0)
        return 0;
    memset(spill->term, 0, equation->species[a].size * sizeof *spill->term);
    boltz_flow_add(equation->species[a].flow, &rates, state + equation->species[a].offset, spill->term);
    return boltz_nodal_evaluate(&spill->ramp.nodal, spill->term);
}

static double length_of(const double *vector, size_t size) {
    return sqrt(boltz_dot(vector, vector, (int)size));
}

BoltzStatus boltz_stiff_freeze(BoltzStiffPart *part, const double *state, const BoltzMotion *motion, double time,
                               BoltzError *error) {
    const BoltzMixtureEquation *equation = part->equation;
    part->time = time;
    memcpy(part->damping, motion->damping, sizeof part->damping);
    for (int a = 0; a < equation->frames->mixture->count; a++) {
        if (!equation->species[a].flow)
            continue;
        BoltzFlowRates rates = motion->flows[a];
        rates.drag = losses_of(equation, boltz_mixture_poses(equation, state), a).past;
        part->sizes[a] = length_of(state + equation->species[a].offset, equation->species[a].size);
        BOLTZ_TRY(boltz_flow_freeze(equation->species[a].flow, &rates, time, error));
    }
    return BOLTZ_OK;
}

bool boltz_stiff_solve(const BoltzStiffPart *part, const double *sides, double *solution) {
    const BoltzMixtureEquation *equation = part->equation;
    BoltzPose *poses = boltz_mixture_poses(equation, memcpy(solution, sides, equation->size * sizeof *sides));
    bool solved = true;
    for (int a = 0; solved && a < equation->frames->mixture->count; a++) {
        const size_t offset = equation->species[a].offset;
        for (int i = 0; i < 3; i++)
            poses[a].shift[i] /= 1 + part->time * part->damping[a].shift[i];
        poses[a].growth /= 1 + part->time * part->damping[a].growth;
        const double tolerance =
            fmin(RELATIVE_TOLERANCE * length_of(sides + offset, equation->species[a].size),
                 (equation->frames->species[a].bandwidth > 0 ? SMOOTHED_TOLERANCE : part->tolerance) * part->sizes[a]);
        if (equation->species[a].flow)
            solved = boltz_flow_solve(equation->species[a].flow, sides + offset, tolerance, solution + offset);
    }
    return solved;
}
