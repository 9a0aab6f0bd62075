/* The fields of each kind of frame, in both formats. Whatever may grow is a section (see codec.h): the subject, the
 * body, the moments, each species, its state, each axis, the settings and the choices. */
#include "protocol/frame/layout.h"

#include "core/numerics/formula/formula.h"
#include "core/space/sharp/sharp.h"
#include "protocol/settings.h"

#include <limits.h>
#include <math.h>

/* A number that older writers left out, and that is then NaN. */
static void code_later_number(Codec *codec, double *number) {
    if (codec_has_more(codec))
        codec_numbers(codec, number, 1);
    else
        *number = NAN;
}

static void code_axis(Codec *codec, BoltzAxis *axis) {
    const CodecSection section = codec_open(codec);
    COUNT(axis->basis, BOLTZ_PERIODIC);
    COUNT(axis->modes, BOLTZ_MAX_WIDTH - 1);
    NUMBER(axis->scale);
    if (codec->version >= 2)
        COUNT(axis->radial, 3);
    codec_close(codec, section);
    codec_require(codec, axis->modes >= 2 && axis->scale > 0 && isfinite(axis->scale));
}

static void code_space(Codec *codec, BoltzSpace *space, int dimension) {
    COUNT(space->dimension, 3);
    codec_require(codec, space->dimension == dimension);
    for (int i = 0, taken = 0; taken < space->dimension; taken += boltz_axis_span(&space->axes[i++])) {
        BoltzAxis *axis = &space->axes[i];
        if (codec->version >= 2 || i == 0)
            code_axis(codec, axis);
        else
            *axis = space->axes[0];
        codec_require(codec, axis->basis == space->axes->basis && (axis->radial < 2 || i + axis->radial == dimension));
    }
    if (space->axes->basis == BOLTZ_PERIODIC)
        codec_require(codec, boltz_space_is_cube(space) && space->axes->modes % 2 == 0);
}

static void code_rotation(Codec *codec, BoltzRotation *rotation) {
    COUNT(rotation->turned, 1);
    for (int i = 0; rotation->turned && i < 3; i++) {
        VECTOR(rotation->axes[i]);
        for (int j = 0; j < 3; j++)
            codec_require(codec, fabs(rotation->axes[i][j]) < 2);
    }
}

static const char *code_formula(Codec *codec, const char *formula) {
    enum { CAPACITY = 4 * BOLTZ_MAX_FORMULA_LENGTH + 1 }; /* in UTF-8 */
    if (!codec_count(codec, formula != NULL, 1))
        return NULL;
    char *text = codec->out ? (char *)formula : boltz_arena_alloc(codec->memory, CAPACITY, 1);
    if (text)
        codec_text(codec, text, CAPACITY);
    return text;
}

/* Returns the count of values on such a tensor grid. */
static size_t code_shape(Codec *codec, int *points) {
    for (int axis = 0; axis < 3; axis++)
        COUNT(points[axis], BOLTZ_MAX_SHARP_SAMPLES);
    return (size_t)points[0] * points[1] * points[2];
}

static void code_sharp(Codec *codec, BoltzSharp *sharp, const BoltzSpace *space) {
    const CodecSection section = codec_open(codec);
    BoltzSharpData *data = &sharp->data;
    NUMBER(data->factor);
    data->formula = code_formula(codec, data->formula);
    COUNT(data->bell_count, BOLTZ_MAX_SHARP_SAMPLES);
    data->bells = codec_array(codec, data->bells, (size_t)data->bell_count * BOLTZ_BELL_NUMBERS);
    data->samples = codec_array(codec, data->samples, code_shape(codec, data->points));
    for (int axis = 0; axis < 3; axis++)
        data->axes[axis] = codec_array(codec, data->axes[axis], data->points[axis]);
    COUNT(data->smooth, 1);
    VECTOR(data->low);
    VECTOR(data->high);
    COUNT(data->peak_count, BOLTZ_MAX_SHARP_PEAKS);
    for (int i = 0; i < data->peak_count; i++)
        VECTOR(data->peaks[i]);
    BoltzCollisionCounts *counts = &sharp->collisions;
    counts->values = codec_array(codec, counts->values, code_shape(codec, counts->points));
    for (int axis = 0; axis < 3; axis++)
        codec_require(codec, counts->points[axis] == 1 || counts->points[axis] >= 4);
    VECTOR(counts->reach);
    sharp->collided = codec_array(codec, sharp->collided, boltz_space_size(space));
    codec_close(codec, section);
}

static void code_optional_sharp(Codec *codec, BoltzState *state) {
    if (!codec_has_more(codec) || !codec_count(codec, state->sharp != NULL, 1))
        return;
    BoltzSharp copy = state->sharp ? *state->sharp : (BoltzSharp){0};
    if (codec->out) {
        code_sharp(codec, &copy, &state->space);
        return;
    }
    BoltzSharp *sharp = boltz_arena_alloc(codec->memory, 1, sizeof *sharp);
    if (sharp)
        code_sharp(codec, sharp, &state->space);
    state->sharp = sharp;
}

static void code_state(Codec *codec, BoltzState *state, int dimension, bool with_coefficients) {
    const CodecSection section = codec_open(codec);
    code_space(codec, &state->space, dimension);
    VECTOR(state->centre);
    NUMBER(state->speed);
    NUMBER(state->amplitude);
    VECTOR(state->min);
    VECTOR(state->max);
    if (codec->version >= 2)
        code_rotation(codec, &state->rotation);
    codec_require(codec, state->speed > 0 && !(state->rotation.turned && state->space.axes->basis == BOLTZ_PERIODIC));
    if (with_coefficients && !codec->damaged) {
        state->coefficients = codec_array(codec, state->coefficients, boltz_space_size(&state->space));
        code_optional_sharp(codec, state);
    }
    codec_close(codec, section);
}

/* Format 1 has one state, with no count. */
static void code_species(Codec *codec, int *count, int most, BoltzState *states, int dimension,
                         bool with_coefficients) {
    *count = codec->version < 2 ? 1 : (int)codec_count(codec, *count, most);
    codec_require(codec, *count > 0);
    for (int i = 0; i < *count; i++) {
        const CodecSection section = codec_open(codec);
        code_state(codec, &states[i], dimension, with_coefficients);
        codec_close(codec, section);
    }
}

static void code_moments(Codec *codec, BoltzMoments *moments, const BoltzSubject *subject) {
    const CodecSection section = codec_open(codec);
    NUMBER(moments->density);
    VECTOR(moments->momentum);
    NUMBER(moments->energy);
    for (int i = 0; i < 3; i++)
        VECTOR(moments->momentum_flux[i]);
    VECTOR(moments->energy_flux);
    VECTOR(moments->velocity);
    NUMBER(moments->temperature);
    for (int i = 0; i < 3; i++)
        VECTOR(moments->pressure_tensor[i]);
    VECTOR(moments->heat_flux);
    NUMBER(moments->entropy);
    code_later_number(codec, &moments->excess_kurtosis);
    code_later_number(codec, &moments->collision_frequency);
    if (subject->thermostat)
        NUMBER(moments->thermostat_friction);
    codec_close(codec, section);
}

static void code_output(Codec *codec, BoltzOutput *output, const BoltzSubject *subject, bool with_coefficients) {
    COUNT(output->index, INT_MAX);
    NUMBER(output->time);
    codec_require(codec, isfinite(output->time));
    code_moments(codec, &output->moments, subject);
    code_species(codec, &output->species_count, BOLTZ_MAX_SPECIES, output->states, subject->dimension,
                 with_coefficients);
    codec_require(codec, !subject->species_count || subject->species_count == output->species_count);
    for (int a = 0; subject->species_count > 1 && a < output->species_count; a++)
        code_moments(codec, &output->species_moments[a], subject);
}

static void code_checkpoint(Codec *codec, BoltzCheckpoint *checkpoint, int dimension) {
    NUMBER(checkpoint->time);
    COUNT(checkpoint->next_output, INT_MAX);
    code_species(codec, &checkpoint->state_count, BOLTZ_MAX_CHECKPOINT_STATES, checkpoint->states, dimension, true);
    COUNT(checkpoint->history_count, BOLTZ_FRAME_MAX_SIZE);
    checkpoint->history = codec_array(codec, checkpoint->history, checkpoint->history_count);
}

static void code_setting(Codec *codec, const BoltzSetting *setting, void *member) {
    BoltzOptionalPoint *point = member;
    switch (setting->type) {
    case BOLTZ_SETTING_NUMBER:
        codec_numbers(codec, member, 1);
        break;
    case BOLTZ_SETTING_INTEGER:
    case BOLTZ_SETTING_CHOICE:
        COUNT(*(int *)member, setting->word ? (long)setting->most : INT_MAX);
        break;
    case BOLTZ_SETTING_SWITCH:
        if (codec->version >= 2)
            COUNT(*(BoltzSwitch *)member, BOLTZ_OFF);
        else /* format 1 says whether it is off */
            *(BoltzSwitch *)member = codec_count(codec, 0, 1) ? BOLTZ_OFF : BOLTZ_ON;
        break;
    case BOLTZ_SETTING_POINT:
        COUNT(point->given, 1);
        VECTOR(point->at);
        break;
    }
}

static void code_choices(Codec *codec, BoltzChoices *choices, const BoltzSubject *subject) {
    enum { FORMAT_1_SETTINGS = 10 };
    const CodecSection section = codec_open(codec), settings = codec_open(codec);
    for (int i = 0; boltz_settings[i].name && (i < FORMAT_1_SETTINGS || codec_has_more(codec)); i++)
        code_setting(codec, &boltz_settings[i], boltz_setting_in(&boltz_settings[i], &choices->settings));
    codec_close(codec, settings);
    COUNT(choices->radii, INT_MAX);
    COUNT(choices->centres, INT_MAX);
    NUMBER(choices->reach);
    if (codec_has_more(codec))
        COUNT(choices->polynomials, INT_MAX);
    if (codec_has_more(codec)) {
        COUNT(choices->space.dimension, 3);
        if (choices->space.dimension)
            code_space(codec, &choices->space, choices->space.dimension);
        code_rotation(codec, &choices->rotation);
    }
    for (int a = 0; subject->species_count > 1 && a < subject->species_count; a++)
        code_space(codec, &choices->species_spaces[a], subject->dimension);
    if (subject->species_count > 1 && codec_has_more(codec))
        codec_numbers(codec, choices->species_smoothing, subject->species_count);
    codec_close(codec, section);
}

static void code_warnings(Codec *codec, BoltzWarnings *warnings) {
    COUNT(warnings->count, BOLTZ_MAX_WARNINGS);
    for (int i = 0; i < warnings->count; i++)
        codec_text(codec, warnings->text[i], BOLTZ_WARNING_SIZE);
}

static void code_transport(Codec *codec, BoltzReport *report) {
    const long most = codec->out ? INT_MAX : (codec->end - codec->at) / (long)sizeof(BoltzTransport);
    COUNT(report->transport_count, most);
    if (!codec->out && report->transport_count)
        report->transport = boltz_arena_alloc(codec->memory, report->transport_count, sizeof(BoltzTransport));
    for (int i = 0; report->transport && i < report->transport_count; i++) {
        BoltzTransport *record = &report->transport[i];
        const CodecSection section = codec_open(codec);
        NUMBER(record->temperature);
        NUMBER(record->density);
        NUMBER(record->viscosity);
        NUMBER(record->conductivity);
        NUMBER(record->prandtl_number);
        NUMBER(record->diffusion);
        NUMBER(record->thermal_diffusion_factor);
        NUMBER(record->first_viscosity);
        NUMBER(record->first_conductivity);
        NUMBER(record->first_diffusion);
        codec_close(codec, section);
    }
}

static void code_summary(Codec *codec, BoltzSummary *summary, const BoltzSubject *subject) {
    BoltzReport *report = &summary->report;
    code_choices(codec, &report->choices, subject);
    NUMBER(report->error_estimate);
    NUMBER(report->projection_error);
    NUMBER(report->quadrature_error);
    NUMBER(report->time_error);
    NUMBER(report->initial_correction);
    code_warnings(codec, &report->warnings);
    COUNT(report->evaluations, LONG_MAX);
    COUNT(report->steps, LONG_MAX);
    COUNT(report->rejected_steps, LONG_MAX);
    NUMBER(report->evaluation_seconds);
    NUMBER(report->setup_seconds);
    COUNT(summary->threads, INT_MAX);
    COUNT(summary->ranks, INT_MAX);
    COUNT(summary->instructions, BOLTZ_INSTRUCTION_SETS - 1);
    if (codec_has_more(codec))
        code_transport(codec, report);
    if (codec_has_more(codec)) {
        NUMBER(report->moment_error_estimate);
        COUNT(report->stages, INT_MAX);
    } else {
        report->moment_error_estimate = NAN;
        report->stages = 1;
    }
    code_later_number(codec, &report->trusted_speed);
    for (int a = 0; subject->species_count > 1 && a < subject->species_count; a++) {
        const CodecSection section = codec_open(codec);
        NUMBER(report->species[a].error_estimate);
        NUMBER(report->species[a].moment_error_estimate);
        NUMBER(report->species[a].trusted_speed);
        codec_close(codec, section);
    }
}

static void code_estimate(Codec *codec, BoltzEstimate *estimate, const BoltzSubject *subject) {
    code_choices(codec, &estimate->choices, subject);
    NUMBER(estimate->seconds);
    NUMBER(estimate->memory_bytes);
    COUNT(estimate->faster_algorithm, BOLTZ_ALGORITHMS - 1);
    NUMBER(estimate->faster_seconds);
    code_warnings(codec, &estimate->warnings);
}

static void code_frame(Codec *codec, BoltzFrame *frame) {
    BoltzSubject *subject = &frame->subject;
    const CodecSection head = codec_open(codec);
    COUNT(subject->task, BOLTZ_TASKS - 1);
    COUNT(subject->dimension, 3);
    NUMBER(subject->particle_mass);
    if (codec->out ? subject->species_count > 0 || subject->thermostat : codec_has_more(codec))
        COUNT(subject->species_count, BOLTZ_MAX_SPECIES);
    for (BoltzSubjectSpecies *own = subject->species; own < subject->species + subject->species_count; own++) {
        const CodecSection section = codec_open(codec);
        codec_text(codec, own->name, sizeof own->name);
        NUMBER(own->mass);
        codec_close(codec, section);
    }
    if (codec->out ? subject->thermostat : codec_has_more(codec))
        COUNT(subject->thermostat, 1);
    codec_require(codec,
                  subject->dimension >= 2 || frame->kind == BOLTZ_FRAME_PROGRESS || frame->kind == BOLTZ_FRAME_FAILURE);
    codec_close(codec, head);
    const CodecSection body = codec_open(codec);
    switch (frame->kind) {
    case BOLTZ_FRAME_STARTED:
    case BOLTZ_FRAME_SUMMARY:
        code_summary(codec, &frame->summary, subject);
        break;
    case BOLTZ_FRAME_OUTPUT:
    case BOLTZ_FRAME_MOMENTS:
        code_output(codec, &frame->output, subject, frame->kind == BOLTZ_FRAME_OUTPUT);
        break;
    case BOLTZ_FRAME_CHECKPOINT:
        code_checkpoint(codec, &frame->checkpoint, subject->dimension);
        break;
    case BOLTZ_FRAME_PROGRESS:
        NUMBER(frame->progress.fraction);
        NUMBER(frame->progress.time);
        break;
    case BOLTZ_FRAME_FAILURE:
        COUNT(frame->failure.status, BOLTZ_INTERNAL);
        codec_text(codec, frame->failure.place, sizeof frame->failure.place);
        codec_text(codec, frame->failure.detail, sizeof frame->failure.detail);
        break;
    case BOLTZ_FRAME_ESTIMATE:
        code_estimate(codec, &frame->estimate, subject);
        break;
    }
    codec_close(codec, body);
}

void frame_write_fields(BoltzBuffer *out, const BoltzFrame *frame) {
    BoltzFrame copy = *frame;
    code_frame(&(Codec){BOLTZ_FRAME_VERSION, .out = out}, &copy);
}

Codec frame_read_fields(int version, BoltzBytes bytes, BoltzFrame *frame) {
    const unsigned char *start = bytes.data;
    Codec codec = {version, .at = start, .end = start + bytes.size, .memory = &frame->memory};
    code_frame(&codec, frame);
    codec_require(&codec, codec.at == codec.end);
    return codec;
}
