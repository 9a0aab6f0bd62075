import assert from "node:assert/strict";
import { test } from "node:test";
import { readAddress } from "../../../client/web/static/app/address.js";
import { groupSweeps, sampleOf } from "../../../client/web/static/app/list/sweeps.js";
import { csvFile } from "../../../client/web/static/app/save.js";
import { Settings } from "../../../client/web/static/app/settings.js";
import { HOSTILE } from "../support/jobs.js";
import { seededRandom } from "../support/random.js";

test("settings come back from their link, whatever a species is called", () => {
    const settings = new Settings();
    settings.set({ t: 1e21, at: [-1e-7, 2, 3], of: `${HOSTILE}%2C+`, hide: ["s1", "file"], zoom: -2 });
    const again = new Settings(String(settings));
    assert.deepEqual([again.view, again.faults], [settings.view, []]);
});

test("any address gives a page, and settings that can be used", () => {
    const random = seededRandom(5);
    const id = "0f8fad5b-d9cb-469f-a165-70867728950e";
    const pieces = [
        ..."/?&=,%-.e1 \n", id, "jobs/", "t=", "at=", "zoom=", "pair=", "lock=", "constructor", "NaN", "1e999",
    ];
    for (let round = 0; round < 3000; round++) {
        const tail = Array.from({ length: random(12) }, () => pieces[random(pieces.length)]).join("");
        const address = readAddress(["#", "#/compare/", `#/jobs/${id}?`][random(3)] + tail);
        if (!("ids" in address)) continue;
        const { t, zoom, lock, at } = new Settings(address.query).view;
        assert.deepEqual(address.ids, [id]);
        assert.ok(!Number.isNaN(t) && [zoom, lock ?? 0, ...at ?? []].every(Number.isFinite));
    }
});

test("a spreadsheet finds no formula in a saved table, and numbers stay numbers", async () => {
    const file = csvFile([["=1", [-1, NaN]], [" @a", [2e-30]], ["＋b", []], ["c,\"d\"\n=1", []], ["a;=1", []]]);
    assert.equal(await file.text(), "'=1,' @a,'＋b,\"c,\"\"d\"\"\n=1\",\"a;=1\"\r\n-1,2e-30,,,\r\n,,,,\r\n");
});

test("sweeps are told apart by name, keys and repetition", () => {
    const names = ["a (x=2)", "b (x=2)", "plain (really)", "a (x=1)", "b (x=1)", "a (x=2)", "a (x=1)", "a (y.0=1)"];
    const entries = groupSweeps(names.map((name, id) => Object({ name, id })));
    assert.deepEqual(entries.map((entry) => ("jobs" in entry ? entry.jobs.map(({ id }) => id) : entry.id)),
        [[0, 3], [1, 4], 2, [5, 6], 7]);
    assert.deepEqual(sampleOf(Object({ jobs: [...Array(15).keys()] }), 8), [14, 12, 10, 8, 6, 4, 2, 0]);
});
