#include "protocol/table/table.h"

#include <string.h>

static bool starts_with(BoltzBytes file, const char *signature) {
    return file.size >= strlen(signature) && memcmp(file.data, signature, strlen(signature)) == 0;
}

bool boltz_table_read(BoltzBytes file, const BoltzTableRequest *request, BoltzTable *table) {
    static const char *const other_formats[][2] = {
        {"PK\x03\x04", "a ZIP archive, such as an .npz file or a workbook"},
        {"\xD0\xCF\x11\xE0", "an Excel workbook"},
        {"MATLAB 5.0 MAT", "a MATLAB .mat file"},
        {"MATLAB 7.3 MAT", "a MATLAB .mat file"},
        {"\x89HDF", "an HDF5 file"},
        {"\x1F\x8B", "compressed with gzip"},
        {"# vtk DataFile", "a VTK file"},
        {"{", "JSON, whose values belong in the job itself"},
    };
    *table = (BoltzTable){0};
    if (file.size == 0)
        return BOLTZ_TABLE_FAULT(request->faults, "the file is empty");
    for (size_t i = 0; i < sizeof other_formats / sizeof *other_formats; i++)
        if (starts_with(file, other_formats[i][0]))
            return BOLTZ_TABLE_FAULT(request->faults, "the file is %s; send one array as NPY, or a table as CSV",
                                     other_formats[i][1]);
    return (starts_with(file, "\x93NUMPY") ? boltz_npy_read : boltz_csv_read)(file, request, table);
}
