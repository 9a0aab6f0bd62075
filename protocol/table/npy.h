/* One array, as numpy.save writes it. */
#ifndef BOLTZ_TABLE_NPY_H
#define BOLTZ_TABLE_NPY_H

#include "protocol/table/table.h"

/* Axes of length 1 are dropped. The array has no coordinates. */
bool npy_read_array(BoltzBytes file, const BoltzTableRequest *request, BoltzTable *table);

#endif
