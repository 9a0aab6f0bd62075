#include "protocol/result/transport.h"

#include "protocol/text/json_write.h"
#include "protocol/text/number.h"

#include <string.h>

typedef struct {
    const char *name;
    size_t offset;
    const char *unit;
    bool times_boltzmann; /* in SI; the core's value is for a Boltzmann constant of 1 */
    bool is_first;        /* it belongs to the first approximation */
} Coefficient;

#define EXACT(name) #name, offsetof(BoltzTransport, name)
#define FIRST(name) #name, offsetof(BoltzTransport, first_##name), .is_first = true

static const Coefficient coefficients[] = {
    {EXACT(temperature), .unit = "K"},
    {EXACT(viscosity), "Pa s", .times_boltzmann = true},
    {EXACT(conductivity), "W/(m K)", .times_boltzmann = true},
    {EXACT(prandtl_number), .unit = NULL},
    {EXACT(diffusion), .unit = "m^2/s"},
    {EXACT(thermal_diffusion_factor), .unit = NULL},
    {EXACT(density), .unit = "m^-3"},
    {FIRST(viscosity), .times_boltzmann = true},
    {FIRST(conductivity), .times_boltzmann = true},
    {FIRST(diffusion)},
    {0},
};

static double value_of(const Coefficient *coefficient, const BoltzSubject *subject, const BoltzTransport *record) {
    double value;
    memcpy(&value, (const char *)record + coefficient->offset, sizeof value);
    return value * (coefficient->times_boltzmann && subject->particle_mass ? BOLTZ_BOLTZMANN_CONSTANT : 1) + 0.0;
}

void transport_write_json(BoltzBuffer *out, const BoltzSubject *subject, const BoltzReport *report) {
    boltz_json_open(out, "transport", '[');
    for (int i = 0; i < report->transport_count; i++) {
        boltz_json_open(out, NULL, '{');
        for (const Coefficient *coefficient = coefficients; coefficient->name; coefficient++) {
            if (coefficient->is_first && !coefficient[-1].is_first)
                boltz_json_open(out, "first_approximation", '{');
            boltz_json_number(out, coefficient->name, value_of(coefficient, subject, &report->transport[i]));
        }
        boltz_json_close(out, '}');
        boltz_json_close(out, '}');
    }
    boltz_json_close(out, ']');
}

void transport_write_units(BoltzBuffer *out) {
    boltz_json_open(out, "units", '{');
    for (const Coefficient *coefficient = coefficients; coefficient->name; coefficient++)
        if (coefficient->unit)
            boltz_json_string(out, coefficient->name, coefficient->unit);
    boltz_json_close(out, '}');
}

void transport_write_csv(BoltzBuffer *out, const BoltzSubject *subject, const BoltzReport *report) {
    for (const Coefficient *coefficient = coefficients; coefficient->name; coefficient++)
        boltz_buffer_printf(out, "%s%s%s", coefficient->is_first ? "first_approximation_" : "", coefficient->name,
                            coefficient[1].name ? "," : "\n");
    for (int i = 0; i < report->transport_count; i++)
        for (const Coefficient *coefficient = coefficients; coefficient->name; coefficient++) {
            boltz_buffer_number(out, value_of(coefficient, subject, &report->transport[i]), "");
            boltz_buffer_text(out, coefficient[1].name ? "," : "\n");
        }
}
