#include "protocol/frame.h"

#include <string.h>

bool boltz_frame_keep_species(BoltzFrame *frame, const char *name, const char *place, BoltzFaults *faults) {
    const BoltzSubject *subject = &frame->subject;
    BoltzOutput *output = &frame->output;
    int found = !*name && output->species_count == 1 ? 0 : -1;
    for (int a = 0; *name && a < subject->species_count; a++)
        found = strcmp(name, subject->species[a].name) == 0 ? a : found;
    if (found >= 0) {
        output->moments = output->species_count > 1 ? output->species_moments[found] : output->moments;
        output->states[0] = output->states[found];
        output->species_count = 1;
        return true;
    }
    if (!subject->species_count)
        return boltz_fault(faults, BOLTZ_SENSELESS, place, "the job is of a single gas, and has no species to name");
    BoltzBuffer names = {0};
    for (int a = 0; a < subject->species_count; a++)
        boltz_buffer_printf(&names, "%s\"%s\"", a ? ", " : "", subject->species[a].name);
    if (*name)
        boltz_fault(faults, BOLTZ_SENSELESS, place, "no species is named \"%s\"; the job has %s", name,
                    names.failed ? "others" : names.data);
    else
        boltz_fault(faults, BOLTZ_SENSELESS, place, "the job is a mixture, so name one of its species: %s",
                    names.failed ? "" : names.data);
    boltz_buffer_release(&names);
    return false;
}
