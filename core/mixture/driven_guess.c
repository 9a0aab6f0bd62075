#include "core/mixture/driven_guess.h"

#include "core/mixture/driven_outlook.h"

#include <math.h>

/* One gas under shear has its stress mended, and in 3D cannot afford its field, so its rule is this much looser. */
static const double SHEARED_TIGHTENING[] = {[2] = 1, [3] = 0.5};
/* An axis is refined if its last degrees hold this share of what those of the worst do. */
static const double UNRESOLVED = 0.2;
enum { LAST_DEGREES = 4 };
/* Scales follow these powers of a longer reach and of more modes; the rest goes to finer waves. */
static const double SCALE_BY_WIDENING = 0.75, SCALE_BY_REFINING = 0.25;
/* Smoothing spreads waves up to the bandwidth over this scale, and an axis gets this many modes for each of them. */
static const double SMOOTHED_SCALE = 3.3, MODES_PER_WAVE = 1.15;
/* The spill sets in before its edge, which therefore lies this much farther out than the tail reaches. Polar's gain
 * ends sooner than that of a pair, and the spill is to show what it misses. */
static const double EDGE_MARGIN = 1.15, POLAR_EDGE_MARGIN = 1.03;
/* Of the accuracy: the energy of the data past the edge. */
static const double BEYOND_EDGE = 0.2;
/* Nearer to a Maxwellian than this, over its peak, f is a bulk with a tail. */
static const double ONE_BULK = 0.5;

double boltz_driven_tightening(const BoltzMixtureFrames *frames, int a) {
    const BoltzMixtureModel *mixture = frames->mixture;
    const BoltzSpeciesFrame *frame = &frames->species[a];
    /* An error of the cooling adds up for as long as the temperature remembers it. */
    const double memory =
        fmin(frames->left, frame->lifetimes.in[BOLTZ_IN_ENERGY]) / frame->lifetimes.in[BOLTZ_IN_STRESS];
    return fmax(frame->handover.tightening, mixture->count == 1 && frames->sheared >= 0
                                                ? SHEARED_TIGHTENING[mixture->dimension]
                                                : 1 + boltz_inelastic_share(frames, a) * memory);
}

/* The largest coefficient among the last degrees of each axis. */
static void measure_ends(const BoltzState *state, double *ends) {
    const int rank = boltz_space_rank(&state->space);
    for (size_t k = 0, size = boltz_space_size(&state->space); k < size; k++)
        for (size_t rest = k, axis = rank; axis-- > 0; rest /= boltz_axis_width(&state->space.axes[axis])) {
            const BoltzAxis *own = &state->space.axes[axis];
            if ((int)(rest % boltz_axis_width(own)) * (own->radial ? 2 : 1) > own->modes - LAST_DEGREES)
                ends[axis] = fmax(ends[axis], fabs(state->coefficients[k]));
        }
}

/* The table knows the state only as far as the space before held it, which was not far enough. */
static BoltzSpace grown_space(const BoltzSpeciesFrame *frame) {
    BoltzSpace space = frame->start.space;
    const int rank = boltz_space_rank(&space);
    const double widening = frame->handover.widening;
    double ends[3] = {0};
    measure_ends(&frame->start, ends);
    for (int i = 0; i < rank; i++) {
        const double refining = ends[i] >= UNRESOLVED * boltz_largest(ends, rank) ? frame->handover.refining : 1;
        space.axes[i].modes = (int)fmin(ceil(widening * refining * space.axes[i].modes), boltz_most_chosen_modes(rank));
        space.axes[i].scale *= pow(widening, SCALE_BY_WIDENING) * pow(refining, SCALE_BY_REFINING);
    }
    return space;
}

BoltzStatus boltz_driven_resolution(const BoltzSpeciesFrame *frame, BoltzErrorTable *table, BoltzResolution *resolution,
                                    BoltzError *error) {
    const bool keeps = frame->handover.widening > 0;
    if (!keeps && frame->bandwidth == 0)
        return BOLTZ_OK;
    BoltzSpace space = keeps ? grown_space(frame) : resolution->space;
    for (BoltzAxis *axis = space.axes; !keeps && axis < space.axes + space.dimension; axis++) {
        axis->scale = fmax(axis->scale, SMOOTHED_SCALE);
        axis->modes = (int)fmax(axis->modes, MODES_PER_WAVE * frame->bandwidth * SMOOTHED_SCALE);
    }
    BOLTZ_TRY(boltz_error_table_at(table, (int[]){space.axes[0].modes, space.axes[1].modes, space.axes[2].modes},
                                   resolution, error));
    resolution->space = space;
    return BOLTZ_OK;
}

double boltz_driven_edge(const BoltzMixtureFrames *frames, int a, const BoltzScheme *own) {
    const BoltzSpeciesFrame *frame = &frames->species[a];
    const double tail = boltz_speeds_tail(&own->specimens->speeds, BEYOND_EDGE * own->accuracy, 2);
    const bool is_polar = frames->mixture->count == 1 && !boltz_mixture_collides(frames->mixture, a, a);
    return (is_polar ? POLAR_EDGE_MARGIN : EDGE_MARGIN) *
           fmax(frame->reach, frame->most_speed > 0 ? fmin(tail, frame->most_speed) : tail);
}

void boltz_driven_needs(const BoltzMixtureFrames *frames, int a, int b, BoltzBinaryNeeds *needs) {
    const BoltzModel *own = &frames->species[a].model;
    needs->has_tails = fmax(own->survey.distance, frames->species[b].model.survey.distance) < ONE_BULK;
    needs->keeps_parity = frames->mixture->count == 1;
    needs->damps = frames->mixture->count == 1 && boltz_space_rank(&own->units.space) > 1;
    needs->wave_slack = own->wave_slack;
    if (a == b)
        return;
    needs->drift =
        own->units.space.axes->radial ? 0 : BOLTZ_PAIR_DRIFT * fmax(frames->species[a].encounters[b].speed, 1);
    needs->widening = BOLTZ_PAIR_WIDENING;
}
