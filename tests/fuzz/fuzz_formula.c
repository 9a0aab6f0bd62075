#include "tests/fuzz/target.h"

#include "core/numerics/formula/formula.h"

#include <stdlib.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    char *text = strndup((const char *)data, size);
    for (BoltzFormulaKind kind = BOLTZ_FORMULA_F_2D; kind <= BOLTZ_FORMULA_U; kind++) {
        BoltzFormula *formula;
        BoltzError error = {0};
        if (boltz_formula_create(text, kind, &formula, &error) == BOLTZ_OK) {
            boltz_formula_evaluate(formula, (double[BOLTZ_MAX_FORMULA_VARIABLES]){0.5, -0.25, 2, 3, 1});
            boltz_formula_destroy(formula);
        } else {
            fuzz_require(error.status == BOLTZ_INVALID && error.place[0] && error.detail[0]);
        }
    }
    free(text);
    return 0;
}
