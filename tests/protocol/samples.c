#include "tests/protocol/samples.h"

#include <math.h>
#include <stdlib.h>

static BoltzState sample_state(int dimension) {
    static double coefficients[5 * 5 * 5];
    for (int i = 0; i < 5 * 5 * 5; i++)
        coefficients[i] = (i * 7 % 11 - 3) / 8.0;
    return (BoltzState){.space = BOLTZ_CUBE(dimension, BOLTZ_LOGARITHMIC, 4, 2.5),
                        .centre = {0.5, -0.25, 1},
                        .speed = 1.5,
                        .amplitude = 3,
                        .min = {-4, -5, -6},
                        .max = {5, 4, 8},
                        .coefficients = coefficients};
}

static const BoltzMoments moments = {.density = 2,
                                     .momentum = {1, -0.5, 2},
                                     .energy = 9,
                                     .momentum_flux = {{5, 0.25, 0.5}, {0.25, 6, 0.75}, {0.5, 0.75, 7}},
                                     .energy_flux = {10, 11, 12},
                                     .velocity = {0.5, -0.25, 1},
                                     .temperature = 2.25,
                                     .pressure_tensor = {{4, 1, 2}, {1, 4.5, 3}, {2, 3, 5}},
                                     .heat_flux = {NAN, NAN, NAN},
                                     .entropy = -1.5,
                                     .excess_kurtosis = NAN,
                                     .collision_frequency = NAN};

static const BoltzChoices choices = {
    {BOLTZ_POLAR, 1e-5, 24, BOLTZ_ALGEBRAIC, 3.5, 9, {true, {0.5, -0.25, 1}}, 32, 1e-7, .conserve = BOLTZ_ON},
    14,
    30,
    .reach = 4.5};

static const BoltzWarnings warnings = {2, {"first \"quoted\"", "second"}};

BoltzFrame sample_frame(BoltzFrameKind kind, BoltzSubject subject) {
    static const double history[] = {1, 0.125, -3};
    BoltzFrame frame = {.kind = kind, .subject = subject};
    if (kind == BOLTZ_FRAME_STARTED || kind == BOLTZ_FRAME_SUMMARY)
        frame.summary = (BoltzSummary){{.choices = choices,
                                        .error_estimate = 6e-6,
                                        .projection_error = 1e-6,
                                        .quadrature_error = 2e-6,
                                        .time_error = 3e-6,
                                        .moment_error_estimate = NAN,
                                        .stages = 1,
                                        .initial_correction = 4e-9,
                                        .trusted_speed = NAN,
                                        .warnings = warnings,
                                        .evaluations = 70,
                                        .steps = 11,
                                        .rejected_steps = 1,
                                        .evaluation_seconds = 0.5,
                                        .setup_seconds = 0.125},
                                       2,
                                       3,
                                       BOLTZ_AVX2};
    else if (kind == BOLTZ_FRAME_OUTPUT || kind == BOLTZ_FRAME_MOMENTS)
        frame.output = (BoltzOutput){7, 1.75, moments, 1, .states = {sample_state(subject.dimension)}};
    else if (kind == BOLTZ_FRAME_CHECKPOINT)
        frame.checkpoint = (BoltzCheckpoint){1.875, 8, 1, {sample_state(subject.dimension)}, history, 3};
    else if (kind == BOLTZ_FRAME_PROGRESS)
        frame.progress.fraction = 0.375, frame.progress.time = 1.875;
    else if (kind == BOLTZ_FRAME_FAILURE)
        frame.failure = (BoltzError){BOLTZ_UNSTABLE, "/time/step", "try 0.1"};
    else
        frame.estimate = (BoltzEstimate){choices, 40, 1e6, BOLTZ_FOURIER, 2, warnings};
    return frame;
}

BoltzBuffer sample_bytes(BoltzFrameKind kind, BoltzSubject subject) {
    const BoltzFrame frame = sample_frame(kind, subject);
    BoltzBuffer bytes = {0};
    boltz_frame_encode(&bytes, &frame);
    return bytes;
}

static bool read_query(const char *text, BoltzFieldQuery *query, BoltzFaults *faults) {
    enum { MOST_PARAMETERS = 16 };
    BoltzParameter parameters[MOST_PARAMETERS];
    int count = 0;
    char *copy = strdup(text), *rest = *text ? copy : NULL;
    for (char *pair; count < MOST_PARAMETERS && (pair = strsep(&rest, "&")); count++) {
        parameters[count].name = strsep(&pair, "=");
        parameters[count].value = pair;
    }
    const bool valid = boltz_field_query_read(parameters, count, query, faults);
    free(copy);
    return valid;
}

bool sample_field(const char *query, BoltzBytes output, size_t most_points, BoltzBuffer *out, BoltzFaults *faults) {
    BoltzFieldQuery wanted;
    const BoltzLimits limits = {.field_points = most_points};
    BoltzField *field = read_query(query, &wanted, faults) ? boltz_field_open(&wanted, output, &limits, faults) : NULL;
    if (!field)
        return false;
    const size_t start = out->size, promised = boltz_field_size(field);
    char piece[1021];
    ssize_t count;
    while ((count = boltz_field_read(field, piece, sizeof piece)) > 0)
        boltz_buffer_append(out, piece, count);
    if (count < 0 || (promised && promised != out->size - start))
        abort();
    boltz_field_close(field);
    return true;
}
