/* Eight symmetric copies of a point, which travel together as one cache line and one or two vectors.
 * Image i mirrors each axis a whose bit 1 << a is set in i. In 2D the spare bit then swaps the two axes. */
#ifndef BOLTZ_NUFFT_IMAGES_H
#define BOLTZ_NUFFT_IMAGES_H

#include <stddef.h>

enum { BOLTZ_IMAGES = 8, BOLTZ_SWAPPED_IMAGE = 4 };

typedef struct {
    double of[BOLTZ_IMAGES];
} BoltzImages;

static inline void boltz_add_images(BoltzImages *restrict sum, double factor, const BoltzImages *restrict term) {
    for (int image = 0; image < BOLTZ_IMAGES; image++)
        sum->of[image] += factor * term->of[image];
}

/* Where an image of the cell at `index` lies in a cube of `side` cells per axis, last axis fastest. */
static inline size_t boltz_image_place(int dimension, int side, const int *index, int image) {
    const int swap = dimension == 2 && image >= BOLTZ_SWAPPED_IMAGE;
    size_t place = 0;
    for (int a = 0; a < dimension; a++) {
        const int from = a ^ swap;
        place = place * side + (image >> from & 1 ? side - 1 - index[from] : index[from]);
    }
    return place;
}

/* Steps `index` to the next cell of such a cube. */
static inline void boltz_next_cell(int dimension, int side, int *index) {
    for (int a = dimension - 1; a >= 0 && ++index[a] == side; a--)
        index[a] = 0;
}

#endif
