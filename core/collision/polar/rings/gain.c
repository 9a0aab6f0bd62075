/* The gain of data with an axis, of isotropic data, and in the plane of data with a mirror.
 *
 * A shell is a function of x and r, which goes to waves by a Fourier transform along x and a Hankel transform across.
 * A kernel that depends on the angle needs one shell for each harmonic (l, m) of omega about the axis, with the Hankel
 * transform of order m. Most of those are negligible, and are left out as they are found to be. */
#include "core/collision/polar/gain.h"

#include "core/collision/polar/rings/harmonics.h"
#include "core/numerics/bessel.h"

#include <math.h>
#include <string.h>

/* A harmonic is left out below this share of the tolerance. */
static const double HARMONIC_SHARE = 0.1;

typedef struct {
    double *shells; /* [harmonic] */
    double *ring, *half_done, *spectrum, *latitudes, *scratch;
} Worker;

typedef struct {
    BoltzInstructions instructions;
    const BoltzRingLoops *loops;
    const BoltzWaves *waves;
    double tolerance;
    BoltzRingLayout layout;
    BoltzProducts products;
    const BoltzRing **rules; /* by radius */
    int rows, columns;       /* of a spectrum, padded */
    double *fourier;         /* [centre][wave] */
    double *hankel;          /* [m][centre][wave] */
    double *latitudes;       /* [harmonic][wave]: latitude_lm of the wave's direction */
    Worker *workers;
} Gain;

static const BoltzRingLoops *loops_for(BoltzInstructions instructions) {
    return instructions >= BOLTZ_AVX2 ? &boltz_ring_loops_avx2 : &boltz_ring_loops_portable;
}

static int count_directions(const BoltzSpace *space, int order) {
    const int last = boltz_space_rank(space) - 1;
    int count = 0;
    for (int ring = 0; ring < boltz_ring_count(space, order); ring++)
        count += boltz_ring_azimuths(space->axes[last].radial, last, order, ring);
    return count;
}

/* The factors are fits to timings of beams, shocks and heavy tails. */
static BoltzCost cost(const BoltzOperatorSetup *setup, BoltzRadius *radii) {
    const BoltzQuadrature *rule = &setup->quadrature;
    const bool has_axis = boltz_space_rank(&setup->space) == 2;
    const int radial = setup->space.axes[has_axis].radial;
    const double across = boltz_waves_width(boltz_polar_half_period(rule), rule->bandwidth) / 2.0;
    const double along = has_axis ? 2 * across : 1,
                 products = has_axis ? fmin(rule->products, boltz_axis_width(&setup->space.axes[1])) : 1;
    const double pairs = products * (products + 2) / 4 + 0.25, powers = boltz_products_powers(rule);
    const double per_point = 50 + 2 * (powers + 3) * boltz_ring_padded((int)products);
    double most_harmonics = 1, most_azimuths = 0;
    for (BoltzRadius *radius = radii; radius < radii + rule->radii; radius++) {
        const double columns = sqrt(pow(rule->reach, 2) - pow(radius->radius, 2)) / rule->spacing + 2;
        const double rows = has_axis ? 2 * columns : 1, rings = boltz_ring_count(&setup->space, radius->order);
        const double azimuths = count_directions(&setup->space, radius->order);
        const double harmonics = boltz_harmonic_count(has_axis, radial, radius->degree);
        const double orders = fmin(radial == 1 ? 2 : 3 + radius->degree / 3.0, radius->degree + 1);
        radius->flops = 2 * orders * pairs * rings * rows * columns +
                        sqrt(harmonics) * orders * 2 * rows * across * (columns + along);
        radius->operations = 0.7 * radius->flops +
                             (azimuths * columns + 2 * rings * rows) * (per_point + 3 * orders * pairs) +
                             sqrt(harmonics) * orders * 6 * along * across +
                             (radius->degree ? 2 * harmonics * rings * rows * columns : 0);
        most_harmonics = fmax(most_harmonics, harmonics);
        most_azimuths = fmax(most_azimuths, 2 * radius->order);
    }
    const double tables = boltz_products_doubles(&setup->space, rule), columns = rule->centres / 2.0 + 4;
    const double worker =
        (most_harmonics + 2) * columns * (has_axis ? 2 * columns : 4) + (products + 5) * most_azimuths * columns;
    const double shared = tables + most_harmonics * along * across + sqrt(most_harmonics) * 2 * columns * across;
    return (BoltzCost){2 * tables * boltz_ring_padded((int)products), 40 * shared + 1e3 * columns * across,
                       sizeof(double) * (shared + worker * setup->machine.threads)};
}

static BoltzStatus link_centres(Gain *gain, int degree, BoltzArena *arena, BoltzError *error) {
    const BoltzRingLayout *layout = &gain->layout;
    const BoltzRingCentres *centres = &layout->widest;
    const BoltzWaveAxis *along = gain->waves->axes, *across = &gain->waves->axes[layout->has_axis];
    const int order = boltz_highest_azimuthal(layout, degree), rows = layout->has_axis ? along->count : 1;
    const size_t table = (size_t)centres->columns * gain->columns;
    gain->fourier = boltz_arena_doubles(arena, (size_t)centres->rows * gain->rows);
    gain->hankel = boltz_arena_doubles(arena, (order + 1) * table);
    gain->latitudes =
        boltz_arena_doubles(arena, boltz_harmonic_count(layout->has_axis, layout->radial, degree) * gain->waves->size);
    if (arena->failed)
        return BOLTZ_FAIL_MEMORY(error);
    gain->fourier[0] = 1;
    for (int i = 0; layout->has_axis && i < centres->rows; i++)
        boltz_waves_analysis(gain->waves, 0, 1, centres->along + i, (double[]){1}, gain->fourier + i * gain->rows);
    for (int j = 0; j < across->count; j++) {
        for (int i = 0; i < centres->columns; i++) {
            double bessels[BOLTZ_MAX_BESSEL_ORDER + 1];
            boltz_bessels(layout->radial, across->numbers[j] * centres->across[i], order, bessels);
            for (int m = 0; m <= order; m++)
                gain->hankel[m * table + (size_t)i * gain->columns + j] = layout->volumes[i] * bessels[m];
        }
        for (int i = 0; i < rows; i++) {
            const double height = layout->has_axis ? along->numbers[i] : 0, length = hypot(height, across->numbers[j]);
            boltz_latitude_harmonics(layout, degree, height / length, across->numbers[j] / length, gain->waves->size,
                                     gain->latitudes + (size_t)i * across->count + j);
        }
    }
    return BOLTZ_OK;
}

static int most_products(const BoltzRingLayout *layout) {
    return layout->has_axis ? BOLTZ_MOST_PRODUCTS : 1;
}

static BoltzStatus create_workers(Gain *gain, int threads, int order, int degree, BoltzArena *arena,
                                  BoltzError *error) {
    const BoltzRingLayout *layout = &gain->layout;
    const size_t shell = (size_t)layout->widest.rows * layout->widest.columns;
    const int harmonics = boltz_harmonic_count(layout->has_axis, layout->radial, degree);
    gain->workers = boltz_arena_alloc(arena, threads, sizeof *gain->workers);
    for (int thread = 0; gain->workers && thread < threads; thread++)
        gain->workers[thread] =
            (Worker){boltz_arena_doubles(arena, harmonics * shell),
                     boltz_arena_doubles(arena, shell),
                     boltz_arena_doubles(arena, (size_t)layout->widest.rows * gain->columns),
                     boltz_arena_doubles(arena, (size_t)gain->rows * gain->columns),
                     boltz_arena_doubles(arena, harmonics),
                     boltz_arena_doubles(arena, boltz_ring_scratch(&layout->widest, 2 * order, most_products(layout)))};
    return arena->failed ? BOLTZ_FAIL_MEMORY(error) : BOLTZ_OK;
}

static BoltzStatus create(const BoltzOperatorSetup *setup, const BoltzWaves *waves, BoltzRadius *radii,
                          BoltzArena *arena, void **made, BoltzError *error) {
    const BoltzQuadrature *rule = &setup->quadrature;
    Gain *gain = *made = boltz_arena_alloc(arena, 1, sizeof *gain);
    const BoltzRing **rules = boltz_arena_alloc(arena, rule->radii, sizeof(BoltzRing *));
    if (arena->failed)
        return BOLTZ_FAIL_MEMORY(error);
    *gain = (Gain){setup->machine.instructions,
                   loops_for(setup->machine.instructions),
                   waves,
                   rule->tolerance,
                   .rules = rules,
                   .rows = boltz_ring_padded(waves->rank == 2 ? waves->axes->count : 1),
                   .columns = boltz_ring_padded(waves->axes[waves->rank - 1].count)};
    BOLTZ_TRY(boltz_ring_layout_create(&setup->space, rule->reach, rule->spacing, arena, &gain->layout, error));
    BOLTZ_TRY(boltz_products_create(&setup->space, rule, gain->instructions, arena, &gain->products, error));
    int order = 1, degree = 0;
    for (int i = 0; i < rule->radii; i++) {
        BOLTZ_TRY(boltz_ring_rule(&gain->layout, radii[i].order, &rules[i], error));
        radii[i].pieces = boltz_ring_count(&setup->space, radii[i].order);
        order = radii[i].order > order ? radii[i].order : order;
        degree = radii[i].degree > degree ? radii[i].degree : degree;
    }
    BOLTZ_TRY(link_centres(gain, degree, arena, error));
    return create_workers(gain, setup->machine.threads, order, degree, arena, error);
}

static void begin(void *opaque, const double *f) {
    Gain *gain = opaque;
    boltz_products_set(&gain->products, f);
}

static void weigh_azimuths(const BoltzRing *ring, double *weights) {
    for (int i = 0; i < ring->azimuths.count; i++)
        weights[i] = ring->weight * ring->azimuths.weights[i];
}

static void add_plain_rings(const BoltzRingLoops *loops, const BoltzProducts *f, const BoltzRingCentres *centres,
                            double radius, const BoltzRing *rings, int count, double *scratch, double *shell) {
    for (const BoltzRing *ring = rings; ring < rings + count; ring++) {
        double weights[2 * BOLTZ_ORDER_BOUND];
        weigh_azimuths(ring, weights);
        loops->sample(f, centres, radius, ring, scratch);
        loops->add_pairs(f, centres, ring->azimuths.count, weights, false, -1, scratch, shell);
    }
}

/* The largest harmonic of the kernel from degree l on, over its total. */
static double strength_from(const BoltzRadius *radius, int l) {
    const int first = (l + 1) / 2;
    return boltz_largest(radius->harmonics + first, radius->degree / 2 + 1 - first) / fabs(radius->harmonics[0]);
}

static void add_harmonic_ring(const Gain *gain, const Worker *worker, const BoltzRadius *radius,
                              const BoltzRingCentres *centres, const BoltzRing *ring) {
    const BoltzRingLayout *layout = &gain->layout;
    const size_t size = (size_t)centres->rows * centres->columns;
    double previous[2 * BOLTZ_ORDER_BOUND] = {0}, weights[2 * BOLTZ_ORDER_BOUND], whole = 0;
    weigh_azimuths(ring, weights);
    boltz_latitude_harmonics(layout, radius->degree, ring->along, ring->across, 1, worker->latitudes);
    gain->loops->sample(&gain->products, centres, radius->radius, ring, worker->scratch);
    /* Odd or even orders may vanish by symmetry, so the series ends after two in a row. */
    const int highest =
        (int)fmin(boltz_highest_azimuthal(layout, radius->degree), ring->azimuths.count - layout->has_axis);
    for (int m = 0, skipped = 0; m <= highest && skipped < 2; m++) {
        if (m > 0)
            boltz_next_zonal(layout, &ring->azimuths, m, previous, weights);
        const double least = m ? HARMONIC_SHARE * gain->tolerance * whole / strength_from(radius, m) : 0;
        memset(worker->ring, 0, size * sizeof(double));
        const double bound = gain->loops->add_pairs(&gain->products, centres, ring->azimuths.count, weights, m % 2,
                                                    least, worker->scratch, worker->ring);
        whole = m ? whole : bound;
        skipped = bound > 0 ? 0 : skipped + 1;
        for (int l = m + m % 2; bound > 0 && l <= radius->degree && boltz_lowest_azimuthal(layout, l) <= m; l += 2) {
            const int place = boltz_harmonic_place(layout, l, m);
            double *restrict shell = worker->shells + place * size;
            for (size_t i = 0; i < size; i++)
                shell[i] += worker->latitudes[place] * worker->ring[i];
        }
    }
}

static void spread(const Gain *gain, const Worker *worker, const BoltzRadius *radius, const BoltzRingCentres *centres,
                   int l, int m, const double *shell, double *sum) {
    const BoltzWaves *waves = gain->waves;
    const BoltzRingCentres *widest = &gain->layout.widest;
    const int columns = waves->axes[waves->rank - 1].count, rows = (int)waves->size / columns;
    const int used = centres->along ? centres->rows : 1;
    boltz_multiply(gain->instructions, used, centres->columns, gain->columns, shell,
                   gain->hankel + (size_t)m * widest->columns * gain->columns, worker->half_done);
    memset(worker->spectrum, 0, sizeof(double) * gain->rows * gain->columns);
    gain->loops->add_product(gain->rows, used, gain->columns,
                             gain->fourier + (size_t)(widest->rows - centres->rows) / 2 * gain->rows, worker->half_done,
                             worker->spectrum);
    /* The transform has the factor (-i)^m. On the waves cas(kx), -i turns k into -k. */
    const double *factors = radius->factors + (size_t)l / 2 * (waves->level_count + 1), sign = m / 2 % 2 ? -1 : 1;
    const double *latitudes = gain->latitudes + boltz_harmonic_place(&gain->layout, l, m) * waves->size;
    for (int row = 0, i = 0; row < rows; row++) {
        const double *spectrum = worker->spectrum + (size_t)(m % 2 ? rows - 1 - row : row) * gain->columns;
        for (int column = 0; column < columns; column++, i++)
            sum[i] += sign * factors[waves->levels[i]] * latitudes[i] * spectrum[column];
    }
}

static void add(const void *opaque, int thread, const BoltzRadius *radius, int first, int end, double *sum) {
    const Gain *gain = opaque;
    const Worker *worker = &gain->workers[thread];
    const BoltzRingLayout *layout = &gain->layout;
    const BoltzRingCentres centres = boltz_ring_centres(layout, radius->radius);
    const BoltzRing *rings = gain->rules[radius->index];
    const size_t size = (size_t)centres.rows * centres.columns;
    memset(worker->shells, 0,
           boltz_harmonic_count(layout->has_axis, layout->radial, radius->degree) * size * sizeof(double));
    if (radius->degree == 0)
        add_plain_rings(gain->loops, &gain->products, &centres, radius->radius, rings + first, end - first,
                        worker->scratch, worker->shells);
    for (int i = first; radius->degree > 0 && i < end; i++)
        add_harmonic_ring(gain, worker, radius, &centres, &rings[i]);

    const double least = HARMONIC_SHARE * gain->tolerance * fabs(radius->harmonics[0]) *
                         (radius->degree ? boltz_largest(worker->shells, size) : 0);
    for (int l = 0; l <= radius->degree; l += 2)
        for (int m = boltz_lowest_azimuthal(layout, l); m <= boltz_highest_azimuthal(layout, l); m++) {
            double *shell = worker->shells + boltz_harmonic_place(layout, l, m) * size;
            if (l > 0 && fabs(radius->harmonics[l / 2]) * (2 * l + 1) * boltz_largest(shell, size) <= least)
                continue;
            boltz_ring_cut(layout, &centres, radius->radius, shell);
            spread(gain, worker, radius, &centres, l, m, shell, sum);
        }
}

typedef struct {
    BoltzShellTrial trial;
    const BoltzRingLoops *loops;
    BoltzSpace space;
    BoltzRingLayout layout;
    BoltzProducts products;
    BoltzRingCentres centres;
    double *scratch;
} Trial;

static BoltzStatus try_order(BoltzShellTrial *opaque, double radius, int order, double *shell, BoltzError *error) {
    Trial *trial = (Trial *)opaque;
    const BoltzRing *rings;
    BOLTZ_TRY(boltz_ring_rule(&trial->layout, order, &rings, error));
    trial->centres = boltz_ring_centres(&trial->layout, radius);
    memset(shell, 0, sizeof(double) * trial->centres.rows * trial->centres.columns);
    add_plain_rings(trial->loops, &trial->products, &trial->centres, radius, rings,
                    boltz_ring_count(&trial->space, order), trial->scratch, shell);
    boltz_ring_cut(&trial->layout, &trial->centres, radius, shell);
    return BOLTZ_OK;
}

static BoltzShellSize measure(const BoltzShellTrial *opaque, const double *shell, const double *other) {
    const Trial *trial = (const Trial *)opaque;
    const double cell = pow(trial->layout.spacing, trial->space.dimension);
    BoltzShellSize size = {0};
    for (int i = 0; i < trial->centres.rows * trial->centres.columns; i++) {
        const double value = shell[i] - (other ? other[i] : 0),
                     images = trial->layout.volumes[i % trial->centres.columns] / cell;
        size.sum += images * value;
        size.squares += images * value * value;
    }
    return size;
}

static BoltzStatus open_trial(const BoltzOperatorSetup *setup, const BoltzExpansion *f, double spacing,
                              BoltzArena *arena, BoltzShellTrial **opened, BoltzError *error) {
    const BoltzQuadrature *rule = &setup->quadrature;
    Trial *trial = boltz_arena_alloc(arena, 1, sizeof *trial);
    if (!trial)
        return BOLTZ_FAIL_MEMORY(error);
    *trial = (Trial){.loops = loops_for(setup->machine.instructions), .space = f->space};
    BOLTZ_TRY(boltz_ring_layout_create(&f->space, rule->reach, spacing, arena, &trial->layout, error));
    BOLTZ_TRY(boltz_products_create(&f->space, rule, setup->machine.instructions, arena, &trial->products, error));
    boltz_products_set(&trial->products, f->coefficients);
    const BoltzRingCentres *widest = &trial->layout.widest;
    trial->trial = (BoltzShellTrial){(size_t)widest->rows * widest->columns, trial->products.count, try_order, measure};
    trial->scratch =
        boltz_arena_doubles(arena, boltz_ring_scratch(widest, 2 * BOLTZ_ORDER_BOUND, trial->products.count));
    *opened = &trial->trial;
    return trial->scratch ? BOLTZ_OK : BOLTZ_FAIL_MEMORY(error);
}

const BoltzGainForm boltz_ring_gain = {.most_centres = {[1] = 800, [2] = 360},
                                       .highest_order = {[1] = 256, [2] = 96},
                                       count_directions,
                                       cost,
                                       create,
                                       begin,
                                       add,
                                       NULL,
                                       open_trial};
