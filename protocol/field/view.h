/* The grid that a query asks of a state, and the formats that it is written in. */
#ifndef BOLTZ_FIELD_VIEW_H
#define BOLTZ_FIELD_VIEW_H

#include "protocol/field.h"
#include "protocol/frame.h"

typedef struct {
    BoltzFrame frame;       /* its arena also holds the coordinates */
    BoltzFieldAxis axes[3]; /* one for each of the job's */
    int rank, kept[3];      /* the axes that are neither sliced nor integrated out */
    size_t count;           /* of values */
} FieldView;

/* Fills in all but `frame`. */
bool field_choose_grid(const BoltzFieldQuery *query, const BoltzLimits *limits, FieldView *view, BoltzFaults *faults);

static inline const BoltzFieldAxis *field_kept_axis(const FieldView *view, int index) {
    return &view->axes[view->kept[index]];
}

/* A file is a head, the values in order, and a tail. */
typedef struct {
    bool first_axis_fastest, binary;
    void (*write_head)(BoltzBuffer *out, const FieldView *view);
    /* `first` is the position of values[0] among all values. */
    void (*write_values)(BoltzBuffer *out, const FieldView *view, size_t first, const double *values, size_t count);
    const char *tail;
} FieldFormat;

extern const FieldFormat field_formats[];

#endif
