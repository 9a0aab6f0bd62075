#include "protocol/result.h"

#include "core/collision/operator.h"
#include "protocol/names.h"
#include "protocol/result/moments.h"
#include "protocol/result/transport.h"
#include "protocol/settings.h"
#include "protocol/text/json_write.h"

#include <math.h>
#include <string.h>

static void write_null(BoltzBuffer *out, const char *key) {
    boltz_json_raw(out, key, "null");
}

static void write_if_chosen(BoltzBuffer *out, const char *key, double value) {
    if (value > 0)
        boltz_json_number(out, key, value);
}

static void write_setting(BoltzBuffer *out, const BoltzSetting *setting, const void *member, int dimension) {
    const BoltzOptionalPoint *point = member;
    switch (setting->type) {
    case BOLTZ_SETTING_NUMBER:
        write_if_chosen(out, setting->name, *(const double *)member);
        break;
    case BOLTZ_SETTING_INTEGER:
        write_if_chosen(out, setting->name, *(const int *)member);
        break;
    case BOLTZ_SETTING_CHOICE:
        if (*(const int *)member >= setting->least)
            boltz_json_string(out, setting->name, setting->word(*(const int *)member));
        break;
    case BOLTZ_SETTING_SWITCH:
        if (*(const BoltzSwitch *)member != BOLTZ_UNSET)
            boltz_json_bool(out, setting->name, *(const BoltzSwitch *)member == BOLTZ_ON);
        break;
    case BOLTZ_SETTING_POINT:
        if (point->given)
            boltz_json_numbers(out, setting->name, point->at, dimension);
        break;
    }
}

static const char *symmetry_name(const BoltzSpace *space) {
    const int rank = boltz_space_rank(space);
    if (rank < space->dimension)
        return rank == 1 ? "isotropic" : "axis";
    return space->axes[0].radial || space->axes[1].radial ? "mirror" : "none";
}

static void write_space(BoltzBuffer *out, const BoltzSpace *space, const BoltzRotation *rotation) {
    if (!space->dimension) {
        write_null(out, "space");
        return;
    }
    boltz_json_open(out, "space", '{');
    boltz_json_string(out, "symmetry", symmetry_name(space));
    boltz_json_open(out, "axes", '[');
    for (int i = 0; i < boltz_space_rank(space); i++) {
        double direction[3] = {i == 0, i == 1, i == 2};
        boltz_rotate(rotation, true, direction);
        boltz_json_open(out, NULL, '{');
        boltz_json_numbers(out, "direction", direction, space->dimension);
        boltz_json_number(out, "radial", space->axes[i].radial);
        boltz_json_number(out, "modes", space->axes[i].modes);
        boltz_json_number(out, "scale", space->axes[i].scale);
        boltz_json_close(out, '}');
    }
    boltz_json_close(out, ']');
    boltz_json_close(out, '}');
}

static void write_choices(BoltzBuffer *out, const BoltzChoices *choices, const BoltzSubject *subject) {
    const bool has_grid = subject->task != BOLTZ_TRANSPORT;
    boltz_json_open(out, "solver", '{');
    if (!has_grid)
        boltz_json_number(out, "accuracy", choices->settings.accuracy);
    for (const BoltzSetting *setting = boltz_settings; has_grid && setting->name; setting++)
        if (!setting->is_echoed || setting->is_echoed(&choices->settings))
            write_setting(out, setting, boltz_setting_in(setting, &choices->settings), subject->dimension);
    boltz_json_close(out, '}');

    boltz_json_open(out, "quadrature", '{');
    write_if_chosen(out, "radii", choices->radii);
    write_if_chosen(out, "centres", choices->centres);
    write_if_chosen(out, "reach", choices->reach);
    write_if_chosen(out, "polynomials", choices->polynomials);
    boltz_json_close(out, '}');
    write_space(out, &choices->space, &choices->rotation);
}

/* `report` is NULL until a run has ended. */
static void write_species(BoltzBuffer *out, const BoltzSubject *subject, const BoltzChoices *choices,
                          const BoltzReport *report) {
    if (!subject->species_count)
        return;
    const bool alone = subject->species_count == 1;
    boltz_json_open(out, "species", '[');
    for (int a = 0; a < subject->species_count; a++) {
        const BoltzSpeciesReport own =
            !report ? (BoltzSpeciesReport){NAN, NAN, NAN}
            : alone ? (BoltzSpeciesReport){report->error_estimate, report->moment_error_estimate, report->trusted_speed}
                    : report->species[a];
        boltz_json_open(out, NULL, '{');
        boltz_json_string(out, "name", subject->species[a].name);
        boltz_json_number(out, "mass", subject->species[a].mass);
        write_space(out, alone ? &choices->space : &choices->species_spaces[a], &choices->rotation);
        const double smoothing = alone ? choices->settings.smoothing : choices->species_smoothing[a];
        boltz_json_number(out, "smoothing", smoothing > 0 ? smoothing : NAN);
        boltz_json_number(out, "error_estimate", own.error_estimate);
        boltz_json_number(out, "moment_error_estimate", own.moment_error_estimate);
        boltz_json_number(out, "trusted_speed", own.trusted_speed);
        boltz_json_close(out, '}');
    }
    boltz_json_close(out, ']');
}

static void write_warnings(BoltzBuffer *out, const BoltzWarnings *warnings) {
    boltz_json_open(out, "warnings", '[');
    for (int i = 0; i < warnings->count; i++)
        boltz_json_string(out, NULL, warnings->text[i]);
    boltz_json_close(out, ']');
}

static void write_setup(BoltzBuffer *out, const BoltzFrame *frame) {
    if (frame->kind) {
        boltz_json_string(out, "task", boltz_task_names[frame->subject.task]);
        boltz_json_number(out, "dimension", frame->subject.dimension);
        const BoltzSubject *subject = &frame->subject;
        const BoltzReport *report = &frame->summary.report;
        boltz_json_number(out, "particle_mass",
                          subject->species_count > 1 ? NAN
                          : subject->species_count   ? subject->species->mass
                          : subject->particle_mass   ? subject->particle_mass
                                                     : 1);
        write_choices(out, &report->choices, subject);
        write_species(out, subject, &report->choices, frame->kind == BOLTZ_FRAME_SUMMARY ? report : NULL);
    } else {
        write_null(out, "task");
        write_null(out, "dimension");
        write_null(out, "particle_mass");
        write_null(out, "solver");
        write_null(out, "quadrature");
        write_null(out, "space");
    }
    if (frame->subject.task == BOLTZ_TRANSPORT && frame->subject.particle_mass)
        transport_write_units(out);
    else
        moments_write_units(out, &frame->subject);
    write_warnings(out, &frame->summary.report.warnings);
}

static void write_outcome(BoltzBuffer *out, const BoltzFrame *frame) {
    const BoltzSummary *summary = &frame->summary;
    const BoltzReport *report = &summary->report;
    const double smoothing = report->choices.settings.smoothing;
    boltz_json_number(out, "smoothing", smoothing > 0 ? smoothing : NAN);
    if (frame->kind != BOLTZ_FRAME_SUMMARY) {
        write_null(out, "error_estimate");
        write_null(out, "moment_error_estimate");
        write_null(out, "error_parts");
        write_null(out, "initial_correction");
        write_null(out, "trusted_speed");
        write_null(out, "stats");
        return;
    }
    boltz_json_number(out, "error_estimate", report->error_estimate);
    boltz_json_number(out, "moment_error_estimate", report->moment_error_estimate);
    boltz_json_open(out, "error_parts", '{');
    boltz_json_number(out, "projection", report->projection_error);
    boltz_json_number(out, "quadrature", report->quadrature_error);
    boltz_json_number(out, "time", report->time_error);
    boltz_json_close(out, '}');
    boltz_json_number(out, "initial_correction", report->initial_correction);
    boltz_json_number(out, "trusted_speed", report->trusted_speed);

    boltz_json_open(out, "stats", '{');
    boltz_json_number(out, "evaluations", report->evaluations);
    boltz_json_number(out, "evaluation_seconds", report->evaluation_seconds);
    boltz_json_number(out, "setup_seconds", report->setup_seconds);
    boltz_json_number(out, "steps", report->steps);
    boltz_json_number(out, "rejected_steps", report->rejected_steps);
    boltz_json_number(out, "stages", report->stages);
    boltz_json_number(out, "threads", summary->threads);
    boltz_json_number(out, "ranks", summary->ranks > 1 ? summary->ranks : 1);
    boltz_json_string(out, "instructions", boltz_instructions_name(summary->instructions));
    boltz_json_close(out, '}');
}

/* `frame` needs no release, and holds no arrays. */
static BoltzStatus decode_piece(BoltzBytes bytes, BoltzFrameKind kind, BoltzFrameKind other_kind, BoltzFrame *frame,
                                BoltzError *error) {
    BOLTZ_TRY(boltz_frame_decode(bytes, frame, error));
    boltz_frame_release(frame);
    if (frame->kind != kind && frame->kind != other_kind)
        return BOLTZ_FAIL(error, BOLTZ_INTERNAL, "", "a stored frame is of the wrong kind");
    return BOLTZ_OK;
}

static BoltzStatus decode_moments(BoltzBytes bytes, BoltzFrame *frame, BoltzError *error) {
    return decode_piece(bytes, BOLTZ_FRAME_MOMENTS, BOLTZ_FRAME_OUTPUT, frame, error);
}

/* Leaves `frame` alone if there is no summary yet. */
static BoltzStatus decode_summary(const BoltzResultPieces *pieces, BoltzFrame *frame, BoltzError *error) {
    return pieces->summary.size ? decode_piece(pieces->summary, BOLTZ_FRAME_STARTED, BOLTZ_FRAME_SUMMARY, frame, error)
                                : BOLTZ_OK;
}

typedef void TransportWriter(BoltzBuffer *out, const BoltzSubject *subject, const BoltzReport *report);

static BoltzStatus write_transport(BoltzBuffer *out, BoltzBytes summary, TransportWriter *write, BoltzError *error) {
    BoltzFrame frame;
    BOLTZ_TRY(boltz_frame_decode(summary, &frame, error));
    write(out, &frame.subject, &frame.summary.report);
    boltz_frame_release(&frame);
    return out->failed ? BOLTZ_FAIL_MEMORY(error) : BOLTZ_OK;
}

BoltzFieldDoubt boltz_summary_doubt(BoltzBytes summary, const char *species) {
    BoltzFrame frame = {0};
    const BoltzSubject *subject = &frame.subject;
    const BoltzReport *report = &frame.summary.report;
    BoltzFieldDoubt doubt = {0};
    if (decode_summary(&(BoltzResultPieces){.summary = summary}, &frame, NULL) == BOLTZ_OK) {
        doubt = (BoltzFieldDoubt){report->error_estimate, report->choices.settings.smoothing};
        for (int a = 0; species && subject->species_count > 1 && a < subject->species_count; a++)
            if (strcmp(species, subject->species[a].name) == 0)
                doubt = (BoltzFieldDoubt){report->species[a].error_estimate, report->choices.species_smoothing[a]};
    }
    boltz_frame_release(&frame);
    return doubt;
}

static BoltzStatus finish(const BoltzBuffer *out, BoltzError *error) {
    return out->failed ? BOLTZ_FAIL_MEMORY(error) : BOLTZ_OK;
}

BoltzStatus boltz_write_moments_record(BoltzBuffer *out, BoltzBytes output, BoltzError *error) {
    BoltzFrame frame;
    BOLTZ_TRY(decode_moments(output, &frame, error));
    moments_write_json(out, &frame.subject, &frame.output);
    return finish(out, error);
}

static BoltzStatus write_box(BoltzBuffer *out, const BoltzResultPieces *pieces, BoltzError *error) {
    BoltzFrame frame;
    if (pieces->output_count == 0) {
        write_null(out, "box");
        return BOLTZ_OK;
    }
    BOLTZ_TRY(decode_moments(pieces->outputs[pieces->output_count - 1], &frame, error));
    BoltzState *box = frame.output.states;
    for (const BoltzState *state = box + 1; state < box + frame.output.species_count; state++)
        for (int axis = 0; axis < 3; axis++) {
            box->min[axis] = fmin(box->min[axis], state->min[axis]);
            box->max[axis] = fmax(box->max[axis], state->max[axis]);
        }
    boltz_json_open(out, "box", '{');
    boltz_json_numbers(out, "min", box->min, frame.subject.dimension);
    boltz_json_numbers(out, "max", box->max, frame.subject.dimension);
    boltz_json_close(out, '}');
    return BOLTZ_OK;
}

BoltzStatus boltz_write_result(BoltzBuffer *out, const BoltzResultPieces *pieces, BoltzError *error) {
    BoltzFrame summary = {0};
    BOLTZ_TRY(decode_summary(pieces, &summary, error));
    boltz_json_open(out, NULL, '{');
    boltz_json_string(out, "id", pieces->id);
    boltz_json_bool(out, "partial", summary.kind != BOLTZ_FRAME_SUMMARY);
    write_setup(out, &summary);
    write_outcome(out, &summary);
    boltz_json_string(out, "version", BOLTZ_VERSION);
    boltz_json_raw(out, "job", "");
    boltz_write_job_echo(out, pieces->job);
    BOLTZ_TRY(write_box(out, pieces, error));
    if (summary.subject.task == BOLTZ_TRANSPORT)
        BOLTZ_TRY(write_transport(out, pieces->summary, transport_write_json, error));
    boltz_json_open(out, "moments", '[');
    for (int i = 0; i < pieces->output_count; i++)
        BOLTZ_TRY(boltz_write_moments_record(out, pieces->outputs[i], error));
    boltz_json_close(out, ']');
    boltz_json_close(out, '}');
    return finish(out, error);
}

BoltzStatus boltz_write_moments_csv(BoltzBuffer *out, const BoltzResultPieces *pieces, BoltzError *error) {
    BoltzFrame frame = {0};
    BOLTZ_TRY(pieces->output_count ? decode_moments(pieces->outputs[0], &frame, error)
                                   : decode_summary(pieces, &frame, error));
    if (frame.subject.task == BOLTZ_TRANSPORT)
        return write_transport(out, pieces->summary, transport_write_csv, error);
    moments_write_csv(out, &frame.subject, NULL);
    for (int i = 0; i < pieces->output_count; i++) {
        BOLTZ_TRY(decode_moments(pieces->outputs[i], &frame, error));
        moments_write_csv(out, &frame.subject, &frame.output);
    }
    return finish(out, error);
}

void boltz_write_estimate(BoltzBuffer *out, const BoltzSubject *subject, const BoltzEstimate *estimate) {
    boltz_json_open(out, NULL, '{');
    write_choices(out, &estimate->choices, subject);
    write_species(out, subject, &estimate->choices, NULL);
    boltz_json_number(out, "seconds", estimate->seconds);
    boltz_json_number(out, "memory_bytes", ceil(estimate->memory_bytes));
    write_warnings(out, &estimate->warnings);
    if (estimate->faster_algorithm == BOLTZ_ANY_ALGORITHM) {
        write_null(out, "faster");
    } else {
        boltz_json_open(out, "faster", '{');
        boltz_json_string(out, "algorithm", boltz_algorithm(estimate->faster_algorithm)->name);
        boltz_json_number(out, "seconds", estimate->faster_seconds);
        boltz_json_close(out, '}');
    }
    boltz_json_close(out, '}');
}
