/* Grid data. The values come from the job or from a file, and the coordinates from a box, from axes or from the file.
 * Whatever is stated twice must agree. */
#include "protocol/job/sections.h"
#include "protocol/names.h"
#include "protocol/table/table.h"

#include <math.h>
#include <stdio.h>

enum { LEAST_POINTS = 4 };

typedef struct {
    char text[80];
} ShapeName;

static ShapeName name_shape(int rank, const size_t *shape) {
    ShapeName name = {""};
    for (int axis = 0, used = 0; axis < rank; axis++)
        used += snprintf(name.text + used, sizeof name.text - used, "%s%zu", axis ? " x " : "", shape[axis]);
    return name;
}

static size_t count_values(int rank, const size_t *shape) {
    size_t count = 1;
    for (int axis = 0; axis < rank; axis++)
        count *= shape[axis];
    return count;
}

/* Checks the arrays from `depth` down, and appends their numbers. */
static bool read_nested(const Node *node, const BoltzTable *table, int depth, double **next) {
    size_t length = 0;
    if (!node_array(node, &length))
        return false;
    if (length != table->shape[depth])
        return node_fault(node, "has the wrong shape: %zu entries, where the first row has %zu", length,
                          table->shape[depth]);
    for (size_t i = 0; i < length; i++) {
        json_object *entry = json_object_array_get_idx(node->value, i);
        const bool innermost = depth + 1 == table->rank || depth == 2;
        if (innermost && node_is_number(entry)) {
            if (*next)
                *(*next)++ = json_object_get_double(entry);
            continue;
        }
        const Node element = node_element(node, i);
        if (innermost)
            return entry
                       ? node_mismatch(&element, "a number")
                       : node_fault(&element, "is null, as NaN is often written; every sample must be a finite number");
        if (!read_nested(&element, table, depth + 1, next))
            return false;
    }
    return true;
}

static bool read_listed_values(JobReader *reader, const Node *values, BoltzTable *table) {
    if (!values->value)
        return node_fault(values, "is required, unless an NPY or CSV file is sent with the job, as the part \"data\"");
    for (json_object *level = values->value; node_is_array(level); level = json_object_array_get_idx(level, 0)) {
        if (table->rank == 3)
            return node_fault(values, "has the wrong shape: more than 3 levels of arrays");
        table->shape[table->rank++] = json_object_array_length(level);
    }
    /* The first rows may promise far more than the rest hold, so look before allocating. */
    double *next = NULL;
    if (!read_nested(values, table, 0, &next))
        return false;
    next = table->values = job_allocate(reader, count_values(table->rank, table->shape), sizeof *next);
    return next && read_nested(values, table, 0, &next);
}

static bool read_values(JobReader *reader, const Node *values, bool has_coordinates, BoltzTable *table) {
    BoltzTableRequest request = job_table_request(reader);
    request.has_coordinates = has_coordinates;
    if (!reader->file.data)
        return read_listed_values(reader, values, table);
    if (values->value)
        return node_fault(values, "a file was sent too; give the values in one place");
    return boltz_table_read(reader->file, &request, table);
}

static bool read_axes(JobReader *reader, const Node *node, BoltzTable *stated) {
    if (!node_is_array(node->value) || (int)json_object_array_length(node->value) != stated->rank)
        return node_mismatch(node, "an array that holds the coordinates of each axis");
    bool valid = true;
    for (int axis = 0; axis < stated->rank; axis++) {
        const Node list = node_element(node, axis);
        valid &= node_array(&list, &stated->shape[axis]) &&
                 (stated->axes[axis] = job_allocate(reader, stated->shape[axis], sizeof(double))) &&
                 node_increasing(&list, (Range){-1e300, 1e300, "a number"}, stated->axes[axis]);
    }
    return valid;
}

static bool read_shape(const Node *node, int dimension, size_t *shape) {
    if (!node_is_array(node->value) || (int)json_object_array_length(node->value) != dimension)
        return node_mismatch(node, "an array with the count of points on each axis");
    bool valid = true;
    for (int axis = 0; axis < dimension; axis++) {
        const Node element = node_element(node, axis);
        int points = 0;
        valid &= node_integer(&element, LEAST_POINTS, BOLTZ_MAX_AXIS_POINTS, &points);
        shape[axis] = points;
    }
    return valid;
}

/* Folds flat values into `shape`, or checks that they have it. */
static bool impose_shape(const Node *source, int dimension, const size_t *shape, BoltzTable *table) {
    const bool flat = table->rank == 1;
    bool fits = flat ? table->shape[0] == count_values(dimension, shape) : table->rank == dimension;
    for (int axis = 0; axis < dimension && !flat; axis++)
        fits &= table->shape[axis] == shape[axis];
    if (!fits)
        return node_fault(source, "gives the shape %s, but the values have the shape %s",
                          name_shape(dimension, shape).text, name_shape(table->rank, table->shape).text);
    table->rank = dimension;
    for (int axis = 0; axis < dimension; axis++)
        table->shape[axis] = shape[axis];
    return true;
}

static bool check_shape(const Node *values, int dimension, const BoltzTable *table) {
    const ShapeName shape = name_shape(table->rank, table->shape);
    if (table->rank != dimension)
        return node_fault(values, "has the wrong shape for dimension %d: %s%s", dimension, shape.text,
                          table->rank == 1 ? " in one row; nest the values or give \"shape\"" : "");
    for (int axis = 0; axis < dimension; axis++)
        if (table->shape[axis] < LEAST_POINTS || table->shape[axis] > BOLTZ_MAX_AXIS_POINTS)
            return node_fault(values, "has the shape %s, but each axis needs from %d to %d points", shape.text,
                              LEAST_POINTS, BOLTZ_MAX_AXIS_POINTS);
    return true;
}

static bool check_agreement(const Node *node, const BoltzTable *table, int axis, size_t index, double stated) {
    const double *own = table->axes[axis], span = own[table->shape[axis] - 1] - own[0];
    return fabs(own[index] - stated) <= 1e-5 * span ||
           node_fault(node, "has %s = %.12g where the table has %.12g; a CSV table needs no coordinates beside its own",
                      boltz_axis_names[axis], stated, own[index]);
}

static bool adopt_axes(const Node *axes, const BoltzTable *stated, BoltzTable *table) {
    for (int axis = 0; axis < table->rank; axis++) {
        for (size_t i = 0; table->axes[axis] && i < stated->shape[axis]; i++)
            if (!check_agreement(axes, table, axis, i, stated->axes[axis][i]))
                return false;
        if (!table->axes[axis])
            table->axes[axis] = stated->axes[axis];
    }
    return true;
}

static bool adopt_box(JobReader *reader, const Node *initial, const double *min, const double *max, BoltzTable *table) {
    const Node low = node_optional(initial, "min"), high = node_optional(initial, "max");
    for (int axis = 0; axis < table->rank; axis++) {
        const size_t last = table->shape[axis] - 1;
        if (table->axes[axis]) {
            if (!check_agreement(&low, table, axis, 0, min[axis]) ||
                !check_agreement(&high, table, axis, last, max[axis]))
                return false;
            continue;
        }
        table->axes[axis] = job_allocate(reader, last + 1, sizeof(double));
        if (!table->axes[axis])
            return false;
        if (!boltz_even_axis(min[axis], max[axis], (int)last + 1, table->axes[axis]))
            return node_fault(&high, "is too close to \"min\" to tell the points apart");
    }
    return true;
}

/* An axis with one entry more than the values gives the edges of cells. It is replaced by their middles. */
static bool take_edges(JobReader *reader, const BoltzTable *table, BoltzTable *stated, BoltzSamples *grid) {
    size_t cells[3] = {0};
    for (int axis = 0; axis < stated->rank; axis++)
        cells[axis] = stated->shape[axis] - 1;
    for (int axis = 0; axis < stated->rank; axis++) {
        const bool has_edges = table->rank == 1 ? table->shape[0] == count_values(stated->rank, cells)
                                                : table->rank == stated->rank && table->shape[axis] == cells[axis];
        if (!has_edges || !stated->axes[axis])
            continue;
        const double *edges = grid->edges[axis] = stated->axes[axis];
        if (!(stated->axes[axis] = job_allocate(reader, cells[axis], sizeof(double))))
            return false;
        stated->shape[axis] = cells[axis];
        for (size_t i = 0; i < cells[axis]; i++)
            stated->axes[axis][i] = (edges[i] + edges[i + 1]) / 2;
        grid->cells = true;
    }
    return true;
}

static void read_cells(const Node *initial, BoltzSamples *grid) {
    const Node cells = node_optional(initial, "cells");
    const bool has_edges = grid->cells;
    if (node_bool(&cells, &grid->cells) && has_edges && !grid->cells)
        node_fault(&cells, "is false, but an axis has one entry more than the values, which gives the edges of cells");
    if (grid->cells && grid->about_x)
        node_fault(&cells, "averages over rings about an axis are not supported; send the particles, or a grid in 3D");
}

void job_read_grid(JobReader *reader, const Node *node) {
    const Node values = node_required(node, "values"), axes = node_optional(node, "axes");
    const Node shape = node_optional(node, "shape");
    const bool has_box = node_optional(node, "min").value || node_optional(node, "max").value;
    node_known_keys(node, NAMES("type", "file", "min", "max", "axes", "values", "shape", "cells", "density"));
    job_read_density(reader, node);
    if (!job_choose_file(reader, node) || !reader->job->problem.dimension)
        return;

    BoltzTable table = {0};
    size_t stated_shape[3] = {0};
    double min[3] = {0}, max[3] = {0};
    bool valid = read_values(reader, &values, has_box || axes.value, &table);
    const int dimension = table.about_x ? 2 : reader->job->problem.dimension;
    BoltzTable stated = {.rank = dimension};
    if (!has_box && !axes.value && !table.axes[0] && (valid || !reader->file.data))
        valid = node_fault(node, "a grid needs coordinates: \"min\" and \"max\", or \"axes\"");
    if (has_box)
        valid &= axes.value ? node_fault(&axes, "give either \"axes\" or \"min\" and \"max\"")
                            : job_read_box(node, dimension, min, max);
    valid &= !axes.value || read_axes(reader, &axes, &stated);
    valid &= !shape.value || read_shape(&shape, dimension, stated_shape);

    BoltzSamples *grid = &reader->job->problem.initial.grid;
    valid = valid && (!shape.value || impose_shape(&shape, dimension, stated_shape, &table)) &&
            (!axes.value || take_edges(reader, &table, &stated, grid)) &&
            (!axes.value || impose_shape(&axes, dimension, stated.shape, &table)) &&
            check_shape(&values, dimension, &table) && (!axes.value || adopt_axes(&axes, &stated, &table)) &&
            (!has_box || adopt_box(reader, node, min, max, &table));

    grid->about_x = table.about_x;
    read_cells(node, grid);
    for (int axis = 0; valid && axis < dimension; axis++) {
        grid->points[axis] = (int)table.shape[axis];
        grid->axes[axis] = table.axes[axis];
        grid->values = table.values;
    }
}
