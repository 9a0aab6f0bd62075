/* What every fuzz target checks beyond the sanitizers. */
#ifndef BOLTZ_FUZZ_TARGET_H
#define BOLTZ_FUZZ_TARGET_H

#include "protocol/table/table.h"
#include "tests/protocol/samples.h"

#include <stdint.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

void fuzz_require(bool condition);

/* Releases `text`, which must be strict JSON. */
void fuzz_check_json(BoltzBuffer *text);

/* A refusal has a cause, blames the input, and makes a valid problem document. */
void fuzz_check_faults(const BoltzFaults *faults);

/* Reads a table for every kind of job. Accepted values are finite, and accepted axes increase. */
void fuzz_table(BoltzBytes file);

#endif
