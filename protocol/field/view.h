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
    bool by_speed;          /* the first axis is the speed about the mean velocity, and the others are integrated out */
    bool as_ratio;
    double error; /* of f, for a ratio */
} FieldView;

/* Together these fill in all but `frame`. */
bool field_choose_grid(const BoltzFieldQuery *query, const BoltzLimits *limits, FieldView *view, BoltzFaults *faults);
bool field_choose_quantity(const BoltzFieldQuery *query, FieldView *view, BoltzFaults *faults);

/* The values on part of the grid, which has an axis for each of the job's. False if memory ran out. */
bool field_evaluate(const FieldView *view, const BoltzFieldAxis *axes, double *values);

/* Of a kept axis. */
const char *field_axis_name(const FieldView *view, int index);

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
