#include "protocol/text/json_file.h"
#include "protocol/text/json_read.h"
#include "protocol/text/json_write.h"
#include "tests/protocol/checks.h"

#include <math.h>

static const BoltzJsonLimits limits = {4, 40};

static void assert_reads_as(BoltzBytes input, const char *expected) {
    json_object *value = NULL;
    BoltzTextError error;
    if (!boltz_json_read(input, limits, &value, &error))
        fail_msg("%s", error.detail);
    assert_string_equal(json_object_to_json_string_ext(value, JSON_C_TO_STRING_PLAIN), expected);
    json_object_put(value);
}

static BoltzTextError refusal(BoltzBytes input) {
    json_object *value = NULL;
    BoltzTextError error;
    assert_false(boltz_json_read(input, limits, &value, &error));
    assert_null(value);
    return error;
}

static void values_keep_their_meaning(void **state) {
    (void)state;
    assert_reads_as(sample_text(" {\"a\" : [1, -0.1e+1, 0.1, true, null, {}], \"\":\"\"}\r\n"),
                    "{\"a\":[1,-1,0.1,true,null,{}],\"\":\"\"}");
    assert_reads_as(sample_text("10000000000000000000000000"), "1e25");
    assert_reads_as(sample_text("\"\\u00e9\\ud83d\\ude00\\n\""), "\"\xC3\xA9\xF0\x9F\x98\x80\\n\"");
}

#define LITERAL(text) ((BoltzBytes){text, sizeof(text) - 1})

static void encodings_are_recognised(void **state) {
    (void)state;
    const BoltzBytes inputs[] = {
        LITERAL("\xEF\xBB\xBF\"\xC3\xA9\""), LITERAL("\xFF\xFE\"\0\xE9\0\"\0"),
        LITERAL("\"\0\xE9\0\"\0"),           LITERAL("\xFE\xFF\0\"\0\xE9\0\""),
        LITERAL("\0\"\0\xE9\0\""),           LITERAL("\xFF\xFE\0\0\"\0\0\0\xE9\0\0\0\"\0\0\0")};
    for (size_t i = 0; i < COUNT_OF(inputs); i++)
        assert_reads_as(inputs[i], "\"\xC3\xA9\"");
    assert_contains(refusal(LITERAL("\xFF\xFE\x31\0\x31")).detail, "truncated UTF-16LE");
    assert_contains(refusal(LITERAL("[1]\0[2]")).detail, "0x00");
}

static void refusals_name_the_cause(void **state) {
    (void)state;
    static const char *const cases[][2] = {{"", "empty"},
                                           {"[NaN]", "NaN"},
                                           {"[-Infinity]", "Infinity"},
                                           {"[1e999]", "1e999 is out of range"},
                                           {"{\"a\":1,\n \"\\u0061\":2}", "line 2, column 2: duplicate key \"a\""},
                                           {"\"\xE9t\"", "invalid UTF-8"},
                                           {"\"\xC0\xAF\"", "invalid UTF-8"},
                                           {"\"\xED\xA0\x80\"", "invalid UTF-8"},
                                           {"\"\\udc00\"", "surrogate"},
                                           {"\"\\ud800x\"", "surrogate"},
                                           {"\"\\u0000\"", "\\u0000"},
                                           {"\"a\nb\"", "closing quote"},
                                           {"\"\\x\"", "backslash"},
                                           {"{\"a\": [1, 2", "truncated"},
                                           {"{\"a", "truncated"},
                                           {"\"\\", "truncated"},
                                           {"{} x", "text after"},
                                           {"[1,]", "trailing comma"},
                                           {"{'a':1}", "double quotes"},
                                           {"[1] // c", "comments"},
                                           {"[01]", "leading zeros"},
                                           {"[1.]", "digit"},
                                           {"[.5]", "0.5"},
                                           {"[0x1]", "hexadecimal"},
                                           {"[1 2]", "','"},
                                           {"[[[[[1]]]]]", "limit of 4"}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        const BoltzTextError error = refusal(sample_text(cases[i][0]));
        assert_contains(error.detail, cases[i][1]);
        assert_int_equal(error.failure, BOLTZ_TEXT_MALFORMED);
    }
}

static void objects_count_for_their_memory(void **state) {
    (void)state;
    assert_reads_as(sample_text("[{},{},{},{},1,2,3,4,5,6,7]"), "[{},{},{},{},1,2,3,4,5,6,7]");
    assert_int_equal(refusal(sample_text("[{},{},{},{},{}]")).failure, BOLTZ_TEXT_PAST_LIMIT);
}

static void a_file_loses_its_comments_and_keeps_its_columns(void **state) {
    (void)state;
    static const char *const cases[][2] = {{"[1, // a\n2,] # b", "[1,     \n2 ]    "},
                                           {"{\"a\": [1,/* \u00e9\n*/],}", "{\"a\": [1     \n  ] }"},
                                           {"```json\n[\"\\\\\",]\n```", "       \n[\"\\\\\" ]\n   "},
                                           {"[\"\\\" // # ,]\"]", "[\"\\\" // # ,]\"]"},
                                           {"[,] [1,,] /* open", "[,] [1,,] /* open"}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        BoltzBuffer file = {0};
        boltz_buffer_text(&file, cases[i][0]);
        assert_true(boltz_json_make_strict(&file));
        assert_string_equal(file.data, cases[i][1]);
        boltz_buffer_release(&file);
    }
}

static void the_writer_emits_only_valid_json(void **state) {
    (void)state;
    BoltzBuffer out = {0};
    boltz_json_open(&out, NULL, '{');
    boltz_json_string(&out, "a\"", "\\\x01\xFF\xC3\xA9[");
    boltz_json_numbers(&out, "b", (double[]){1, NAN, -INFINITY}, 3);
    boltz_json_numbers(&out, "c", NULL, 0);
    boltz_json_string(&out, "d", NULL);
    boltz_json_close(&out, '}');
    assert_string_equal(out.data,
                        "{\"a\\\"\":\"\\\\\\u0001\xEF\xBF\xBD\xC3\xA9[\",\"b\":[1,null,null],\"c\":[],\"d\":null}");
    boltz_buffer_release(&out);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(values_keep_their_meaning),
                                       cmocka_unit_test(encodings_are_recognised),
                                       cmocka_unit_test(refusals_name_the_cause),
                                       cmocka_unit_test(objects_count_for_their_memory),
                                       cmocka_unit_test(a_file_loses_its_comments_and_keeps_its_columns),
                                       cmocka_unit_test(the_writer_emits_only_valid_json)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
