/* Each key is read by its row of settings.c. What is here is how keys limit each other. */
#include "core/collision/operator.h"
#include "core/numerics/quadrature/sphere.h"
#include "protocol/job/sections.h"
#include "protocol/settings.h"

#include <string.h>

enum { MOST_NAMES = 32 };

static int most_of(const BoltzSetting *setting, int dimension, bool symmetric) {
    if (dimension == 3 && !symmetric && strcmp(setting->name, "modes") == 0)
        return BOLTZ_MAX_MODES_3D;
    return dimension == 2 && strcmp(setting->name, "directions") == 0 ? BOLTZ_MAX_DIRECTIONS_2D : (int)setting->most;
}

static void read_setting(const Node *node, const BoltzSetting *setting, int dimension, bool symmetric, void *member) {
    const char *words[MOST_NAMES] = {0};
    BoltzOptionalPoint *point = member;
    int index;
    bool on;
    switch (setting->type) {
    case BOLTZ_SETTING_NUMBER:
        node_number(node, (Range){setting->least, setting->most, setting->meaning}, member);
        break;
    case BOLTZ_SETTING_INTEGER:
        node_integer(node, (int)setting->least, most_of(setting, dimension, symmetric), member);
        break;
    case BOLTZ_SETTING_CHOICE:
        for (int value = (int)setting->least; value <= setting->most; value++)
            words[value - (int)setting->least] = setting->word(value);
        if (node_choice(node, words, &index))
            *(int *)member = (int)setting->least + index;
        break;
    case BOLTZ_SETTING_SWITCH:
        if (node_bool(node, &on))
            *(BoltzSwitch *)member = on ? BOLTZ_ON : BOLTZ_OFF;
        break;
    case BOLTZ_SETTING_POINT:
        point->given = node_per_axis(node, dimension, ANY_NUMBER, point->at);
        break;
    }
}

static void check_space(const Node *solver, const BoltzSettings *settings) {
    const Node modes = node_optional(solver, "modes"), mapping = node_optional(solver, "mapping");
    const Node scale = node_optional(solver, "scale"), half_width = node_optional(solver, "half_width");
    if (!boltz_settings_are_periodic(settings)) {
        if (settings->scale > 0 && half_width.value)
            node_fault(&half_width, "sets the scale, which \"scale\" already does; give one or the other");
        return;
    }
    const char *name = boltz_algorithm(settings->algorithm)->name;
    if (settings->modes % 2)
        node_fault(&modes, "\"%s\" needs an even number of points, such as %d", name, settings->modes + 1);
    if (mapping.value)
        node_fault(&mapping, "\"%s\" has no mapping, but a periodic box", name);
    if (scale.value)
        node_fault(&scale, "\"%s\" has no scale; set its box with \"half_width\"", name);
}

static void refuse_lebedev_size(const Node *directions, int count) {
    BoltzBuffer sizes = {0};
    for (int size = 0; (size = boltz_sphere_rule_size(3, size + 1));)
        boltz_buffer_printf(&sizes, "%s%d", sizes.size ? ", " : "", size);
    node_fault(directions, "no Lebedev rule here has %d points; use one of %s", count,
               sizes.failed ? "them" : sizes.data);
    boltz_buffer_release(&sizes);
}

static void check_directions(const Node *solver, int dimension, const BoltzSettings *settings) {
    const Node directions = node_optional(solver, "directions");
    if (!settings->directions || !dimension ||
        (settings->algorithm != BOLTZ_ANY_ALGORITHM && boltz_algorithm(settings->algorithm)->own_directions))
        return;
    const int size = boltz_sphere_rule_size(dimension, settings->directions);
    if (size == settings->directions)
        return;
    if (dimension == 3)
        refuse_lebedev_size(&directions, settings->directions);
    else
        node_fault(&directions, "must be a multiple of 4, such as %d or %d", size - 4, size);
}

/* It says where the job runs, not what it computes, so it is no setting. */
static void read_threads(JobReader *reader, const Node *solver) {
    const Node threads = node_optional(solver, "threads");
    if (node_integer(&threads, 1, 4096, &reader->job->threads) && reader->job->threads > reader->limits->threads)
        node_fault(&threads, "is above the limit of %d for one job, which the daemon's --threads sets",
                   reader->limits->threads);
}

void job_read_solver(JobReader *reader, const Node *node) {
    BoltzSettings *settings = &reader->job->problem.solver;
    const int dimension = reader->job->problem.dimension;
    if (!node_object(node))
        return;
    const char *keys[MOST_NAMES] = {0};
    int count = 0;
    for (; boltz_settings[count].name; count++)
        keys[count] = boltz_settings[count].name;
    keys[count] = "threads";
    node_known_keys(node, keys);
    /* Data with an axis has two axes in 3D too, and so may have as many modes. */
    const bool symmetric = json_object_get_boolean(node_optional(node, "symmetry").value);
    for (const BoltzSetting *setting = boltz_settings; setting->name; setting++) {
        const Node key = node_optional(node, setting->name);
        read_setting(&key, setting, dimension, symmetric, boltz_setting_in(setting, settings));
    }
    check_space(node, settings);
    check_directions(node, dimension, settings);
    read_threads(reader, node);
}
