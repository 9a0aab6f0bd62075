#include "core/base/threads.h"
#include "core/collision/fourier/plan.h"

#include <math.h>
#include <string.h>

enum { MAX_MODES = BOLTZ_MAX_MODES_2D };

static size_t row_start(const FourierShape *shape, int i, int j) {
    return (size_t)i * shape->plane + (size_t)j * shape->row;
}

/* A direction's component along an axis of the arrays. */
static double component(const FourierShape *shape, const BoltzDirection *direction, int axis) {
    const int index = axis + shape->dimension - 3;
    return index < 0 ? 0 : direction->axis[index];
}

/* The Nyquist wave counts half with each sign, so it keeps only its cosine, or on the staggered grid only its sine.
 * Flips then commute with shifts. */
static void fill_phases(int modes, double angle, bool staggered, double *cosine, double *sine) {
    const double step_cosine = cos(angle), step_sine = sin(angle);
    cosine[0] = 1;
    sine[0] = 0;
    for (int k = 1; 2 * k <= modes; k++) {
        cosine[modes - k] = cosine[k] = cosine[k - 1] * step_cosine - sine[k - 1] * step_sine;
        sine[modes - k] = -sine[k - 1] * step_cosine - cosine[k - 1] * step_sine;
        sine[k] = -sine[modes - k];
    }
    (staggered ? cosine : sine)[modes / 2] = 0;
}

/* Moves a spectrum by half a cell along every axis: a full one to the staggered grid, or a half one back. */
static void stagger(const FourierShape *shape, bool back, const double complex *from, double complex *to) {
    double cosine[MAX_MODES], sine[MAX_MODES];
    fill_phases(shape->modes, (back ? -M_PI : M_PI) / shape->modes, !back, cosine, sine);
    for (int i = 0; i < shape->planes; i++)
        for (int j = 0; j < shape->modes; j++) {
            const double complex phase = (cosine[i] + I * sine[i]) * (cosine[j] + I * sine[j]);
            const size_t start = back ? ((size_t)i * shape->modes + j) * shape->half : row_start(shape, i, j);
            for (int k = 0; k < (back ? shape->half : shape->modes); k++)
                to[start + k] = from[start + k] * phase * (cosine[k] + I * sine[k]);
        }
}

/* Multiplies the spectrum by cos + sin of the phase k . s omega. Its transform then has the part of f(c + s omega)
 * that is even in omega as its real part, and minus the odd part as its imaginary part. */
static void shift(const FourierPlan *plan, int grid, int radius, const BoltzDirection *direction,
                  double complex *shifted) {
    const FourierShape *shape = &plan->shape;
    const bool staggered = grid == FOURIER_STAGGERED;
    const double angle = plan->weights.radius[radius] * plan->wave_number;
    double cosine[3][MAX_MODES], sine[3][MAX_MODES];
    for (int axis = 0; axis < 3; axis++)
        fill_phases(shape->modes, angle * component(shape, direction, axis), staggered, cosine[axis], sine[axis]);
    for (int i = 0; i < shape->planes; i++)
        for (int j = 0; j < shape->modes; j++) {
            const double row_cosine = cosine[0][i] * cosine[1][j] - sine[0][i] * sine[1][j];
            const double row_sine = sine[0][i] * cosine[1][j] + cosine[0][i] * sine[1][j];
            const double even = row_cosine + row_sine, odd = row_cosine - row_sine;
            const size_t start = row_start(shape, i, j);
            const double complex *restrict from = plan->spectra[grid] + start;
            double complex *restrict to = shifted + start;
            for (int k = 0; k < shape->modes; k++)
                to[k] = from[k] * (even * cosine[2][k] + odd * sine[2][k]);
        }
    fftw_execute_dft(plan->shift, shifted, shifted);
}

static void add_pair_density(const FourierShape *shape, double weight, const FourierWorker *worker) {
    double *restrict density = worker->density;
    for (int i = 0; i < shape->planes; i++)
        for (int j = 0; j < shape->modes; j++, density += shape->modes) {
            const double complex *restrict parts = worker->shifted + row_start(shape, i, j);
            for (int k = 0; k < shape->modes; k++)
                density[k] += weight * (creal(parts[k]) * creal(parts[k]) - cimag(parts[k]) * cimag(parts[k]));
        }
}

/* Adds the harmonics above 0 to the multipliers of one row of waves, whose other axes give `offset` to k . omega.
 * Legendre's and Chebyshev's polynomials of even degree both obey p[l + 2] = (a x^2 - b) p[l] - c p[l - 2]. */
static void add_harmonics(const FourierPlan *plan, const double *table, const int *level, double offset, double slope,
                          double *multiplier) {
    const int count = plan->shape.half - 1;
    double square[MAX_MODES / 2], current[MAX_MODES / 2], previous[MAX_MODES / 2];
    for (int k = 0; k < count; k++) {
        square[k] = (offset + slope * k) * (offset + slope * k) * plan->weights.reciprocal[level[k]];
        current[k] = 1;
        previous[k] = 0;
    }
    for (int l = 0; l < 2 * (plan->shape.harmonics - 1); l += 2) {
        double a = l ? 4 : 2, b = a / 2, c = 1;
        if (plan->shape.dimension == 3) {
            a = (2.0 * l + 1) * (2 * l + 3) / ((l + 1) * (l + 2));
            b = a * (2 * l * l + 2 * l - 1) / ((2 * l - 1) * (2 * l + 3));
            c = a * l * (l - 1) / ((2 * l - 1) * (2 * l + 1));
        }
        table += plan->weights.levels;
        for (int k = 0; k < count; k++) {
            const double next = (a * square[k] - b) * current[k] - c * previous[k];
            previous[k] = current[k];
            current[k] = next;
            multiplier[k] += table[level[k]] * next;
        }
    }
}

/* Moves the density gathered so far into the gain. A Nyquist wave has no one direction, so it takes harmonic 0 only. */
static void scatter(const FourierPlan *plan, int radius, const BoltzDirection *direction, const FourierWorker *worker) {
    const FourierShape *shape = &plan->shape;
    const double *table = plan->weights.gain + (size_t)radius * shape->harmonics * plan->weights.levels;
    fftw_execute_dft_r2c(plan->forward, worker->density, worker->transformed);
    memset(worker->density, 0, shape->cells * sizeof *worker->density);
    size_t start = 0;
    for (int i = 0; i < shape->planes; i++)
        for (int j = 0; j < shape->modes; j++, start += shape->half) {
            const int *level = plan->weights.level + start;
            double multiplier[MAX_MODES / 2 + 1];
            for (int k = 0; k < shape->half; k++)
                multiplier[k] = table[level[k]];
            if (shape->harmonics > 1 && 2 * i != shape->modes && 2 * j != shape->modes) {
                const double offset = fourier_wave(i, shape->modes) * component(shape, direction, 0) +
                                      fourier_wave(j, shape->modes) * component(shape, direction, 1);
                add_harmonics(plan, table, level, offset, component(shape, direction, 2), multiplier);
            }
            for (int k = 0; k < shape->half; k++)
                worker->gain[start + k] += multiplier[k] * worker->transformed[start + k];
        }
}

/* The pairs of all radii on both grids form one list, which the threads of all ranks divide evenly. */
static void gather_gain(void *opaque, int thread) {
    const FourierPlan *plan = opaque;
    const FourierShape *shape = &plan->shape;
    const FourierWorker *worker = &plan->workers[thread];
    const BoltzMachine *machine = &plan->machine;
    const long per_grid = (long)shape->radii * shape->pairs, items = FOURIER_GRIDS * per_grid;
    const long shares = (long)(machine->team.size > 1 ? machine->team.size : 1) * machine->threads;
    const long share = (long)machine->team.rank * machine->threads + thread, end = items * (share + 1) / shares;
    memset(worker->density, 0, shape->cells * sizeof *worker->density);
    memset(worker->gain, 0, shape->waves * sizeof *worker->gain);
    for (long item = items * share / shares; item < end; item++) {
        const int grid = (int)(item / per_grid), radius = (int)(item % per_grid / shape->pairs);
        const BoltzDirection *direction = &plan->directions[item % shape->pairs];
        const long next = item + 1;
        shift(plan, grid, radius, direction, worker->shifted);
        add_pair_density(shape, direction->weight, worker);
        if (shape->harmonics > 1 || next % shape->pairs == 0 || next == end)
            scatter(plan, radius, direction, worker);
        if (grid == FOURIER_STAGGERED && (next == per_grid || next == end))
            stagger(shape, true, worker->gain, worker->gain);
    }
}

/* Leaves the half spectrum of f in the worker, and the full ones, normalised, in the plan. */
static void transform(const FourierPlan *plan, const double *f, const FourierWorker *worker) {
    const FourierShape *shape = &plan->shape;
    memcpy(worker->density, f, shape->cells * sizeof *f);
    fftw_execute_dft_r2c(plan->forward, worker->density, worker->transformed);
    const int modes = shape->modes;
    const double factor = 1 / (double)shape->cells;
    for (int i = 0; i < shape->planes; i++)
        for (int j = 0; j < modes; j++) {
            const size_t row = (size_t)i * modes + j,
                         mirror = (size_t)((modes - i) % modes) * modes + (modes - j) % modes;
            double complex *to = plan->spectra[FOURIER_ALIGNED] + row_start(shape, i, j);
            for (int k = 0; k < shape->half; k++)
                to[k] = factor * worker->transformed[row * shape->half + k];
            for (int k = shape->half; k < modes; k++)
                to[k] = factor * conj(worker->transformed[mirror * shape->half + modes - k]);
        }
    stagger(shape, false, plan->spectra[FOURIER_ALIGNED], plan->spectra[FOURIER_STAGGERED]);
}

static void write_loss(const FourierPlan *plan, const double *f, const FourierWorker *worker, double *q) {
    for (size_t wave = 0; wave < plan->shape.waves; wave++)
        worker->transformed[wave] *= plan->weights.loss[plan->weights.level[wave]];
    fftw_execute_dft_c2r(plan->backward, worker->transformed, worker->density);
    for (size_t cell = 0; cell < plan->shape.cells; cell++)
        q[cell] = -worker->density[cell] * f[cell];
}

void boltz_fourier_apply(void *opaque, const double *f, double *q) {
    const FourierPlan *plan = opaque;
    const FourierWorker *first = plan->workers;
    const int threads = plan->machine.threads;
    transform(plan, f, first);
    if (plan->machine.team.rank == 0)
        write_loss(plan, f, first, q);
    else
        memset(q, 0, plan->shape.cells * sizeof *q);

    boltz_run_shares(threads, gather_gain, opaque);
    for (int thread = 1; thread < threads; thread++)
        for (size_t wave = 0; wave < plan->shape.waves; wave++)
            first->gain[wave] += plan->workers[thread].gain[wave];
    fftw_execute_dft_c2r(plan->backward, first->gain, first->density);
    for (size_t cell = 0; cell < plan->shape.cells; cell++)
        q[cell] += first->density[cell];
}
