#define BOLTZ_LANES 8
#include "core/numerics/nufft/spread_lanes.h"

BoltzSpread *const boltz_spread_avx512 = spread_lanes;
