/* The last step of choosing a rule. */
#ifndef BOLTZ_BINARY_RULE_H
#define BOLTZ_BINARY_RULE_H

#include "core/collision/binary/binary.h"

/* Sets the directions and the degree of each shell, in a rule that has all the rest. `narrowest` is the largest wave
 * number that the pairs have in their relative velocity. `model` is optional, and is refined instead of measuring. */
BoltzStatus boltz_binary_choose_directions(const BoltzBinaryNeeds *needs, const BoltzBinaryRule *model,
                                           double narrowest, BoltzBinarySetup *setup, BoltzError *error);

#endif
