#include "server/solve/preview.h"

#include "core/initial/distribution.h"
#include "protocol/text/json_write.h"
#include "server/solve/outline.h"

#include <math.h>
#include <stdlib.h>

enum { POINTS = 81, PLANE = POINTS * POINTS };

/* How far the picture reaches from the mean velocity, in thermal speeds. */
static const double nearest_edge = 2.5, farthest_edge = 8;

/* In thermal speeds: beams are widened to about a cell of the picture, and a sample until its noise is a texture. */
static const double beam_width = 0.15, sample_width = 0.45;

/* The share of the particles that may lie outside the picture. */
static const double unseen = 2e-3;

typedef struct {
    double axis[POINTS], values[PLANE];
} Picture;

/* In thermal units. In 3D it sums over as many planes of vz, which reach far enough to leave nothing out. */
static BoltzStatus sample(BoltzDistribution *data, int dimension, double edge, Picture *picture, BoltzError *error) {
    const double step = 2 * edge / (POINTS - 1);
    for (int i = 0; i < POINTS; i++)
        picture->axis[i] = step * (i - (POINTS - 1) / 2.0);
    const BoltzDistributionTraits *traits = boltz_distribution_traits(data);
    const double bottom = fmax(traits->low[2], -farthest_edge), top = fmin(traits->high[2], farthest_edge);
    const int planes = dimension == 3 ? POINTS : 1;
    const double thickness = dimension == 3 ? (top - bottom) / planes : 1;
    for (int k = 0; k < planes; k++) {
        const double height = bottom + (k + 0.5) * thickness;
        double plane[PLANE];
        BOLTZ_TRY(boltz_distribution_sample(data, (const int[]){POINTS, POINTS, 1},
                                            (const double *const[]){picture->axis, picture->axis, &height}, plane,
                                            error));
        for (int i = 0; i < PLANE; i++)
            picture->values[i] = (k > 0 ? picture->values[i] : 0) + thickness * plane[i];
    }
    return BOLTZ_OK;
}

/* The half width of the smallest square that shows nearly all of the picture's particles. */
static double tight_edge(const Picture *picture) {
    enum { MIDDLE = POINTS / 2 };
    double rings[MIDDLE + 1] = {0}, total = 0, outside = 0;
    for (int i = 0; i < PLANE; i++) {
        const int across = abs(i / POINTS - MIDDLE), up = abs(i % POINTS - MIDDLE);
        rings[across > up ? across : up] += fabs(picture->values[i]);
        total += fabs(picture->values[i]);
    }
    int ring = MIDDLE;
    while (ring > 0 && (outside += rings[ring]) < unseen * total)
        ring--;
    return fmax(picture->axis[MIDDLE + ring], nearest_edge);
}

static void write_picture(BoltzBuffer *out, const BoltzDistributionTraits *traits, Picture *picture) {
    const double speed = sqrt(traits->temperature);
    boltz_json_open(out, "axes", '[');
    for (int axis = 0; axis < 2; axis++) {
        double velocities[POINTS];
        for (int i = 0; i < POINTS; i++)
            velocities[i] = traits->velocity[axis] + speed * picture->axis[i];
        boltz_json_numbers(out, NULL, velocities, POINTS);
    }
    boltz_json_close(out, ']');
    for (int i = 0; i < PLANE; i++)
        picture->values[i] *= traits->density / traits->temperature;
    boltz_json_numbers(out, "values", picture->values, PLANE);
}

static BoltzStatus draw(BoltzBuffer *out, BoltzDistribution *data, int dimension, BoltzError *error) {
    Picture picture;
    BOLTZ_TRY(sample(data, dimension, farthest_edge, &picture, error));
    BOLTZ_TRY(sample(data, dimension, tight_edge(&picture), &picture, error));
    write_picture(out, boltz_distribution_traits(data), &picture);
    return BOLTZ_OK;
}

/* Smoothing a sum of Maxwellians widens only those that would fall between the points. */
static BoltzStatus write_data(BoltzBuffer *out, const BoltzInitial *initial, int dimension, BoltzError *error) {
    BoltzDistribution *data, *widened = NULL;
    BOLTZ_TRY(boltz_distribution_create(initial, dimension, &data, error));
    const BoltzDistributionTraits *traits = boltz_distribution_traits(data);
    BoltzStatus status = BOLTZ_OK;
    if (traits->roughness == BOLTZ_SINGULAR || initial->type == BOLTZ_INITIAL_MAXWELLIANS)
        status = boltz_distribution_smooth(data, traits->sample_size > 0 ? sample_width : beam_width, &widened, error);
    if (status == BOLTZ_OK)
        status = draw(out, widened ? widened : data, dimension, error);
    boltz_distribution_destroy(widened);
    boltz_distribution_destroy(data);
    return status;
}

static bool write_preview(BoltzBuffer *out, const BoltzJob *job, BoltzFaults *faults) {
    const BoltzProblem *problem = &job->problem;
    const int count = problem->task == BOLTZ_TRANSPORT ? 0 : problem->mixture.count;
    boltz_json_open(out, NULL, '{');
    boltz_json_open(out, "pictures", '[');
    for (int species = 0; species < count; species++) {
        const BoltzInitial *initial = count > 1 ? &problem->mixture.species[species].initial : &problem->initial;
        BoltzError error;
        boltz_json_open(out, NULL, '{');
        boltz_json_string(out, "species", job->subject.species_count ? job->subject.species[species].name : NULL);
        if (write_data(out, initial, problem->dimension, &error) != BOLTZ_OK) {
            boltz_place_in_species(&job->subject, species, error.place, sizeof error.place);
            return boltz_fault_from_error(faults, &error);
        }
        boltz_json_close(out, '}');
    }
    boltz_json_close(out, ']');
    boltz_json_close(out, '}');
    return !out->failed || boltz_fault_no_memory(faults);
}

void preview_write(BoltzBuffer *out, const Task *task) {
    JobOutline outline = {0};
    BoltzBuffer json = {0};
    BoltzJob job;
    if (task_read_job(task, &job, &outline.faults) && write_preview(&json, &job, &outline.faults))
        outline.text_size = json.size;
    outline_append(out, &outline, json.data);
    boltz_buffer_release(&json);
    boltz_job_release(&job);
}
