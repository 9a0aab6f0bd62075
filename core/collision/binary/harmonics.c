#include "core/collision/binary/harmonics.h"

#include <math.h>
#include <stdlib.h>

int boltz_turn_count(const BoltzSpace *space, int order) {
    return boltz_space_rank(space) == 3 ? 2 * order + 1 : order + 1;
}

BoltzTurn boltz_turn(const BoltzSpace *space, int index) {
    return boltz_space_rank(space) == 3 ? (BoltzTurn){(index + 1) / 2, index > 0 && index % 2 == 0}
                                        : (BoltzTurn){index, false};
}

int boltz_turn_degrees(const BoltzSpace *space, int m, int degree) {
    return boltz_space_rank(space) == 1 ? 1 : degree - m + 1;
}

/* On a sphere they are Schmidt's semi-normalised Legendre functions. */
void boltz_write_latitudes(const BoltzSpace *space, int m, int degree, int count, const double *heights,
                           double *values) {
    const bool sphere = space->dimension == 3;
    double norm = 1;
    for (int k = 2; k <= m; k++)
        norm *= sqrt((2 * k - 1.0) / (2 * k));
    for (int i = 0; i < count; i++)
        values[i] = boltz_space_rank(space) == 1 ? 1 : norm * pow(fmax(1 - heights[i] * heights[i], 0), m / 2.0);
    for (int l = m; l + 1 < m + boltz_turn_degrees(space, m, degree); l++, values += count) {
        const double root = sqrt((l + 1.0) * (l + 1) - m * m);
        const double slope = sphere ? (2 * l + 1) / root : l ? 2 : 1, back = sphere ? sqrt(l * l - m * m) / root : 1;
        for (int i = 0; i < count; i++)
            values[count + i] = slope * heights[i] * values[i] - (l > m ? back * values[i - count] : 0);
    }
}

/* Sets `folded`, and the height and the azimuth of each image. */
static void fold(const BoltzWaves *waves, int *folded, double *heights, double *azimuths) {
    int index[3] = {0};
    for (size_t i = 0; i < waves->size; i++) {
        double numbers[3] = {0};
        int place = 0;
        for (int axis = 0; axis < waves->rank; axis++) {
            const BoltzWaveAxis *own = &waves->axes[axis];
            place = own->radial ? place * own->count + index[axis]
                                : place * (waves->highest + 1) + abs(index[axis] - waves->highest);
            numbers[axis] = own->numbers[index[axis]];
        }
        folded[i] = place;
        if (numbers[0] >= 0 && numbers[1] >= 0 && numbers[2] >= 0) {
            heights[place] = numbers[0] > 0 ? numbers[0] / sqrt(boltz_dot(numbers, numbers, 3)) : 0;
            azimuths[place] = atan2(numbers[2], numbers[1]);
        }
        for (int axis = waves->rank - 1; axis >= 0 && ++index[axis] == waves->axes[axis].count; axis--)
            index[axis] = 0;
    }
}

BoltzStatus boltz_wave_harmonics_create(const BoltzSpace *space, const BoltzWaves *waves, int degree, int order,
                                        BoltzArena *arena, BoltzWaveHarmonics *harmonics, BoltzError *error) {
    size_t size = 1;
    for (int axis = 0; axis < waves->rank; axis++)
        size *= waves->axes[axis].radial ? waves->axes[axis].count : waves->highest + 1;
    int *folded = boltz_arena_alloc(arena, waves->size, sizeof *folded);
    double *heights = boltz_arena_doubles(arena, size), *azimuths = boltz_arena_doubles(arena, size);
    const double **tables = boltz_arena_alloc(arena, boltz_turn_count(space, order), sizeof *tables);
    if (arena->failed)
        return BOLTZ_FAIL_MEMORY(error);
    *harmonics = (BoltzWaveHarmonics){degree, order, size, folded, tables};
    fold(waves, folded, heights, azimuths);
    for (int index = 0; index < boltz_turn_count(space, order); index++) {
        const BoltzTurn turn = boltz_turn(space, index);
        const int degrees = boltz_turn_degrees(space, turn.m, degree);
        double *values = boltz_arena_doubles(arena, degrees * size);
        if (!values)
            return BOLTZ_FAIL_MEMORY(error);
        boltz_write_latitudes(space, turn.m, degree, (int)size, heights, values);
        for (size_t i = 0; waves->rank == 3 && i < size; i++) {
            const double factor = (turn.sine ? sin : cos)(turn.m * azimuths[i]);
            for (int row = 0; row < degrees; row++)
                values[row * size + i] *= factor;
        }
        tables[index] = values;
    }
    return BOLTZ_OK;
}
