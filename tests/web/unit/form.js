import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { isGroup, jobSchema, kindOf } from "../../../client/web/static/app/form/schema.js";
import { readValue, writeValue } from "../../../client/web/static/app/form/values.js";
import { ROOT } from "../support/daemon.js";

/** @typedef {import("../../../client/web/static/app/form/schema.js").Schema} Schema */

const JOB = jobSchema(JSON.parse(readFileSync(join(ROOT, "protocol/openapi.json"), "utf8")));

/** @param {Schema} schema @param {string} path @returns {string[]} */
function keysWithoutHelp(schema, path) {
    if (kindOf(schema) === "list") return keysWithoutHelp(schema.items, path);
    if (kindOf(schema) === "variants") {
        return schema.oneOf.flatMap((/** @type {Schema} */ one) => keysWithoutHelp(one, path));
    }
    return Object.entries(schema.properties ?? {}).flatMap(([key, member]) => [
        ...member.description || member.const ? [] : [`${path}/${key}`],
        ...isGroup(member) ? keysWithoutHelp(member, `${path}/${key}`) : [],
    ]);
}

test("every key of a job has help in the schema", () => {
    assert.deepEqual(keysWithoutHelp(JOB, ""), []);
});

test("a field reads what people type, and shows any value as text that reads back", () => {
    const { name, temperatures, time: { properties: { end, outputs } }, pairs } = JOB.properties;
    /** @type {[Schema, string, unknown][]} */
    const cases = [
        [end, " −1.5E3 ", -1500], [end, "0,5", "0,5"], [end, "1e999", "1e999"], [end, "", undefined],
        [name, "[1]", "[1]"],
        [outputs, "5", 5], [outputs, "[5]", [5]], [outputs, "0 .1; 5e19,", [0, 0.1, 5e19]],
        [temperatures, "300", [300]],
        [pairs.items.properties.between, "He, 2", ["He", "2"]],
        [pairs.items.properties.between, "[\"a,b\", \" c\"]", ["a,b", " c"]],
        [{}, "{\"a\": [null]}", { a: [null] }],
    ];
    for (const [schema, typed, value] of cases) {
        assert.deepEqual(readValue(typed, schema), value);
        assert.deepEqual(readValue(writeValue(value, schema), schema), value);
    }
    assert.equal(writeValue([5e19, 300, 1e-7], outputs), "5e19, 300, 1e-7");
});
