#include "protocol/dataset/netcdf/file.h"

#include <errno.h>
#include <stdlib.h>

bool dataset_check(BoltzDataset *dataset, int status) {
    /* NetCDF calls every failure of HDF5 an "HDF error", and the likely ones are worth telling apart. */
    const bool has_cause = status == NC_EHDFERR && (errno == ENOSPC || errno == EDQUOT || errno == EFBIG);
    return status == NC_NOERR ||
           boltz_fault(dataset->faults, BOLTZ_BROKEN, "", "%s", has_cause ? strerror(errno) : nc_strerror(status));
}

void dataset_put_text(BoltzDataset *dataset, int variable, const char *name, const char *text) {
    (void)NETCDF(dataset, nc_put_att_text(dataset->file, variable, name, strlen(text), text));
}

const char *dataset_unit(const BoltzDataset *dataset, const char *name) {
    const char *unit = text_at(member(dataset->result, "units"), name);
    return *unit ? unit : "1";
}

int dataset_define(BoltzDataset *dataset, const char *name, int rank, const int *dimensions, const char *unit) {
    int variable = 0;
    (void)NETCDF(dataset, nc_def_var(dataset->file, name, NC_DOUBLE, rank, dimensions, &variable));
    (void)NETCDF(dataset, nc_def_var_chunking(dataset->file, variable, NC_CONTIGUOUS, NULL));
    dataset_put_text(dataset, variable, "units", unit);
    return variable;
}

/* Numbers and text stay what they are, and anything else becomes JSON. */
static void write_attributes(BoltzDataset *dataset) {
    json_object_object_foreach(dataset->result, name, value) {
        const double number = number_of(value);
        const int style = JSON_C_TO_STRING_PLAIN | JSON_C_TO_STRING_NOSLASHESCAPE;
        if (!value || strcmp(name, "moments") == 0 || strcmp(name, "units") == 0)
            continue;
        if (!isnan(number))
            (void)NETCDF(dataset, nc_put_att_double(dataset->file, NC_GLOBAL, name,
                                                    json_object_is_type(value, json_type_int) && fabs(number) < INT_MAX
                                                        ? NC_INT
                                                        : NC_DOUBLE,
                                                    1, &number));
        else
            dataset_put_text(dataset, NC_GLOBAL, name,
                             *text_of(value) ? text_of(value) : json_object_to_json_string_ext(value, style));
    }
}

static void define_species(BoltzDataset *dataset, json_object *species) {
    const char **names = calloc(length_of(species) + 1, sizeof *names);
    if (!names) {
        boltz_fault_no_memory(dataset->faults);
        return;
    }
    for (size_t i = 0; i < length_of(species); i++)
        names[i] = text_at(element(species, i), "name");
    int variable = 0;
    (void)NETCDF(dataset, nc_def_dim(dataset->file, "species", length_of(species), &dataset->species_dimension));
    (void)NETCDF(dataset, nc_def_var(dataset->file, "species", NC_STRING, 1, &dataset->species_dimension, &variable));
    (void)NETCDF(dataset, nc_put_var_string(dataset->file, variable, names));
    free(names);
}

BoltzDataset *boltz_dataset_create(const char *path, BoltzBytes head, BoltzFaults *faults) {
    BoltzDataset *dataset = calloc(1, sizeof *dataset);
    if (!dataset) {
        boltz_fault_no_memory(faults);
        return NULL;
    }
    BoltzBuffer text = {0};
    boltz_buffer_append(&text, head.data, head.size);
    dataset->faults = faults;
    dataset->head = dataset_parse(&text, faults);
    dataset->result = member(dataset->head, "result");
    dataset->outputs = json_object_get_int(member(dataset->head, "outputs"));
    if (NETCDF(dataset, nc_create(path, NC_NETCDF4 | NC_CLOBBER, &dataset->file)) &&
        NETCDF(dataset, nc_def_dim(dataset->file, "time", dataset->outputs, &dataset->time_dimension)))
        write_attributes(dataset);
    if (head_species(dataset->head))
        define_species(dataset, head_species(dataset->head));
    if (dataset_is_sound(dataset))
        return dataset;
    boltz_dataset_close(dataset);
    return NULL;
}

bool boltz_dataset_wants_more(const BoltzDataset *dataset) {
    return dataset_is_sound(dataset) && dataset->added < dataset->outputs;
}

bool boltz_dataset_add(BoltzDataset *dataset, BoltzBytes output) {
    dataset_write_fields(dataset, output);
    dataset_write_moments(dataset, output);
    dataset->added++;
    return dataset_is_sound(dataset);
}

/* A file that has failed is left open, because HDF5 can crash in closing one. */
bool boltz_dataset_close(BoltzDataset *dataset) {
    if (boltz_dataset_wants_more(dataset))
        boltz_fault(dataset->faults, BOLTZ_BROKEN, "", "only %zu of %zu outputs came", dataset->added,
                    dataset->outputs);
    const bool closed = NETCDF(dataset, nc_close(dataset->file));
    json_object_put(dataset->head);
    free(dataset);
    return closed;
}
