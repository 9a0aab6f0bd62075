/* Files that NumPy itself saves are tested through the daemon, in tests/jobs. */
#include "protocol/table/table.h"
#include "tests/protocol/checks.h"

static BoltzArena memory;
static BoltzFaults faults;
static BoltzTable table;

static bool read_file(BoltzBytes file) {
    boltz_arena_release(&memory);
    faults = (BoltzFaults){0};
    const BoltzLimits limits = {.field_points = 100};
    return boltz_table_read(
        file, &(BoltzTableRequest){2, false, true, &limits, &memory, &faults, &(BoltzWarnings){0}, false}, &table);
}

static void every_dialect_gives_the_same_grid(void **state) {
    (void)state;
    static const char *const files[] = {
        "vx,vy,f\n-1.5,0,1\n-1.5,2,2\n1,0,3\n1,2,0.25\n",
        "-1.5,0,1\n-1.5,2,2\n1,0,3\n1,2,0.25",
        "```csv\n-1.5,0,1\n-1.5,2,2\n1,0,3\n1,2,0.25\n```\n",
        "\uFEFFF,VY,Vx\r\n0.25,2,1\r\n1,0,-1.5\r\n3,0,1\r\n2,2,-1.5\r\n\x1A",
        "sep=;\nRun 7;;\n;;\nvx;vy;f;\n-1,5;0;1;\n-1,5;2;2;\n;;\n1;0;3;\n1;2;2,5E-01;\n",
        "v_x (m/s)\tv_y (m/s)\tf(v)\r-1,5\t0\t1\r-1,5\t2\t2\r1\t0\t3\r1\t2\t0,25\r",
        "# vy,vx,f\n0.0e+00 -1.5e+00 1\n2 -1.5 2 # note\n\n% more\n0 1 3\n2 1 .25\n",
        "# columns: vx [m/s] vy [m/s] f\n   -1.5D0  0  1\n   -1.5D0  2  2\n    1  0  3\n    1  2  25.0-002\n",
        "\"vx\",\"vy\",\"f\"\n\"-1,5\",\"0\",\"1\"\n\"-1,5\",2,2\n1,0,3\n1,2,\"0,25\"\n",
        ",vx,note,vy,f\n0,-1.5,\"a,b\",0,1\n1,-1.5,,2,2\n2,1,c,0,3\n3,1,d,2,0.25\n",
        "\"vx\" \"vy\" \"f\"\n\"1\" -1.5 0 1\n\"2\" -1.5 2 2\n\"3\" 1 0 3\n\"4\" 1 2 0.25\n",
        "vx;vy;f\n-1,5;0;1\n-1,5;2;2\n1;0;3\n1;2;2.5e-1\n",
        "Var1,Var2,Var3\n-1.5, 0, 1\n-1.5, 2, 2\n1, 0, 3\n1, 2, 0.25\n",
        "pdf,vx,vy\n1,\u22121.5,0\n2,-1.5\xC2\xA0,2\n3,+1,0\n0.25,1,2\n",
        "vx,vy,f\nm/s,m/s,1\n-1.5,0,1\n-1.5,2,2\nvx,vy,f\n1,1e-17,3\n1.0000000000000002,2,0.25\n",
    };
    for (size_t i = 0; i < COUNT_OF(files); i++) {
        if (!read_file(sample_text(files[i])))
            fail_msg("file %zu: %s", i, faults.items[0].detail);
        assert_memory_equal(table.shape, ((size_t[]){2, 2}), 2 * sizeof(size_t));
        assert_memory_equal(table.axes[0], ((double[]){-1.5, 1}), 2 * sizeof(double));
        assert_memory_equal(table.axes[1], ((double[]){0, 2}), 2 * sizeof(double));
        assert_memory_equal(table.values, ((double[]){1, 2, 3, 0.25}), 4 * sizeof(double));
    }
}

static void a_bad_table_names_its_line_and_cause(void **state) {
    (void)state;
    static const char *const cases[][2] = {
        {"", "empty"},
        {"vx,vy,f\n", "rows of numbers"},
        {"PK\x03\x04", "ZIP"},
        {"0,0,1\n0,1,1\n1,1,1\n", "vx = 1, vy = 0 is missing"},
        {"0,0,1\n0,1,1\n0,0,2\n", "line 3 is a duplicate row: line 1"},
        {"0,0,NaN\n0,1,1\n", "line 1 of the table: f is \"NaN\", which is not finite"},
        {"vx,vy,f\n0,0,#DIV/0!\n", "line 2 of the table: f is \"#DIV/0!\""},
        {"vx,vy,f\n0,0,1\n#REF!,0,1\n", "line 3 of the table: vx is \"#REF!\""},
        {"vx,vy,f\n0,0,1\n0,1,\n", "line 3 of the table: the value of f is missing"},
        {"vx,vy,f\n0,0,1\nTotal,,1\n", "vx is \"Total\""},
        {"vx,vy,f\n0,0,1\n0,1,0,5\n", "decimal commas"},
        {"vx\tvy\tf\n1,500\t0,5\t0.5\n", "thousands separator"},
        {"vx;vy;f\n0;0.5;0,5\n1.500;0;1\n", "line 3 of the table has a number like 1.500"},
        {"vx\tvy\tf\n-1,500\t0\t7\n", "thousands separator"},
        {"vx,vy,vz,f\n0,0,0,1\n", "dimension is 2"},
        {"vx,vz,f\n0,0,1\n", "vz"},
        {"vx,speed,f\n0,0,1\n", "lacks the column vy"},
        {"vx,vy,f,f\n0,0,1,2\n", "twice"},
        {"1,2,3,4,5\n1,2,3,4,5\n", "5 columns"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        if (read_file(sample_text(cases[i][0])))
            fail_msg("accepted: %s", cases[i][0]);
        assert_string_equal(faults.items[0].place, "/initial/values");
        assert_contains(faults.items[0].detail, cases[i][1]);
    }
}

static bool read_npy(const char *type, const char *shape, const char *data, size_t size) {
    BoltzBuffer file = {0};
    boltz_buffer_append(&file, "\x93NUMPY\1\0\0\0", 10);
    boltz_buffer_printf(&file, "{'descr': %s, 'fortran_order': True, 'shape': %s, }\n", type, shape);
    file.data[8] = (char)(file.size - 10);
    boltz_buffer_append(&file, data, size);
    const bool valid = read_file(boltz_buffer_bytes(&file));
    boltz_buffer_release(&file);
    return valid;
}

static void npy_is_reordered_and_sign_extended(void **state) {
    (void)state;
    assert_true(read_npy("'>i2'", "(2L, 1L, 3L)", "\0\1\0\2\0\3\1\0\0\5\xFF\xFE", 12));
    assert_int_equal(table.rank, 2);
    assert_memory_equal(table.values, ((double[]){1, 3, 5, 2, 256, -2}), 6 * sizeof(double));
}

static void a_bad_npy_names_its_cause(void **state) {
    (void)state;
    static const char *const cases[][3] = {{"'<f4'", "(2,)", "NaN at [1]"},
                                           {"'<f8'", "(2, 2)", "truncated"},
                                           {"'|u1'", "(2, 2)", "more than one array"},
                                           {"'<c8'", "(2,)", "complex"},
                                           {"'|O'", "(2,)", "objects"},
                                           {"[('f', '<f8')]", "(2,)", "records"},
                                           {"'<f8'", "()", "shape"},
                                           {"'<f8'", "(0, 4)", "shape"},
                                           {"'<f8'", "(-1, 4)", "damaged"},
                                           {"'<f8'", "(2, 2, 2, 2)", "more than 3"},
                                           {"'<f8'", "(4294967296, 4294967296)", "limit is 100"}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        assert_false(read_npy(cases[i][0], cases[i][1], "\0\0\0\0\0\0\xC0\x7F", 8));
        assert_contains(faults.items[0].detail, cases[i][2]);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_dialect_gives_the_same_grid), cmocka_unit_test(a_bad_table_names_its_line_and_cause),
        cmocka_unit_test(npy_is_reordered_and_sign_extended), cmocka_unit_test(a_bad_npy_names_its_cause)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
