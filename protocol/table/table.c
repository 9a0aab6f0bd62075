#include "protocol/table/table.h"

#include "protocol/table/grid/grid.h"
#include "protocol/table/gzip.h"
#include "protocol/table/npy.h"
#include "protocol/table/text/csv.h"

#include <stdlib.h>

static bool starts_with(BoltzBytes file, const char *signature) {
    return span_starts_with((Span){file.data, (const char *)file.data + file.size}, signature);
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
    *sheet = by_rows ? (Sheet){width, (int)rows, array->values, .row_stride = 1, .column_stride = width}
                     : (Sheet){rows, (int)width, array->values, .row_stride = width, .column_stride = 1};
    sheet->columns = calloc(sheet->width, sizeof *sheet->columns);
    return true;
}

static bool read_contents(BoltzBytes file, const BoltzTableRequest *request, Sheet *sheet, BoltzTable *table) {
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
    if (file.size == 0)
        return BOLTZ_TABLE_FAULT(request->faults, "the file is empty");
    for (size_t i = 0; i < sizeof other_formats / sizeof *other_formats; i++)
        if (starts_with(file, other_formats[i][0]))
            return BOLTZ_TABLE_FAULT(request->faults, "the file is %s; send one array as NPY, or a table as CSV",
                                     other_formats[i][1]);
    if (!starts_with(file, "\x93NUMPY"))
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
    const bool packed = gzip_has_signature(file);
    const bool valid = (!packed || gzip_unpack(file, request->limits->body_bytes, &unpacked, request->faults)) &&
                       read_contents(packed ? boltz_buffer_bytes(&unpacked) : file, request, &sheet, table);
    sheet_release(&sheet);
    boltz_buffer_release(&unpacked);
    return valid;
}
