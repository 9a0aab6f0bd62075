#include "client/cli/download.h"

#include "client/cli/console.h"
#include "client/cli/files.h"
#include "client/cli/reports.h"

#include <strings.h>

bool choose_format(const Options *options, unsigned allowed, Format *format) {
    const char *name = options->value[OPTION_FORMAT];
    FormatComplaint complaint;
    if (options->value[OPTION_JSON] && name && strcasecmp(name, "json") != 0)
        return FAIL_USAGE("--json and --format %s contradict each other", name);
    return format_choose(options->value[OPTION_JSON] ? "json" : name, options->value[OPTION_OUTPUT], allowed, format,
                         &complaint) ||
           FAIL_USAGE("%s", complaint.text);
}

static bool save(Connection *connection, BoltzBuffer *path, const Options *options, Format format) {
    const bool takes_long = format == FORMAT_NETCDF || options->value[OPTION_OF];
    if (format != FORMAT_NETCDF)
        add_to_query(path, "format", format_name(format));
    const bool saved =
        (!path->failed || FAIL_MEMORY()) &&
        fetch_file(connection, (Request){.path = path->data, .takes_long = takes_long}, options->value[OPTION_OUTPUT]);
    boltz_buffer_release(path);
    return saved;
}

bool download_result(Connection *connection, const JobId *id, const Options *options, Format format) {
    const JobPath path = job_path(id, options->value[OPTION_PARTIAL] ? "/result?partial=true" : "/result");
    json_object *result = fetch_json(connection, (Request){.path = path.text});
    bool complete = result;
    if (result && format == FORMAT_TABLE) {
        print_result(result);
    } else if (result && format == FORMAT_JSON && is_standard_stream(options->value[OPTION_OUTPUT])) {
        print_json(result);
    } else if (result) {
        BoltzBuffer query = {0};
        boltz_buffer_text(&query, path.text);
        complete = save(connection, &query, options, format);
    }
    print_warnings(result);
    json_object_put(result);
    return complete;
}

bool download_integral(Connection *connection, const JobId *id, const Options *options, Format format) {
    BoltzBuffer query = {0};
    boltz_buffer_text(&query, job_path(id, "/integral").text);
    add_options_to_query(&query, options, ONLY(OPTION_OF) | ONLY(OPTION_SPECIES));
    if (format != FORMAT_TABLE)
        return save(connection, &query, options, format);
    json_object *integral = !query.failed || FAIL_MEMORY()
                                ? fetch_json(connection, (Request){.path = query.data, .takes_long = true})
                                : NULL;
    boltz_buffer_release(&query);
    if (!integral)
        return false;
    print_integral(integral);
    json_object_put(integral);
    return true;
}

bool download_field(Connection *connection, const JobId *id, const Options *options, Format format) {
    BoltzBuffer query = {0};
    boltz_buffer_text(&query, job_path(id, format == FORMAT_NETCDF ? "/dataset" : "/field").text);
    add_options_to_query(&query, options, GRID_OPTIONS);
    return save(connection, &query, options, format);
}
