/* Branch-free choices between vectors. */
#ifndef BOLTZ_NUFFT_SELECT_LANES_H
#define BOLTZ_NUFFT_SELECT_LANES_H

#include "core/base/lanes.h"

#include <stdint.h>

/* What comparing two Lanes yields: all ones or all zeros in each lane. */
typedef int64_t LaneMask __attribute__((vector_size(sizeof(Lanes))));

#define LANES_SELECT(mask, yes, no) ((Lanes)(((mask) & (LaneMask)(yes)) | (~(mask) & (LaneMask)(no))))
#define LANES_ABS(x) ((Lanes)((LaneMask)(x)&INT64_MAX))

#endif
