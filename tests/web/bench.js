/**
 * How the dashboard bears long runs, many compared jobs and a full store, each against a small case in the same run.
 */
import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { Daemon } from "./support/daemon.js";
import { PLANE } from "./support/jobs.js";
import { drawn, launchChromium } from "./support/world.js";

const [FEW_OUTPUTS, MANY_OUTPUTS] = [21, 10001];
const [FEW_JOBS, MANY_JOBS] = [200, 100000];
const REPEATS = 5;

/** Submitting so many would take minutes, so rows of finished jobs go straight into the store. */
const FILL_STORE = `
import sqlite3, sys, uuid
with sqlite3.connect(sys.argv[1]) as store:
    store.executemany("INSERT INTO jobs (id, name, state, created_at) VALUES (?, ?, 'cancelled', 1700000000000)",
                      ((str(uuid.uuid4()), b"filler %d" % number) for number in range(int(sys.argv[2]))))`;

const daemon = await new Daemon().start("--workers", "1");
const browser = await launchChromium();
const page = await browser.newPage({ viewport: { width: 1366, height: 768 } });
page.setDefaultTimeout(300000);
await page.addInitScript(() => {
    /** @type {number[]} */
    const stalls = Object(window).stalls = [];
    new PerformanceObserver((list) => stalls.push(...list.getEntries().map(({ duration }) => duration)))
        .observe({ type: "longtask" });
});

/**
 * The medians, in ms, of the time that an action takes and of the longest that the page meanwhile does not answer. A
 * browser reports no such stall below 50 ms.
 * @param {(round: number) => Promise<unknown>} action
 */
async function measure(action, repeats = REPEATS) {
    /** @type {number[][]} */
    const samples = [];
    for (let round = 0; round < repeats; round++) {
        await page.evaluate(() => Object(window).stalls?.splice(0));
        const start = performance.now();
        await action(round);
        samples.push([performance.now() - start, await page.evaluate(() => Math.max(0, ...Object(window).stalls))]);
    }
    return [0, 1].map((column) => samples.map((row) => row[column]).sort((a, b) => a - b)[repeats >> 1]);
}

/** @param {string} hash */
async function open(hash) {
    await page.goto("about:blank");
    await page.goto(`${daemon.url}/#/${hash}`);
}

/** @param {string} key */
const pressed = (key) => page.keyboard.press(key).then(() => drawn(page));

/** @param {string} hash @returns {Promise<Record<string, number[]>>} */
async function explore(hash) {
    return {
        "open": await measure(() => open(hash).then(() => drawn(page))),
        "step in time": await measure(() => pressed(".")),
        "redraw the moments": await measure(() => page.getByLabel("Log time").click().then(() => drawn(page))),
    };
}

/** @param {number} outputs @param {number} count */
async function submit(outputs, count) {
    const ids = [];
    for (let index = 1; index <= count; index++) {
        const job = { ...PLANE, name: `run ${index}`, kernel: { strength: 0.05 * index }, time: { end: 2, outputs } };
        ids.push((await daemon.client.submit(job)).id);
    }
    return ids;
}

/** @param {number} outputs */
async function runs(outputs) {
    const [first] = await submit(outputs, 1);
    const live = await measure(async () => {
        await open(`jobs/${first}`);
        await page.locator(".job-title .succeeded").waitFor();
        await drawn(page);
    }, 1);
    const ids = await submit(outputs, 8);
    while ((await daemon.client.job(ids[7], { wait: 60 })).finished_at === null);
    return {
        one: { "follow it live": live, ...await explore(`jobs/${first}`) }, eight: await explore(`compare/${ids}`),
    };
}

/** @param {number} added */
async function listWith(added) {
    await page.goto("about:blank");
    await daemon.stop();
    execFileSync("python3", ["-c", FILL_STORE, join(daemon.folder, "data", "boltzd.sqlite"), String(added)]);
    await daemon.start("--workers", "0");
    const search = page.getByLabel("Search by name");
    const listed = (/** @type {string} */ name) => {
        return page.locator("#jobs .name").getByText(name, { exact: true }).first().waitFor();
    };
    return {
        "open": await measure(() => open("jobs").then(() => listed(`filler ${added - 1}`))),
        "find the oldest": await measure((round) => {
            return search.fill(`run ${round + 1}`).then(() => listed(`run ${round + 1}`));
        }),
    };
}

/** @param {string} title @param {Record<string, number[]>} small @param {Record<string, number[]>} large */
function report(title, small, large) {
    for (const [action, [time, stall]] of Object.entries(large)) {
        const cells = [`${title}: ${action}`, time.toFixed(0), (time / small[action][0]).toFixed(1), stall.toFixed(0)];
        console.log(`| ${cells.join(" | ")} |`);
    }
}

try {
    const [short, long] = [await runs(FEW_OUTPUTS), await runs(MANY_OUTPUTS)];
    const [few, many] = [await listWith(FEW_JOBS), await listWith(MANY_JOBS - FEW_JOBS)];
    console.log("| Case | ms | Over the small case | Longest stall, ms |\n|---|---|---|---|");
    report("10,001 outputs", short.one, long.one);
    report("Eight jobs", short.one, short.eight);
    report("Eight jobs of 10,001 outputs", short.one, long.eight);
    report("100,000 jobs", few, many);
} finally {
    await browser.close();
    await daemon.remove();
}
