#include "core/space/integrals.h"

int boltz_power_place(const BoltzSpace *space, int axis, int power) {
    return power * (int)boltz_power(BOLTZ_POWERS, boltz_space_rank(space) - 1 - axis);
}

BoltzIntegrals boltz_integrals_of_table(const BoltzSpace *space, const double *table) {
    BoltzIntegrals integrals = {.mass = table[0]};
    const int rank = boltz_space_rank(space);
    for (int i = 0; i < rank; i++) {
        const int place = boltz_power_place(space, i, 1), span = boltz_axis_span(&space->axes[i]);
        for (int j = 0; j < rank; j++) {
            integrals.second[i][j] = table[place + boltz_power_place(space, j, 1)];
            integrals.third[i] += table[place + boltz_power_place(space, j, 2)];
        }
        integrals.first[i] = table[place];
        /* The coordinates of a radial axis share its square evenly. */
        for (int j = i; j < i + span; j++)
            integrals.second[j][j] = table[2 * place] / span;
    }
    return integrals;
}

BoltzIntegrals boltz_integrals_about(const BoltzIntegrals *old, const double *point) {
    BoltzIntegrals moved = {.mass = old->mass};
    const double square = boltz_dot(point, point, 3), along = boltz_dot(point, old->first, 3);
    for (int i = 0; i < 3; i++) {
        moved.first[i] = old->first[i] - point[i] * old->mass;
        for (int j = 0; j <= i; j++)
            moved.second[i][j] = moved.second[j][i] =
                old->second[i][j] - point[j] * old->first[i] - point[i] * moved.first[j];
    }
    const double trace = boltz_integrals_trace(old) - 2 * along + square * old->mass;
    for (int i = 0; i < 3; i++)
        moved.third[i] =
            old->third[i] - 2 * boltz_dot(old->second[i], point, 3) + square * old->first[i] - point[i] * trace;
    return moved;
}

BoltzIntegrals boltz_integrals_rotated(const BoltzIntegrals *integrals, const BoltzRotation *rotation, bool back) {
    BoltzIntegrals turned = *integrals;
    boltz_rotate(rotation, back, turned.first);
    boltz_rotate(rotation, back, turned.third);
    double rows[3][3];
    for (int i = 0; i < 3; i++) {
        boltz_rotate(rotation, back, turned.second[i]);
        for (int j = 0; j < 3; j++)
            rows[j][i] = turned.second[i][j];
    }
    for (int i = 0; i < 3; i++) {
        boltz_rotate(rotation, back, rows[i]);
        for (int j = 0; j <= i; j++)
            turned.second[i][j] = turned.second[j][i] = rows[i][j];
    }
    return turned;
}

BoltzIntegrals boltz_integrals_in_units(const BoltzIntegrals *integrals, double speed, double factor) {
    BoltzIntegrals scaled = *integrals;
    scaled.mass *= factor;
    for (int i = 0; i < 3; i++) {
        scaled.first[i] *= factor / speed;
        scaled.third[i] *= factor / (speed * speed * speed);
        for (int j = 0; j < 3; j++)
            scaled.second[i][j] *= factor / (speed * speed);
    }
    return scaled;
}

BoltzIntegrals boltz_integrals_add(const BoltzIntegrals *a, double factor, const BoltzIntegrals *b) {
    BoltzIntegrals sum = {.mass = a->mass + factor * b->mass};
    for (int i = 0; i < 3; i++) {
        sum.first[i] = a->first[i] + factor * b->first[i];
        sum.third[i] = a->third[i] + factor * b->third[i];
        for (int j = 0; j < 3; j++)
            sum.second[i][j] = a->second[i][j] + factor * b->second[i][j];
    }
    return sum;
}

double boltz_integrals_trace(const BoltzIntegrals *integrals) {
    return integrals->second[0][0] + integrals->second[1][1] + integrals->second[2][2];
}

BoltzIntegrals boltz_integrals_of_maxwellian(int dimension, const double *mean) {
    const BoltzIntegrals at_rest = {1, .second = {{1, 0, 0}, {0, 1, 0}, {0, 0, dimension == 3}}};
    return boltz_integrals_about(&at_rest, (double[]){-mean[0], -mean[1], -mean[2]});
}

BoltzStatus boltz_integrator_create(const BoltzSpace *space, BoltzArena *arena, BoltzIntegrator *integrator,
                                    BoltzError *error) {
    const int rank = boltz_space_rank(space);
    const bool cube = boltz_space_is_cube(space);
    integrator->space = *space;
    for (int axis = 0; axis < rank; axis++) {
        if (cube && axis > 0) {
            integrator->powers[axis] = integrator->powers[0];
            continue;
        }
        const int width = boltz_axis_width(&space->axes[axis]);
        double *rows = boltz_arena_doubles(arena, BOLTZ_POWERS * width);
        if (!rows)
            return BOLTZ_FAIL_MEMORY(error);
        boltz_axis_power_rows(&space->axes[axis], BOLTZ_POWERS, rows);
        integrator->powers[axis] = (BoltzMatrix){BOLTZ_POWERS, width, rows};
    }
    integrator->scratch = boltz_arena_doubles(arena, boltz_along_axes_scratch(rank, integrator->powers));
    return integrator->scratch ? BOLTZ_OK : BOLTZ_FAIL_MEMORY(error);
}

BoltzIntegrals boltz_integrate(const BoltzIntegrator *integrator, const double *coefficients) {
    double table[BOLTZ_POWER_TABLE] = {0};
    boltz_along_axes(boltz_instructions_best(), boltz_space_rank(&integrator->space), integrator->powers, coefficients,
                     table, integrator->scratch);
    return boltz_integrals_of_table(&integrator->space, table);
}
