/* boltz init: the example jobs, which are built into the program. */
#include "client/cli/commands.h"

#include "client/cli/console.h"
#include "client/web/embed/asset.h"
#include "protocol/text/document.h"

#include <strings.h>

extern const BoltzAsset boltz_examples[];

/* The length of its name without ".json", or 0 for a file of data. */
static int job_name_length(const BoltzAsset *example) {
    const char *dot = strrchr(example->path, '.');
    return strcmp(dot, ".json") == 0 ? (int)(dot - example->path) : 0;
}

static void list_examples(void) {
    for (const BoltzAsset *example = boltz_examples; example->path; example++) {
        const int length = job_name_length(example);
        json_object *job = length ? json_tokener_parse((const char *)example->bytes) : NULL;
        if (job)
            printf("%-18.*s %s\n", length, example->path, text_at(job, "name"));
        else
            printf("%-18s data for the job of that name\n", example->path);
        json_object_put(job);
    }
    say("To start from one: boltz init two-beams > job.json");
}

bool command_init(Connection *connection, const Options *options) {
    (void)connection;
    if (options->operands.count == 0) {
        list_examples();
        return true;
    }
    const char *name = options->operands.items[0];
    for (const BoltzAsset *example = boltz_examples; example->path; example++) {
        const size_t length = job_name_length(example);
        if (strcasecmp(name, example->path) == 0 ||
            (length > 0 && length == strlen(name) && strncasecmp(name, example->path, length) == 0)) {
            fwrite(example->bytes, 1, example->size, stdout);
            return true;
        }
    }
    return FAIL_USAGE("there is no example '%s'; 'boltz init' lists them", name);
}
