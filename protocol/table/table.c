#include "protocol/table/table.h"

#include "protocol/table/grid/grid.h"
#include "protocol/table/gzip.h"
#include "protocol/table/npy.h"
#include "protocol/table/particles/particles.h"
#include "protocol/table/text/csv.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static bool starts_with(BoltzBytes file, const char *signature) {
    return span_starts_with((Span){file.data, (const char *)file.data + file.size}, signature);
}

/* False if memory ran out. */
static bool view_array(const double *values, size_t rows, size_t width, bool transposed, Sheet *sheet) {
    *sheet = transposed ? (Sheet){width, (int)rows, values, .row_stride = 1, .column_stride = width}
                        : (Sheet){rows, (int)width, values, .row_stride = width, .column_stride = 1};
    sheet->columns = calloc(sheet->width, sizeof *sheet->columns);
    return sheet->columns != NULL;
}

/* An array with two axes is a grid as it stands if the job can make one of it. If not, it may hold its own
 * coordinates: in columns, in rows as numpy.array([vx, vy, f]) has them, or along the edges of a matrix. */
static bool view_as_sheet(const BoltzTable *array, const BoltzTableRequest *request, Sheet *sheet) {
    const size_t rows = array->shape[0], width = array->shape[1], narrow = (size_t)request->dimension + 1;
    const bool by_columns = width == narrow && rows > narrow, by_rows = rows == narrow && width > narrow;
    const bool may_have_borders =
        request->dimension == 2 && !request->has_coordinates && width <= BOLTZ_MAX_AXIS_POINTS + 1;
    if (array->rank != 2 || !(by_columns || by_rows || may_have_borders))
        return false;
    view_array(array->values, rows, width, by_rows, sheet);
    return true;
}

/* Unpacks the file if it is packed, and refuses the formats that are not read. */
static bool open_file(BoltzBytes *file, const BoltzTableRequest *request, BoltzBuffer *unpacked) {
    static const char *const other_formats[][2] = {
        {"PK\x03\x04", "a ZIP archive, such as an .npz file or a workbook"},
        {"\xD0\xCF\x11\xE0", "an Excel workbook"},
        {"MATLAB 5.0 MAT", "a MATLAB .mat file"},
        {"MATLAB 7.3 MAT", "a MATLAB .mat file"},
        {"\x89HDF", "an HDF5 file"},
        {"\x1F\x8B", "compressed with gzip twice"},
        {"BZh", "compressed with bzip2, not gzip"},
        {"\3757zXZ", "compressed with xz, not gzip"},
        {"\x28\xB5\x2F\xFD", "compressed with Zstandard, not gzip"},
        {"# vtk DataFile", "a VTK file"},
        {"{", "JSON, whose values belong in the job itself"},
    };
    if (gzip_has_signature(*file)) {
        if (!gzip_unpack(*file, request->limits->body_bytes, unpacked, request->faults))
            return false;
        *file = boltz_buffer_bytes(unpacked);
    }
    if (file->size == 0)
        return BOLTZ_TABLE_FAULT(request->faults, "the file is empty");
    for (size_t i = 0; i < sizeof other_formats / sizeof *other_formats; i++)
        if (starts_with(*file, other_formats[i][0]))
            return BOLTZ_TABLE_FAULT(request->faults, "the file is %s; send one array as NPY, or a table as CSV",
                                     other_formats[i][1]);
    return true;
}

static bool is_npy(BoltzBytes file) {
    return starts_with(file, "\x93NUMPY");
}

static bool read_grid(BoltzBytes file, const BoltzTableRequest *request, Sheet *sheet, BoltzTable *table) {
    if (!is_npy(file))
        return csv_read_sheet(file, request, sheet) && grid_from_sheet(sheet, request, table);
    if (!npy_read_array(file, request, table))
        return false;
    if (!view_as_sheet(table, request, sheet))
        return true;
    return sheet->columns ? grid_from_sheet(sheet, request, table) : boltz_fault_no_memory(request->faults);
}

bool boltz_table_read(BoltzBytes file, const BoltzTableRequest *request, BoltzTable *table) {
    BoltzBuffer unpacked = {0};
    Sheet sheet = {0};
    *table = (BoltzTable){0};
    const bool valid = open_file(&file, request, &unpacked) && read_grid(file, request, &sheet, table);
    sheet_release(&sheet);
    boltz_buffer_release(&unpacked);
    return valid;
}

static bool read_particle_array(BoltzBytes file, const BoltzTableRequest *request, Sheet *sheet,
                                BoltzParticles *particles) {
    BoltzArena scratch = {0};
    BoltzTableRequest passing = *request;
    passing.memory = &scratch;
    BoltzTable array;
    bool valid = npy_read_array(file, &passing, &array);
    const size_t rows = array.rank == 1 ? 1 : array.shape[0], width = array.shape[array.rank != 1];
    const size_t widest = (size_t)request->dimension + 1;
    if (valid && (array.rank == 3 || (width > widest && (rows > widest || rows == 1))))
        valid = BOLTZ_TABLE_FAULT(request->faults,
                                  "the NPY file has the wrong shape: particles in %dD are N x %d, or N x %zu with "
                                  "their weights",
                                  request->dimension, request->dimension, widest);
    if (valid && !view_array(array.values, rows, width, width > widest, sheet))
        valid = boltz_fault_no_memory(request->faults);
    valid = valid && particles_from_sheet(sheet, request, particles);
    boltz_arena_release(&scratch);
    return valid;
}

static bool read_particles(BoltzBytes file, const BoltzDumpChoice *choice, const BoltzTableRequest *request,
                           Sheet *sheet, BoltzParticles *particles) {
    if (!is_npy(file) && dump_has_signature(file))
        return particles_from_dump(file, choice, request, particles);
    if (choice->has_timestep || choice->type)
        return boltz_fault(request->faults, BOLTZ_SENSELESS,
                           choice->type ? "/initial/particle_type" : "/initial/timestep",
                           "this picks from a LAMMPS or SPARTA dump, and the file is not one");
    if (is_npy(file))
        return read_particle_array(file, request, sheet, particles);
    return csv_read_sheet(file, request, sheet) && particles_from_sheet(sheet, request, particles);
}

bool boltz_table_read_particles(BoltzBytes file, const BoltzDumpChoice *choice, const BoltzTableRequest *request,
                                BoltzParticles *particles) {
    BoltzTableRequest own = *request;
    own.of_particles = true;
    BoltzBuffer unpacked = {0};
    Sheet sheet = {0};
    BoltzFaults *faults = request->faults;
    const int earlier_faults = faults->count;
    const bool valid = open_file(&file, &own, &unpacked) && read_particles(file, choice, &own, &sheet, particles);
    for (BoltzFault *fault = faults->items + earlier_faults; fault < faults->items + faults->count; fault++)
        if (strcmp(fault->place, BOLTZ_TABLE_PLACE) == 0)
            snprintf(fault->place, sizeof fault->place, "/initial/velocities");
    sheet_release(&sheet);
    boltz_buffer_release(&unpacked);
    return valid;
}
