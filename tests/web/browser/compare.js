import assert from "node:assert/strict";
import { ARGON, COLLIDE, HOSTILE, MIXTURE, PLANE, SWEEP } from "../support/jobs.js";
import { assertAllNear, figure, readCsv } from "../support/reading.js";
import { userTest } from "../support/user.js";
import { daemon, download, drawn, eventually, pageTest, ran, visit } from "../support/world.js";

const GONE = "0f8fad5b-d9cb-469f-a165-70867728950e";
const TIMES = [0, 0.5, 1, 1.5, 2];

async function sweepIds() {
    const ids = [];
    for (const job of SWEEP) ids.push(await ran(job)); // in their order
    return ids;
}

export function compareTests() {
    userTest("finds a sweep by name, overlays its jobs and subtracts two fields", async (user, page) => {
        const ids = await sweepIds();
        await visit(page, `jobs/${await ran(PLANE)}`);
        await user.showList();
        await user.type(page.getByLabel("Search by name"), `${HOSTILE} (`);
        await eventually(async () => assert.equal(await page.locator("#jobs > ul > li").count(), 1));
        assert.equal(await page.locator(".sweep summary").innerText(), `${HOSTILE}\nsweep of 3 jobs`);
        await user.use(page.locator(".sweep summary"));
        assert.deepEqual(await page.locator(".sweep li .name").allInnerTexts(), [
            "strength=3", "strength=2", "strength=1",
        ]);
        for (const job of [SWEEP[2], SWEEP[0]]) await user.tick(`Compare ${job.name}`);
        assert.equal(await page.getByRole("link", { name: "Compare 2 jobs" }).getAttribute("href"),
            `#/compare/${ids[2]},${ids[0]}`);
        await user.use(page.getByRole("link", { name: "Compare the sweep" }));
        await page.getByRole("heading", { name: "Comparison of 3 jobs" }).waitFor();

        await drawn(page);
        await user.choose(page.getByLabel("Field to subtract", { exact: true }), "C");
        await user.goToOutput(2);
        const difference = await user.numbers("Difference A − C");
        const [min, max] = [0, -1].map((end) => [difference.v_x, difference.v_y].map((axis) => Number(axis.at(end))));
        const [a, c] = await Promise.all([ids[0], ids[2]].map((id) => daemon.client.field(id, { time: 1, min, max })));
        assert.deepEqual(difference["Δ f"], a.values.map((value, at) => value - c.values[at]));

        const title = String(await figure(page, /^Cut at v_y/).getAttribute("aria-label"));
        const cut = await user.numbers(title);
        const line = {
            time: 1,
            vy: Number(title.split("= ")[1].replace("−", "-")),
            min: min[0],
            max: max[0],
            points: cut.v_x.length,
        };
        assert.deepEqual(cut[`B: ${SWEEP[1].name}`], (await daemon.client.field(ids[1], line)).values);

        const stress = await user.numbers("Pressure tensor P_xy");
        SWEEP.forEach(({ name }, index) => {
            const exact = TIMES.map((time) => -0.6 * Math.exp(-(index + 1) * time / 2));
            assertAllNear(stress[`${"ABC"[index]}: ${name}`], exact, 0.005);
        });
    });

    userTest("overlays a user's moments, in its own units", async (user, page) => {
        await visit(page, `jobs/${await ran(ARGON)}`);
        await user.openFile("Overlay a CSV…", "empty.csv", "time;T\n");
        await page.getByRole("alert").getByText("“empty.csv” has no rows").waitFor();
        const header = `"${HOSTILE.replaceAll("\"", "\"\"")}"`;
        const table = `\ufeffDSMC 7\r\n\r\nTime [ns];Tx (K);${header};Pxy [psi]\r\n0;360,5;1,5;0\r\n50;355;2,5;0\r\n`;
        await user.openFile("Overlay a CSV…", "dsmc.csv", Buffer.from(table, "utf16le"));
        await page.getByRole("alert").getByText("“psi” is no unit").waitFor();
        await user.use(page.getByText("1 of 3 columns drawn"));
        await user.choose(page.getByLabel(`Column ${HOSTILE}`), "Temperature");
        const columns = Object.entries(await user.numbers("Temperature")).slice(-2);
        assert.deepEqual(columns.map(([name]) => name), ["Tx (K) of dsmc.csv (K)", `'${HOSTILE} of dsmc.csv (K)`]);
        assert.deepEqual(columns.map(([, values]) => values.slice(0, 2)), [[360.5, 355], [1.5, 2.5]]);
        assertAllNear((await user.numbers("Temperature"))["t (s)"].slice(0, 2), [0, 5e-8], 1e-20);
    });

    pageTest("overlays the daemon's own moments of a mixture on each species", async (page) => {
        const id = await ran(MIXTURE);
        await visit(page, `jobs/${id}`);
        const buffer = (await download(page, "Moments (CSV)")).bytes;
        await page.locator(".job input[type=file]").setInputFiles({ name: "own.csv", mimeType: "", buffer });
        await page.getByText("columns drawn").waitFor();
        await drawn(page);
        assert.equal(await page.getByRole("alert").count(), 0);
        const lines = readCsv((await download(page, "Save Temperature by species as CSV")).bytes);
        assert.deepEqual(lines[`temperature[${HOSTILE}] of own.csv`], lines[`'${HOSTILE}`]);
        assert.deepEqual(lines["temperature[a] of own.csv"], lines.a);
    });

    pageTest("says which jobs cannot be compared, and why", async (page) => {
        const others = [await ran(ARGON), GONE, await ran(COLLIDE), await ran(MIXTURE)];
        await visit(page, `compare/${await ran(PLANE)},${others}?t=2`);
        assert.deepEqual(await page.locator(".job .notice").allInnerTexts(), [
            "B is left out: it is in SI units, unlike the first.",
            "C is left out: it does not exist. It may have been deleted.",
            "D is left out: it has the task collide, not evolve.",
            "Not every job has an output at this time. The nearest are shown: E at t = 0.2.",
        ]);
        await page.getByLabel("Species", { exact: true }).selectOption(HOSTILE);
        await figure(page, `E: ${HOSTILE} of ${HOSTILE}`).waitFor();
    }, { expected: /status of 404/ });
}
