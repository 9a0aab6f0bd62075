#include "protocol/axis.h"
#include "protocol/table/table.h"
#include "tests/protocol/checks.h"

#include <endian.h>
#include <stdlib.h>

static BoltzBuffer out;
static BoltzFaults faults;

static bool write_field(const char *query, BoltzSubject subject) {
    BoltzBuffer frame = sample_bytes(BOLTZ_FRAME_OUTPUT, subject);
    boltz_buffer_truncate(&out, 0);
    faults = (BoltzFaults){0};
    const bool valid = sample_field(query, boltz_buffer_bytes(&frame), 1000000, &out, &faults);
    boltz_buffer_release(&frame);
    return valid;
}

/* More than one slab, with a short last one. */
enum { NX = 131, NY = 47, NZ = 53, TOTAL = NX * NY * NZ };
#define LARGE "points=131,47,53&min=-3&max=4,5,6&format="

static double *evaluate_at_once(void) {
    double x[NX], y[NY], z[NZ], *values = fixture_doubles(TOTAL);
    boltz_even_axis(-3, 4, NX, x);
    boltz_even_axis(-3, 5, NY, y);
    boltz_even_axis(-3, 6, NZ, z);
    const BoltzFrame frame = sample_frame(BOLTZ_FRAME_OUTPUT, SAMPLE_3D);
    assert_ok(boltz_state_field(frame.output.states, (BoltzFieldAxis[]){{NX, x, false}, {NY, y, false}, {NZ, z, false}},
                                values, &error));
    return values;
}

static void npy_and_csv_read_back(void **state) {
    (void)state;
    double *expected = evaluate_at_once();
    BoltzArena memory = {0};
    BoltzTable tables[2];
    for (int i = 0; i < 2; i++) {
        assert_true(write_field(i ? LARGE "csv" : LARGE "npy", SAMPLE_3D));
        assert_true(boltz_table_read(boltz_buffer_bytes(&out),
                                     &(BoltzTableRequest){3, .has_coordinates = true, .limits = &BOLTZ_NO_LIMITS,
                                                          &memory, &faults, &(BoltzWarnings){0}},
                                     &tables[i]));
        assert_memory_equal(tables[i].shape, ((size_t[]){NX, NY, NZ}), sizeof tables[i].shape);
    }
    assert_below(fixture_largest_difference(tables[0].values, expected, TOTAL), 1e-15);
    assert_below(fixture_largest_difference(tables[0].values, tables[1].values, TOTAL), 0);
    assert_near(tables[1].axes[1][23], 1, 0);
    boltz_arena_release(&memory);
    free(expected);
}

static void vtk_has_the_first_axis_fastest(void **state) {
    (void)state;
    double *expected = evaluate_at_once();
    assert_true(write_field(LARGE "vtk", SAMPLE_3D));
    assert_contains(out.data, "DIMENSIONS 131 47 53\nORIGIN -3 -3 -3\n");
    const char *data = out.data + out.size - 1 - TOTAL * sizeof(double);
    for (size_t i = 0; i < TOTAL; i++) {
        union {
            uint64_t bits;
            double value;
        } stored;
        memcpy(&stored, data + i * sizeof stored, sizeof stored);
        stored.bits = be64toh(stored.bits);
        assert_near(stored.value, expected[(i % NX * NY + i / NX % NY) * NZ + i / NX / NY], 1e-15);
    }
    free(expected);
}

static void dropped_axes_are_described(void **state) {
    (void)state;
    assert_true(write_field("vx=0.5&marginal=vz&points=3&max=1e 1", SAMPLE_3D));
    assert_contains(out.data, "{\"time\":1.75,\"quantity\":\"f\",\"slice\":{\"vx\":0.5},\"marginal\":[\"vz\"],"
                              "\"names\":[\"vy\"],\"axes\":[[-5,2.5,10]],\"shape\":[3],\"values\":[");
    assert_true(write_field("vy=0&points=2,9,3&min=[-1, -2]&max=1&format=CSV", SAMPLE_3D));
    assert_contains(out.data, "vx,vz,f\n-1,-2,");
    assert_contains(out.data, "\n1,-0.5,");
    assert_true(write_field("", SAMPLE_2D));
    assert_contains(out.data, "\"shape\":[129,129]");
}

static void a_bad_query_names_its_parameter(void **state) {
    (void)state;
    static const struct {
        const char *query, *place, *cause;
        int status;
    } cases[] = {{"point=3", "point", "did you mean \"points\"", 400},
                 {"min=1&min=1", "min", "twice", 400},
                 {"format=png", "format", "\"vtk\"", 400},
                 {"time=nan", "time", "finite", 400},
                 {"max", "max", "finite", 400},
                 {"min=1,2,3,4", "min", "each axis", 400},
                 {"marginal=w", "marginal", "\"vz\"", 400},
                 {"points=2.5", "points", "whole", 422},
                 {"points=0", "points", "from 1", 422},
                 {"points=1", "points", "min equal to max", 422},
                 {"points=1001", "points", "limit of 1000000", 422},
                 {"points=3,3,3", "points", "2 axes", 422},
                 {"min=6", "min", "above min", 422},
                 {"vz=0", "vz", "2D", 422},
                 {"vx=0&marginal=vx", "marginal", "both", 422},
                 {"marginal=vx,vy", "marginal", "no axis", 422}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        assert_false(write_field(cases[i].query, SAMPLE_2D));
        assert_string_equal(faults.items[0].place, cases[i].place);
        assert_contains(faults.items[0].detail, cases[i].cause);
        assert_int_equal(faults.status, cases[i].status);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(npy_and_csv_read_back), cmocka_unit_test(vtk_has_the_first_axis_fastest),
        cmocka_unit_test(dropped_axes_are_described), cmocka_unit_test(a_bad_query_names_its_parameter)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
