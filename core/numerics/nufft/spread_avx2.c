#define BOLTZ_LANES 4
#include "core/numerics/nufft/spread_lanes.h"

BoltzSpread *const boltz_spread_avx2 = spread_lanes;
