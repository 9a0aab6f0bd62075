/* A slab is a box of values that follow each other in the file: all of the fastest axes, a stretch of the next, and
 * one point of the rest. It is evaluated whole, and encoded a few values at a time. */
#include "protocol/field/view.h"
#include "protocol/text/number.h"

#include <stdlib.h>
#include <string.h>

enum { SLAB_VALUES = 1 << 17, PIECE_VALUES = 2048 };

struct BoltzField {
    FieldView view;
    const FieldFormat *format;
    size_t size;

    int slab_points[3]; /* the most on each axis */
    size_t slab_capacity;
    double *slab;
    BoltzFieldAxis slab_axes[3];
    size_t slab_start, slab_end; /* positions among all values */

    size_t encoded; /* values */
    BoltzBuffer piece;
    size_t piece_sent;
};

/* The kept axis that comes `index` after the file's fastest. */
static int axis_by_speed(const BoltzField *field, int index) {
    return field->view.kept[field->format->first_axis_fastest ? index : field->view.rank - 1 - index];
}

static bool prepare(BoltzField *field, BoltzFaults *faults) {
    FieldView *view = &field->view;
    field->slab_capacity = 1;
    for (int i = 0; i < view->rank; i++) {
        const int axis = axis_by_speed(field, i), room = (int)(SLAB_VALUES / field->slab_capacity);
        field->slab_points[axis] = view->axes[axis].points < room ? view->axes[axis].points : room;
        field->slab_capacity *= field->slab_points[axis];
    }
    field->slab = boltz_arena_doubles(&view->frame.memory, field->slab_capacity);

    field->format->write_head(&field->piece, view);
    if (field->format->binary)
        field->size = field->piece.size + view->count * sizeof(double) + strlen(field->format->tail);
    return (field->slab && !field->piece.failed) || boltz_fault_no_memory(faults);
}

BoltzField *boltz_field_open(const BoltzFieldQuery *query, BoltzBytes output, const BoltzLimits *limits,
                             BoltzFaults *faults) {
    BoltzField *field = calloc(1, sizeof *field);
    BoltzError error;
    if (!field) {
        boltz_fault_no_memory(faults);
        return NULL;
    }
    field->format = &field_formats[query->format];
    if (boltz_frame_decode_output(output, &field->view.frame, &error) != BOLTZ_OK)
        boltz_fault_from_error(faults, &error);
    else if (boltz_frame_keep_species(&field->view.frame, query->species, "species", faults) &&
             field_choose_grid(query, limits, &field->view, faults) &&
             field_choose_quantity(query, &field->view, faults) && prepare(field, faults))
        return field;
    boltz_field_close(field);
    return NULL;
}

size_t boltz_field_size(const BoltzField *field) {
    return field->size;
}

void boltz_field_describe(const BoltzField *field, BoltzBuffer *out) {
    field_formats[BOLTZ_FIELD_JSON].write_head(out, &field->view);
    boltz_buffer_text(out, field_formats[BOLTZ_FIELD_JSON].tail);
}

size_t boltz_field_count(const BoltzField *field) {
    return field->view.count;
}

size_t boltz_field_memory(const BoltzField *field) {
    size_t doubles = field->slab_capacity;
    for (int i = 0; i < field->view.rank; i++)
        doubles += field_kept_axis(&field->view, i)->points;
    const size_t widest_piece = (size_t)PIECE_VALUES * (field->view.rank + 1) * BOLTZ_NUMBER_SIZE; /* rows of CSV */
    return doubles * sizeof(double) + (field->piece.capacity > widest_piece ? field->piece.capacity : widest_piece);
}

static bool evaluate_slab(BoltzField *field) {
    size_t position = field->slab_start = field->slab_end, count = 1;
    memcpy(field->slab_axes, field->view.axes, sizeof field->slab_axes);
    for (int i = 0; i < field->view.rank; i++) {
        const int axis = axis_by_speed(field, i);
        BoltzFieldAxis *stretch = &field->slab_axes[axis];
        const int first = (int)(position % stretch->points), left = stretch->points - first;
        position /= stretch->points;
        stretch->coordinates += first;
        stretch->points = left < field->slab_points[axis] ? left : field->slab_points[axis];
        count *= stretch->points;
    }
    field->slab_end += count;
    return field_evaluate(&field->view, field->slab_axes, field->slab);
}

/* Where the slab holds the value that comes at `position` when the first axis is the fastest. */
static size_t transposed(const BoltzField *field, size_t position) {
    size_t stored = 0;
    for (int axis = 0; axis < field->view.frame.subject.dimension; axis++) {
        const size_t points = field->slab_axes[axis].points;
        stored = stored * points + position % points;
        position /= points;
    }
    return stored;
}

static bool encode_piece(BoltzField *field) {
    if (field->encoded == field->slab_end && !evaluate_slab(field))
        return false;
    const size_t left = field->slab_end - field->encoded, count = left < PIECE_VALUES ? left : PIECE_VALUES;
    const size_t offset = field->encoded - field->slab_start;
    double values[PIECE_VALUES];
    for (size_t i = 0; i < count; i++)
        values[i] = field->slab[field->format->first_axis_fastest ? transposed(field, offset + i) : offset + i];

    boltz_buffer_truncate(&field->piece, 0);
    field->piece_sent = 0;
    field->format->write_values(&field->piece, &field->view, field->encoded, values, count);
    field->encoded += count;
    if (field->encoded == field->view.count)
        boltz_buffer_text(&field->piece, field->format->tail);
    return !field->piece.failed;
}

ssize_t boltz_field_read(BoltzField *field, char *bytes, size_t capacity) {
    size_t written = 0;
    while (written < capacity && (field->piece_sent < field->piece.size || field->encoded < field->view.count)) {
        if (field->piece_sent == field->piece.size && !encode_piece(field))
            return -1;
        const size_t ready = field->piece.size - field->piece_sent;
        const size_t count = ready < capacity - written ? ready : capacity - written;
        memcpy(bytes + written, field->piece.data + field->piece_sent, count);
        field->piece_sent += count;
        written += count;
    }
    return (ssize_t)written;
}

void boltz_field_close(BoltzField *field) {
    if (!field)
        return;
    boltz_buffer_release(&field->piece);
    boltz_frame_release(&field->view.frame);
    free(field);
}
