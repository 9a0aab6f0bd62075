#define BOLTZ_LANES 4
#include "core/collision/polar/rings/ring_lanes.h"

const BoltzRingLoops boltz_ring_loops_avx2 = {sample, add_pairs, add_product};
