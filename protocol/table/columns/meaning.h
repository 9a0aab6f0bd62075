/* What the name of one column says about it. */
#ifndef BOLTZ_TABLE_MEANING_H
#define BOLTZ_TABLE_MEANING_H

#include "protocol/table/span.h"

/* An angle or a speed must not be mistaken for a component of the velocity, nor log f for f. */
typedef enum { ROLE_UNKNOWN, ROLE_AXIS, ROLE_VALUE, ROLE_CURVILINEAR, ROLE_LOGARITHM } Role;

/* How surely a name means a velocity or f. Where two columns claim a place, the surer one has it. */
typedef enum {
    SURE_AS_INDEX,    /* i, iy */
    SURE_AS_POSITION, /* x, Points:0; for f, a word such as "density" */
    SURE_AS_LETTER,   /* u, v, w */
    SURE_AS_SYMBOL,   /* ux, cx, xi_x; for f, "pdf" */
    SURE_AS_WORD,     /* velocity_x */
    SURE_AS_OURS,     /* vx, f */
} Sureness;

typedef struct {
    Role role;
    Sureness sureness;
    int axis;         /* from 0, unless it is `numbered` */
    bool numbered;    /* as in v1: whether axes count from 0 or from 1 depends on the other columns */
    bool transverse;  /* the speed across the first axis: vperp */
    bool has_extras;  /* there is more to the name than its meaning and a unit: vx_mean */
    Span unit;        /* or what follows the name and might be one */
    bool states_unit; /* in brackets, or after "/" or "in": it is meant as a unit even if it is not known */
} Meaning;

Meaning meaning_of(Span name);

#endif
