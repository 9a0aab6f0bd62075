/* Particles as initial data. They have moments, but no values until they are smoothed. */
#include "core/initial/smoothing/lattice.h"
#include "core/initial/survey.h"
#include "core/initial/totals.h"

#include <math.h>

/* Fewer particles than this, by their effective count, are beams that the user chose, and not a sample with noise. */
static const double SMALLEST_SAMPLE = 100;

typedef struct {
    BoltzParticles particles;
    double heaviest;
    BoltzSourceUnits units;
} Cloud;

/* Returns the weight, over the heaviest. */
static double particle_at(const BoltzDistribution *distribution, size_t index, double *point) {
    const Cloud *cloud = distribution->source;
    const BoltzView *view = &distribution->view;
    const double *velocity = cloud->particles.velocities + index * distribution->dimension;
    point[2] = 0;
    for (int axis = 0; axis < distribution->dimension; axis++)
        point[axis] =
            ((velocity[axis] - cloud->units.origin[axis]) / cloud->units.unit - view->centre[axis]) / view->speed;
    return cloud->particles.weights ? cloud->particles.weights[index] / cloud->heaviest : 1;
}

static BoltzStatus spread(BoltzDistribution *distribution, double width, BoltzLattice *lattice, BoltzError *error) {
    const Cloud *cloud = distribution->source;
    const double unit_mass = distribution->view.factor / pow(distribution->view.speed, distribution->dimension);
    BOLTZ_TRY(boltz_lattice_allocate(lattice, width, error));
    for (size_t i = 0; i < cloud->particles.count; i++) {
        double point[3];
        const double weight = particle_at(distribution, i, point);
        boltz_lattice_add(lattice, point, unit_mass * weight);
    }
    return BOLTZ_OK;
}

/* Velocities count from the heaviest particle's, and in units of the largest difference, so nothing overflows. */
static BoltzStatus choose_units(const BoltzDistribution *distribution, Cloud *cloud, BoltzError *error) {
    const BoltzParticles *particles = &cloud->particles;
    const int dimension = distribution->dimension;
    if (particles->count == 0)
        return BOLTZ_FAIL(error, BOLTZ_INVALID, distribution->place, "there are no particles");
    size_t heaviest = 0;
    for (size_t i = 0; particles->weights && i < particles->count; i++)
        heaviest = particles->weights[i] > particles->weights[heaviest] ? i : heaviest;
    cloud->heaviest = particles->weights ? particles->weights[heaviest] : 1 / (double)particles->count;
    if (cloud->heaviest == 0)
        return BOLTZ_FAIL(error, BOLTZ_INVALID, "/initial/weights", "every weight is zero, so the mass is zero");
    BoltzSourceUnits *units = &cloud->units;
    for (int axis = 0; axis < dimension; axis++) {
        units->origin[axis] = particles->velocities[heaviest * dimension + axis];
        for (size_t i = 0; i < particles->count; i++) {
            const double distance = fabs(particles->velocities[i * dimension + axis] - units->origin[axis]);
            if (distance > units->unit && (!particles->weights || particles->weights[i] > 0))
                units->unit = distance;
        }
    }
    units->amplitude = cloud->heaviest / pow(units->unit, dimension);
    return BOLTZ_OK;
}

/* Finds where the particles lie, and how many they are in effect. The heaviest stand for peaks. */
static void survey(BoltzDistribution *distribution) {
    const Cloud *cloud = distribution->source;
    BoltzDistributionTraits *traits = &distribution->traits;
    BoltzPeaks peaks = {0};
    double sum = 0, sum_of_squares = 0;
    for (size_t i = 0; i < cloud->particles.count; i++) {
        BoltzPeak peak = {0};
        if ((peak.height = particle_at(distribution, i, peak.position)) == 0)
            continue;
        sum += peak.height;
        sum_of_squares += peak.height * peak.height;
        boltz_peaks_add(&peaks, &peak);
        for (int axis = 0; axis < distribution->dimension; axis++) {
            traits->low[axis] = peak.position[axis] < traits->low[axis] ? peak.position[axis] : traits->low[axis];
            traits->high[axis] = peak.position[axis] > traits->high[axis] ? peak.position[axis] : traits->high[axis];
        }
    }
    const double effective_count = sum * sum / sum_of_squares;
    traits->sample_size = effective_count < SMALLEST_SAMPLE ? 0 : effective_count;
    if (traits->sample_size > 0)
        peaks.count = 0;
    boltz_set_survey(distribution, traits->low, traits->high, &peaks);
}

static BoltzStatus open_as_beam(const BoltzInitial *initial, const Cloud *cloud, BoltzDistribution *distribution,
                                BoltzError *error) {
    const double *velocity = cloud->units.origin, *weights = cloud->particles.weights;
    if (!initial->may_be_cold)
        return BOLTZ_FAIL(error, BOLTZ_INVALID, distribution->place,
                          "all the particles have one velocity, %s, so the temperature is zero and none collide",
                          boltz_describe_point(distribution->dimension, velocity).text);
    BoltzMaxwellian beam = {weights ? 0 : 1, .velocity = {velocity[0], velocity[1], velocity[2]}};
    for (size_t i = 0; weights && i < cloud->particles.count; i++)
        beam.density += weights[i];
    return boltz_open_maxwellians(&(BoltzInitial){.components = &beam, .component_count = 1, .may_be_cold = true},
                                  distribution, error);
}

BoltzStatus boltz_open_particles(const BoltzInitial *initial, BoltzDistribution *distribution, BoltzError *error) {
    Cloud *cloud = distribution->source = boltz_arena_alloc(&distribution->arena, 1, sizeof *cloud);
    if (!cloud)
        return BOLTZ_FAIL_MEMORY(error);
    cloud->particles = initial->particles;
    BOLTZ_TRY(choose_units(distribution, cloud, error));
    if (cloud->units.unit == 0)
        return open_as_beam(initial, cloud, distribution, error);
    BoltzTotals totals = {0};
    for (size_t i = 0; i < cloud->particles.count; i++) {
        double point[3];
        const double weight = particle_at(distribution, i, point);
        if (weight > 0)
            boltz_totals_add(&totals, point, weight);
    }
    BOLTZ_TRY(boltz_adopt_totals(distribution, &totals, &cloud->units, error));
    distribution->traits.roughness = BOLTZ_SINGULAR;
    distribution->smooth = boltz_smooth_on_lattice;
    distribution->spread = spread;
    survey(distribution);
    return BOLTZ_OK;
}
