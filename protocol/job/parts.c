/* The initial data of each species, and the uploaded files that they take. */
#include "protocol/job/sections.h"

#include <stdio.h>
#include <string.h>

void boltz_place_in_species(const BoltzSubject *subject, int species, char *place, size_t size) {
    char old[BOLTZ_PART_NAME_SIZE];
    snprintf(old, sizeof old, "%s", place);
    if (subject->species_count && strncmp(old, "/initial", strlen("/initial")) == 0)
        snprintf(place, size, "/species/%d%.40s", species, old);
}

/* Data that is listed in the job takes no file, unless it names one or is the only data. */
bool job_choose_file(JobReader *reader, const Node *initial) {
    const Node file = node_optional(initial, "file");
    const char *name = BOLTZ_DEFAULT_PART;
    const bool listed = node_optional(initial, "values").value || node_optional(initial, "velocities").value;
    if (file.value ? !node_string(&file, &name) : listed && reader->job->subject.species_count > 1)
        return !file.value;
    const int part = boltz_bundle_find(&reader->files, name);
    if (part >= 0) {
        reader->file = reader->files.parts[part].content;
        reader->taken[part] = true;
    } else if (file.value || (!listed && reader->job->subject.species_count)) {
        return node_fault(&file,
                          "no file was sent as the part \"%.60s\"; use -F %.60s=@FILE with curl, or --data %.60s=FILE",
                          name, name, name);
    }
    return true;
}

static void read_one(JobReader *reader, const Node *initial, int species) {
    BoltzProblem *problem = &reader->job->problem;
    BoltzFaults *faults = reader->faults;
    const int earlier = faults->count;
    problem->initial = (BoltzInitial){0};
    reader->species = species;
    reader->file = (BoltzBytes){0};
    job_read_initial(reader, initial);
    problem->mixture.species[species].initial = problem->initial;
    /* The readers of files know only the place of a single gas. */
    for (int i = earlier; i < faults->count; i++)
        boltz_place_in_species(&reader->job->subject, species, faults->items[i].place, sizeof faults->items[i].place);
}

static void refuse_unused_files(const JobReader *reader, const Node *root, bool is_sound) {
    const Node initial = node_optional(root, "initial"), type = node_optional(&initial, "type");
    for (int i = 0; is_sound && i < reader->files.count; i++) {
        const char *name = reader->files.parts[i].name;
        if (reader->taken[i])
            continue;
        if (initial.value && boltz_bundle_find(&reader->files, BOLTZ_DEFAULT_PART) == i)
            node_fault(&type, "a file was sent, which only the types \"grid\" and \"particles\" read");
        else
            boltz_fault(
                reader->faults, BOLTZ_MALFORMED, "",
                "no initial data reads the part %.80s; a form has the parts name=\"job\" and name=\"data\", and "
                "those that an \"initial\" names as its \"file\"",
                name);
    }
}

void job_read_initials(JobReader *reader, const Node *root) {
    const Node own = node_required(root, "initial"), list = node_optional(root, "species");
    if (!list.value)
        read_one(reader, &own, 0);
    else if (own.value)
        node_fault(&own, "in a mixture each of the \"species\" has its own \"initial\"");
    for (int a = 0; a < reader->job->subject.species_count; a++) {
        const Node entry = node_element(&list, a);
        if (!json_object_is_type(entry.value, json_type_object))
            continue;
        const Node initial = node_required(&entry, "initial");
        read_one(reader, &initial, a);
    }
    refuse_unused_files(reader, root, reader->faults->count == 0);
}
