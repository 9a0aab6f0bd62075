#define BOLTZ_LANES 4
#define KEPT_IMAGES BOLTZ_EVEN_IMAGES
#include "core/numerics/nufft/spread_lanes.h"

const BoltzSpreader boltz_spreader_even_avx2 = {spread_lanes, flush_lanes};
