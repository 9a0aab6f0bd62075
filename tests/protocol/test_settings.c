/* Every row of the table of solver keys agrees with openapi.json. */
#include "protocol/settings.h"
#include "tests/protocol/checks.h"

#include <json-c/json.h>

static json_object *member(json_object *object, const char *key) {
    json_object *found = json_object_object_get(object, key);
    if (!found)
        fixture_fail(key, __FILE__, __LINE__);
    return found;
}

static void check_row(json_object *schemas, const BoltzSetting *setting, json_object *schema) {
    json_object *link = json_object_object_get(schema, "$ref");
    if (link)
        schema = member(schemas, strrchr(json_object_get_string(link), '/') + 1);
    static const char *const types[] = {"number", "integer", "string", "boolean"};
    if (setting->type != BOLTZ_SETTING_POINT)
        assert_string_equal(json_object_get_string(member(schema, "type")), types[setting->type]);
    if (setting->word) {
        assert_int_equal(json_object_array_length(member(schema, "enum")), setting->most - setting->least + 1);
        for (int i = 0; i <= setting->most - setting->least; i++)
            assert_string_equal(json_object_get_string(json_object_array_get_idx(member(schema, "enum"), i)),
                                setting->word((int)setting->least + i));
    } else if (setting->least > 1e-300) {
        assert_near(json_object_get_double(member(schema, "minimum")), setting->least, 0);
        assert_near(json_object_get_double(member(schema, "maximum")), setting->most, 0);
    }
}

static void the_schema_has_every_key_and_no_other(void **state) {
    (void)state;
    json_object *description = json_object_from_file("../../protocol/openapi.json");
    json_object *schemas = member(member(description, "components"), "schemas");
    json_object *keys = member(member(schemas, "Solver"), "properties");
    int count = 0;
    for (; boltz_settings[count].name; count++)
        check_row(schemas, &boltz_settings[count], member(keys, boltz_settings[count].name));
    member(keys, "threads");
    assert_int_equal(json_object_object_length(keys), count + 1);
    json_object_put(description);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(the_schema_has_every_key_and_no_other)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
