/* Fields are compared on the planes of the data's survey through its highest peak. A species of a mixture may leave
 * those, so it is also compared on planes through its own frame. */
#include "core/tasks/rough/probe.h"

#include "core/base/tensor.h"
#include "core/tasks/mixture/mixture.h"

#include <stdlib.h>

enum {
    PLANE_POINTS = BOLTZ_SURVEY_POINTS * BOLTZ_SURVEY_POINTS,
    FIELD_POINTS = 2 * 3 * PLANE_POINTS,
    FRAME_POINTS = 41
};

static const double FRAME_REACH = 4; /* in its thermal speeds */

typedef struct {
    int points[3];
    double axes[3][BOLTZ_SURVEY_POINTS], through[3];
} Planes;

struct BoltzProbe {
    const BoltzSmoothing *smoothing;
    int species, count;
    Planes planes[2];
    BoltzMoments moments;
    double field[FIELD_POINTS];
};

static const BoltzDistributionTraits *data_of(const BoltzProbe *probe) {
    return boltz_distribution_traits(probe->smoothing->narrow.data[probe->species].distribution);
}

static const BoltzMoments *moments_of(const BoltzOutput *output, int a) {
    return output->species_count > 1 ? &output->species_moments[a] : &output->moments;
}

static void lay_planes(BoltzProbe *probe, const BoltzState *state) {
    const BoltzDistributionTraits *data = data_of(probe);
    const double speed = sqrt(data->temperature);
    Planes *survey = probe->planes, *frame = probe->planes + 1;
    probe->count = boltz_is_mixture(probe->smoothing->original) ? 2 : 1;
    for (int axis = 0; axis < state->space.dimension; axis++) {
        survey->points[axis] = data->survey_points[axis];
        survey->through[axis] = data->velocity[axis] + (data->peak_count ? speed * data->peaks[0][axis] : 0);
        for (int i = 0; i < survey->points[axis]; i++)
            survey->axes[axis][i] = data->velocity[axis] + speed * data->survey[axis][i];
        frame->points[axis] = FRAME_POINTS;
        frame->through[axis] = state->centre[axis];
        for (int i = 0; i < FRAME_POINTS; i++)
            frame->axes[axis][i] =
                state->centre[axis] + state->speed * FRAME_REACH * (2.0 * i / (FRAME_POINTS - 1) - 1);
    }
}

static BoltzStatus take_field(const BoltzProbe *probe, const BoltzState *state, double *field, BoltzError *error) {
    for (const Planes *planes = probe->planes; planes < probe->planes + probe->count; planes++)
        for (int across = state->space.dimension == 2 ? 2 : 0; across < 3; across++, field += PLANE_POINTS) {
            BoltzFieldAxis axes[3];
            for (int axis = 0; axis < 3; axis++)
                axes[axis] = axis == across ? (BoltzFieldAxis){1, &planes->through[axis], false}
                                            : (BoltzFieldAxis){planes->points[axis], planes->axes[axis], false};
            BOLTZ_TRY(boltz_state_field(state, axes, field, error));
        }
    return BOLTZ_OK;
}

BoltzStatus boltz_probe_create(const BoltzSmoothing *smoothing, int a, const BoltzOutput *wide, BoltzArena *arena,
                               BoltzProbe **made, BoltzError *error) {
    BoltzProbe *probe = *made = boltz_arena_alloc(arena, 1, sizeof *probe);
    if (!probe)
        return BOLTZ_FAIL_MEMORY(error);
    probe->smoothing = smoothing;
    probe->species = a;
    probe->moments = *moments_of(wide, a);
    lay_planes(probe, &wide->states[a]);
    return take_field(probe, &wide->states[a], probe->field, error);
}

/* Those of f about its mean, but for the first, which are that mean. Those of Q about zero. */
static BoltzIntegrals integrals_of(const BoltzMoments *moments, bool central) {
    BoltzIntegrals integrals = {0};
    for (int i = 0; i < 3; i++) {
        integrals.first[i] = central ? moments->density * moments->velocity[i] : moments->momentum[i];
        integrals.third[i] = 2 * (central ? moments->heat_flux[i] : moments->energy_flux[i]);
        for (int j = 0; j < 3; j++)
            integrals.second[i][j] = central ? moments->pressure_tensor[i][j] : moments->momentum_flux[i][j];
    }
    return integrals;
}

static double moment_distance(const BoltzProbe *probe, const BoltzMoments *narrow, double speed) {
    const BoltzDistributionTraits *data = data_of(probe);
    const bool central = probe->smoothing->original->task == BOLTZ_EVOLVE;
    const BoltzIntegrals one = integrals_of(narrow, central), other = integrals_of(&probe->moments, central);
    BoltzIntegrals apart = boltz_integrals_add(&one, -1, &other);
    if (!central)
        apart = boltz_integrals_about(&apart, data->velocity);
    apart = boltz_integrals_in_units(&apart, speed, 1 / data->density / probe->smoothing->look.rates[probe->species]);
    double distance = 0;
    for (int i = 0; i < probe->smoothing->original->dimension; i++)
        distance = fmax(fmax(distance, boltz_largest(apart.second[i], 3)),
                        fmax(fabs(apart.first[i]), fabs(apart.third[i]) / 2));
    return distance;
}

/* The Q of a smooth species may be far below the loss term that its errors are measured against. */
static double least_peak(const BoltzProbe *probe) {
    const BoltzSmoothing *smoothing = probe->smoothing;
    const int a = probe->species;
    if (smoothing->original->task == BOLTZ_EVOLVE || smoothing->species[a].rough)
        return 0;
    return smoothing->look.rates[a] * smoothing->look.peaks[a] * data_of(probe)->density /
           pow(data_of(probe)->temperature, smoothing->original->dimension / 2.0);
}

BoltzStatus boltz_probe_compare(const BoltzProbe *probe, const BoltzOutput *narrow, BoltzDistances *apart,
                                BoltzError *error) {
    const BoltzState *state = &narrow->states[probe->species];
    const BoltzSmoothing *smoothing = probe->smoothing;
    if (smoothing->original->mixture.species[probe->species].fixed && !smoothing->species[probe->species].rough)
        return BOLTZ_OK; /* no width changes it */
    double *field = calloc(FIELD_POINTS, sizeof *field);
    if (!field)
        return BOLTZ_FAIL_MEMORY(error);
    const BoltzStatus status = take_field(probe, state, field, error);
    const double peak = fmax(boltz_largest(field, FIELD_POINTS), least_peak(probe));
    for (int i = 0; peak > 0 && i < FIELD_POINTS; i++)
        apart->field = fmax(apart->field, fabs(field[i] - probe->field[i]) / peak);
    free(field);
    const BoltzMoments *moments = moments_of(narrow, probe->species);
    apart->moments = fmax(apart->moments, moment_distance(probe, moments, state->speed));
    /* A cold beam is measured in more than its own speed on purpose. */
    const BoltzOpenSpecies *own = &smoothing->list->at[probe->species];
    if (smoothing->list->count > 1 && !(own->is_rough && own->least_speed > 0))
        apart->lag = fmax(apart->lag, state->speed / sqrt(fabs(moments->temperature)));
    return status;
}
