#define BOLTZ_LANES 4
#include "core/nufft/spread_lanes.h"

BoltzSpread *const boltz_spread_avx2 = spread_lanes;
