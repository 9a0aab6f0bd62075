#include "client/cli/commands.h"

#include "client/cli/console.h"
#include "client/cli/reports.h"
#include "client/cli/request.h"
#include "protocol/text/document.h"

#include <limits.h>

static json_object *fetch_page(Connection *connection, const Options *options, size_t wanted, const char *after) {
    enum { LARGEST_PAGE = 200 };
    BoltzBuffer path = {0};
    boltz_buffer_printf(&path, "/v1/jobs?limit=%zu", wanted < LARGEST_PAGE ? wanted : LARGEST_PAGE);
    add_options_to_query(&path, options, ONLY(OPTION_STATE));
    if (options->value[OPTION_NAME])
        add_to_query(&path, "q", options->value[OPTION_NAME]);
    if (after)
        add_to_query(&path, "after", after);
    json_object *page = !path.failed || FAIL_MEMORY() ? fetch_json(connection, (Request){.path = path.data}) : NULL;
    boltz_buffer_release(&path);
    return page;
}

/* Makes `listing` end where `page` ends. */
static bool append_page(json_object *listing, json_object *page) {
    json_object *jobs = member(page, "jobs");
    for (size_t i = 0; i < length_of(jobs); i++)
        if (json_object_array_add(member(listing, "jobs"), json_object_get(element(jobs, i))) != 0)
            return FAIL_MEMORY();
    return json_object_object_add(listing, "next", json_object_get(member(page, "next"))) == 0 || FAIL_MEMORY();
}

bool command_list(Connection *connection, const Options *options) {
    long limit = 50;
    if (!option_count(options, OPTION_LIMIT, &limit))
        return false;
    const size_t wanted = limit ? limit : LONG_MAX;
    json_object *listing = fetch_page(connection, options, wanted, NULL), *jobs = member(listing, "jobs");
    bool complete = listing;
    while (complete && member(listing, "next") && length_of(jobs) > 0 && length_of(jobs) < wanted) {
        json_object *page = fetch_page(connection, options, wanted - length_of(jobs), text_at(listing, "next"));
        complete = page && append_page(listing, page);
        json_object_put(page);
    }
    if (complete)
        (options->value[OPTION_JSON] ? print_json : print_job_list)(listing);
    json_object_put(listing);
    return complete;
}
