/* A dump is a run of snapshots, each a few items: a line "ITEM: NAME" and the lines that follow it. The item ATOMS
 * names its columns, and has a line for each particle. */
#include "protocol/table/particles/particles.h"
#include "protocol/table/text/cells.h"
#include "protocol/table/text/csv.h"
#include "protocol/text/number.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

enum { MOST_LISTED = 8, TYPE = 3, WANTED_COLUMNS = 4, ABSENT = -1 };
static const char *const column_names[WANTED_COLUMNS] = {"vx", "vy", "vz", "type"};

/* The first few different texts that were seen. */
typedef struct {
    int count;
    bool has_more;
    Span texts[MOST_LISTED];
} Seen;

typedef struct {
    const BoltzDumpChoice *choice;
    const BoltzTableRequest *request;
    Span rest;
    Line line;
    Span timestep;
    double declared, unit; /* the count of atoms in this snapshot, or NaN; the unit of velocity */
    Seen timesteps, types;
    size_t snapshots, chosen_snapshots;
    BoltzBuffer velocities;
} Dump;

#define DUMP_FAULT(dump, format, ...)                                                                                  \
    BOLTZ_TABLE_FAULT((dump)->request->faults, "line %zu of the dump" format, (dump)->line.number, __VA_ARGS__)

static void see(Seen *seen, Span text) {
    for (int i = 0; i < seen->count; i++)
        if (span_equal(seen->texts[i], text))
            return;
    seen->has_more = seen->count == MOST_LISTED;
    if (!seen->has_more)
        seen->texts[seen->count++] = text;
}

typedef struct {
    char text[MOST_LISTED * (sizeof(Excerpt) + 2) + 8];
} Listing;

static Listing list(const Seen *seen) {
    Listing listing = {""};
    for (int i = 0, used = 0; i < seen->count; i++)
        used += snprintf(listing.text + used, sizeof listing.text - used, "%s%s%s", i ? ", " : "",
                         span_excerpt(seen->texts[i]).text, seen->has_more && i + 1 == seen->count ? ", ..." : "");
    return listing;
}

static bool is_word(Span span, const char *word) {
    return span_equal(span, (Span){word, word + strlen(word)});
}

/* NaN for anything but a finite number. */
static double number_in(Span text) {
    double number;
    return span_size(text) && boltz_number_parse(text.start, span_size(text), &number) ? number : NAN;
}

/* Takes the next line of the present item, if there is one. */
static bool next_in_item(Dump *dump, Span *text) {
    do {
        if (span_starts_with(dump->rest, "ITEM:") || !csv_next_line(&dump->rest, &dump->line))
            return false;
        *text = span_trim(dump->line.text);
    } while (dump->line.is_comment || !span_size(*text));
    return true;
}

/* LAMMPS can state its style of units. A job without a gas is in the dump's own. */
static bool read_units(Dump *dump, Span name) {
    static const struct {
        const char *name;
        double metres_per_second;
    } styles[] = {{"si", 1}, {"cgs", 0.01}, {"real", 1e5}, {"metal", 100}, {"micro", 1}, {"nano", 1}};
    if (!dump->request->si_units)
        return true;
    for (size_t i = 0; i < sizeof styles / sizeof *styles; i++)
        if (is_word(name, styles[i].name)) {
            dump->unit = styles[i].metres_per_second;
            return true;
        }
    return DUMP_FAULT(dump, " gives the units \"%s\", which cannot be converted to the SI units of \"gas\"",
                      span_excerpt(name).text);
}

static bool read_atom(Dump *dump, Span text, const int *columns, int width) {
    Span wanted[WANTED_COLUMNS] = {{0}}, cell;
    Cells cells = {text, ' ', false};
    int count = 0;
    for (; csv_next_cell(&cells, &cell); count++)
        for (int i = 0; i < WANTED_COLUMNS; i++)
            if (columns[i] == count)
                wanted[i] = cell;
    if (count != width)
        return DUMP_FAULT(dump, " has %d columns, not %d", count, width);
    if (columns[TYPE] != ABSENT)
        see(&dump->types, wanted[TYPE]);
    const char *type = dump->choice->type;
    if (type && strcmp(type, "all") != 0 && !is_word(wanted[TYPE], type))
        return true;
    for (int axis = 0; axis < dump->request->dimension; axis++) {
        const double velocity = number_in(wanted[axis]) * dump->unit;
        if (!isfinite(velocity))
            return DUMP_FAULT(dump, ": %s is \"%s\", which is not a finite number", column_names[axis],
                              span_excerpt(wanted[axis]).text);
        boltz_buffer_append(&dump->velocities, &velocity, sizeof velocity);
    }
    return true;
}

static bool read_atoms(Dump *dump, Span names) {
    const BoltzDumpChoice *choice = dump->choice;
    dump->snapshots++;
    see(&dump->timesteps, dump->timestep);
    if ((choice->has_timestep && number_in(dump->timestep) != choice->timestep) || ++dump->chosen_snapshots > 1)
        return true;
    int columns[WANTED_COLUMNS] = {ABSENT, ABSENT, ABSENT, ABSENT}, width = 0;
    Cells cells = {names, ' ', false};
    for (Span name; csv_next_cell(&cells, &name); width++)
        for (int i = 0; i < WANTED_COLUMNS; i++)
            if (is_word(name, column_names[i]) || (i == TYPE && columns[i] == ABSENT && is_word(name, "element")))
                columns[i] = width;
    for (int axis = 0; axis < dump->request->dimension; axis++)
        if (columns[axis] == ABSENT)
            return DUMP_FAULT(dump, " names no column %s; add the velocities to the dump command", column_names[axis]);
    size_t count = 0;
    for (Span text; next_in_item(dump, &text); count++)
        if (!read_atom(dump, text, columns, width))
            return false;
    return isnan(dump->declared) || (double)count == dump->declared ||
           DUMP_FAULT(dump, " ends a snapshot of %zu atoms, which declares %.15g; the file is cut short or damaged",
                      count, dump->declared);
}

static bool read_items(Dump *dump) {
    static const char atoms[] = "ITEM: ATOMS";
    while (csv_next_line(&dump->rest, &dump->line)) {
        const Span item = span_trim(dump->line.text);
        Span value;
        if (span_starts_with(item, atoms) && !read_atoms(dump, (Span){item.start + strlen(atoms), item.end}))
            return false;
        if (is_word(item, "ITEM: TIMESTEP") && next_in_item(dump, &value))
            dump->timestep = value;
        if (is_word(item, "ITEM: NUMBER OF ATOMS") && next_in_item(dump, &value))
            dump->declared = number_in(value);
        if (is_word(item, "ITEM: UNITS") && next_in_item(dump, &value) && !read_units(dump, value))
            return false;
    }
    return true;
}

static bool check_choice(const Dump *dump) {
    BoltzFaults *faults = dump->request->faults;
    const BoltzDumpChoice *choice = dump->choice;
    if (dump->snapshots == 0)
        return BOLTZ_TABLE_FAULT(faults, "the dump has no particles: it lacks an \"ITEM: ATOMS\"");
    if (dump->chosen_snapshots != 1)
        return boltz_fault(faults, BOLTZ_SENSELESS, "/initial/timestep",
                           "the dump has %zu snapshots, with the timesteps %s; \"timestep\" must pick one of them",
                           dump->snapshots, list(&dump->timesteps).text);
    if (choice->type && dump->velocities.size == 0 && dump->types.count == 0)
        return boltz_fault(faults, BOLTZ_SENSELESS, "/initial/particle_type", "the dump has no types to pick from");
    if (choice->type ? dump->velocities.size == 0 : dump->types.count > 1)
        return boltz_fault(faults, BOLTZ_SENSELESS, "/initial/particle_type",
                           "the dump has particles of the types %s; \"particle_type\" must pick one of them, or be "
                           "\"all\"",
                           list(&dump->types).text);
    return true;
}

static bool keep_velocities(const Dump *dump, BoltzParticles *particles) {
    const size_t numbers = dump->velocities.size / sizeof(double);
    if (numbers == 0 && !dump->velocities.failed)
        return BOLTZ_TABLE_FAULT(dump->request->faults, "the dump has no particles in that snapshot");
    double *kept = dump->velocities.failed ? NULL : boltz_arena_doubles(dump->request->memory, numbers);
    if (!kept)
        return boltz_fault_no_memory(dump->request->faults);
    *particles = (BoltzParticles){numbers / dump->request->dimension,
                                  memcpy(kept, dump->velocities.data, dump->velocities.size), NULL};
    return true;
}

bool dump_has_signature(BoltzBytes file) {
    /* It may follow a byte order mark and a few comments, and in UTF-16 or UTF-32 has zeros between its letters. */
    enum { HEAD_BYTES = 1024 };
    char head[HEAD_BYTES];
    size_t size = 0;
    for (const char *at = file.data; at < (const char *)file.data + file.size && size < HEAD_BYTES; at++)
        if (*at)
            head[size++] = *at;
    return span_contains((Span){head, head + size}, "ITEM: TIMESTEP") ||
           span_contains((Span){head, head + size}, "ITEM: ATOMS");
}

bool particles_from_dump(BoltzBytes file, const BoltzDumpChoice *choice, const BoltzTableRequest *request,
                         BoltzParticles *particles) {
    BoltzBuffer text = {0};
    Dump dump = {choice, request, .declared = NAN, .unit = 1};
    bool valid = csv_decode(file, &text, request->faults);
    if (valid) {
        dump.rest = (Span){text.data, text.data + text.size};
        valid = read_items(&dump) && check_choice(&dump) && keep_velocities(&dump, particles);
    }
    boltz_buffer_release(&dump.velocities);
    boltz_buffer_release(&text);
    return valid;
}
