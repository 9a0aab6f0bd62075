#include "client/cli/moments_table.h"

#include "protocol/text/document.h"

#include <stdio.h>

enum { NONE = -1, DIGITS = 6, CELL_SIZE = 32 };

typedef struct {
    const char *title, *key;
    int row, column; /* the entry of a vector or matrix */
} Quantity;

static const Quantity quantities[] = {
    {"time", "time", NONE, NONE},       {"density", "density", NONE, NONE}, {"temperature", "temperature", NONE, NONE},
    {"P_xx", "pressure_tensor", 0, 0},  {"P_yy", "pressure_tensor", 1, 1},  {"P_zz", "pressure_tensor", 2, 2},
    {"P_xy", "pressure_tensor", 0, 1},  {"P_xz", "pressure_tensor", 0, 2},  {"P_yz", "pressure_tensor", 1, 2},
    {"q_x", "heat_flux", 0, NONE},      {"q_y", "heat_flux", 1, NONE},      {"q_z", "heat_flux", 2, NONE},
    {"entropy", "entropy", NONE, NONE},
};
enum { QUANTITIES = sizeof quantities / sizeof *quantities };

static const Quantity velocities[] = {
    {"u_x", "velocity", 0, NONE}, {"u_y", "velocity", 1, NONE}, {"u_z", "velocity", 2, NONE}};

static const Quantity coefficients[] = {
    {"temperature", "temperature", NONE, NONE},   {"viscosity", "viscosity", NONE, NONE},
    {"conductivity", "conductivity", NONE, NONE}, {"Prandtl", "prandtl_number", NONE, NONE},
    {"diffusion", "diffusion", NONE, NONE},       {"thermal diffusion factor", "thermal_diffusion_factor", NONE, NONE},
};
enum { COEFFICIENTS = sizeof coefficients / sizeof *coefficients };

/* One notation for a whole column, so that its decimal points line up. */
typedef struct {
    const Quantity *quantity;
    bool scientific;
    int decimals, width;
} Column;

static double value_in(json_object *record, const Quantity *quantity) {
    json_object *value = member(record, quantity->key);
    if (quantity->row != NONE)
        value = element(value, quantity->row);
    return number_of(quantity->column != NONE ? element(value, quantity->column) : value);
}

static int format_cell(const Column *column, double value, char cell[CELL_SIZE]) {
    if (isnan(value))
        return snprintf(cell, CELL_SIZE, "-");
    if (column->scientific)
        return snprintf(cell, CELL_SIZE, "%.*e", column->decimals, value);
    return snprintf(cell, CELL_SIZE, "%.*f", column->decimals,
                    fabs(value) < pow(10, -column->decimals) / 2 ? 0 : value);
}

/* NaN if no record has it. */
static double largest_value(json_object *records, const Quantity *quantity) {
    double largest = NAN;
    for (size_t i = 0; i < length_of(records); i++)
        largest = fmax(largest, fabs(value_in(element(records, i), quantity)));
    return largest;
}

static bool spans_decades(json_object *records, const Quantity *quantity, double largest) {
    for (size_t i = 0; i < length_of(records); i++) {
        const double size = fabs(value_in(element(records, i), quantity));
        if (size > 0 && size < largest / 1e3)
            return true;
    }
    return false;
}

/* In a column that is `spread` over many decades, each row shows its own. */
static Column lay_out(json_object *records, const Quantity *quantity, double largest, bool spread) {
    Column column = {quantity, spread || (largest > 0 && (largest < 1e-3 || largest >= 1e6)), DIGITS - 1, 0};
    if (!column.scientific && largest > 0)
        column.decimals = (int)fmax(0, DIGITS - 1 - floor(log10(largest) + 1e-7));
    column.width = (int)strlen(quantity->title);
    for (size_t i = 0; i < length_of(records); i++) {
        char cell[CELL_SIZE];
        column.width = (int)fmax(column.width, format_cell(&column, value_in(element(records, i), quantity), cell));
    }
    return column;
}

/* Below this, a shear stress or heat flux is the rounding error of a zero. */
static double rounding_level(json_object *record, const Quantity *quantity) {
    const double pressure = number_of(element(element(member(record, "pressure_tensor"), 0), 0));
    if (quantity->row == NONE)
        return 0;
    /* In SI units this is less than the thermal speed, which errs towards showing the column. */
    const double speed = quantity->column == NONE ? sqrt(number_at(record, "temperature")) : 1;
    return 1e-10 * fabs(pressure) * speed;
}

static void print_columns(json_object *records, const Column *columns, int count) {
    for (int c = 0; c < count; c++)
        printf("%*s%s", columns[c].width, columns[c].quantity->title, c + 1 < count ? "  " : "\n");
    for (size_t i = 0; i < length_of(records); i++) {
        for (int c = 0; c < count; c++) {
            char cell[CELL_SIZE];
            format_cell(&columns[c], value_in(element(records, i), columns[c].quantity), cell);
            printf("%*s%s", columns[c].width, cell, c + 1 < count ? "  " : "\n");
        }
    }
}

/* A species' velocity is shown if it changes by more than rounding, since that of the whole never does. */
static bool changes(json_object *records, const Quantity *quantity) {
    json_object *first = element(records, 0);
    const double change = value_in(element(records, length_of(records) - 1), quantity) - value_in(first, quantity);
    const double pressure = number_of(element(element(member(first, "pressure_tensor"), 0), 0));
    return fabs(change) > 1e-10 * sqrt(pressure / number_at(first, "mass_density"));
}

void print_moments_table(json_object *records) {
    Column columns[QUANTITIES + 3];
    int count = 0;
    for (const Quantity *quantity = quantities; quantity < quantities + QUANTITIES; quantity++) {
        const double largest = largest_value(records, quantity);
        if (!isnan(largest) && !(largest < rounding_level(element(records, 0), quantity)))
            columns[count++] = lay_out(records, quantity, largest,
                                       strcmp(quantity->key, "time") == 0 && spans_decades(records, quantity, largest));
        for (int axis = 0; strcmp(quantity->key, "density") == 0 && axis < 3; axis++)
            if (changes(records, &velocities[axis]))
                columns[count++] =
                    lay_out(records, &velocities[axis], largest_value(records, &velocities[axis]), false);
    }
    print_columns(records, columns, count);
}

json_object *records_of_species(json_object *records, size_t species) {
    json_object *own = json_object_new_array();
    for (size_t i = 0; own && i < length_of(records); i++) {
        json_object *record = element(member(element(records, i), "species"), species);
        if (record && json_object_object_add(record, "time", json_object_get(member(element(records, i), "time"))) == 0)
            json_object_array_add(own, json_object_get(record));
    }
    return own;
}

void print_transport_table(json_object *records) {
    Column columns[COEFFICIENTS];
    int count = 0;
    for (const Quantity *quantity = coefficients; quantity < coefficients + COEFFICIENTS; quantity++) {
        const double largest = largest_value(records, quantity);
        if (!isnan(largest))
            columns[count++] = lay_out(records, quantity, largest, spans_decades(records, quantity, largest));
    }
    print_columns(records, columns, count);
}
