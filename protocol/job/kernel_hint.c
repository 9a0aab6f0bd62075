/* Models that people know by name, and that a job states by their parameters. */
#include "protocol/job/sections.h"

#include <ctype.h>
#include <string.h>

#define HARD_SPHERES "for hard spheres write \"kernel\": {\"type\": \"vhs\", \"exponent\": 1}"
#define MAXWELL_MOLECULES "for Maxwell molecules write \"kernel\": {\"type\": \"vhs\", \"exponent\": 0}, the default"
#define POWER_LAW "for B = g^0.5, say, write \"kernel\": {\"type\": \"vhs\", \"exponent\": 0.5}"
#define POTENTIAL(type, more)                                                                                          \
    "write \"kernel\": {\"type\": \"potential\", \"potential\": {\"type\": \"" type                                    \
    "\", \"sigma\": 1, \"epsilon\": 1" more "}}"
#define LENNARD_JONES POTENTIAL("lennard_jones", "")

/* A name matches if its letters start with these. */
static const char *const hints[][2] = {
    {"hardsph", HARD_SPHERES},
    {"harddis", HARD_SPHERES},
    {"rigidsph", HARD_SPHERES},
    {"hs", HARD_SPHERES},
    {"maxwell", MAXWELL_MOLECULES},
    {"pseudomaxwell", MAXWELL_MOLECULES},
    {"constant", MAXWELL_MOLECULES},
    {"variablehard", POWER_LAW},
    {"power", POWER_LAW},
    {"lennard", LENNARD_JONES},
    {"lj", LENNARD_JONES},
    {"inversepower", POTENTIAL("inverse_power", ", \"power\": 12")},
    {"variablesoft",
     "for variable soft spheres write \"kernel\": {\"type\": \"vss\", \"exponent\": 0.5, \"alpha\": 1.4}"},
};

bool job_refuse_named_kernel(const Node *node) {
    if (!json_object_is_type(node->value, json_type_string))
        return false;
    const char *name = json_object_get_string(node->value);
    char letters[16] = "";
    size_t count = 0;
    for (const char *at = name; *at && count + 1 < sizeof letters; at++)
        if (isalpha((unsigned char)*at))
            letters[count++] = (char)tolower((unsigned char)*at);
    for (size_t i = 0; i < sizeof hints / sizeof *hints; i++)
        if (strncmp(letters, hints[i][0], strlen(hints[i][0])) == 0)
            return !node_fault(node, "unknown value \"%.60s\"; %s", name, hints[i][1]);
    return false;
}
