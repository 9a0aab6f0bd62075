#include "protocol/faults.h"
#include "protocol/result.h"
#include "tests/protocol/checks.h"

typedef BoltzStatus Writer(BoltzBuffer *, const BoltzResultPieces *, BoltzError *);

/* Of one output, and a summary of this kind unless it is 0. Lasts until the next call. */
static const char *written(Writer *write, BoltzFrameKind kind, BoltzSubject subject) {
    static BoltzBuffer out;
    BoltzBuffer summary = kind ? sample_bytes(kind, subject) : (BoltzBuffer){0};
    BoltzBuffer moments = sample_bytes(BOLTZ_FRAME_MOMENTS, subject);
    const BoltzBytes output = boltz_buffer_bytes(&moments);
    boltz_buffer_truncate(&out, 0);
    assert_ok(write(&out, &(BoltzResultPieces){"x", boltz_buffer_bytes(&summary), &output, .output_count = kind != 0},
                    &error));
    boltz_buffer_release(&summary);
    boltz_buffer_release(&moments);
    return out.data;
}

static void a_result_holds_every_part(void **state) {
    (void)state;
    assert_string_equal(
        written(boltz_write_result, BOLTZ_FRAME_SUMMARY, SAMPLE_2D),
        "{\"id\":\"x\",\"partial\":false,\"task\":\"evolve\",\"dimension\":2,\"particle_mass\":1,"
        "\"solver\":{\"algorithm\":\"polar\",\"accuracy\":1e-5,\"modes\":24,\"mapping\":\"algebraic\",\"scale\":3.5,"
        "\"centre\":[0.5,-0.25],\"directions\":32,\"conserve\":true},"
        "\"quadrature\":{\"radii\":14,\"centres\":30,\"reach\":4.5},\"space\":null,\"units\":null,"
        "\"warnings\":[\"first "
        "\\\"quoted\\\"\",\"second\"],\"smoothing\":null,\"error_estimate\":6e-6,\"moment_error_estimate\":null,"
        "\"error_parts\":{\"projection\":1e-6,\"quadrature\":2e-6,\"time\":3e-6},\"initial_correction\":4e-9,"
        "\"trusted_speed\":null,"
        "\"stats\":{\"evaluations\":70,\"evaluation_seconds\":0.5,\"setup_seconds\":0.125,\"steps\":11,"
        "\"rejected_steps\":1,\"stages\":1,\"threads\":2,\"ranks\":3,\"instructions\":\"avx2\"},"
        "\"version\":\"" BOLTZ_VERSION "\",\"job\":null,"
        "\"box\":{\"min\":[-4,-5],\"max\":[5,4]},\"moments\":[{\"time\":1.75,\"density\":2,\"momentum\":[1,-0.5],"
        "\"energy\":9,\"momentum_flux\":[[5,0.25],[0.25,6]],\"energy_flux\":[10,11],\"velocity\":[0.5,-0.25],"
        "\"temperature\":2.25,\"pressure_tensor\":[[4,1],[1,4.5]],\"heat_flux\":null,\"entropy\":-1.5,\"excess_"
        "kurtosis\":null,\"collision_frequency\":null}]}");
}

static void partial_results_give_what_exists(void **state) {
    (void)state;
    const char *running = written(boltz_write_result, BOLTZ_FRAME_STARTED, SAMPLE_2D);
    assert_contains(running, "\"partial\":true");
    assert_contains(running, "\"modes\":24");
    assert_contains(running, "\"error_estimate\":null");
    const char *queued = written(boltz_write_result, 0, SAMPLE_2D);
    assert_contains(queued, "\"solver\":null");
    assert_contains(queued, "\"box\":null,\"moments\":[]}");
}

static void the_echo_drops_samples_and_nothing_else(void **state) {
    (void)state;
    static const char *const cases[][2] = {
        {"{ \"values\" : [[1, 2], [3]] ,\n \"a\": 1e-3 }", "{\"a\":1e-3}"},
        {"{\"a\":{\"b\":null,\"weights\":[1],\"velocities\":[[0,1]]},\"c\":true}", "{\"a\":{\"b\":null},\"c\":true}"},
        {"{\"s\":[{\"values\":[1]},{\"weights\":[],\"values\":[2],\"n\":\"]\"}]}", "{\"s\":[{},{\"n\":\"]\"}]}"},
        {"{\"name\": \"values\", \"f\": \"\\\"values\\\": [1, \\\\\"}",
         "{\"name\":\"values\",\"f\":\"\\\"values\\\": [1, \\\\\"}"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        BoltzBuffer echo = {0};
        boltz_write_job_echo(&echo, (BoltzBytes){cases[i][0], strlen(cases[i][0])});
        assert_string_equal(echo.data, cases[i][1]);
        boltz_buffer_release(&echo);
    }
}

static void a_gas_carries_its_mass(void **state) {
    (void)state;
    const char *result =
        written(boltz_write_result, BOLTZ_FRAME_SUMMARY, (BoltzSubject){BOLTZ_EVOLVE, 3, .particle_mass = 4});
    assert_contains(result, "\"density\":2,\"momentum\":[4,-2,8],\"energy\":36,\"momentum_flux\":[[20,1,2],");
    assert_contains(result, "\"energy_flux\":[40,44,48],\"velocity\":[0.5,-0.25,1],\"temperature\":6.51867346");
    assert_contains(result, "\"pressure_tensor\":[[16,4,8],[4,18,12],[8,12,20]],\"heat_flux\":null,\"entropy\":-1.5");
}

static void moments_as_csv(void **state) {
    (void)state;
    assert_string_equal(
        written(boltz_write_moments_csv, BOLTZ_FRAME_SUMMARY, (BoltzSubject){BOLTZ_COLLIDE, 2, .particle_mass = 0}),
        "time,density,momentum_x,momentum_y,energy,momentum_flux_xx,momentum_flux_xy,momentum_flux_yy,"
        "energy_flux_x,energy_flux_y\n1.75,2,1,-0.5,9,5,0.25,6,10,11\n");
    assert_contains(written(boltz_write_moments_csv, BOLTZ_FRAME_SUMMARY, SAMPLE_3D),
                    ",2.25,4,1,2,4.5,3,5,,,,-1.5,,\n");
}

static void an_estimate_names_a_faster_algorithm(void **state) {
    (void)state;
    const BoltzFrame frame = sample_frame(BOLTZ_FRAME_ESTIMATE, SAMPLE_2D);
    BoltzBuffer out = {0};
    boltz_write_estimate(&out, &frame.subject, &frame.estimate);
    assert_contains(out.data, "\"seconds\":40,\"memory_bytes\":1000000,");
    assert_contains(out.data, "\"faster\":{\"algorithm\":\"fourier\",\"seconds\":2}}");
    boltz_buffer_release(&out);
}

static void faults_become_a_problem_document(void **state) {
    (void)state;
    BoltzFaults faults = {0};
    BoltzBuffer out = {0}, lines = {0};
    boltz_fault_from_error(&faults, &(BoltzError){BOLTZ_UNRESOLVED, "/initial", "too\nnarrow"});
    boltz_fault(&faults, BOLTZ_MALFORMED, "points", "bad");
    boltz_write_faults(&out, &faults);
    boltz_write_fault_lines(&lines, &faults);
    assert_string_equal(out.data, "{\"title\":\"Unprocessable Content\",\"status\":422,"
                                  "\"detail\":\"/initial: too\\u000anarrow (and 1 more fault)\",\"errors\":["
                                  "{\"pointer\":\"/initial\",\"detail\":\"too\\u000anarrow\"},"
                                  "{\"parameter\":\"points\",\"detail\":\"bad\"}]}");
    assert_string_equal(lines.data, "/initial: too narrow\npoints: bad\n");
    boltz_buffer_release(&out);
    boltz_buffer_release(&lines);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(a_result_holds_every_part),
                                       cmocka_unit_test(partial_results_give_what_exists),
                                       cmocka_unit_test(the_echo_drops_samples_and_nothing_else),
                                       cmocka_unit_test(a_gas_carries_its_mass),
                                       cmocka_unit_test(moments_as_csv),
                                       cmocka_unit_test(an_estimate_names_a_faster_algorithm),
                                       cmocka_unit_test(faults_become_a_problem_document)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
