#include "protocol/program/format.h"

#include "protocol/program/output_file.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

#define COMPLAIN(...) (snprintf(complaint->text, sizeof complaint->text, __VA_ARGS__), false)

enum { LIST_SIZE = 64 };

static const char *const names[FORMAT_COUNT] = {"table", "json", "csv", "npy", "vtk", "nc"};

/* A NetCDF-4 file is an HDF5 file too. */
static const char *const other_netcdf_names[] = {"netcdf", "nc4", "h5", "hdf5", NULL};

const char *format_name(Format format) {
    return names[format];
}

/* FORMAT_COUNT if there is none of that name. */
static Format format_named(const char *name) {
    for (const char *const *other = other_netcdf_names; *other; other++)
        if (strcasecmp(name, *other) == 0)
            return FORMAT_NETCDF;
    int format = FORMAT_JSON;
    while (format < FORMAT_COUNT && strcasecmp(name, names[format]) != 0)
        format++;
    return format;
}

/* "json, csv or nc". */
static const char *list_formats(unsigned formats, char list[LIST_SIZE]) {
    int length = 0;
    for (int format = FORMAT_JSON; format < FORMAT_COUNT; format++)
        if (formats & 1u << format)
            length += snprintf(list + length, LIST_SIZE - length, "%s%s",
                               length == 0              ? ""
                               : formats >> format == 1 ? " or "
                                                        : ", ",
                               names[format]);
    return list;
}

bool format_choose(const char *name, const char *path, unsigned allowed, Format *format, FormatComplaint *complaint) {
    char list[LIST_SIZE] = "";
    const bool to_file = !is_standard_stream(path);
    const char *dot = to_file ? strrchr(path, '.') : NULL;
    const Format by_name = dot ? format_named(dot + 1) : FORMAT_COUNT, usual = ffs((int)allowed) - 1;
    /* With one format to choose from, any name will do that does not promise another. */
    const bool has_choice = allowed != 1u << usual;
    *format = name ? format_named(name) : to_file && (has_choice || by_name != FORMAT_COUNT) ? by_name : usual;
    if (!(allowed & 1u << *format))
        return name ? COMPLAIN("--format must be %s here, not '%s'", list_formats(allowed, list), name)
                    : COMPLAIN("the name %s must end in %s%s", path, list_formats(allowed, list),
                               by_name == FORMAT_COUNT ? ", or else give --format" : "");
    /* Scripts for release 0.1 may use the endings of a dataset with any --format. */
    if (by_name < FORMAT_NETCDF && by_name != *format)
        return COMPLAIN("the name %s contradicts the format %s", path, name);
    if (*format >= FORMAT_NPY && !to_file && isatty(STDOUT_FILENO))
        return COMPLAIN("%s is not for a terminal; give -o FILE", name);
    return output_is_writable(path) || COMPLAIN("cannot write %s: %s", path, strerror(errno));
}
