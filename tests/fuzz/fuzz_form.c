#include "server/http/form.h"
#include "tests/fuzz/target.h"

#include <stdlib.h>
#include <string.h>

/* The input is a Content-Type, a NUL and a body. */
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    char *type = strndup((const char *)data, size);
    const size_t skipped = strlen(type) + (strlen(type) < size);
    const BoltzBytes body = {data + skipped, size - skipped};
    BoltzFaults faults = {0};
    Form form = {0};
    if (is_form(type, body) && !form_read(type, body, &form, &faults))
        fuzz_check_faults(&faults);
    const uint8_t *end = body.data;
    for (const FormPart *part = form.parts; part < form.parts + form.count; part++) {
        const uint8_t *start = part->content.data;
        fuzz_require(start > end && part->content.size <= (size_t)(data + size - start));
        end = start + part->content.size;
    }
    free(type);
    return 0;
}
