/* The data of a sharp part is a sum of pieces: a formula, samples, and each bell. Every piece has a box of its own, so
 * no integral misses a narrow one. All is in the problem's units. */
#ifndef BOLTZ_SPACE_SHARP_PIECE_H
#define BOLTZ_SPACE_SHARP_PIECE_H

#include "core/numerics/formula/formula.h"
#include "core/numerics/quadrature/line.h"
#include "core/space/sharp/sharp.h"

typedef struct {
    const BoltzState *state;
    BoltzFormula *formula;
    const double *bell; /* with neither, it is the samples */
    double low[3], high[3];
    int panels; /* that a line across the box starts from */
    int peak_count;
    const double (*peaks)[3];
} SharpPiece;

BoltzStatus boltz_sharp_pieces(const BoltzState *state, void (*visit)(void *context, const SharpPiece *piece),
                               void *context, BoltzError *error);

/* With `cubic`, even rough samples are joined by cubics, which keep their moments. */
double boltz_sharp_piece_value(const SharpPiece *piece, const double *velocity, bool cubic);

enum { SHARP_MOST_CUTS = 64 };

/* The integral of a piece times a function, over some of the axes. */
typedef struct {
    bool over[3];
    double (*function)(void *context, const double *velocity);
    /* The next three are optional. This one writes where the function may jump along an axis, given the coordinates of
     * the earlier ones, and returns how many. */
    int (*cuts)(void *context, int axis, const double *velocity, double from, double to, double *cuts);
    bool (*may_go_on)(void *context);                                 /* after false, the result is of no use */
    void (*take)(void *context, const double *velocity, double mass); /* gets each node; implies cubics and all axes */
    void *context;
    double tolerance;
} SharpIntegral;

/* `velocity` has the coordinates of the other axes. */
double boltz_sharp_piece_integrate(const SharpPiece *piece, const SharpIntegral *integral, const double *velocity);

#endif
