#define BOLTZ_LANES 8
#include "core/collision/nufft/angles_lanes.h"

BoltzMapAngles *const boltz_map_angles_avx512 = map_lanes;
