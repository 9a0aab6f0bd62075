#define BOLTZ_LANES 8
#include "core/collision/polar/grid/shell_lanes.h"

BoltzShellSum *const boltz_shell_sum_avx512 = sum_shell;
