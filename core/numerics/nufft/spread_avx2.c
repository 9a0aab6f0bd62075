#define BOLTZ_LANES 4
#define KEPT_IMAGES BOLTZ_IMAGES
#include "core/numerics/nufft/spread_lanes.h"

const BoltzSpreader boltz_spreader_avx2 = {spread_lanes, flush_lanes};
