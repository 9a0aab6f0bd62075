/* A collision of v with a partner at rest leaves (1 - beta) v + beta |v| sigma, and gives the partner its own beta
 * times v - |v| sigma. It has no axes, so it multiplies the harmonic l of a polynomial by one number. */
#include "core/mixture/fourth_moment.h"

#include "core/numerics/quadrature/gauss.h"

#include <math.h>
#include <string.h>

/* The monomial x^i y^j z^(4 - i - j) has the place SIDE i + j. The harmonics are l = 0, 2 and 4. */
enum { DEGREE = 4, SIDE = DEGREE + 1, PLACES = SIDE * SIDE, HARMONICS = 3 };
/* A first step of this share of the fastest time is doubled so often. */
static const double FIRST_STEP = 1e-5;
enum { DOUBLINGS = 36 };

typedef struct {
    int dimension, count, powers[PLACES][3], index[PLACES];
    double projectors[HARMONICS][PLACES * PLACES]; /* [monomial][the monomials that it is turned into] */
    double cosines[SIDE], weights[SIDE];           /* a rule over directions, with a sum of 1 */
} Polynomials;

static double zonal(int dimension, int l, double cosine) {
    double before = 1, value = cosine;
    for (int k = 1; k < l; k++) {
        const double next =
            dimension == 2 ? 2 * cosine * value - before : ((2 * k + 1) * cosine * value - k * before) / (k + 1);
        before = value;
        value = next;
    }
    return l ? value : 1;
}

/* What |v|^2 times the Laplacian multiplies the harmonic 2 h by. */
static double level_of(int dimension, int h) {
    return DEGREE * (DEGREE + dimension - 2) - 2 * h * (2 * h + dimension - 2);
}

static void write_laplacian(const Polynomials *self, double less, double factor, double *matrix) {
    const int steps[3] = {2 * SIDE, 2, 0}, dimension = self->dimension == 2 ? 2 : 3;
    memset(matrix, 0, sizeof *matrix * self->count * self->count);
    for (int row = 0; row < self->count; row++) {
        const int *powers = self->powers[row], place = SIDE * powers[0] + powers[1];
        matrix[row * self->count + row] = -factor * less;
        for (int from = 0; from < dimension; from++)
            for (int to = 0; powers[from] >= 2 && to < dimension; to++)
                matrix[row * self->count + self->index[place - steps[from] + steps[to]]] +=
                    factor * powers[from] * (powers[from] - 1);
    }
}

static BoltzStatus prepare(int dimension, Polynomials *self, BoltzError *error) {
    *self = (Polynomials){.dimension = dimension};
    for (int place = 0; place < PLACES; place++) {
        const int powers[3] = {place / SIDE, place % SIDE, DEGREE - place / SIDE - place % SIDE};
        if (powers[2] < 0 || (dimension == 2 && powers[2] > 0))
            continue;
        self->index[place] = self->count;
        memcpy(self->powers[self->count++], powers, sizeof powers);
    }
    for (int h = 0; h < HARMONICS; h++) {
        double factors[2][PLACES * PLACES];
        for (int i = 0; i < 2; i++) {
            const double other = level_of(dimension, (h + 1 + i) % HARMONICS);
            write_laplacian(self, other, 1 / (level_of(dimension, h) - other), factors[i]);
        }
        boltz_multiply(boltz_instructions_best(), self->count, self->count, self->count, factors[0], factors[1],
                       self->projectors[h]);
    }
    BOLTZ_TRY(boltz_gauss(SIDE, -1, 1, 0, self->cosines, self->weights, error));
    for (int i = 0; i < SIDE; i++) {
        self->cosines[i] = dimension == 2 ? cos(M_PI * (i + 0.5) / SIDE) : self->cosines[i];
        self->weights[i] = dimension == 2 ? 1.0 / SIDE : self->weights[i] / 2;
    }
    return BOLTZ_OK;
}

/* Adds `sign` times the rate of collisions times the polynomial at kept v + turned |v| sigma, to a block of a matrix.
 */
static void add_outcome(const Polynomials *self, const BoltzEncounter *encounter, double speed, double sign,
                        double kept, double turned, size_t stride, double *block) {
    const BoltzKernelTraits *kernel = boltz_kernel_traits(encounter->kernel);
    const int d = self->dimension;
    double harmonics[SIDE];
    boltz_kernel_harmonics(encounter->kernel, speed, DEGREE, harmonics);
    for (int i = 0; i < SIDE; i++) {
        const double cosine = self->cosines[i], along = kept + turned * cosine;
        const double square = along * along + turned * turned * (1 - cosine * cosine);
        double rate = 0;
        for (int l = 0; l <= DEGREE; l += kernel->stride)
            rate += (d == 3 ? 2 * l + 1 : 1 + (l > 0)) * harmonics[l / kernel->stride] * zonal(d, l, cosine);
        rate *= sign * self->weights[i] * encounter->rate * pow(speed, kernel->exponent);
        for (int h = 0; h < HARMONICS; h++) {
            const double factor = rate * square * square * zonal(d, 2 * h, along / sqrt(square));
            for (int k = 0; k < self->count * self->count; k++)
                block[k / self->count * stride + k % self->count] += factor * self->projectors[h][k];
        }
    }
}

static void add_species(const Polynomials *self, const BoltzMixtureFrames *frames, const BoltzPose *poses,
                        const BoltzFlowRates *flow, int a, double speed, double *rows) {
    const BoltzMixtureModel *mixture = frames->mixture;
    const size_t count = self->count, order = count * mixture->count;
    double *own = rows + a * count;
    for (int b = 0; b < mixture->count; b++) {
        const BoltzEncounter encounter = boltz_encounter_at(frames, poses, a, b);
        const double recoil = frames->species[b].encounters[a].beta;
        add_outcome(self, &encounter, speed, 1, 1 - encounter.beta, encounter.beta, order, own);
        add_outcome(self, &encounter, speed, -1, 1, 0, order, own);
        if (!mixture->species[b].fixed)
            add_outcome(self, &encounter, speed, 1, recoil, -recoil, order, rows + b * count);
    }
    for (size_t row = 0; row < count; row++) {
        const int *powers = self->powers[row];
        own[row * order + row] -= DEGREE * flow->stretch;
        if (powers[0])
            own[row * order + self->index[SIDE * (powers[0] - 1) + powers[1] + 1]] -= flow->shear * powers[0];
    }
}

/* The largest real part of an eigenvalue, from the size of the exponential. Uses the matrix up. */
static double growth_of(size_t order, double *matrix, double *square) {
    const double step = FIRST_STEP / boltz_largest(matrix, order * order);
    for (size_t k = 0; k < order * order; k++)
        matrix[k] = (k % (order + 1) == 0) + step * matrix[k];
    double growth = 0;
    for (int doubling = 1; doubling <= DOUBLINGS; doubling++) {
        boltz_multiply(boltz_instructions_best(), order, order, order, matrix, matrix, square);
        const double size = boltz_largest(square, order * order);
        growth += log(size) / ldexp(step, doubling);
        for (size_t k = 0; k < order * order; k++)
            matrix[k] = square[k] / size;
    }
    return growth;
}

BoltzStatus boltz_fourth_moment_growth(const BoltzMixtureFrames *frames, const BoltzPose *poses,
                                       const BoltzFlowRates *flows, double speed, double *growth, BoltzError *error) {
    const BoltzMixtureModel *mixture = frames->mixture;
    Polynomials self;
    BOLTZ_TRY(prepare(mixture->dimension, &self, error));
    const size_t count = self.count, order = count * mixture->count;
    BoltzArena arena = {0};
    double *matrix = boltz_arena_doubles(&arena, 2 * order * order);
    if (!matrix)
        return BOLTZ_FAIL_MEMORY(error);
    for (int a = 0; a < mixture->count; a++)
        if (!mixture->species[a].fixed)
            add_species(&self, frames, poses, &flows[a], a, speed, matrix + a * count * order);
    /* A fixed species has no part in it, and must not count as one that never fades. */
    const double fastest = (double)order * boltz_largest(matrix, order * order);
    for (size_t k = 0; k < order; k++)
        matrix[k * order + k] -= mixture->species[k / count].fixed ? fastest : 0;
    *growth = growth_of(order, matrix, matrix + order * order);
    boltz_arena_release(&arena);
    return BOLTZ_OK;
}
