#include "protocol/frame.h"
#include "protocol/job/sections.h"
#include "protocol/names.h"

#include <ctype.h>
#include <string.h>

enum { MAX_COMPONENTS = 1000 };

bool job_read_box(const Node *parent, int dimension, double min[3], double max[3]) {
    const Range coordinate = {-1e300, 1e300, "a number"};
    const Node low = node_required(parent, "min"), high = node_required(parent, "max");
    const bool has_low = node_per_axis(&low, dimension, coordinate, min);
    if (!node_per_axis(&high, dimension, coordinate, max) || !has_low)
        return false;
    for (int axis = 0; axis < dimension; axis++)
        if (max[axis] <= min[axis])
            return node_fault(&high, "must be above \"min\", but %s runs from %.15g to %.15g", boltz_axis_names[axis],
                              min[axis], max[axis]);
    return true;
}

static void read_bkw(JobReader *reader, const Node *node) {
    const Node time = node_required(node, "time"), type = node_required(node, "type");
    node_known_keys(node, NAMES("type", "time"));
    node_number(&time, (Range){0, DBL_MAX, "a number from 0 on: the instant of the BKW solution"},
                &reader->job->problem.initial.bkw_time);
    if (reader->job->subject.particle_mass)
        node_fault(&type, "the BKW solution has density and temperature 1, not the SI units of \"gas\"");
}

static void read_component(const Node *node, const BoltzSubject *subject, BoltzMaxwellian *component) {
    if (!node_object(node))
        return;
    const Node density = node_required(node, "density"), velocity = node_optional(node, "velocity");
    const Node temperature = node_required(node, "temperature");
    node_known_keys(node, NAMES("density", "velocity", "temperature"));
    node_number(&density, (Range){DBL_MIN, DBL_MAX, "a positive number (the component's mass)"}, &component->density);
    if (!node_is_number(velocity.value) || json_object_get_double(velocity.value) != 0)
        node_vector(&velocity, subject->dimension, ANY_NUMBER, component->velocity);
    node_per_axis(&temperature, subject->dimension, POSITIVE, component->temperature);
    for (int axis = 0; axis < 3 && subject->particle_mass; axis++)
        component->temperature[axis] *= BOLTZ_BOLTZMANN_CONSTANT / subject->particle_mass;
}

static void read_maxwellians(JobReader *reader, const Node *node) {
    BoltzInitial *initial = &reader->job->problem.initial;
    const Node list = node_required(node, "components");
    size_t count = 0;
    node_known_keys(node, NAMES("type", "components"));
    if (!node_objects(&list, &count))
        return;
    if (count == 0 || count > MAX_COMPONENTS) {
        node_fault(&list, "must hold from 1 to %d components, not %zu", MAX_COMPONENTS, count);
        return;
    }
    BoltzMaxwellian *components = job_allocate(reader, count, sizeof *components);
    for (size_t i = 0; components && i < count; i++) {
        const Node component = node_element(&list, i);
        read_component(&component, &reader->job->subject, &components[i]);
    }
    initial->components = components;
    initial->component_count = (int)count;
}

static void read_expression(JobReader *reader, const Node *node) {
    BoltzProblem *problem = &reader->job->problem;
    BoltzInitial *initial = &problem->initial;
    const Node formula = node_required(node, "f");
    node_known_keys(node, NAMES("type", "f", "min", "max"));
    initial->formula =
        job_read_formula(reader, &formula, problem->dimension == 2 ? BOLTZ_FORMULA_F_2D : BOLTZ_FORMULA_F_3D);
    if (node_optional(node, "min").value || node_optional(node, "max").value)
        initial->has_box = job_read_box(node, problem->dimension, initial->min, initial->max);
}

static bool copy_id(const char *text, char id[BOLTZ_ID_SIZE]) {
    static const char pattern[BOLTZ_ID_SIZE] = "00000000-0000-0000-0000-000000000000";
    for (size_t i = 0; i < BOLTZ_ID_SIZE; i++) {
        if (pattern[i] == '0' ? !isxdigit((unsigned char)text[i]) : text[i] != pattern[i])
            return false;
        id[i] = (char)tolower((unsigned char)text[i]);
    }
    return true;
}

static void read_source(JobReader *reader, const Node *node) {
    BoltzJob *job = reader->job;
    const Node id = node_required(node, "id"), time = node_optional(node, "time");
    const char *text = NULL;
    node_known_keys(node, NAMES("type", "id", "time"));
    if (node_string(&id, &text) && !copy_id(text, job->source.id))
        node_mismatch(&id, "the whole UUID of a job");
    job->source.has_time = node_number(&time, (Range){0, DBL_MAX, "a number from 0 on"}, &job->source.time);
}

void job_read_initial(JobReader *reader, const Node *node) {
    static const char *const types[] = {"bkw", "maxwellians", "expression", "grid", "job", NULL};
    static void (*const readers[])(JobReader *, const Node *) = {read_bkw, read_maxwellians, read_expression,
                                                                 job_read_grid, read_source};
    if (!node_object(node))
        return;
    const Node type = node_required(node, "type");
    int index = 0;
    if (!node_choice(&type, types, &index)) {
        node_known_keys(node, NAMES("type", "time", "components", "f", "min", "max", "axes", "values", "shape", "id"));
        return;
    }
    reader->job->problem.initial.type = index;
    readers[index](reader, node);
    if (reader->file.data && index != BOLTZ_INITIAL_GRID)
        node_fault(&type, "a file was sent, which only the type \"grid\" reads");
}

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
                      keep_state(&(JobReader){.job = job, .faults = faults}, &frame.output.state);
    boltz_frame_release(&frame);
    return kept;
}
