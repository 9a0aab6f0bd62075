/* The work of one layer. For one direction the velocities of all its pairs form two tensor grids, so sampling them,
 * summing them into harmonics and taking those to waves are all matrix products. */
#include "core/collision/binary/layer.h"

#include <math.h>
#include <string.h>

/* One of the two particles, whose velocity is the centre plus `shift` times omega. */
typedef struct {
    const BoltzSpace *space;
    const double *coefficients, *centre;
    double speed, shift;
    double *partial[2]; /* its expansion with the first axis evaluated, and with the second of three too */
} Side;

typedef struct {
    const BoltzLayer *layer;
    BoltzInstructions instructions;
    Side sides[2];
    double *points, *columns, *rows;  /* along one axis: [point], [degree][point] and [point][degree] */
    double *partners, *pairs, *turns; /* of one ring: [centre], [azimuth][centre] and [turn][centre] */
    double *rings, *shells;           /* [turn][ring][centre], and of one turn [l - m][centre] */
    double *waves, *transform;
    bool measuring; /* there is no scratch yet, and only its size is wanted */
    size_t used;
} Work;

static double *take(Work *work, double *scratch, size_t count) {
    work->used += count;
    return work->measuring ? scratch : scratch + work->used - count;
}

static Work lay_out(const BoltzLayer *layer, double *scratch, bool measuring) {
    const BoltzBinarySetup *setup = layer->setup;
    static const double origin[3] = {0};
    Work work = {layer,
                 setup->machine.instructions,
                 {{&setup->space, NULL, origin, .speed = 1, setup->beta * layer->speed},
                  {&setup->partner.space, NULL, setup->partner.centre, .speed = setup->partner.speed,
                   (setup->beta - 1) * layer->speed}},
                 .measuring = measuring};
    for (Side *side = work.sides; side < work.sides + 2; side++) {
        size_t size = boltz_space_size(side->space);
        for (int axis = 0; axis < layer->rank - 1; axis++) {
            size = size / boltz_axis_width(&side->space->axes[axis]) * layer->counts[axis];
            side->partial[axis] = take(&work, scratch, size);
        }
    }
    const int width = boltz_waves_width(boltz_binary_half_period(&setup->rule), setup->rule.bandwidth);
    BoltzMatrix transforms[3];
    size_t points = 0, waves = 1;
    for (int axis = 0; axis < layer->rank; axis++) {
        transforms[axis] = (BoltzMatrix){setup->space.axes[axis].radial ? width / 2 : width, layer->counts[axis], NULL};
        points += layer->counts[axis];
        waves *= transforms[axis].rows;
    }
    work.points = take(&work, scratch, points);
    work.columns = take(&work, scratch, points * BOLTZ_MAX_WIDTH);
    work.rows = take(&work, scratch, points * BOLTZ_MAX_WIDTH);
    work.partners = take(&work, scratch, layer->size);
    work.pairs = take(&work, scratch, layer->size * layer->azimuths);
    work.turns = take(&work, scratch, layer->size * layer->turns);
    work.rings = take(&work, scratch, layer->size * layer->turns * layer->rings);
    work.shells = take(&work, scratch, layer->size * (layer->degree + 2));
    work.waves = take(&work, scratch, waves);
    work.transform = take(&work, scratch, boltz_along_axes_scratch(layer->rank, transforms));
    return work;
}

size_t boltz_layer_scratch(const BoltzLayer *layer) {
    return lay_out(layer, NULL, true).used;
}

/* Evaluates one axis of a side, for an omega with this component along the axis, and on a radial one this aside. */
static void contract(const Work *work, const Side *side, int axis, double along, double aside, double *out) {
    const BoltzLayer *layer = work->layer;
    const BoltzAxis *own = &side->space->axes[axis];
    const size_t count = layer->counts[axis], width = boltz_axis_width(own);
    for (size_t i = 0; i < count; i++) {
        const double x = layer->centres[axis][i] + side->shift * along - side->centre[axis], y = side->shift * aside;
        work->points[i] = (own->radial ? sqrt(x * x + y * y) : x) / side->speed;
    }
    boltz_axis_trial_columns(own, (int)count, work->points, work->columns);
    const double *in = axis ? side->partial[axis - 1] : side->coefficients;
    size_t before = 1, after = 1;
    for (int other = 0; other < layer->rank; other++) {
        before *= other < axis ? layer->counts[other] : 1;
        after *= other > axis ? boltz_axis_width(&side->space->axes[other]) : 1;
    }
    if (axis == layer->rank - 1) {
        boltz_multiply(work->instructions, before, width, count, in, work->columns, out);
        return;
    }
    for (size_t i = 0; i < count; i++)
        for (size_t k = 0; k < width; k++)
            work->rows[i * width + k] = work->columns[k * count + i];
    for (size_t slab = 0; slab < before; slab++)
        boltz_multiply(work->instructions, count, width, after, work->rows, in + slab * width * after,
                       out + slab * count * after);
}

static void sample_ring(const Work *work, int ring) {
    const BoltzLayer *layer = work->layer;
    const double height = layer->heights[ring], across = sqrt((1 - height) * (1 + height));
    const size_t size = layer->size;
    for (int azimuth = 0; azimuth < layer->azimuths; azimuth++) {
        const double y = across * layer->cosines[azimuth], z = across * layer->sines[azimuth];
        double *restrict pairs = work->pairs + azimuth * size;
        for (const Side *side = work->sides; side < work->sides + 2; side++) {
            if (layer->rank > 1 && azimuth == 0)
                contract(work, side, 0, height, 0, side->partial[0]);
            if (layer->rank == 3 && (azimuth % 2 == 0 || layer->setup->mirrored))
                contract(work, side, 1, y, 0, side->partial[1]);
            contract(work, side, layer->rank - 1, layer->rank == 3 ? z : y, z,
                     side == work->sides ? pairs : work->partners);
        }
        for (size_t i = 0; i < size; i++)
            pairs[i] *= work->partners[i];
    }
    boltz_multiply(work->instructions, layer->turns, layer->azimuths, size, layer->turn_weights, work->pairs,
                   work->turns);
    for (int turn = 0; turn < layer->turns; turn++)
        memcpy(work->rings + ((size_t)turn * layer->rings + ring) * size, work->turns + turn * size,
               size * sizeof(double));
}

/* A collision changes v by beta s (sigma - omega), and |v|^2 by twice the centre times that. `shell` has the pairs
 * times the component of omega along this axis. */
static void add_exchange(const Work *work, int axis, const double *shell, BoltzExchange *exchange) {
    const BoltzLayer *layer = work->layer;
    const int last = layer->rank - 1;
    const double change = layer->deflection * layer->setup->beta * layer->speed;
    double sum = 0, outwards = 0;
    for (size_t line = 0; line < layer->size / layer->counts[last]; line++) {
        const size_t middle = last == 2 ? layer->counts[1] : 1, index[2] = {line / middle, line % middle};
        const double area = (last > 0 ? layer->volumes[0][index[0]] : 1) * (last > 1 ? layer->volumes[1][index[1]] : 1);
        for (int i = 0; i < layer->counts[last]; i++) {
            const double pairs = area * layer->volumes[last][i] * *shell++;
            sum += pairs;
            outwards += pairs * layer->centres[axis][axis == last ? (size_t)i : index[axis]];
        }
    }
    if (!layer->setup->space.axes[axis].radial)
        exchange->first[axis] += change * sum;
    exchange->square += 2 * change * outwards;
}

/* The harmonic has the factor (-i)^l, and a Hankel transform (-i)^m. Each line along which it is odd takes one. */
static void spread(const Work *work, BoltzTurn turn, int l, const double *harmonic, const int *folded,
                   const double *shell, double *restrict spectrum) {
    const BoltzLayer *layer = work->layer;
    const BoltzWaves *waves = layer->waves;
    const int odd[3] = {(l + turn.m) % 2, (turn.m + turn.sine) % 2, turn.sine};
    BoltzMatrix matrices[3];
    int power = l;
    for (int axis = 0; axis < 3 && axis < layer->rank; axis++) {
        matrices[axis] = layer->to_waves[axis][waves->axes[axis].radial ? turn.m : odd[axis]];
        power += waves->axes[axis].radial ? turn.m : -odd[axis];
    }
    boltz_along_axes(work->instructions, layer->rank, matrices, shell, work->waves, work->transform);
    const double *factors = layer->factors + (size_t)l * (waves->level_count + 1), sign = power % 4 ? -1 : 1;
    for (size_t i = 0; i < waves->size; i++)
        spectrum[i] += sign * factors[waves->levels[i]] * harmonic[folded[i]] * work->waves[i];
}

void boltz_layer_add(const BoltzLayer *layer, const BoltzWaveHarmonics *harmonics, const double *f, const double *g,
                     double *scratch, double *spectrum, BoltzExchange *exchange) {
    const BoltzSpace *space = &layer->setup->space;
    Work work = lay_out(layer, scratch, false);
    work.sides[0].coefficients = f;
    work.sides[1].coefficients = g;
    for (int ring = 0; ring < layer->rings; ring++)
        sample_ring(&work, ring);
    for (int index = 0; index < layer->turns; index++) {
        const BoltzTurn turn = boltz_turn(space, index);
        const int degrees = boltz_turn_degrees(space, turn.m, layer->degree ? layer->degree : 1);
        boltz_multiply(work.instructions, degrees, layer->rings, layer->size, layer->latitudes[index],
                       work.rings + (size_t)index * layer->rings * layer->size, work.shells);
        for (int row = 0, l = turn.m; row < degrees; row++, l++) {
            const double *shell = work.shells + row * layer->size;
            if (l == 1)
                add_exchange(&work, layer->rank > 1 ? index : 0, shell, exchange);
            if (l <= layer->degree && layer->strengths[l] != 0)
                spread(&work, turn, l, harmonics->values[index] + row * harmonics->size, harmonics->folded, shell,
                       spectrum);
        }
    }
}
