import assert from "node:assert/strict";
import { test } from "node:test";
import { Overlay } from "../../../client/web/static/app/overlay/overlay.js";
import { seededRandom } from "../support/random.js";
import { assertAllNear } from "../support/reading.js";
import { record, runOf } from "../support/runs.js";

const RUN = runOf([record(0, [1, 1]), record(4, [1, 1])], { units: {} });

/**
 * What is drawn of a file, by the id of each line, and all that is said about it.
 * @param {string | Uint8Array} content
 */
async function drawnOf(content, clock = "time") {
    const overlay = new Overlay();
    const blob = new Blob([typeof content === "string" ? content : new Uint8Array(content)]);
    const refusal = await overlay.load(Object.assign(blob, Object({ name: "f" }))).catch((error) => error.message);
    const { marks, faults } = overlay.marksFor(RUN, clock);
    const lines = Object.fromEntries(marks.flatMap(({ id, x, y }) => [["time", x], [id, y]]));
    return { lines, said: [refusal ?? [], faults, overlay.table?.notes ?? []].flat().join(" ") };
}

test("tables as programs write them give the same marks", async () => {
    for (const content of [
        "t,T\n0,300\n0.5,1250.5",
        "T,TEMPERATURE\n0,300\n.5,1250.5",
        "Temp [K]\tTime [ms]\r\n1250,5\t500\r\n300\t0\r\n",
        "# run 7, 2 columns\n#   t (s)    T (K)\n\n 0.0D+00  3.0D+02\n 5.0D-01  1.2505+003 # last\n",
        "VARIABLES = \"time\", \"T\"\n0 300\n0.5 1250.5\n",
        "sep=;\nArgon;;\n;;\nt;T;\ns;K;\n0;300;\n0,5;1.250,5;\n",
        "\"\",\"time\",\"T\nin K\"\n\"1\",0,300\n\"2\",0.5,\"1,250.5\"\n",
        "2024,7\ntime_us,T/K\n0,300\n5e5,1250.5\n",
        "t（s）,T [K]\ns,-\n０,３００\n0.5,1250.5\n",
        "t/tau T\n0 300\n1 1250.5\n",
    ]) {
        const { lines, said } = await drawnOf(content);
        assert.equal(said, "", content);
        assertAllNear([...lines.time, ...lines.temperature], [0, 0.5, 300, 1250.5], 1e-12);
    }
    assert.deepEqual((await drawnOf("t,P_yx\n1,NaN\n6,2", "collisions")).lines, {
        time: [2, 12], pressure_tensor_xy: [NaN, 2],
    });
});

test("what cannot be read is named, and not drawn", async () => {
    /** @type {[string, RegExp][]} */
    const cases = [
        ["", /is empty/],
        ["PK\x03\x04", /workbook/],
        ["t,T\n0,5,300,25\n1,5,310,5", /4 cells in line 2, but 2 columns.*decimal commas/],
        ["t;T\n0;1,500\n1;2,500", /“1,500” in line 2 may be 1500 or 1.5/],
        ["t,T,n\n0,300,\n1,3OO,1e400", /“3OO” in line 3 is no number/],
        ["t,T (°F)\n0,300", /“°F” is no unit of temperature/],
        ["t [MS],T\n0,300", /“MS” is no unit of time/],
        ["step,T\n0,300", /No column is named as the time/],
        ["0 300\n1 310", /No column is named as the time/],
        ["t T n\n0 300 1\n1 310\n2 320 1", /2 cells in line 3, but 3 columns/],
    ];
    for (const [content, cause] of cases) {
        const { lines, said } = await drawnOf(content);
        assert.match(said, cause);
        assert.deepEqual(lines, {}, content);
    }
    assert.match((await drawnOf("t,T\n0,300\nlost,\n1,310")).said, /Skipped.*1 line, from line 3/);
    assert.match((await drawnOf("t,T\n0,300\nNaN,305")).said, /lack of a time: 1 row/);
});

/** A table in a form of its own, and its numbers. @param {(count: number) => number} random */
function randomTable(random) {
    /** @template T @param {T[]} choices */
    const pick = (choices) => choices[random(choices.length)];
    const delimiter = pick([",", ", ", ";", "\t", " ", "   ", "|"]);
    const mark = delimiter.includes(",") ? "." : pick([".", ","]);
    const rows = Array.from({ length: 1 + random(5) }, (_, row) => [
        row + 0.25, (1 + random(9999)) / 16, (random(2000) - 1000) * 10 ** (random(40) - 20),
    ].map((value) => Number(value.toPrecision(8))));
    const style = pick([String, (/** @type {number} */ value) => value.toExponential(7).toUpperCase()]);
    const quote = pick(["", "", "\""]);
    /** @param {string[]} cells */
    const line = (cells) => cells.map((cell) => quote + cell + quote).join(delimiter);
    const header = line([
        pick(["t", "time", "TIME", "Time (s)"]), pick(["T_x", "Tx [K]", "TXX"]), pick(["qy", "heat_flux_y"]),
    ]);
    const text = [
        ...pick([[], ["Relaxation of argon, run 3"], ["# dt = 0.1, N = 1000", ""], ["time and temperature"]]),
        pick(["", "", "# "]) + header,
        ...rows.flatMap((row) => {
            return [line(row.map((value) => style(value).replace(".", mark))), ...pick([[], [], [""], ["# note"]])];
        }),
    ].join(pick(["\n", "\r\n", "\r"]));
    const wide = Buffer.from(`\ufeff${text}`, "utf16le");
    return {
        rows, text, bytes: pick([Buffer.from(text), Buffer.from(`\ufeff${text}`), wide, Buffer.from(wide).swap16()]),
    };
}

test("a table in any mix of forms gives its numbers", async () => {
    const random = seededRandom(11);
    for (let round = 0; round < 600; round++) {
        const { rows, text, bytes } = randomTable(random);
        const [time, hot, flux] = [0, 1, 2].map((column) => rows.map((row) => row[column]));
        assert.deepEqual(await drawnOf(bytes), { lines: { time, temperature_x: hot, heat_flux_y: flux }, said: "" },
            text);
    }
});

test("a damaged table gives marks or a cause, and never an accident", async () => {
    const random = seededRandom(12);
    const junk = Buffer.from("\"\n\r,;\t #()[]-.e0\0\xff", "latin1");
    for (let round = 0; round < 1500; round++) {
        const { bytes } = randomTable(random);
        for (let hits = 1 + random(6); hits > 0; hits--) bytes[random(bytes.length)] = junk[random(junk.length)];
        const { lines, said } = await drawnOf(bytes.subarray(0, random(4) ? undefined : random(bytes.length)));
        assert.match(said, lines.time ? /^(?!“f”)/ : /^(“f” (is|has) |Column |No column |Left out)/,
            bytes.toString("latin1"));
        assert.doesNotMatch(said, /Cannot read|is not (a function|iterable)/);
        assert.ok(Object.values(lines).every(({ length }) => length === lines.time.length));
    }
});
