#define BOLTZ_LANES 4
#include "core/collision/polar/grid/shell_lanes.h"

BoltzShellSum *const boltz_shell_sum_avx2 = sum_shell;
