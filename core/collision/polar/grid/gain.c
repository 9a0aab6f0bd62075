/* The gain on a uniform grid of centres. In 3D the first axis may be a mirror, which halves the grid. */
#include "core/collision/polar/gain.h"

#include "core/collision/polar/grid/angular.h"
#include "core/collision/polar/grid/octant.h"
#include "core/collision/polar/grid/shell.h"

#include <math.h>
#include <string.h>

typedef struct {
    BoltzShell shell;
    BoltzOctant octant;
    BoltzMatrix to_waves[3]; /* from centres, to the waves that they hold */
    int first_waves[3];
} Layer;

typedef struct {
    double *shell, *spectrum, *scratch;
} Worker;

typedef struct {
    BoltzInstructions instructions;
    BoltzShellSum *sum_shell;
    const BoltzWaves *waves;
    BoltzAngular *angular; /* NULL for an isotropic kernel */
    Layer *layers;         /* by radius */
    Worker *workers;
    int group; /* directions in a piece */
    const double *f;
} Gain;

static bool is_angular(const BoltzOperatorSetup *setup) {
    return boltz_kernel_traits(setup->kernel)->degree > 0;
}

static BoltzShellSum *shell_sum_of(const BoltzOperatorSetup *setup) {
    return boltz_shell_sum(setup->machine.instructions, setup->quadrature.rounding > 0);
}

static int count_directions(const BoltzSpace *space, int order) {
    return boltz_octant_count(space->dimension, order) << space->dimension;
}

typedef struct {
    size_t shell, spectrum, scratch;
} Buffers;

static Buffers size_buffers(const BoltzOperatorSetup *setup) {
    const BoltzQuadrature *rule = &setup->quadrature;
    const BoltzShell widest = boltz_shell_make(&setup->space, 0, rule->reach, rule->spacing);
    const int dimension = setup->space.dimension,
              waves = boltz_waves_width(boltz_polar_half_period(rule), rule->bandwidth);
    const size_t shell = boltz_shell_scratch(&widest, is_angular(setup));
    const size_t transform = dimension * boltz_power((int)fmax(waves, widest.centres), dimension);
    return (Buffers){boltz_shell_values(&widest, is_angular(setup)), boltz_power(waves, dimension),
                     shell > transform ? shell : transform};
}

static void count_operations(const BoltzOperatorSetup *setup, BoltzRadius *radius) {
    const BoltzQuadrature *rule = &setup->quadrature;
    const BoltzShell shell = boltz_shell_make(&setup->space, radius->radius, rule->reach, radius->spacing);
    const int dimension = setup->space.dimension;
    /* Of a given rule's points, those on the faces of the octant count for more than their share. */
    const int count = rule->one_rule ? (rule->directions * (dimension == 2 ? 2 : 3) / 2 >> dimension) + 1
                                     : boltz_octant_count(dimension, radius->order);
    const double waves = boltz_waves_width(boltz_polar_half_period(rule),
                                           rule->bandwidth * rule->spacing / radius->spacing),
                 centres = shell.centres;
    const double transforms =
        (is_angular(setup) ? count << (dimension - 1) : 1) * (setup->space.axes->radial ? 0.5 : 1);
    const double shell_flops =
        boltz_shell_flops(&shell, is_angular(setup) || rule->one_rule ? count : radius->order, count);
    radius->flops = shell_flops;
    for (int axis = 1; axis <= dimension; axis++)
        radius->flops += transforms * 2 * pow(waves, axis) * pow(centres, dimension + 1 - axis);
    /* A fit to timings: the shell sum runs at 1.6 times the standard rate, or 2.7 in single precision, and the rest is
     * tables and memory. */
    radius->operations =
        radius->flops - (rule->rounding > 0 ? 0.63 : 0.4) * shell_flops +
        count * 20 * centres * (boltz_space_finest(&setup->space)->modes + 20) +
        transforms * (20 * pow(centres, dimension) + (16 + 3 * radius->degree) * pow(waves, dimension));
}

static BoltzCost cost(const BoltzOperatorSetup *setup, BoltzRadius *radii) {
    const BoltzQuadrature *rule = &setup->quadrature;
    for (int i = 0; i < rule->radii; i++)
        count_operations(setup, &radii[i]);
    const Buffers buffers = size_buffers(setup);
    const double matrices =
        2.0 * rule->radii * rule->centres * boltz_waves_width(boltz_polar_half_period(rule), rule->bandwidth);
    const double worker = (double)(buffers.shell + buffers.spectrum + buffers.scratch);
    return (BoltzCost){.memory_bytes = sizeof(double) * (worker * setup->machine.threads + matrices +
                                                         (is_angular(setup) ? 3.0 * buffers.spectrum : 0))};
}

/* The centres hold this share of the waves of each axis. */
static BoltzStatus link_centres(const BoltzWaves *waves, double share, BoltzArena *arena, Layer *layer,
                                BoltzError *error) {
    const BoltzShell *shell = &layer->shell;
    for (int axis = 0; axis < waves->rank; axis++) {
        if (axis > 0 && waves->axes[axis].radial == waves->axes[axis - 1].radial) {
            layer->to_waves[axis] = layer->to_waves[axis - 1];
            layer->first_waves[axis] = layer->first_waves[axis - 1];
            continue;
        }
        const int first = waves->axes[axis].radial ? shell->centres / 2 : 0, count = shell->centres - first;
        double *centres = boltz_arena_doubles(arena, (size_t)count * (2 + waves->axes[axis].count));
        if (!centres)
            return BOLTZ_FAIL_MEMORY(error);
        double *volumes = centres + count, *matrix = volumes + count;
        for (int i = 0; i < count; i++) {
            centres[i] = boltz_shell_centre(shell, first + i);
            volumes[i] = shell->spacing * (first ? 2 : 1);
        }
        boltz_waves_analysis(waves, axis, count, centres, volumes, matrix);
        const int left_out = (int)((1 - share) * waves->highest), skipped = first ? 0 : left_out;
        layer->first_waves[axis] = skipped;
        layer->to_waves[axis] =
            (BoltzMatrix){waves->axes[axis].count - left_out - skipped, count, matrix + (size_t)skipped * count};
    }
    return BOLTZ_OK;
}

static BoltzStatus create(const BoltzOperatorSetup *setup, const BoltzWaves *waves, BoltzRadius *radii,
                          BoltzArena *arena, void **made, BoltzError *error) {
    const BoltzQuadrature *rule = &setup->quadrature;
    const Buffers buffers = size_buffers(setup);
    if (setup->space.axes[1].radial || (setup->space.axes->radial && (waves->rank < 3 || is_angular(setup))))
        return BOLTZ_FAIL(error, BOLTZ_INTERNAL, "", "polar cannot use this mirror");
    Gain *gain = *made = boltz_arena_alloc(arena, 1, sizeof *gain);
    Layer *layers = boltz_arena_alloc(arena, rule->radii, sizeof *layers);
    Worker *workers = boltz_arena_alloc(arena, setup->machine.threads, sizeof *workers);
    for (int thread = 0; workers && thread < setup->machine.threads; thread++)
        workers[thread] =
            (Worker){boltz_arena_doubles(arena, buffers.shell), boltz_arena_doubles(arena, buffers.spectrum),
                     boltz_arena_doubles(arena, buffers.scratch)};
    if (arena->failed)
        return BOLTZ_FAIL_MEMORY(error);
    *gain = (Gain){setup->machine.instructions,
                   shell_sum_of(setup),
                   waves,
                   .layers = layers,
                   .workers = workers,
                   .group = rule->rounding > 0 && !is_angular(setup) ? BOLTZ_SHELL_GROUP : 1};
    for (int i = 0; i < rule->radii; i++) {
        layers[i].shell = boltz_shell_make(&setup->space, radii[i].radius, rule->reach, radii[i].spacing);
        if (i > 0 && (rule->one_rule || radii[i].order == radii[i - 1].order))
            layers[i].octant = layers[i - 1].octant;
        else if (rule->one_rule)
            BOLTZ_TRY(boltz_octant_of_rule(waves->dimension, rule->directions, arena, &layers[i].octant, error));
        else
            BOLTZ_TRY(boltz_octant_of_order(waves->dimension, radii[i].order, arena, &layers[i].octant, error));
        radii[i].pieces = (layers[i].octant.count + gain->group - 1) / gain->group;
        BOLTZ_TRY(link_centres(waves, rule->spacing / radii[i].spacing, arena, &layers[i], error));
    }
    return is_angular(setup) ? boltz_angular_create(waves, arena, &gain->angular, error) : BOLTZ_OK;
}

static void begin(void *gain, const double *f) {
    ((Gain *)gain)->f = f;
}

static void spread(const BoltzWaves *waves, const Layer *layer, const double *factors, const double *spectrum,
                   double *restrict sum) {
    const int last = waves->rank - 1, length = layer->to_waves[last].rows;
    for (int plane = 0; plane < (last == 2 ? layer->to_waves[0].rows : 1); plane++)
        for (int row = 0; row < layer->to_waves[last - 1].rows; row++, spectrum += length) {
            const size_t line = (size_t)(last == 2 ? layer->first_waves[0] + plane : 0) * waves->axes[1].count +
                                layer->first_waves[last - 1] + row;
            const size_t start = line * waves->axes[last].count + layer->first_waves[last];
            for (int i = 0; i < length; i++)
                sum[start + i] += factors[waves->levels[start + i]] * spectrum[i];
        }
}

static void add(const void *opaque, int thread, const BoltzRadius *radius, int first, int end, double *sum) {
    const Gain *gain = opaque;
    const Worker *worker = &gain->workers[thread];
    const Layer *layer = &gain->layers[radius->index];
    const BoltzDirection *directions = layer->octant.directions;
    const int dimension = gain->waves->dimension;
    if (!gain->angular) {
        first *= gain->group;
        end = (int)fmin(end * gain->group, layer->octant.count);
        gain->sum_shell(&layer->shell, directions + first, end - first, false, gain->f, worker->shell, worker->scratch);
        boltz_along_axes(gain->instructions, dimension, layer->to_waves, worker->shell, worker->spectrum,
                         worker->scratch);
        spread(gain->waves, layer, radius->factors, worker->spectrum, sum);
        return;
    }
    /* A kernel that depends on the angle spreads each direction in its own way. */
    for (int i = first; i < end; i++) {
        gain->sum_shell(&layer->shell, &directions[i], 1, true, gain->f, worker->shell, worker->scratch);
        for (int flip = 0; flip < 1 << (dimension - 1); flip++) {
            const BoltzDirection omega = boltz_shell_flip(&layer->shell, directions[i], flip);
            boltz_along_axes(gain->instructions, dimension, layer->to_waves,
                             worker->shell + flip * boltz_shell_size(&layer->shell), worker->spectrum, worker->scratch);
            boltz_angular_add(gain->angular, omega.axis, radius->degree, radius->factors, worker->spectrum, sum);
        }
    }
}

static void finish(const void *opaque, int thread, double *sum) {
    const Gain *gain = opaque;
    if (!gain->angular)
        return;
    boltz_angular_finish(gain->angular, sum, gain->workers[thread].spectrum);
    memcpy(sum, gain->workers[thread].spectrum, gain->waves->size * sizeof *sum);
}

typedef struct {
    BoltzShellTrial trial;
    BoltzShellSum *sum_shell;
    const BoltzExpansion *f;
    double reach;
    BoltzShell shell;
    BoltzArena *arena;
    BoltzOctant *octants; /* by order, made when first used */
    double *scratch;
} Trial;

static BoltzStatus try_order(BoltzShellTrial *opaque, double radius, int order, double *out, BoltzError *error) {
    Trial *trial = (Trial *)opaque;
    BoltzOctant *octant = &trial->octants[order];
    if (!octant->count)
        BOLTZ_TRY(boltz_octant_of_order(trial->f->space.dimension, order, trial->arena, octant, error));
    trial->shell = boltz_shell_make(&trial->f->space, radius, trial->reach, trial->shell.spacing);
    trial->sum_shell(&trial->shell, octant->directions, octant->count, false, trial->f->coefficients, out,
                     trial->scratch);
    return BOLTZ_OK;
}

static BoltzShellSize measure(const BoltzShellTrial *opaque, const double *shell, const double *other) {
    const Trial *trial = (const Trial *)opaque;
    const double images = trial->f->space.axes->radial ? 2 : 1;
    BoltzShellSize size = {0};
    for (size_t i = 0, count = boltz_shell_size(&trial->shell); i < count; i++) {
        const double value = shell[i] - (other ? other[i] : 0);
        size.sum += images * value;
        size.squares += images * value * value;
    }
    return size;
}

static BoltzStatus open_trial(const BoltzOperatorSetup *setup, const BoltzExpansion *f, double spacing,
                              BoltzArena *arena, BoltzShellTrial **opened, BoltzError *error) {
    const BoltzShell widest = boltz_shell_make(&f->space, 0, setup->quadrature.reach, spacing);
    Trial *trial = boltz_arena_alloc(arena, 1, sizeof *trial);
    BoltzOctant *octants = boltz_arena_alloc(arena, BOLTZ_ORDER_BOUND, sizeof *octants);
    double *scratch = boltz_arena_doubles(arena, boltz_shell_scratch(&widest, false));
    if (arena->failed)
        return BOLTZ_FAIL_MEMORY(error);
    *trial = (Trial){{boltz_shell_size(&widest), 0, try_order, measure},
                     shell_sum_of(setup),
                     f,
                     setup->quadrature.reach,
                     widest,
                     arena,
                     octants,
                     scratch};
    *opened = &trial->trial;
    return BOLTZ_OK;
}

const BoltzGainForm boltz_grid_gain = {.most_centres = {[2] = 360, [3] = 80},
                                       .highest_order = {[2] = 256, [3] = 32},
                                       count_directions,
                                       cost,
                                       create,
                                       begin,
                                       add,
                                       finish,
                                       open_trial};
