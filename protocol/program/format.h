/* The forms in which the command-line programs give a job's outcome. */
#ifndef BOLTZ_PROGRAM_FORMAT_H
#define BOLTZ_PROGRAM_FORMAT_H

#include <stdbool.h>

/* A table is for people, and has no name to ask for it by. Those from NPY on are binary, and hold fields. */
typedef enum { FORMAT_TABLE, FORMAT_JSON, FORMAT_CSV, FORMAT_NPY, FORMAT_VTK, FORMAT_NETCDF, FORMAT_COUNT } Format;

/* Sets of formats, as bits. */
#define FORMATS(first, last) ((2u << (last)) - (1u << (first)))

/* Also the ending of a file's name. */
const char *format_name(Format format);

typedef struct {
    char text[512];
} FormatComplaint;

/* Chooses among `allowed`, whose first is the default, by `name` or else by the ending of `path`; each may be NULL.
 * Also checks that the output can be written. */
bool format_choose(const char *name, const char *path, unsigned allowed, Format *format, FormatComplaint *complaint);

#endif
