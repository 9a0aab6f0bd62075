#include "protocol/dataset/head.h"
#include "protocol/job.h"
#include "protocol/text/json_write.h"

/* The smallest grid that holds every field seen so far. */
typedef struct {
    int rank;
    double min[3], max[3], points[3];
} Grid;

static bool choose_outputs(const BoltzRun *run, const BoltzParameter *parameters, int count, BoltzDatasetPlan *plan,
                           BoltzFaults *faults) {
    BoltzFieldQuery query;
    for (int i = 0; i < count; i++)
        if (strcmp(parameters[i].name, "format") == 0)
            return boltz_fault(faults, BOLTZ_MALFORMED, "format", "a dataset is always NetCDF-4");
    if (!boltz_field_query_read(parameters, count, &query, faults))
        return false;
    plan->count = query.has_time ? 1 : run->pieces.output_count;
    if (query.has_time)
        plan->first = boltz_find_output(run->times, run->pieces.output_count, query.time, "time", faults);
    return plan->first >= 0;
}

static json_object *start_head(const BoltzRun *run, const BoltzParameter *parameters, int count,
                               const BoltzDatasetPlan *plan, BoltzFaults *faults) {
    BoltzBuffer text = {0};
    boltz_json_open(&text, NULL, '{');
    boltz_json_number(&text, "outputs", plan->count);
    boltz_json_number(&text, "error", boltz_summary_doubt(run->pieces.summary, NULL).error_estimate);
    boltz_json_open(&text, "parameters", '{');
    for (int i = 0; i < count; i++)
        boltz_json_string(&text, parameters[i].name, parameters[i].value ? parameters[i].value : "");
    boltz_json_close(&text, '}');

    BoltzResultPieces last = run->pieces;
    BoltzError error;
    last.outputs += last.output_count - 1;
    last.output_count = 1;
    boltz_json_raw(&text, "result", "");
    if (boltz_write_result(&text, &last, &error) != BOLTZ_OK) {
        boltz_buffer_release(&text);
        boltz_fault_from_error(faults, &error);
        return NULL;
    }
    boltz_json_close(&text, '}');
    return dataset_parse(&text, faults);
}

static void widen(Grid *grid, json_object *axes) {
    for (size_t i = 0; i < length_of(axes) && i < 3; i++) {
        json_object *axis = element(axes, i);
        const double min = number_of(element(axis, 0)), max = number_of(element(axis, length_of(axis) - 1));
        grid->min[i] = grid->rank ? fmin(grid->min[i], min) : min;
        grid->max[i] = grid->rank ? fmax(grid->max[i], max) : max;
        grid->points[i] = fmax(grid->points[i], (double)length_of(axis));
    }
    grid->rank = (int)length_of(axes);
}

static bool include_output(const BoltzRun *run, int index, json_object *head, const BoltzLimits *limits, Grid *grid,
                           BoltzFaults *faults) {
    BoltzBuffer output = {0};
    bool included = run->read_output(run->context, index, &output, faults);
    for (size_t i = 0; included && i < head_fields_per_output(head); i++) {
        json_object *description = NULL;
        BoltzField *field = head_open_field(head, i, boltz_buffer_bytes(&output), limits, &description, faults);
        if ((included = field))
            widen(grid, member(description, "axes"));
        json_object_put(description);
        boltz_field_close(field);
    }
    boltz_buffer_release(&output);
    return included;
}

static bool set_parameter(json_object *head, const char *name, const double *numbers, int count) {
    BoltzBuffer list = {0};
    for (int i = 0; i < count; i++)
        boltz_json_number(&list, NULL, numbers[i]);
    json_object *text = list.size > 0 && !list.failed ? json_object_new_string(list.data) : NULL;
    boltz_buffer_release(&list);
    if (text && json_object_object_add(member(head, "parameters"), name, text) == 0)
        return true;
    json_object_put(text);
    return false;
}

static bool finish(json_object *head, const Grid *grid, BoltzDatasetPlan *plan) {
    plan->values = (double)plan->count * (double)head_fields_per_output(head);
    for (int i = 0; i < grid->rank; i++)
        plan->values *= grid->points[i];
    const char *text = set_parameter(head, "min", grid->min, grid->rank) &&
                               set_parameter(head, "max", grid->max, grid->rank) &&
                               set_parameter(head, "points", grid->points, grid->rank)
                           ? json_object_to_json_string_ext(head, JSON_C_TO_STRING_PLAIN)
                           : NULL;
    if (text)
        boltz_buffer_printf(&plan->head, "%s\n", text);
    return text && !plan->head.failed;
}

/* A gas that heats or cools changes its box, and each species has its own. One grid must serve them all. */
bool boltz_dataset_plan(const BoltzRun *run, const BoltzParameter *parameters, int count, const BoltzLimits *limits,
                        BoltzDatasetPlan *plan, BoltzFaults *faults) {
    if (!choose_outputs(run, parameters, count, plan, faults))
        return false;
    Grid grid = {0};
    json_object *head = start_head(run, parameters, count, plan, faults);
    const bool planned = head && include_output(run, plan->first, head, limits, &grid, faults) &&
                         include_output(run, plan->first + plan->count - 1, head, limits, &grid, faults) &&
                         (finish(head, &grid, plan) || boltz_fault_no_memory(faults));
    json_object_put(head);
    return planned;
}
