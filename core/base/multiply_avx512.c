#define BOLTZ_LANES 8
#include "core/base/multiply_lanes.h"

BoltzMultiply *const boltz_multiply_avx512 = multiply_lanes;
