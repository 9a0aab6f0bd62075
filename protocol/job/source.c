/* An earlier job's state as initial data. */
#include "protocol/frame.h"
#include "protocol/job/reader.h"

#include <string.h>

static bool check_source(const BoltzSubject *source, const BoltzSubject *subject, BoltzFaults *faults) {
    if (source->task != BOLTZ_EVOLVE)
        return boltz_fault(faults, BOLTZ_SENSELESS, "/initial/id",
                           "that is a \"collide\" job: it holds Q, which is not a distribution");
    if (source->dimension != subject->dimension)
        return boltz_fault(faults, BOLTZ_SENSELESS, "/initial/id", "that job has dimension %d, and this one %d",
                           source->dimension, subject->dimension);
    if (!source->particle_mass != !subject->particle_mass)
        return boltz_fault(faults, BOLTZ_SENSELESS, "/initial/id", "%s",
                           source->particle_mass ? "that job is in SI units, so this one needs a \"gas\" too"
                                                 : "that job has no \"gas\", so its state is not in SI units");
    return true;
}

static bool keep_state(JobReader *reader, const BoltzState *source) {
    const size_t count = boltz_space_size(&source->space);
    BoltzState *state = job_allocate(reader, 1, sizeof *state);
    double *coefficients = state ? job_allocate(reader, count, sizeof *coefficients) : NULL;
    if (!coefficients)
        return false;
    *state = *source;
    state->sharp = NULL;
    if (source->sharp)
        boltz_warn(&reader->job->warnings,
                   "the earlier job's field still has a sharp part, and this job starts from its "
                   "smoothed f; to keep the sharp part, run that job for longer instead");
    state->coefficients = memcpy(coefficients, source->coefficients, count * sizeof *coefficients);
    reader->job->problem.initial.state = state;
    return true;
}

bool boltz_job_set_source(BoltzJob *job, BoltzBytes output, BoltzFaults *faults) {
    BoltzFrame frame;
    BoltzError error;
    if (boltz_frame_decode_output(output, &frame, &error) != BOLTZ_OK)
        return boltz_fault_from_error(faults, &error);
    const bool kept = check_source(&frame.subject, &job->subject, faults) &&
                      keep_state(&(JobReader){.job = job, .faults = faults}, frame.output.states);
    boltz_frame_release(&frame);
    return kept;
}
