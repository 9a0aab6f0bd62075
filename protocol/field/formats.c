#include "protocol/field/view.h"
#include "protocol/names.h"
#include "protocol/text/json_write.h"
#include "protocol/text/number.h"

#include <endian.h>
#include <stdint.h>
#include <string.h>

enum { NPY_HEAD_SIZE = 128 }; /* a multiple of 64 that holds any shape */

static const char *quantity_of(const FieldView *view) {
    return view->as_ratio ? "ratio" : view->frame.subject.task == BOLTZ_COLLIDE ? "Q" : "f";
}

static bool is_kept(const FieldView *view, int axis) {
    return view->kept[0] == axis || (view->rank > 1 && view->kept[1] == axis) || view->rank == 3;
}

static void write_dropped_axes(BoltzBuffer *out, const FieldView *view) {
    boltz_json_open(out, "slice", '{');
    for (int axis = 0; axis < view->frame.subject.dimension; axis++)
        if (!is_kept(view, axis) && !view->axes[axis].integrate)
            boltz_json_number(out, boltz_axis_names[axis], view->axes[axis].coordinates[0]);
    boltz_json_close(out, '}');
    boltz_json_open(out, "marginal", '[');
    if (view->by_speed)
        boltz_json_string(out, NULL, "directions");
    for (int axis = 0; !view->by_speed && axis < view->frame.subject.dimension; axis++)
        if (view->axes[axis].integrate)
            boltz_json_string(out, NULL, boltz_axis_names[axis]);
    boltz_json_close(out, ']');
}

static void write_json_head(BoltzBuffer *out, const FieldView *view) {
    double shape[3];
    boltz_json_open(out, NULL, '{');
    boltz_json_number(out, "time", view->frame.output.time);
    boltz_json_string(out, "quantity", quantity_of(view));
    write_dropped_axes(out, view);
    boltz_json_open(out, "names", '[');
    for (int i = 0; i < view->rank; i++)
        boltz_json_string(out, NULL, field_axis_name(view, i));
    boltz_json_close(out, ']');
    boltz_json_open(out, "axes", '[');
    for (int i = 0; i < view->rank; i++) {
        const BoltzFieldAxis *axis = field_kept_axis(view, i);
        boltz_json_numbers(out, NULL, axis->coordinates, axis->points);
        shape[i] = axis->points;
    }
    boltz_json_close(out, ']');
    boltz_json_numbers(out, "shape", shape, view->rank);
    boltz_json_open(out, "values", '[');
}

static void write_json_values(BoltzBuffer *out, const FieldView *view, size_t first, const double *values,
                              size_t count) {
    (void)view;
    for (size_t i = 0; i < count; i++) {
        boltz_buffer_append(out, ",", first + i > 0);
        boltz_buffer_number(out, values[i], "null");
    }
}

/* The last column is named f for every quantity, so that one script reads every field. */
static void write_csv_head(BoltzBuffer *out, const FieldView *view) {
    for (int i = 0; i < view->rank; i++)
        boltz_buffer_printf(out, "%s,", field_axis_name(view, i));
    boltz_buffer_text(out, "f\n");
}

static void write_csv_values(BoltzBuffer *out, const FieldView *view, size_t first, const double *values,
                             size_t count) {
    /* The slower axes keep their text from row to row. */
    char cells[3][BOLTZ_NUMBER_SIZE];
    size_t lengths[3] = {0}, shown[3] = {SIZE_MAX, SIZE_MAX, SIZE_MAX};
    for (size_t i = 0; i < count; i++) {
        size_t position = first + i;
        for (int axis = 2; axis >= 0 && position != shown[axis]; axis--) {
            if (!is_kept(view, axis))
                continue;
            const BoltzFieldAxis *along = &view->axes[axis];
            shown[axis] = position;
            lengths[axis] = boltz_number_format(along->coordinates[position % along->points], cells[axis]);
            cells[axis][lengths[axis]++] = ',';
            position /= along->points;
        }
        for (int axis = 0; axis < 3; axis++)
            boltz_buffer_append(out, cells[axis], lengths[axis]);
        boltz_buffer_number(out, values[i], "");
        boltz_buffer_append(out, "\n", 1);
    }
}

static void write_doubles(BoltzBuffer *out, const double *values, size_t count, bool big_endian) {
    char *bytes = boltz_buffer_extend(out, count * sizeof *values);
    for (size_t i = 0; bytes && i < count; i++) {
        uint64_t bits;
        memcpy(&bits, &values[i], sizeof bits);
        bits = big_endian ? htobe64(bits) : htole64(bits);
        memcpy(bytes + i * sizeof bits, &bits, sizeof bits);
    }
}

static void write_npy_head(BoltzBuffer *out, const FieldView *view) {
    static const char start[10] = {'\x93', 'N', 'U', 'M', 'P', 'Y', 1, 0, NPY_HEAD_SIZE - 10, 0};
    boltz_buffer_append(out, start, sizeof start);
    boltz_buffer_text(out, "{'descr': '<f8', 'fortran_order': False, 'shape': (");
    for (int i = 0; i < view->rank; i++)
        boltz_buffer_printf(out, "%s%d", i ? ", " : "", field_kept_axis(view, i)->points);
    boltz_buffer_text(out, view->rank == 1 ? ",), }" : "), }");
    boltz_buffer_printf(out, "%*s\n", NPY_HEAD_SIZE - 1 - (int)out->size, "");
}

static void write_npy_values(BoltzBuffer *out, const FieldView *view, size_t first, const double *values,
                             size_t count) {
    (void)view, (void)first;
    write_doubles(out, values, count, false);
}

static void write_vtk_triple(BoltzBuffer *out, const char *keyword, const double *triple) {
    boltz_buffer_text(out, keyword);
    for (int axis = 0; axis < 3; axis++) {
        boltz_buffer_text(out, " ");
        boltz_buffer_number(out, triple[axis], "0");
    }
    boltz_buffer_text(out, "\n");
}

/* The legacy format. Every axis keeps its place in space, so that a slice lies where it was cut. */
static void write_vtk_head(BoltzBuffer *out, const FieldView *view) {
    double points[3] = {1, 1, 1}, origin[3] = {0}, spacing[3] = {1, 1, 1};
    for (int i = 0; i < view->frame.subject.dimension; i++) {
        const BoltzFieldAxis *axis = &view->axes[i];
        points[i] = axis->points;
        origin[i] = axis->coordinates[0];
        if (axis->points > 1)
            spacing[i] = (axis->coordinates[axis->points - 1] - origin[i]) / (axis->points - 1);
    }
    boltz_buffer_printf(out, "# vtk DataFile Version 3.0\n%s at time %.15g\nBINARY\nDATASET STRUCTURED_POINTS\n",
                        quantity_of(view), view->frame.output.time);
    write_vtk_triple(out, "DIMENSIONS", points);
    write_vtk_triple(out, "ORIGIN", origin);
    write_vtk_triple(out, "SPACING", spacing);
    boltz_buffer_printf(out, "POINT_DATA %zu\nSCALARS %s double 1\nLOOKUP_TABLE default\n", view->count,
                        quantity_of(view));
}

static void write_vtk_values(BoltzBuffer *out, const FieldView *view, size_t first, const double *values,
                             size_t count) {
    (void)view, (void)first;
    write_doubles(out, values, count, true);
}

const FieldFormat field_formats[] = {
    [BOLTZ_FIELD_JSON] = {false, false, write_json_head, write_json_values, "]}\n"},
    [BOLTZ_FIELD_NPY] = {false, true, write_npy_head, write_npy_values, ""},
    [BOLTZ_FIELD_CSV] = {false, false, write_csv_head, write_csv_values, ""},
    [BOLTZ_FIELD_VTK] = {true, true, write_vtk_head, write_vtk_values, "\n"},
};
