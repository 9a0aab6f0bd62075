/* A variable for each member of a record of moments. They are read from the record's JSON, so this file knows no
 * moment by name. A null is NaN. */
#include "protocol/dataset/netcdf/file.h"

#include <stdio.h>

enum { MOST_INDICES = 3, MOST_COMPONENTS = 27, MOST_DIMENSIONS = 2 + MOST_INDICES, WHOLE_GAS = -1 };

static size_t components(const BoltzDataset *dataset) {
    return number_at(dataset->result, "dimension") == 2 ? 2 : 3;
}

/* The dimension of a tensor's first, second or third index. It has no coordinates, since names there upset VTK's
 * reader. */
static int index_dimension(BoltzDataset *dataset, int index) {
    const char name[] = {(char)('i' + index), '\0'};
    int dimension = 0;
    if (nc_inq_dimid(dataset->file, name, &dimension) != NC_NOERR)
        (void)NETCDF(dataset, nc_def_dim(dataset->file, name, components(dataset), &dimension));
    return dimension;
}

static int count_indices(json_object *value) {
    return length_of(value) > 0 ? 1 + count_indices(element(value, 0)) : 0;
}

/* Returns the end of what it wrote. */
static double *flatten(json_object *value, int indices, size_t length, double *values) {
    if (indices == 0)
        *values++ = number_of(value);
    for (size_t i = 0; indices > 0 && i < length; i++)
        values = flatten(element(value, i), indices - 1, length, values);
    return values;
}

static int define_moment(BoltzDataset *dataset, const char *name, const char *key, int leading, int indices) {
    int dimensions[MOST_DIMENSIONS] = {dataset->time_dimension, dataset->species_dimension};
    for (int i = 0; i < indices; i++)
        dimensions[leading + i] = index_dimension(dataset, i);
    const int variable = dataset_define(dataset, name, leading + indices, dimensions, dataset_unit(dataset, key));
    if (strcmp(name, "time") == 0)
        dataset_put_text(dataset, variable, "axis", "T"); /* for ParaView */
    else
        (void)NETCDF(dataset, nc_def_var_fill(dataset->file, variable, NC_FILL, &(double){NAN}));
    return variable;
}

static void write_moment(BoltzDataset *dataset, const char *key, json_object *value, int species, bool is_last) {
    char name[NC_MAX_NAME];
    snprintf(name, sizeof name, "%s%s", species == WHOLE_GAS ? "" : "species_", key);
    const int leading = species == WHOLE_GAS ? 1 : 2, indices = count_indices(value);
    if (indices > MOST_INDICES || (indices > 0 && length_of(value) != components(dataset))) {
        boltz_fault(dataset->faults, BOLTZ_BROKEN, "", "%s is neither a number nor a tensor", name);
        return;
    }
    /* A null does not show its shape, so its variable waits for a value for as long as one may come. */
    int variable = 0;
    if (nc_inq_varid(dataset->file, name, &variable) != NC_NOERR && (value || is_last))
        variable = define_moment(dataset, name, key, leading, indices);
    if (!value)
        return;
    size_t start[MOST_DIMENSIONS] = {dataset->added, species == WHOLE_GAS ? 0 : species},
           count[MOST_DIMENSIONS] = {1, 1};
    double values[MOST_COMPONENTS];
    for (int i = 0; i < indices; i++)
        count[leading + i] = components(dataset);
    flatten(value, indices, components(dataset), values);
    (void)NETCDF(dataset, nc_put_vara_double(dataset->file, variable, start, count, values));
}

static void write_record(BoltzDataset *dataset, json_object *record, int species, bool is_last) {
    json_object_object_foreach(record, key, value) {
        const bool is_label = strcmp(key, "name") == 0 || (species != WHOLE_GAS && strcmp(key, "time") == 0);
        if (strcmp(key, "species") == 0)
            for (size_t i = 0; i < length_of(value); i++)
                write_record(dataset, element(value, i), (int)i, is_last && i + 1 == length_of(value));
        else if (!is_label)
            write_moment(dataset, key, value, species, is_last);
    }
}

void dataset_write_moments(BoltzDataset *dataset, BoltzBytes output) {
    BoltzBuffer text = {0};
    BoltzError error;
    if (boltz_write_moments_record(&text, output, &error) != BOLTZ_OK)
        boltz_fault_from_error(dataset->faults, &error);
    json_object *record = dataset_is_sound(dataset) ? dataset_parse(&text, dataset->faults) : NULL;
    if (record)
        write_record(dataset, record, WHOLE_GAS, dataset->added + 1 == dataset->outputs);
    json_object_put(record);
    boltz_buffer_release(&text);
}
