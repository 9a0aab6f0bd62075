#include "protocol/dataset/head.h"

#include <string.h>

enum { MOST_PARAMETERS = 32 }; /* more than a field has names for */

json_object *dataset_parse(BoltzBuffer *text, BoltzFaults *faults) {
    json_object *value = NULL;
    BoltzTextError error;
    if (text->failed)
        boltz_fault_no_memory(faults);
    else if (!boltz_json_read_decoded(text, BOLTZ_NO_LIMITS.json, &value, &error))
        boltz_fault(faults, BOLTZ_BROKEN, "", "cannot describe the dataset: %s", error.detail);
    boltz_buffer_release(text);
    return value;
}

json_object *head_species(json_object *head) {
    return member(element(member(member(head, "result"), "moments"), 0), "species");
}

bool head_has_species_axis(json_object *head) {
    return head_species(head) && !member(member(head, "parameters"), "species");
}

size_t head_fields_per_output(json_object *head) {
    return head_has_species_axis(head) ? length_of(head_species(head)) : 1;
}

/* A species has its own, once the job has succeeded. */
static double error_of(json_object *head, const char *name) {
    json_object *species = member(member(head, "result"), "species");
    for (size_t a = 0; a < length_of(species); a++)
        if (strcmp(name, text_at(element(species, a), "name")) == 0 && member(element(species, a), "error_estimate"))
            return number_at(element(species, a), "error_estimate");
    return number_at(head, "error");
}

BoltzField *head_open_field(json_object *head, size_t index, BoltzBytes output, const BoltzLimits *limits,
                            json_object **description, BoltzFaults *faults) {
    BoltzParameter parameters[MOST_PARAMETERS] = {{"format", "npy"}};
    int count = 1;
    if (head_has_species_axis(head))
        parameters[count++] = (BoltzParameter){"species", text_at(element(head_species(head), index), "name")};
    json_object_object_foreach(member(head, "parameters"), name, value) {
        if (count < MOST_PARAMETERS)
            parameters[count++] = (BoltzParameter){name, text_of(value)};
    }
    BoltzFieldQuery query;
    if (!boltz_field_query_read(parameters, count, &query, faults))
        return NULL;
    query.error_estimate = error_of(head, query.species);
    BoltzField *field = boltz_field_open(&query, output, limits, faults);
    if (!field)
        return NULL;
    BoltzBuffer text = {0};
    boltz_field_describe(field, &text);
    if ((*description = dataset_parse(&text, faults)))
        return field;
    boltz_field_close(field);
    return NULL;
}
