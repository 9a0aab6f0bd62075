/* A collision keeps the pair's centre of mass and the length g of its relative velocity, and damps harmonic l' of the
 * relative direction at the rate lambda_0(g) - lambda_l'(g). So each function of one particle is written as a finite
 * sum of products psi_NL(centre) psi_n'l'(relative), which is Talmi's transformation. Only integrals over g remain,
 * and the kernel's radial rule takes those.
 *
 * The transformation is orthogonal, and its coefficients are single products. Nothing cancels, at any degree or mass
 * ratio. With c_nl = Gamma(d/2) / (n! Gamma(n + l + d/2)), and mu the particle's share of the pair's mass, the square
 * of a coefficient is
 *     coupling(L, l', l)  c_NL c_n'l' / c_nl  mu^(2N + L) (1 - mu)^(2n' + l'),   where 2n + l = 2N + L + 2n' + l',
 * and the partner's coefficient has the sign (-1)^l'. */
#include "core/tasks/transport/brackets.h"

#include "core/base/tensor.h"

#include <math.h>
#include <stdlib.h>

enum { DEGREES = BOLTZ_MAX_HARMONIC + 1, WIDTH = BOLTZ_MAX_POLYNOMIALS + 1 };

/* A power of a mass share below this adds nothing, and its products would be denormal and slow. */
static const double NEGLIGIBLE = 1e-70;

typedef struct {
    int dimension, polynomials, degree, radii;
    double root_factorials[DEGREES], root_gammas[DEGREES]; /* of k! and of Gamma(k + d/2) / Gamma(d/2) */
    double central[DEGREES];                               /* binomial(2k, k) / 4^k */
    double *speeds, *weights, *functions;
    double *relative; /* [l'][n'][m']: the damping of l', between two functions of the relative velocity */
} Tables;

double boltz_pair_speed(const BoltzLinearGas *gas, int a, int b, double temperature) {
    return sqrt(temperature / 2 * (1 / gas->masses[a] + 1 / gas->masses[b]));
}

/* In g^2/4, the last function turns at 4 polynomials, and has fallen to rounding within the width of an Airy tail. */
static double farthest_energy(int polynomials) {
    return 4 * polynomials + 30 * cbrt(polynomials);
}

/* A Gauss rule needs this many nodes to follow the products of two functions. Any other needs twice as many. */
static int gauss_count(int polynomials) {
    return (int)sqrt(polynomials * farthest_energy(polynomials)) + 24;
}

static double *damping_of(const Tables *tables, int l) {
    return tables->relative + (size_t)l * (tables->polynomials + 1) * (tables->polynomials + 1);
}

/* functions[n][node] = psi_nl times the root of the Maxwellian, by the recurrence of Laguerre's polynomials. */
static void tabulate_functions(const Tables *tables, int radii, int l, int count, double ratio) {
    const double order = l + tables->dimension / 2.0 - 1;
    for (int node = 0; node < radii; node++) {
        const double energy = pow(tables->speeds[node] / ratio, 2) / 4;
        double previous = 0, current = exp((l * log(energy) - energy) / 2) / tables->root_gammas[l];
        for (int n = 0; n < count; n++) {
            tables->functions[n * radii + node] = current = fabs(current) < NEGLIGIBLE * NEGLIGIBLE ? 0 : current;
            const double next = ((energy - 2 * n - order - 1) * current - sqrt(n * (n + order)) * previous) /
                                sqrt((n + 1) * (n + 1 + order));
            previous = current;
            current = next;
        }
    }
}

/* `ratio` is the pair's thermal speed over the one that its kernel was made for. */
static BoltzStatus tabulate_damping(Tables *tables, const BoltzKernel *kernel, double ratio, BoltzError *error) {
    const BoltzKernelTraits *traits = boltz_kernel_traits(kernel);
    const int dimension = tables->dimension, width = tables->degree + 1, stride = tables->polynomials + 1;
    const int radii = (traits->power_law ? 1 : 2) * gauss_count(tables->polynomials);
    BOLTZ_TRY(boltz_kernel_radial_rule(kernel, dimension, radii, 2 * ratio * sqrt(farthest_energy(tables->polynomials)),
                                       tables->degree, tables->speeds, tables->weights, error));
    tables->radii = radii > tables->radii ? radii : tables->radii;
    const double scale = traits->rate * 2 * pow(2 * ratio, -dimension) / tgamma(dimension / 2.0);
    double *damped = tables->functions + (size_t)stride * radii;
    for (int l = 1; l <= tables->degree; l++) {
        const int count = (tables->degree - l) / 2 + 1;
        double *damping = damping_of(tables, l);
        tabulate_functions(tables, radii, l, count, ratio);
        for (int n = 0; n < count; n++) {
            for (int node = 0; node < radii; node++)
                damped[node] = tables->functions[n * radii + node] *
                               (tables->weights[node * width] - tables->weights[node * width + l]);
            for (int m = 0; m <= n; m++)
                damping[n * stride + m] = damping[m * stride + n] =
                    scale * boltz_dot(damped, tables->functions + m * radii, radii);
        }
    }
    return BOLTZ_OK;
}

/* How much of harmonic l is the product of those of degrees `centre` and `relative`, whose sum has its parity. In 3D
 * this holds the square of Wigner's symbol. */
static double coupling(const Tables *tables, int centre, int relative, int l) {
    const int half = (centre + relative + l) / 2;
    const double *central = tables->central;
    if (tables->dimension == 2)
        return centre + relative == l || abs(centre - relative) == l;
    return (2 * centre + 1) * (2 * relative + 1) * central[half - centre] * central[half - relative] *
           central[half - l] / (central[half] * (2 * half + 1));
}

static double root_norm(const Tables *tables, int n, int l) {
    return 1 / (tables->root_factorials[n] * tables->root_gammas[n + l]);
}

typedef struct {
    int count, species[2];     /* in the gas; of the pair */
    double weight;             /* the product of the fractions */
    double powers[2][DEGREES]; /* of the root of each one's share of the mass */
} Pair;

/* Adds what passes through one function of the centre and one harmonic of the relative velocity. */
static void add_channel(const Tables *tables, const Pair *pair, int l, int centre_n, int centre_l, int relative_l,
                        double *matrix) {
    const int centre_degree = 2 * centre_n + centre_l, shift = (centre_degree + relative_l - l) / 2;
    const int count = tables->polynomials - shift, size = tables->polynomials * pair->count;
    const bool alike = pair->species[0] == pair->species[1];
    if (count <= 0 || (alike && relative_l % 2))
        return;
    const double common = sqrt(coupling(tables, centre_l, relative_l, l)) * root_norm(tables, centre_n, centre_l);
    double parts[2][WIDTH];
    for (int n = 0; n < count; n++)
        for (int side = 0; side < 2; side++)
            parts[side][n] = common * (root_norm(tables, n, relative_l) / root_norm(tables, n + shift, l)) *
                             pair->powers[side][centre_degree] * pair->powers[!side][2 * n + relative_l] *
                             (side && relative_l % 2 ? -1 : 1);
    const double *damping = damping_of(tables, relative_l);
    for (int row_side = 0; row_side < (alike ? 1 : 2); row_side++)
        for (int side = 0; side < 2; side++)
            for (int n = 0; n < count; n++) {
                const double factor = pair->weight * parts[row_side][n];
                double *row = matrix + ((n + shift) * pair->count + pair->species[row_side]) * size +
                              shift * pair->count + pair->species[side];
                for (int m = 0; factor != 0 && m < count; m++)
                    row[m * pair->count] += factor * parts[side][m] * damping[n * (tables->polynomials + 1) + m];
            }
}

static void add_pair(const Tables *tables, const BoltzLinearGas *gas, int a, int b, BoltzBrackets *brackets) {
    Pair pair = {gas->count, {a, b}, .weight = gas->fractions[a] * gas->fractions[b]};
    for (int side = 0; side < 2; side++) {
        const double share = gas->masses[pair.species[side]] / (gas->masses[a] + gas->masses[b]);
        for (int k = 0; k < DEGREES; k++) {
            const double power = pow(share, k / 2.0);
            pair.powers[side][k] = power < NEGLIGIBLE ? 0 : power;
        }
    }
    for (int l = 1; l <= 2; l++)
        for (int centre_n = 0; centre_n < tables->polynomials; centre_n++)
            for (int centre_l = 0; centre_l <= tables->degree - 2 * centre_n; centre_l++)
                for (int relative_l = abs(centre_l - l); relative_l <= centre_l + l; relative_l += 2)
                    if (relative_l > 0)
                        add_channel(tables, &pair, l, centre_n, centre_l, relative_l,
                                    l == 1 ? brackets->vector : brackets->tensor);
}

BoltzStatus boltz_brackets_create(const BoltzLinearGas *gas, double temperature, int polynomials, BoltzArena *arena,
                                  BoltzBrackets *brackets, BoltzError *error) {
    const size_t size = (size_t)polynomials * gas->count, radii = 2 * (size_t)gauss_count(polynomials);
    const size_t stride = polynomials + 1, degrees = 2 * stride - 1;
    Tables tables = {gas->dimension,
                     polynomials,
                     2 * polynomials,
                     .root_factorials = {1},
                     .root_gammas = {1},
                     .central = {1},
                     .speeds = boltz_arena_doubles(arena, radii),
                     .weights = boltz_arena_doubles(arena, radii * degrees),
                     .functions = boltz_arena_doubles(arena, radii * (stride + 1)),
                     .relative = boltz_arena_doubles(arena, degrees * stride * stride)};
    *brackets = (BoltzBrackets){polynomials, .vector = boltz_arena_doubles(arena, size * size),
                                .tensor = boltz_arena_doubles(arena, size * size)};
    if (arena->failed)
        return BOLTZ_FAIL_MEMORY(error);
    for (int k = 1; k < DEGREES; k++) {
        tables.root_factorials[k] = tables.root_factorials[k - 1] * sqrt(k);
        tables.root_gammas[k] = tables.root_gammas[k - 1] * sqrt(k - 1 + gas->dimension / 2.0);
        tables.central[k] = tables.central[k - 1] * (k - 0.5) / k;
    }
    const BoltzKernel *tabulated = NULL;
    for (int a = 0; a < gas->count; a++)
        for (int b = a; b < gas->count; b++) {
            if (gas->kernels[a][b] != tabulated)
                BOLTZ_TRY(tabulate_damping(&tables, gas->kernels[a][b], sqrt(temperature / gas->coldest), error));
            tabulated = gas->kernels[a][b];
            add_pair(&tables, gas, a, b, brackets);
        }
    brackets->radii = tables.radii;
    return BOLTZ_OK;
}
