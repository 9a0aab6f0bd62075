#include "protocol/integral.h"

#include "protocol/text/json_write.h"
#include "protocol/text/number.h"

#include <stdio.h>
#include <stdlib.h>

/* A value gets a warning if its error is more than this share of it. */
static const double DOUBTFUL = 0.02;

static BoltzStatus observe_output(BoltzBytes bytes, const BoltzIntegralQuery *query, BoltzObservable **observable,
                                  BoltzObservation *observation, BoltzFaults *faults, BoltzError *error) {
    BoltzFrame frame;
    BOLTZ_TRY(boltz_frame_decode_output(bytes, &frame, error));
    BoltzStatus status = BOLTZ_OK;
    if (!boltz_frame_keep_species(&frame, query->species ? query->species : "", "species", faults))
        status = BOLTZ_FAIL(error, BOLTZ_STOPPED, "", "the fault is reported");
    else if (!*observable)
        status = boltz_observable_create(query->formula, frame.subject.dimension, query->patience, observable, error);
    if (status == BOLTZ_OK)
        status =
            boltz_observe(*observable, frame.output.states, boltz_output_velocity(&frame.output), observation, error);
    boltz_frame_release(&frame);
    return status;
}

static bool observe_run(const BoltzRun *run, const BoltzIntegralQuery *query, BoltzObservation *observations,
                        BoltzFaults *faults) {
    const BoltzPatience *patience = &query->patience;
    BoltzObservable *observable = NULL;
    bool going = true;
    for (int i = 0; going && i < run->pieces.output_count; i++) {
        BoltzBuffer output = {0};
        BoltzError error;
        going = (!patience->may_go_on || patience->may_go_on(patience->context)) &&
                run->read_output(run->context, i, &output, faults);
        if (going && observe_output(boltz_buffer_bytes(&output), query, &observable, &observations[i], faults,
                                    &error) != BOLTZ_OK)
            going = error.status != BOLTZ_STOPPED && boltz_fault_from_error(faults, &error);
        boltz_buffer_release(&output);
    }
    boltz_observable_destroy(observable);
    return going;
}

static void write_warnings(BoltzBuffer *out, const BoltzRun *run, const char *species,
                           const BoltzObservation *observations) {
    int doubtful = 0, first = 0;
    for (int i = run->pieces.output_count - 1; i >= 0; i--)
        if (!(observations[i].error <= DOUBTFUL * observations[i].size))
            doubtful++, first = i;
    char text[BOLTZ_WARNING_SIZE];
    snprintf(text, sizeof text,
             "%d of the values, the first at time %.6g, rest on tails of f that are not resolved: the integral may "
             "diverge, or need a finer accuracy",
             doubtful, run->times[first]);
    boltz_json_open(out, "warnings", '[');
    if (doubtful > 0)
        boltz_json_string(out, NULL, text);
    const double width = boltz_summary_doubt(run->pieces.summary, species).smoothing;
    snprintf(text, sizeof text,
             "the data was smoothed to a width of %.3g, so particles or a cold beam within about twice that of a "
             "threshold count on both sides of it",
             width);
    if (width > 0 && observations[0].blurred)
        boltz_json_string(out, NULL, text);
    boltz_json_close(out, ']');
}

static void write_json(BoltzBuffer *out, const BoltzRun *run, const char *species,
                       const BoltzObservation *observations) {
    const int count = run->pieces.output_count;
    boltz_json_open(out, NULL, '{');
    boltz_json_numbers(out, "times", run->times, count);
    boltz_json_open(out, "values", '[');
    for (int i = 0; i < count; i++)
        boltz_json_number(out, NULL, observations[i].value);
    boltz_json_close(out, ']');
    boltz_json_open(out, "tail_errors", '[');
    for (int i = 0; i < count; i++)
        boltz_json_number(out, NULL, observations[i].error);
    boltz_json_close(out, ']');
    write_warnings(out, run, species, observations);
    boltz_json_close(out, '}');
    boltz_buffer_text(out, "\n");
}

static void write_csv(BoltzBuffer *out, const BoltzRun *run, const BoltzObservation *observations) {
    boltz_buffer_text(out, "time,value,tail_error\n");
    for (int i = 0; i < run->pieces.output_count; i++) {
        const double cells[] = {run->times[i], observations[i].value, observations[i].error};
        for (int column = 0; column < 3; column++) {
            boltz_buffer_number(out, cells[column], "");
            boltz_buffer_text(out, column < 2 ? "," : "\n");
        }
    }
}

bool boltz_write_integral(BoltzBuffer *out, const BoltzRun *run, const BoltzIntegralQuery *query, BoltzFaults *faults) {
    BoltzObservation *observations = calloc(run->pieces.output_count, sizeof *observations);
    if (!observations)
        return boltz_fault_no_memory(faults);
    const bool observed = observe_run(run, query, observations, faults);
    if (observed && query->as_csv)
        write_csv(out, run, observations);
    else if (observed)
        write_json(out, run, query->species, observations);
    free(observations);
    return observed && (!out->failed || boltz_fault_no_memory(faults));
}
