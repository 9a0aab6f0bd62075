#include "protocol/table/scatter.h"

#include "protocol/names.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    double value;
    uint32_t line;
    uint16_t index[3]; /* the arrival of each coordinate, and later its place on the axis */
} Row;

typedef struct {
    char text[120];
} PointName;

/* The coordinate's arrival, or -1 if the axis is full. */
static int arrival_of(ScatterAxis *axis, double coordinate) {
    int low = 0;
    for (int high = axis->count; low < high;) {
        const int middle = (low + high) / 2;
        if (axis->coordinates[middle] < coordinate)
            low = middle + 1;
        else
            high = middle;
    }
    if (low < axis->count && axis->coordinates[low] == coordinate)
        return axis->arrivals[low];
    if (axis->count == BOLTZ_MAX_AXIS_POINTS)
        return -1;
    memmove(axis->coordinates + low + 1, axis->coordinates + low, (axis->count - low) * sizeof *axis->coordinates);
    memmove(axis->arrivals + low + 1, axis->arrivals + low, (axis->count - low) * sizeof *axis->arrivals);
    axis->coordinates[low] = coordinate;
    return axis->arrivals[low] = axis->count++;
}

bool scatter_add(Scatter *scatter, const double *velocity, double value, size_t line) {
    const BoltzTableRequest *request = scatter->request;
    Row row = {value, line, {0}};
    size_t cells = 1;
    if (scatter->rows.size / sizeof row == request->most_values)
        return BOLTZ_TABLE_FAULT(request->faults, "the table has more rows than the limit of %zu",
                                 request->most_values);
    for (int axis = 0; axis < request->dimension; axis++) {
        const int arrival = arrival_of(&scatter->axes[axis], velocity[axis]);
        if (arrival < 0)
            return BOLTZ_TABLE_FAULT(request->faults,
                                     "line %zu: %s has more than the limit of %d different values; the rows must lie "
                                     "on a grid, not be scattered",
                                     line, boltz_axis_names[axis], BOLTZ_MAX_AXIS_POINTS);
        row.index[axis] = arrival;
        cells *= scatter->axes[axis].count;
    }
    boltz_buffer_append(&scatter->rows, &row, sizeof row);
    if (scatter->rows.failed)
        return boltz_fault_no_memory(request->faults);
    /* With more rows than points, one is a duplicate: finishing now names it. */
    return scatter->rows.size / sizeof row <= cells || scatter_finish(scatter, &(BoltzTable){0});
}

/* Coordinates that differ only by rounding, such as 0.3 and 0.1 + 0.2, are one grid line. Returns how many remain. */
static size_t merge_axis(const ScatterAxis *axis, double *coordinates, uint16_t *place_of_arrival) {
    const double noise = 1e-13 * fmax(fabs(axis->coordinates[0]), fabs(axis->coordinates[axis->count - 1]));
    size_t count = 1;
    coordinates[0] = axis->coordinates[0];
    for (int i = 0; i < axis->count; i++) {
        if (axis->coordinates[i] - coordinates[count - 1] > noise)
            coordinates[count++] = axis->coordinates[i];
        place_of_arrival[axis->arrivals[i]] = count - 1;
    }
    return count;
}

static PointName name_point(const BoltzTable *table, size_t cell) {
    PointName name;
    size_t index[3];
    for (int axis = table->rank - 1; axis >= 0; cell /= table->shape[axis--])
        index[axis] = cell % table->shape[axis];
    for (int axis = 0, used = 0; axis < table->rank; axis++)
        used += snprintf(name.text + used, sizeof name.text - used, "%s%s = %.12g", axis ? ", " : "",
                         boltz_axis_names[axis], table->axes[axis][index[axis]]);
    return name;
}

/* `lines` has a zero for each row and one more. If the grid is larger than that, one of those cells lacks a row. */
static bool place_rows(const Row *rows, size_t count, uint32_t *lines, BoltzTable *table, BoltzFaults *faults) {
    size_t cells = 1;
    for (int axis = 0; axis < table->rank; axis++)
        cells *= table->shape[axis];
    for (const Row *row = rows; row < rows + count; row++) {
        size_t cell = 0;
        for (int axis = 0; axis < table->rank; axis++)
            cell = cell * table->shape[axis] + row->index[axis];
        if (cell > count)
            continue;
        if (lines[cell])
            return BOLTZ_TABLE_FAULT(faults, "line %u is a duplicate row: line %u already has %s", row->line,
                                     lines[cell], name_point(table, cell).text);
        lines[cell] = row->line;
        table->values[cell] = row->value;
    }
    for (size_t cell = 0; cell < cells; cell++)
        if (!lines[cell])
            return BOLTZ_TABLE_FAULT(faults,
                                     "the row for %s is missing: the coordinates span a grid of %zu points, and the "
                                     "table has %zu rows",
                                     name_point(table, cell).text, cells, count);
    return true;
}

bool scatter_finish(Scatter *scatter, BoltzTable *table) {
    const BoltzTableRequest *request = scatter->request;
    Row *rows = (Row *)(void *)scatter->rows.data;
    const size_t count = scatter->rows.size / sizeof *rows;
    *table = (BoltzTable){.rank = request->dimension == 3 ? 3 : 2,
                          .values = boltz_arena_doubles(request->memory, count + 1)};
    for (int axis = 0; axis < table->rank; axis++) {
        uint16_t place_of_arrival[BOLTZ_MAX_AXIS_POINTS];
        table->axes[axis] = boltz_arena_doubles(request->memory, scatter->axes[axis].count);
        if (!table->axes[axis])
            return boltz_fault_no_memory(request->faults);
        table->shape[axis] = merge_axis(&scatter->axes[axis], table->axes[axis], place_of_arrival);
        for (size_t i = 0; i < count; i++)
            rows[i].index[axis] = place_of_arrival[rows[i].index[axis]];
    }
    uint32_t *lines = calloc(count + 1, sizeof *lines);
    const bool complete = lines && table->values ? place_rows(rows, count, lines, table, request->faults)
                                                 : boltz_fault_no_memory(request->faults);
    free(lines);
    return complete;
}
