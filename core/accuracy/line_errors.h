/* The measuring step behind error_table.h. */
#ifndef BOLTZ_ACCURACY_LINE_ERRORS_H
#define BOLTZ_ACCURACY_LINE_ERRORS_H

#include "core/accuracy/error_table.h"

/* Sets `errors`, for the table's scales and capacity. With a `rate`, they are mainly those of Q over `peak`. */
BoltzStatus boltz_error_table_fill(BoltzErrorTable *table, const BoltzExpansion *rate, double peak, BoltzError *error);

#endif
