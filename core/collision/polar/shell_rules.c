/* What each radius of a rule needs: its directions, the harmonics of the kernel, and how coarse its centres may be. All
 * are measured on the specimens. */
#include "core/collision/polar/gain.h"
#include "core/collision/polar/rule.h"
#include "core/numerics/quadrature/sphere.h"

#include <math.h>
#include <string.h>

/* Shares of the tolerance for one radius: the error that its directions spread, the mass and heat that they miss, the
 * waves that its centres drop, and a harmonic that is left out. Errors of different radii mostly cancel. */
static const double FIELD_SHARE = 0.4;
static const double MOMENT_SHARE = 0.2;
static const double WAVE_SHARE = 0.2;
static const double HARMONIC_SHARE = 0.3;

/* The harmonics of a grazing kernel never fall, so they would always double an order. On Lennard-Jones beams from 200
 * to 1000 m/s this much gave the same errors in half the time. */
static const double GRAZING_GROWTH = 1.1;

/* No radius has centres more than this many times farther apart than the rule's. */
static const double COARSEST = 2;
/* A refined rule keeps this share of that, so that it shows what the coarser centres lose. */
static const double REFINED_COARSENESS = 0.7;

/* A rule with one order for this many radians of the fastest wave has a direction near any narrow beam. */
static const double RADIANS_PER_ORDER = 8;

/* What the states of a run take, by dimension, whatever its data does; counted on beams and shocks. */
static const double PRODUCTS_PER_DIGIT[] = {[2] = 1.8, [3] = 2.4};

/* Orders are measured at no more radii than this, and interpolated between. */
enum { MOST_MEASURED = 40 };

typedef struct {
    BoltzShellTrial *trial;
    double radius;
    int highest;
    int searching; /* an order that cannot miss the pairs altogether; 0 where that would cost too much */
    double *coarse, *fine;
    double allowed_norm, allowed_sum; /* of the differences: the root of their squares, and their plain sum */
} Comparison;

/* Enough higher to show the error of `order`. */
static int finer(int order) {
    return order + 1 + order / 6;
}

static BoltzStatus sum_order(const Comparison *self, int order, double *shell, BoltzError *error) {
    return self->trial->sum(self->trial, self->radius, order, shell, error);
}

static bool sums_agree(const Comparison *self) {
    const BoltzShellSize size = self->trial->measure(self->trial, self->coarse, self->fine);
    return sqrt(size.squares) <= self->allowed_norm && fabs(size.sum) <= self->allowed_sum;
}

/* Moves `order`, which suited the radius before, to the lowest that agrees with a finer one. */
static BoltzStatus settle_order(Comparison *self, int lowest, int *order, BoltzError *error) {
    BOLTZ_TRY(sum_order(self, *order, self->coarse, error));
    BOLTZ_TRY(sum_order(self, (int)fmax(finer(*order), self->searching), self->fine, error));
    if (sums_agree(self)) {
        while (*order > lowest) {
            const int lower = *order - 1 - *order / 7;
            BOLTZ_TRY(sum_order(self, lower, self->coarse, error));
            if (!sums_agree(self))
                break;
            *order = lower;
        }
        return BOLTZ_OK;
    }
    do {
        *order = finer(*order) < self->highest ? finer(*order) : self->highest;
        if (*order < self->searching) {
            BOLTZ_TRY(sum_order(self, *order, self->coarse, error));
            continue;
        }
        double *spare = self->coarse;
        self->coarse = self->fine;
        self->fine = spare;
        BOLTZ_TRY(sum_order(self, finer(*order), self->fine, error));
    } while (*order < self->highest && !sums_agree(self));
    return BOLTZ_OK;
}

static double loss_peak(const BoltzSpeeds *speeds) {
    return speeds->peak * speeds->rate * speeds->density;
}

/* `rate` is the radius's weight in the rule, with the kernel's. Any directions are exact for the equilibrium, so
 * they get no slack. */
static void set_allowances(const BoltzQuadratureNeeds *needs, const BoltzSpeeds *speeds, int dimension, double spacing,
                           double rate, Comparison *self) {
    const double s = self->radius, cell = pow(spacing, dimension),
                 allowed = needs->tolerance / fmax(needs->slack, 1) * loss_peak(speeds) / rate;
    /* Spreading averages an error over a sphere, which passes through this many centres. */
    const double averaged = 1 + boltz_sphere_measure(dimension) * pow(s / spacing, dimension - 1);
    self->allowed_norm = FIELD_SHARE * allowed * sqrt(averaged);
    /* Restoring a shell's missing mass and energy changes the peak of a Maxwellian by this much. */
    const double restored = (2 + s * s / 2) * cell / pow(2 * M_PI, dimension / 2.0);
    self->allowed_sum = needs->conserving ? MOMENT_SHARE * allowed / restored : INFINITY;
    if (needs->moment_tolerance > 0) {
        const double moment = cell * (1 + pow(s, needs->moment_order) / 2) * rate;
        self->allowed_sum =
            fmin(self->allowed_sum, needs->moment_tolerance / fmax(needs->moment_slack, 1) * speeds->rate / moment);
    }
}

/* Every other centre is enough to compare two rules. */
static BoltzStatus measure_orders(const BoltzQuadratureNeeds *needs, const BoltzSpecimen *specimen, BoltzArena *arena,
                                  BoltzOperatorSetup *setup, BoltzError *error) {
    BoltzQuadrature *rule = &setup->quadrature;
    const BoltzGainForm *form = boltz_gain_form(&setup->space);
    /* A run meets states that are less symmetric than its specimens. */
    const int dimension = setup->space.dimension, lowest = needs->persistence > 0 || form == &boltz_ring_gain ? 2 : 1;
    Comparison self = {.highest = form->highest_order[boltz_space_rank(&setup->space)]};
    BOLTZ_TRY(form->open_trial(setup, &specimen->expansion, 2 * rule->spacing, arena, &self.trial, error));
    self.coarse = boltz_arena_doubles(arena, self.trial->size);
    self.fine = boltz_arena_doubles(arena, self.trial->size);
    if (arena->failed)
        return BOLTZ_FAIL_MEMORY(error);
    rule->products = (int)fmax(rule->products, self.trial->products);
    double radii[BOLTZ_MAX_RADII], weights[BOLTZ_MAX_RADII];
    BOLTZ_TRY(boltz_polar_nodes(rule, dimension, setup->kernel, radii, weights, error));
    const int stride = (rule->radii + MOST_MEASURED - 1) / MOST_MEASURED;
    for (int first = 0, order = lowest, before = lowest; first < rule->radii; first += stride, before = order) {
        const int last = (int)fmin(first + stride, rule->radii) - 1;
        double rate;
        boltz_kernel_harmonics(setup->kernel, 2 * radii[last], 0, &rate);
        self.radius = radii[last];
        if (form == &boltz_ring_gain)
            self.searching = (int)fmin(self.radius * rule->bandwidth / RADIANS_PER_ORDER, self.highest);
        set_allowances(needs, &specimen->speeds, dimension, 2 * rule->spacing, weights[last] * rate, &self);
        BOLTZ_TRY(settle_order(&self, lowest, &order, error));
        /* Too few directions can feed far ripples until they grow. On a line of centres, enough cost next to nothing.
         */
        const int least = boltz_space_rank(&setup->space) == 1 && needs->persistence > 0 ? self.searching : 0;
        for (int i = first; i <= last; i++)
            rule->shells[i].order =
                (int)fmax(fmax(rule->shells[i].order, least), i < last ? fmax(order, before) : order);
        rule->limited = rule->limited || order == self.highest;
    }
    return BOLTZ_OK;
}

/* What two beams need: the pairs at the middle radii vary with omega about half as fast as f itself can. They take
 * about ten products. */
static void guess_orders(const BoltzSpace *space, BoltzQuadrature *rule) {
    const int highest = boltz_gain_form(space)->highest_order[boltz_space_rank(space)];
    for (int i = 0; i < rule->radii; i++) {
        const double height = sin(M_PI * (i + 0.5) / rule->radii);
        rule->shells[i].order = (int)fmin(2 + height * rule->bandwidth * rule->reach / 10, highest);
    }
    rule->products = 10;
}

/* A rule of order n keeps the kernel's harmonics up to degree 2n. Harmonic l then errs with the pairs' own harmonic
 * of degree 4n - l, and one that is dropped with theirs of degree l. Theirs fall like a Gaussian, to the
 * tolerance at four times the order that they alone need. */
static void add_harmonics(const BoltzKernel *kernel, double tolerance, double radius, BoltzShellRule *shell) {
    const int degree = boltz_kernel_traits(kernel)->degree, own = shell->order;
    double harmonics[BOLTZ_MAX_HARMONIC / 2 + 1];
    boltz_kernel_harmonics(kernel, 2 * radius, degree, harmonics);
    const double growth = boltz_kernel_traits(kernel)->grazing ? GRAZING_GROWTH : 2;
    for (; shell->order < fmin(growth * own, BOLTZ_HIGHEST_ORDER); shell->order++) {
        double worst = 0;
        for (int l = 2; l <= degree; l += 2) {
            const double partner = l <= 2 * shell->order ? 4 * shell->order - l : l;
            worst = fmax(worst, fabs(harmonics[l / 2]) * pow(tolerance, pow(partner / (4 * own), 2)));
        }
        if (worst <= tolerance * harmonics[0])
            break;
    }
    shell->degree = (int)fmin(2 * shell->order, degree);
    while (shell->degree > 2 &&
           fabs(harmonics[shell->degree / 2]) * pow(tolerance, pow(shell->degree / (4.0 * own), 2)) <
               HARMONIC_SHARE * tolerance * harmonics[0])
        shell->degree -= 2;
}

/* The wave number above which a spectrum's amplitudes add up to `allowed`. */
static double needed_bandwidth(const BoltzWaves *waves, const double *spectrum, double bandwidth, double allowed) {
    enum { BINS = 64 };
    const double weight = waves->axes[0].weights[0] * pow(waves->axes[1].weights[0], waves->rank - 1);
    double bins[BINS + 1] = {0}, above = 0;
    for (size_t i = 0; i < waves->size; i++)
        if (spectrum[i] != 0)
            bins[(int)fmin(BINS * waves->lengths[waves->levels[i]] / bandwidth, BINS)] += weight * fabs(spectrum[i]);
    int bin = BINS;
    while (bin > 0 && (above += bins[bin]) < allowed)
        bin--;
    return (bin + 1) * bandwidth / BINS;
}

/* The sharpest features of the gain come from few radii. The others are smoothed by their spreading, or are faint. */
static BoltzStatus measure_spacings(const BoltzQuadratureNeeds *needs, BoltzArena *arena, BoltzOperatorSetup *setup,
                                    BoltzError *error) {
    BoltzQuadrature *rule = &setup->quadrature;
    BoltzOperatorSetup trial = *setup;
    trial.machine = (BoltzMachine){.threads = 1, .instructions = setup->machine.instructions};
    const BoltzGainForm *form = boltz_gain_form(&setup->space);
    BoltzWaves waves;
    BoltzRadius *radii;
    BoltzExpansion f;
    void *gain;
    BOLTZ_TRY(boltz_gain_create(&trial, arena, &waves, &radii, &gain, error));
    BOLTZ_TRY(boltz_expansion_create(&setup->space, arena, &f, error));
    double *spectrum = boltz_arena_doubles(arena, waves.size), needed[BOLTZ_MAX_RADII] = {0};
    if (!spectrum)
        return BOLTZ_FAIL_MEMORY(error);
    for (const BoltzSpecimen *specimen = needs->specimens; specimen < needs->specimens + needs->specimen_count;
         specimen++) {
        BOLTZ_TRY(boltz_expansion_transfer(&specimen->expansion, &f, error));
        form->begin(gain, f.coefficients);
        for (int i = 0; i < rule->radii; i++) {
            memset(spectrum, 0, waves.size * sizeof *spectrum);
            form->add(gain, 0, &radii[i], 0, radii[i].pieces, spectrum);
            const double allowed = WAVE_SHARE * needs->tolerance * loss_peak(&specimen->speeds);
            needed[i] = fmax(needed[i], needed_bandwidth(&waves, spectrum, rule->bandwidth, allowed));
        }
    }
    for (int i = 0; i < rule->radii; i++)
        rule->shells[i].coarser = fmin(fmax(rule->bandwidth / needed[i], 1), COARSEST) - 1;
    return BOLTZ_OK;
}

/* Each radius takes the finer of the two that lie around it in the model, and goes one step further. */
static BoltzStatus refine_model(const BoltzQuadrature *model, BoltzOperatorSetup *setup, BoltzError *error) {
    BoltzQuadrature *rule = &setup->quadrature;
    double known[BOLTZ_MAX_RADII], radii[BOLTZ_MAX_RADII], weights[BOLTZ_MAX_RADII];
    BOLTZ_TRY(boltz_polar_nodes(model, setup->space.dimension, setup->kernel, known, weights, error));
    BOLTZ_TRY(boltz_polar_nodes(rule, setup->space.dimension, setup->kernel, radii, weights, error));
    for (int i = 0, above = 0; i < rule->radii; i++) {
        while (above + 1 < model->radii && known[above] < radii[i])
            above++;
        const BoltzShellRule *inner = &model->shells[above ? above - 1 : 0], *outer = &model->shells[above];
        const int degree = (int)fmax(inner->degree, outer->degree);
        rule->shells[i] = (BoltzShellRule){(int)fmin(finer((int)fmax(inner->order, outer->order)), BOLTZ_HIGHEST_ORDER),
                                           degree ? degree + 2 + degree / 8 * 2 : 0,
                                           fmax(fmin(inner->coarser, outer->coarser) * REFINED_COARSENESS, 0)};
    }
    rule->products = model->products;
    return BOLTZ_OK;
}

BoltzStatus boltz_shell_rules_choose(const BoltzQuadratureNeeds *needs, BoltzOperatorSetup *setup, BoltzError *error) {
    BoltzQuadrature *rule = &setup->quadrature;
    if (needs->model && needs->model->radii && needs->model->shells->order)
        return refine_model(needs->model, setup, error);
    if (needs->rough)
        guess_orders(&setup->space, rule);
    BoltzArena arena = {0};
    BoltzStatus status = BOLTZ_OK;
    for (int i = 0; !needs->rough && status == BOLTZ_OK && i < needs->specimen_count; i++) {
        status = measure_orders(needs, &needs->specimens[i], &arena, setup, error);
        boltz_arena_release(&arena);
    }
    /* It takes an evaluation for each specimen, which only a whole run repays. */
    if (status == BOLTZ_OK && !needs->rough && needs->persistence > 0 && boltz_space_rank(&setup->space) == 3 &&
        !boltz_kernel_traits(setup->kernel)->degree)
        status = measure_spacings(needs, &arena, setup, error);
    boltz_arena_release(&arena);
    if (needs->persistence > 0)
        rule->products = (int)ceil(PRODUCTS_PER_DIGIT[setup->space.dimension] * -log10(rule->tolerance));
    for (int i = 0; i < rule->radii; i++)
        add_harmonics(setup->kernel, needs->tolerance, rule->reach * (i + 1) / rule->radii, &rule->shells[i]);
    return status;
}
