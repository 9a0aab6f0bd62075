#define BOLTZ_LANES 2
#include "core/collision/polar/rings/ring_lanes.h"

const BoltzRingLoops boltz_ring_loops_portable = {sample, add_pairs, add_product};
