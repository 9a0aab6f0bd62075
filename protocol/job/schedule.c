#include "protocol/job/sections.h"

#include <math.h>

enum { DEFAULT_OUTPUTS = 21 };

static const Range duration = {1e-300, 1e300, "a positive number"};
static const double most_steps = 1e9;

static double *reserve_outputs(JobReader *reader, const Node *outputs, double count) {
    BoltzSchedule *schedule = &reader->job->problem.time;
    if (count > reader->limits->outputs) {
        node_fault(outputs, "%.15g outputs are more than the limit of %d", count, reader->limits->outputs);
        return NULL;
    }
    double *times = job_allocate(reader, (size_t)count, sizeof *times);
    schedule->outputs = times;
    schedule->output_count = (int)count;
    return times;
}

static void read_output_count(JobReader *reader, const Node *outputs, double end) {
    const Range range = {2, DBL_MAX, "a list of times or a whole number from 2 on"};
    double count = fmin(DEFAULT_OUTPUTS, fmax(reader->limits->outputs, 2));
    if (outputs->value &&
        !(node_number(outputs, range, &count) && (count == floor(count) || node_mismatch(outputs, range.meaning))))
        return;
    double *times = reserve_outputs(reader, outputs, count);
    for (int i = 0; times && i < (int)count; i++)
        times[i] = i + 1 == (int)count ? end : end * i / (count - 1);
}

/* `end` is 0 if absent. Returns the last time. */
static double read_output_list(JobReader *reader, const Node *outputs, double end) {
    const size_t count = json_object_array_length(outputs->value);
    if (count == 0) {
        node_fault(outputs, "must hold at least one time");
        return end;
    }
    double *times = reserve_outputs(reader, outputs, (double)count);
    if (!times || !node_increasing(outputs, (Range){0, duration.most, "a number from 0 on"}, times))
        return end;
    /* A list made by adding up steps may pass the end by rounding. */
    for (size_t i = 0; end > 0 && i < count; i++)
        if (times[i] > end * (1 + 1e-12)) {
            const Node late = node_element(outputs, i);
            node_fault(&late, "%.15g lies after \"end\", which is %.15g", times[i], end);
            break;
        }
    return times[count - 1];
}

static void read_time(JobReader *reader, const Node *node) {
    BoltzSchedule *schedule = &reader->job->problem.time;
    const Node outputs = node_optional(node, "outputs"), step = node_optional(node, "step");
    const bool listed = node_is_array(outputs.value);
    const Node end = (listed ? node_optional : node_required)(node, "end");
    double last = 0;
    node_known_keys(node, NAMES("end", "step", "outputs"));
    node_number(&end, duration, &last);
    if (listed)
        last = read_output_list(reader, &outputs, last);
    else
        read_output_count(reader, &outputs, last);
    if (node_number(&step, duration, &schedule->step) && last > most_steps * schedule->step)
        node_fault(&step, "would take more than the limit of %g steps to reach %g; leave it out for adaptive steps",
                   most_steps, last);
}

void job_read_schedule(JobReader *reader, const Node *node) {
    static const double start = 0;
    if (!node->value && node->required)
        node_fault(node, "is required, as in {\"end\": 5}, unless the task is \"collide\"");
    else if (node_object(node))
        read_time(reader, node);
    if (reader->job->problem.task == BOLTZ_COLLIDE)
        reader->job->problem.time = (BoltzSchedule){.outputs = &start, .output_count = 1};
}

int boltz_find_output(const double *times, int count, double wanted, const char *place, BoltzFaults *faults) {
    int after = 0;
    while (after < count && times[after] < wanted)
        after++;
    const bool before = after == count || (after > 0 && wanted - times[after - 1] < times[after] - wanted);
    const int nearest = after - before;
    if (count == 0)
        boltz_fault(faults, BOLTZ_SENSELESS, place, "the job has no output yet");
    else if (fabs(times[nearest] - wanted) <= 5e-6 * fabs(wanted))
        return nearest;
    else if (after == 0 || after == count)
        boltz_fault(faults, BOLTZ_SENSELESS, place, "%.9g is not an output time; the %s one is %.9g", wanted,
                    after ? "last" : "first", times[nearest]);
    else
        boltz_fault(faults, BOLTZ_SENSELESS, place, "%.9g is not an output time; the nearest are %.9g and %.9g", wanted,
                    times[after - 1], times[after]);
    return -1;
}
