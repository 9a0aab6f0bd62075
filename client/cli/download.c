#include "client/cli/download.h"

#include "client/cli/console.h"
#include "client/cli/files.h"
#include "client/cli/reports.h"

#include <string.h>
#include <strings.h>
#include <unistd.h>

static const char *const format_names[FORMAT_COUNT] = {"table", "json", "csv", "npy", "vtk"};

/* FORMAT_COUNT if there is none of that name. */
static Format format_named(const char *name) {
    int format = FORMAT_JSON;
    while (format < FORMAT_COUNT && strcasecmp(name, format_names[format]) != 0)
        format++;
    return format;
}

bool choose_format(const Options *options, Format first, Format last, Format *format) {
    const char *path = options->value[OPTION_OUTPUT], *name = options->value[OPTION_FORMAT];
    const char *choices = first == last ? "csv" : last == FORMAT_CSV ? "json or csv" : "json, csv, npy or vtk";
    const bool to_file = !is_standard_stream(path);
    const char *dot = to_file ? strrchr(path, '.') : NULL;
    const Format by_name = dot ? format_named(dot + 1) : FORMAT_COUNT;
    if (options->value[OPTION_JSON] && name && format_named(name) != FORMAT_JSON)
        return FAIL_USAGE("--json and --format %s contradict each other", name);
    if (options->value[OPTION_JSON])
        name = "json";
    /* With one format to choose from, any name will do that does not promise another. */
    *format = name ? format_named(name) : to_file && (first != last || by_name != FORMAT_COUNT) ? by_name : first;
    const bool allowed = *format >= first && *format <= last;
    if (!allowed && name)
        return FAIL_USAGE("--format must be %s here, not '%s'", choices, name);
    if (!allowed)
        return FAIL_USAGE("the name %s must end in %s%s", path, choices,
                          by_name == FORMAT_COUNT ? ", or else give --format" : "");
    if (by_name != FORMAT_COUNT && by_name != *format)
        return FAIL_USAGE("the name %s contradicts the format %s", path, name);
    if (*format >= FORMAT_NPY && !to_file && isatty(STDOUT_FILENO))
        return FAIL_USAGE("%s is not for a terminal; give -o FILE", name);
    return check_writable(path);
}

static bool save(Connection *connection, BoltzBuffer *path, const Options *options, Format format) {
    add_to_query(path, "format", format_names[format]);
    const bool saved = (!path->failed || FAIL_MEMORY()) &&
                       fetch_file(connection, (Request){.path = path->data}, options->value[OPTION_OUTPUT]);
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

bool download_field(Connection *connection, const JobId *id, const Options *options, Format format) {
    BoltzBuffer query = {0};
    boltz_buffer_text(&query, job_path(id, "/field").text);
    add_options_to_query(&query, options, GRID_OPTIONS);
    return save(connection, &query, options, format);
}
