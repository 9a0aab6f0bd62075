/* The variable f or Q, with its axes. The values pass through in blocks of whole rows. */
#include "protocol/axis.h"
#include "protocol/dataset/netcdf/file.h"

#include <endian.h>
#include <stdio.h>
#include <stdlib.h>

enum { MOST_DIMENSIONS = 5, BLOCK_VALUES = 16 * BOLTZ_MAX_AXIS_POINTS };

static int define_axis(BoltzDataset *dataset, const char *name, json_object *coordinates) {
    int dimension = 0;
    double values[BOLTZ_MAX_AXIS_POINTS];
    const size_t points = length_of(coordinates);
    for (size_t i = 0; i < points; i++)
        values[i] = number_of(element(coordinates, i));
    (void)NETCDF(dataset, nc_def_dim(dataset->file, name, points, &dimension));
    const int variable = dataset_define(dataset, name, 1, &dimension, dataset_unit(dataset, "velocity"));
    (void)NETCDF(dataset, nc_put_var_double(dataset->file, variable, values));
    return dimension;
}

/* In SI, f is in s^3/m^6 and Q in s^2/m^6, and each velocity that is integrated over multiplies them by m/s. */
static void field_unit(const BoltzDataset *dataset, json_object *description, char unit[32]) {
    const char *quantity = text_at(description, "quantity");
    const int kept =
        (int)length_of(member(description, "names")) + json_object_object_length(member(description, "slice"));
    const int seconds = kept - (strcmp(quantity, "Q") == 0);
    if (!member(dataset->result, "units") || (strcmp(quantity, "f") != 0 && strcmp(quantity, "Q") != 0))
        snprintf(unit, 32, "1");
    else if (seconds > 1)
        snprintf(unit, 32, "s^%d/m^%d", seconds, 3 + kept);
    else
        snprintf(unit, 32, "%s/m^%d", seconds ? "s" : "1", 3 + kept);
}

static void define_field(BoltzDataset *dataset, json_object *description) {
    int dimensions[MOST_DIMENSIONS] = {dataset->time_dimension, dataset->species_dimension};
    const char *labels[MOST_DIMENSIONS] = {"time", "species"};
    int rank = 1 + head_has_species_axis(dataset->head);
    json_object *names = member(description, "names");
    for (size_t i = 0; i < length_of(names); i++, rank++) {
        labels[rank] = text_of(element(names, i));
        dimensions[rank] = define_axis(dataset, labels[rank], element(member(description, "axes"), i));
    }
    char unit[32];
    field_unit(dataset, description, unit);
    const int variable = dataset_define(dataset, text_at(description, "quantity"), rank, dimensions, unit);
    (void)NETCDF(dataset, nc_def_var_fill(dataset->file, variable, NC_NOFILL, NULL));
    /* HDF5's own names for the axes, which h5py shows. */
    (void)NETCDF(dataset, nc_put_att_string(dataset->file, variable, "DIMENSION_LABELS", rank, labels));
    for (const char *const *key = (const char *const[]){"slice", "marginal", NULL}; *key; key++)
        dataset_put_text(dataset, variable, *key, json_object_to_json_string_ext(member(description, *key), 0));
    dataset->field_variable = variable;
}

static bool read_exactly(BoltzDataset *dataset, BoltzField *field, void *bytes, size_t size) {
    for (size_t done = 0; done < size;) {
        const ssize_t count = boltz_field_read(field, (char *)bytes + done, size - done);
        if (count <= 0)
            return boltz_fault_no_memory(dataset->faults);
        done += count;
    }
    return true;
}

static void from_little_endian(double *values, size_t count) {
    for (size_t i = 0; i < count; i++) {
        uint64_t bits;
        memcpy(&bits, &values[i], sizeof bits);
        bits = le64toh(bits);
        memcpy(&values[i], &bits, sizeof bits);
    }
}

static void copy_values(BoltzDataset *dataset, BoltzField *field, json_object *shape, size_t species, double *block) {
    size_t start[MOST_DIMENSIONS] = {dataset->added, species}, count[MOST_DIMENSIONS] = {1, 1, 1, 1, 1};
    const size_t rank = length_of(shape), first = 1 + head_has_species_axis(dataset->head), last = first + rank - 1;
    const size_t columns = (size_t)number_of(element(shape, rank - 1));
    const size_t rows = rank > 1 ? (size_t)number_of(element(shape, rank - 2)) : 1;
    const size_t layers = rank > 2 ? (size_t)number_of(element(shape, 0)) : 1;
    count[last] = columns;

    const size_t npy_head = boltz_field_size(field) - layers * rows * columns * sizeof(double);
    read_exactly(dataset, field, block, npy_head);
    for (size_t layer = 0; layer < layers; layer++)
        for (size_t row = 0, taken; row < rows && dataset_is_sound(dataset); row += taken) {
            taken = rows - row < BLOCK_VALUES / columns ? rows - row : BLOCK_VALUES / columns;
            if (rank > 2)
                start[first] = layer;
            if (rank > 1)
                start[last - 1] = row, count[last - 1] = taken;
            if (read_exactly(dataset, field, block, taken * columns * sizeof *block))
                from_little_endian(block, taken * columns);
            (void)NETCDF(dataset, nc_put_vara_double(dataset->file, dataset->field_variable, start, count, block));
        }
}

void dataset_write_fields(BoltzDataset *dataset, BoltzBytes output) {
    double *block = malloc(BLOCK_VALUES * sizeof *block);
    if (!block)
        boltz_fault_no_memory(dataset->faults);
    for (size_t i = 0; block && dataset_is_sound(dataset) && i < head_fields_per_output(dataset->head); i++) {
        json_object *description = NULL;
        BoltzField *field = head_open_field(dataset->head, i, output, &BOLTZ_NO_LIMITS, &description, dataset->faults);
        if (field && dataset->added == 0 && i == 0)
            define_field(dataset, description);
        if (field)
            copy_values(dataset, field, member(description, "shape"), i, block);
        json_object_put(description);
        boltz_field_close(field);
    }
    free(block);
}
