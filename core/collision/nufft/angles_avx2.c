#define BOLTZ_LANES 4
#include "core/collision/nufft/angles_lanes.h"

BoltzMapAngles *const boltz_map_angles_avx2 = map_lanes;
