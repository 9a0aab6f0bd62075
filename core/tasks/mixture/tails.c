/* What the next stage of a driven gas needs: a longer reach for its tail, more modes, or a tighter quadrature. */
#include "core/mixture/fourth_moment.h"
#include "core/tasks/mixture/driven.h"

#include <math.h>

/* A cause is mended if it makes this share of the errors. The spill is only a part of what the reach misses. */
static const double CAUSING_SHARE = 0.3, SPILLING_SHARE = 0.12;
/* The factors that mend them; that of the reach by the rank. Modes and scales grow with this power of the reach. */
static const double FARTHER[] = {[1] = 1.5, [2] = 1.3, [3] = 1.2}, FINER = 1.35, TIGHTER = 3, WIDENING_POWER = 0.7;
/* An error of the field from which on a sheared gas is smoothed, and the share of its fastest wave that it then keeps.
 */
static const double PILED_UP = 0.01, SMOOTHED_WAVES = 0.85;
/* A driven gas is worth a lower resolution only if its stage began at least this far from a Maxwellian. */
static const double FAR_FROM_MAXWELLIAN = 0.3;
/* The spill is reviewed from this share of the accuracy on, each time that it has doubled. */
static const double NOTICEABLE_SPILL = 0.1;

bool boltz_mixture_may_simplify(const BoltzMixtureScheme *scheme) {
    bool may = !scheme->frames.mixture->driven;
    for (int a = 0; a < scheme->frames.mixture->count; a++)
        may = may || scheme->frames.species[a].model.survey.distance > FAR_FROM_MAXWELLIAN;
    return may;
}

bool boltz_mixture_spill_has_risen(const BoltzMixtureRun *run) {
    bool risen = false;
    for (int a = 0; run->mixture.driven && a < run->mixture.count; a++)
        risen = risen || boltz_mixture_defect_excess(run->scheme, a, boltz_spilt_sizes(&run->scheme->working, a)) >
                             fmax(2 * run->history.species[a].spill_excess, NOTICEABLE_SPILL);
    return risen;
}

/* Waves that shear has driven to the end of the modes would pile up there, and then spoil the moments too. */
static bool needs_smoothing(const BoltzMixtureScheme *scheme, int a, const BoltzSpeciesDefect *defect) {
    return scheme->frames.mixture->species[a].driving.shear_rate != 0 && scheme->frames.species[a].bandwidth == 0 &&
           boltz_mixture_errors(scheme, a, defect->whole).in[BOLTZ_IN_FIELD] > PILED_UP;
}

/* Only data that is far from a Maxwellian may come to need fewer modes. */
static BoltzHandover keep(const BoltzMixtureScheme *scheme, int a) {
    const BoltzSpeciesFrame *frame = &scheme->frames.species[a];
    return (BoltzHandover){frame->reach, !boltz_mixture_may_simplify(scheme), 1, .bandwidth = frame->bandwidth};
}

static BoltzHandover mend(const BoltzMixtureScheme *scheme, int a, const BoltzSpeciesDefect *defect, bool for_field) {
    const double whole = for_field ? boltz_mixture_defect_excess(scheme, a, defect->whole)
                                   : boltz_mixture_moment_excess(scheme, a, defect->whole);
    const double cut_off = for_field ? boltz_mixture_defect_excess(scheme, a, defect->cut_off)
                                     : boltz_mixture_moment_excess(scheme, a, defect->cut_off);
    BoltzHandover next = keep(scheme, a);
    next.widening = 1;
    next.tightening = scheme->tightenings[a];
    if (!for_field && needs_smoothing(scheme, a, defect)) {
        const BoltzAxis *y = &scheme->own[a].working.setup.space.axes[scheme->frames.sheared + 1];
        next.bandwidth = SMOOTHED_WAVES * y->modes / y->scale;
        return next;
    }
    if (whole < CAUSING_SHARE)
        return next;
    const bool spills = boltz_mixture_defect_excess(scheme, a, defect->spilt) > SPILLING_SHARE * whole;
    /* A smoothed partner scatters it into a tail that has both signs without being ripples. */
    const BoltzOpenData *open = scheme->own[a].model->problem->initial.open;
    const bool has_lobes = open && open->field_doubt > scheme->frames.mixture->accuracy;
    if (spills && (has_lobes || !scheme->working.species[a].spilt.rippled)) {
        const double farther = FARTHER[boltz_space_rank(&scheme->own[a].working.setup.space)];
        next.reach *= farther;
        next.widening = pow(farther, WIDENING_POWER);
    } else if (spills) {
        next.refining = FINER;
    } else if (cut_off < (1 - CAUSING_SHARE) * whole) {
        next.tightening *= TIGHTER;
    }
    next.refining = cut_off > CAUSING_SHARE * whole ? FINER : next.refining;
    return next;
}

BoltzStatus boltz_mixture_review_tails(BoltzMixtureRun *run, const BoltzSpeciesDefect *defects, double excess,
                                       bool *too_coarse, BoltzHandover *handovers, BoltzError *error) {
    const BoltzMixtureModel *mixture = &run->mixture;
    const BoltzMixtureScheme *scheme = run->scheme;
    BoltzMixtureCost cost;
    BOLTZ_TRY(boltz_mixture_cost(scheme, mixture->end - run->history.time, &cost, error));
    const BoltzRefining worth = boltz_mixture_worth_refining(mixture, &cost);
    const double nearly = 0.8, asked = nearly * fmax(mixture->users->margin, 1);
    bool piled_up = false;
    double moments = 0, edge = INFINITY;
    for (int a = 0; a < mixture->count; a++) {
        run->history.species[a].spill_excess = boltz_mixture_defect_excess(scheme, a, defects[a].spilt);
        moments = fmax(moments, boltz_mixture_moment_excess(scheme, a, defects[a].whole));
        piled_up = piled_up || needs_smoothing(scheme, a, &defects[a]);
        edge = mixture->species[a].fixed ? edge : fmin(edge, scheme->frames.species[a].edge);
    }
    const bool for_field = *too_coarse && (worth == BOLTZ_FOR_MARGIN || (worth == BOLTZ_FOR_FIELD && excess > asked));
    *too_coarse = for_field || piled_up || (worth >= BOLTZ_FOR_MOMENTS && moments > asked);
    for (int a = 0; a < mixture->count; a++)
        handovers[a] = *too_coarse ? mend(scheme, a, &defects[a], for_field) : keep(scheme, a);
    return boltz_fourth_moment_growth(&scheme->frames, boltz_mixture_poses(&scheme->working, run->stepper.state),
                                      run->motion.flows, edge, &run->history.fourth_growth, error);
}
