#include "protocol/job/sections.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>

enum { MAX_COMPONENTS = 1000 };

static void read_bkw(JobReader *reader, const Node *node) {
    const Node time = node_required(node, "time"), type = node_required(node, "type");
    node_known_keys(node, NAMES("type", "time"));
    node_number(&time, (Range){0, DBL_MAX, "a number from 0 on: the instant of the BKW solution"},
                &reader->job->problem.initial.bkw_time);
    if (reader->job->subject.particle_mass)
        node_fault(&type, "the BKW solution has density and temperature 1, not the SI units of \"gas\"");
    else if (reader->job->problem.mixture.species[reader->species].mass != 1)
        node_fault(&type, "the BKW solution is for particles of mass 1; write this one as an \"expression\"");
}

static void read_component(const Node *node, const JobReader *reader, BoltzMaxwellian *component) {
    const BoltzSubject *subject = &reader->job->subject;
    if (!node_object(node))
        return;
    const Node density = node_required(node, "density"), velocity = node_optional(node, "velocity");
    const Node temperature = node_required(node, "temperature");
    node_known_keys(node, NAMES("density", "velocity", "temperature"));
    node_number(&density, (Range){DBL_MIN, DBL_MAX, "a positive number (the component's mass)"}, &component->density);
    if (!node_is_number(velocity.value) || json_object_get_double(velocity.value) != 0)
        node_vector(&velocity, subject->dimension, ANY_NUMBER, component->velocity);
    node_per_axis(&temperature, subject->dimension, (Range){0, DBL_MAX, "a positive number, or 0 for a cold beam"},
                  component->temperature);
    for (int axis = 0; axis < 3; axis++)
        component->temperature[axis] /= reader->job->problem.mixture.species[reader->species].mass;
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
        read_component(&component, reader, &components[i]);
    }
    initial->components = components;
    initial->component_count = (int)count;
}

void job_read_density(JobReader *reader, const Node *initial) {
    const Node density = node_optional(initial, "density");
    node_number(&density, POSITIVE, &reader->job->problem.initial.density);
}

static void read_expression(JobReader *reader, const Node *node) {
    BoltzProblem *problem = &reader->job->problem;
    BoltzInitial *initial = &problem->initial;
    const Node formula = node_required(node, "f");
    node_known_keys(node, NAMES("type", "f", "min", "max", "density"));
    job_read_density(reader, node);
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
    BoltzSource *source = &reader->job->sources[reader->species];
    const Node species = node_optional(node, "species");
    const Node id = node_required(node, "id"), time = node_optional(node, "time");
    const char *text = NULL;
    node_known_keys(node, NAMES("type", "id", "time", "species"));
    if (node_string(&id, &text) && !copy_id(text, source->id))
        node_mismatch(&id, "the whole UUID of a job");
    source->has_time = node_number(&time, (Range){0, DBL_MAX, "a number from 0 on"}, &source->time);
    if (node_string(&species, &text) && (!*text || strlen(text) > BOLTZ_MAX_SPECIES_NAME_BYTES))
        node_mismatch(&species, "the name of a species of that job");
    else if (species.value && text)
        snprintf(source->species, sizeof source->species, "%s", text);
    strcpy(source->id_place, "/initial/id");
    strcpy(source->time_place, "/initial/time");
    boltz_place_in_species(&reader->job->subject, reader->species, source->id_place, sizeof source->id_place);
    boltz_place_in_species(&reader->job->subject, reader->species, source->time_place, sizeof source->time_place);
}

void job_read_initial(JobReader *reader, const Node *node) {
    static const char *const types[] = {"bkw", "maxwellians", "expression", "grid", "job", "particles", NULL};
    static void (*const readers[])(JobReader *, const Node *) = {read_bkw,      read_maxwellians, read_expression,
                                                                 job_read_grid, read_source,      job_read_particles};
    if (!node_object(node))
        return;
    const Node type = node_required(node, "type");
    int index = 0;
    if (!node_choice(&type, types, &index)) {
        node_known_keys(node,
                        NAMES("type", "time", "components", "f", "min", "max", "axes", "values", "shape", "id", "cells",
                              "density", "velocities", "weights", "timestep", "particle_type", "file", "species"));
        return;
    }
    reader->job->problem.initial.type = index;
    readers[index](reader, node);
}
