#include "protocol/result/moments.h"

#include "protocol/text/json_write.h"
#include "protocol/text/number.h"

#include <math.h>
#include <string.h>

/* What the core's value, which is for unit mass and Boltzmann constant, is multiplied by in SI. */
typedef enum { AS_IT_IS, TIMES_MASS, TO_KELVINS } Conversion;

typedef struct {
    const char *name;
    size_t offset;
    int rank;
    Conversion conversion;
    const char *unit, *rate_unit; /* of f's moment, and of Q's if Q has it */
} Moment;

#define MOMENT(name) #name, offsetof(BoltzMoments, name)

static const Moment all_moments[] = {
    {MOMENT(density), 0, AS_IT_IS, "m^-3", "m^-3 s^-1"},
    {MOMENT(momentum), 1, TIMES_MASS, "kg m^-2 s^-1", "kg m^-2 s^-2"},
    {MOMENT(energy), 0, TIMES_MASS, "J/m^3", "W/m^3"},
    {MOMENT(momentum_flux), 2, TIMES_MASS, "Pa", "Pa/s"},
    {MOMENT(energy_flux), 1, TIMES_MASS, "W/m^2", "W m^-2 s^-1"},
    {MOMENT(velocity), 1, AS_IT_IS, "m/s", NULL},
    {MOMENT(temperature), 0, TO_KELVINS, "K", NULL},
    {MOMENT(pressure_tensor), 2, TIMES_MASS, "Pa", NULL},
    {MOMENT(heat_flux), 1, TIMES_MASS, "W/m^2", NULL},
    {MOMENT(entropy), 0, AS_IT_IS, "m^-3", NULL},
    {MOMENT(excess_kurtosis), 0, AS_IT_IS, "1", NULL},
    {MOMENT(collision_frequency), 0, AS_IT_IS, "s^-1", NULL},
    {MOMENT(thermostat_friction), 0, AS_IT_IS, "s^-1", NULL},
    {0},
};

static bool is_listed(const Moment *moment, const BoltzSubject *subject) {
    if (moment->offset == offsetof(BoltzMoments, thermostat_friction))
        return subject->thermostat;
    return moment->name && (subject->task == BOLTZ_EVOLVE || moment->rate_unit);
}

static int rows_of(const Moment *moment, const BoltzSubject *subject) {
    return moment->rank == 2 ? subject->dimension : 1;
}

static int columns_of(const Moment *moment, const BoltzSubject *subject) {
    return moment->rank > 0 ? subject->dimension : 1;
}

enum { WHOLE_GAS = -1 };

/* The moments of one species or of the whole, with the mass that they are per unit of. */
typedef struct {
    const BoltzMoments *moments;
    double mass, mass_density;
} Record;

static Record record_of(const BoltzSubject *subject, const BoltzOutput *output, int species) {
    if (!subject->species_count)
        return (Record){&output->moments, .mass = subject->particle_mass ? subject->particle_mass : 1};
    const BoltzMoments *own = subject->species_count > 1 ? output->species_moments : &output->moments;
    if (species != WHOLE_GAS)
        return (Record){&own[species], subject->species[species].mass,
                        subject->species[species].mass * own[species].density};
    Record whole = {&output->moments, .mass = subject->species->mass};
    for (int a = 0; a < subject->species_count; a++)
        whole.mass_density += subject->species[a].mass * own[a].density;
    return whole;
}

/* Returns whether the moment exists. */
static bool convert(const Moment *moment, const BoltzSubject *subject, const Record *record, double values[3][3]) {
    const double per_degree = subject->particle_mass && moment->conversion == TO_KELVINS ? BOLTZ_BOLTZMANN_CONSTANT : 1;
    const double factor = moment->conversion == AS_IT_IS ? 1 : record->mass / per_degree;
    bool exists = true;
    for (int i = 0; i < rows_of(moment, subject); i++)
        for (int j = 0; j < columns_of(moment, subject); j++) {
            double value;
            memcpy(&value, (const char *)record->moments + moment->offset + (3 * i + j) * sizeof value, sizeof value);
            values[i][j] = value * factor + 0.0; /* no negative zeros */
            exists &= isfinite(values[i][j]) != 0;
        }
    return exists;
}

static void write_members(BoltzBuffer *out, const BoltzSubject *subject, const BoltzOutput *output, int species) {
    const Record record = record_of(subject, output, species);
    for (const Moment *moment = all_moments; is_listed(moment, subject); moment++) {
        double values[3][3] = {{0}};
        if (!convert(moment, subject, &record, values)) {
            boltz_json_raw(out, moment->name, "null");
        } else if (moment->rank == 0) {
            boltz_json_number(out, moment->name, values[0][0]);
        } else if (moment->rank == 1) {
            boltz_json_numbers(out, moment->name, values[0], subject->dimension);
        } else {
            boltz_json_open(out, moment->name, '[');
            for (int i = 0; i < subject->dimension; i++)
                boltz_json_numbers(out, NULL, values[i], subject->dimension);
            boltz_json_close(out, ']');
        }
    }
    if (subject->species_count)
        boltz_json_number(out, "mass_density", record.mass_density + 0.0);
}

void moments_write_json(BoltzBuffer *out, const BoltzSubject *subject, const BoltzOutput *output) {
    boltz_json_open(out, NULL, '{');
    boltz_json_number(out, "time", output->time);
    write_members(out, subject, output, WHOLE_GAS);
    if (subject->species_count) {
        boltz_json_open(out, "species", '[');
        for (int a = 0; a < subject->species_count; a++) {
            boltz_json_open(out, NULL, '{');
            boltz_json_string(out, "name", subject->species[a].name);
            write_members(out, subject, output, a);
            boltz_json_close(out, '}');
        }
        boltz_json_close(out, ']');
    }
    boltz_json_close(out, '}');
}

/* A species' name goes last, in brackets, so that no cell of the header starts like a spreadsheet's formula. */
static void write_column_name(BoltzBuffer *out, const Moment *moment, int row, int column, const char *species) {
    const char axes[] = {(char)('x' + row), (char)('x' + column), '\0'};
    const char *quote = species && strpbrk(species, ",;\"") ? "\"" : "";
    boltz_buffer_printf(out, "%s%s%s%s%s", quote, moment->name, moment->rank ? "_" : "", axes + 2 - moment->rank,
                        species ? "[" : "");
    for (const char *letter = species; letter && *letter; letter++)
        boltz_buffer_printf(out, "%s%c", *letter == '"' ? "\"" : "", *letter);
    boltz_buffer_printf(out, "%s%s", species ? "]" : "", quote);
}

static void write_cells(BoltzBuffer *out, const BoltzSubject *subject, const BoltzOutput *output, int species) {
    const char *name = species == WHOLE_GAS ? NULL : subject->species[species].name;
    const Record record = output ? record_of(subject, output, species) : (Record){0};
    for (const Moment *moment = all_moments; is_listed(moment, subject); moment++) {
        double values[3][3] = {{0}};
        const bool exists = output && convert(moment, subject, &record, values);
        for (int i = 0; i < rows_of(moment, subject); i++)
            for (int j = i; j < columns_of(moment, subject); j++) {
                boltz_buffer_text(out, ",");
                if (!output)
                    write_column_name(out, moment, i, j, name);
                else if (exists)
                    boltz_buffer_number(out, values[i][j], "");
            }
    }
    if (!subject->species_count)
        return;
    boltz_buffer_text(out, ",");
    if (output)
        boltz_buffer_number(out, record.mass_density + 0.0, "");
    else
        write_column_name(out, &(Moment){.name = "mass_density"}, 0, 0, name);
}

void moments_write_csv(BoltzBuffer *out, const BoltzSubject *subject, const BoltzOutput *output) {
    boltz_buffer_number(out, output ? output->time : NAN, "time");
    for (int species = WHOLE_GAS; species < subject->species_count; species++)
        write_cells(out, subject, output, species);
    boltz_buffer_text(out, "\n");
}

void moments_write_units(BoltzBuffer *out, const BoltzSubject *subject) {
    const bool rates = subject->task == BOLTZ_COLLIDE;
    if (!subject->particle_mass) {
        boltz_json_raw(out, "units", "null");
        return;
    }
    boltz_json_open(out, "units", '{');
    boltz_json_string(out, "time", "s");
    for (const Moment *moment = all_moments; is_listed(moment, subject); moment++)
        boltz_json_string(out, moment->name, rates ? moment->rate_unit : moment->unit);
    if (subject->species_count)
        boltz_json_string(out, "mass_density", rates ? "kg m^-3 s^-1" : "kg/m^3");
    if (rates)
        boltz_json_string(out, "velocity", "m/s");
    boltz_json_string(out, "f", rates ? "s^2/m^6" : "s^3/m^6");
    boltz_json_close(out, '}');
}
