import assert from "node:assert/strict";
import { test } from "node:test";
import { isJson, locate, prettyJson, syntaxFault, tokenise } from "../../../client/web/static/app/editor/json-text.js";
import { ARGON, PLANE } from "../support/jobs.js";
import { seededRandom } from "../support/random.js";

test("names the place and the cause of typing mistakes", () => {
    /** @type {[string, number, RegExp][]} */
    const cases = [
        ["{\"a\": 1,}", 7, /Remove this comma/],
        ["{\"a\": 1 \"b\": 2}", 8, /Expected , or }/],
        ["{'a': 1}", 1, /double quotes/],
        ["{a: 1}", 1, /key in double quotes/],
        ["{\"a\": .5}", 6, /not a JSON number/],
        ["{\"a\": NaN}", 6, /Expected a value/],
        ["{\"a\": 1 // one\n}", 8, /no comments/],
        ["{\"a\":\u00a01}", 5, /special space/],
        ["{\"a\": \"b}", 6, /not closed/],
        ["{} x", 3, /after the end/],
        ["", 0, /empty/],
        ["[".repeat(100000), 201, /too deeply/],
    ];
    for (const [text, start, detail] of cases) {
        assert.equal(syntaxFault(text)?.start, start, text);
        assert.match(syntaxFault(text)?.detail ?? "", detail);
    }
});

test("finds the text of a pointer, or of its nearest parent", () => {
    const text = "{\"a/b~\": [1, {\"\\u0063\": -2e3}], \"time\": {}}";
    /** @param {string} pointer */
    const at = (pointer) => locate(text, [{ pointer, detail: "" }]).map(({ start, end }) => text.slice(start, end))[0];
    assert.equal(at("/a~1b~0/1/c"), "\"\\u0063\": -2e3");
    assert.equal(at("/a~1b~0/0"), "1");
    assert.equal(at("/time/end"), "\"time\": {");
    assert.equal(at("/dimension"), "{");
});

test("agrees with JSON.parse on mutated jobs, and prints them back unchanged", () => {
    const random = seededRandom(1);
    const pieces = [..."{}[]:,\"\\ \n\t\r-+.e01'/\u0000\u00a0\u2028😀", "null", "true", "\\u00", "{}", "[]", ""];
    const seeds = [JSON.stringify(PLANE), prettyJson(ARGON), "[[], {\"\": null}]"];
    let valid = 0;
    for (let round = 0; round < 10000; round++) {
        let text = seeds[random(seeds.length)];
        for (let edits = 1 + random(3); edits > 0; edits--) {
            const at = random(text.length + 1);
            text = text.slice(0, at) + pieces[random(pieces.length)] + text.slice(at + random(3));
        }
        const blank = /[ \t\r\n]/g;
        assert.equal(tokenise(text).map((token) => token.text).join("").replace(blank, ""), text.replace(blank, ""));
        assert.equal(syntaxFault(text) === null, isJson(text), text);
        if (!isJson(text)) continue;
        valid++;
        assert.equal(JSON.stringify(JSON.parse(prettyJson(JSON.parse(text)))), JSON.stringify(JSON.parse(text)));
    }
    assert.ok(valid > 500);
});
