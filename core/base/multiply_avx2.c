#define BOLTZ_LANES 4
#include "core/base/multiply_lanes.h"

BoltzMultiply *const boltz_multiply_avx2 = multiply_lanes;
