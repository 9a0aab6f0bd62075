/* An earlier job's state as initial data. */
#include "protocol/frame.h"
#include "protocol/job/reader.h"

#include <string.h>

static bool check_source(const BoltzSubject *source, const BoltzSubject *subject, const char *place,
                         BoltzFaults *faults) {
    if (source->task != BOLTZ_EVOLVE)
        return boltz_fault(faults, BOLTZ_SENSELESS, place,
                           "that is a \"collide\" job: it holds Q, which is not a distribution");
    if (source->dimension != subject->dimension)
        return boltz_fault(faults, BOLTZ_SENSELESS, place, "that job has dimension %d, and this one %d",
                           source->dimension, subject->dimension);
    if (!source->particle_mass != !subject->particle_mass)
        return boltz_fault(faults, BOLTZ_SENSELESS, place, "%s",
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
    BoltzProblem *problem = &reader->job->problem;
    problem->initial.state = problem->mixture.species[reader->species].initial.state = state;
    return true;
}

/* By default a species continues the one of its name, or the only one. */
static bool take_source(JobReader *reader, BoltzBytes output) {
    const BoltzJob *job = reader->job;
    const BoltzSource *source = &job->sources[reader->species];
    BoltzFrame frame;
    BoltzError error;
    if (boltz_frame_decode_output(output, &frame, &error) != BOLTZ_OK)
        return boltz_fault_from_error(reader->faults, &error);
    char place[sizeof error.place] = "/initial/species";
    boltz_place_in_species(&job->subject, reader->species, place, sizeof place);
    const char *own = frame.output.species_count > 1 ? job->subject.species[reader->species].name : "";
    const bool kept =
        check_source(&frame.subject, &job->subject, source->id_place, reader->faults) &&
        boltz_frame_keep_species(&frame, *source->species ? source->species : own, place, reader->faults) &&
        keep_state(reader, frame.output.states);
    boltz_frame_release(&frame);
    return kept;
}

bool boltz_job_set_source(BoltzJob *job, BoltzBytes outputs, BoltzFaults *faults) {
    for (int a = 0; a < BOLTZ_MAX_SPECIES; a++) {
        if (!job->sources[a].id[0])
            continue;
        if (!outputs.data)
            return boltz_fault(faults, BOLTZ_SENSELESS, job->sources[a].id_place,
                               "only a daemon has other jobs to start from");
        BoltzFrameKind kind;
        size_t size = outputs.size;
        if (size < BOLTZ_FRAME_HEADER_SIZE || boltz_frame_peek(outputs.data, &kind, &size, NULL) != BOLTZ_OK ||
            size > outputs.size)
            size = outputs.size; /* decoding says what is wrong */
        if (!take_source(&(JobReader){.job = job, .faults = faults, .species = a}, (BoltzBytes){outputs.data, size}))
            return false;
        outputs = (BoltzBytes){(const char *)outputs.data + size, outputs.size - size};
    }
    return true;
}
