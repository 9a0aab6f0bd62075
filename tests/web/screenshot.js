/** Takes the pictures that the README and the docs show. */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { Daemon, ROOT } from "./support/daemon.js";
import { drawn, launchChromium } from "./support/world.js";

const WIDTH = 1360;

/** @param {string} name */
const example = (name) => JSON.parse(readFileSync(join(ROOT, `protocol/examples/${name}.json`), "utf8"));

const daemon = await new Daemon().start("--workers", "1");
const browser = await launchChromium();
const page = await browser.newPage({ viewport: { width: WIDTH, height: 1200 }, locale: "en-GB" });

/** @param {string} name @param {string} last What ends the picture. */
async function capture(name, last) {
    const { y = 0, height = 0 } = await page.locator(last).first().boundingBox() ?? {};
    const clip = { x: 0, y: 0, width: WIDTH, height: Math.round(y + height + 8) };
    await page.screenshot({ path: join(ROOT, `docs/images/${name}.png`), clip });
}

try {
    const beams = example("two-beams");
    const swept = [];
    for (const name of ["argon-ab-initio", "helium-argon", "water-bag", "heavy-tail", "argon"]) {
        await daemon.run(example(name));
    }
    for (const exponent of [0, 0.25, 0.5, 0.75]) {
        const name = `${beams.name} (kernel.exponent=${exponent})`;
        swept.push((await daemon.run({ ...beams, name, kernel: { exponent }, time: { end: 2 } })).id);
    }
    await page.goto(`${daemon.url}/#/jobs/${(await daemon.run(beams)).id}?t=2`);
    await drawn(page);
    await capture("dashboard", ".charts .chart");

    await page.goto(`${daemon.url}/#/new`);
    await page.locator(".editor:has(.verdict .figures):has(.heat-map):not(:has([aria-busy]))").waitFor();
    await capture("dashboard-form", ".job-form > fieldset:nth-of-type(2)");

    await page.goto(`${daemon.url}/#/compare/${swept}?pair=AD`);
    await page.locator(".sweep summary").click();
    await drawn(page);
    await capture("dashboard-compare", ".job .card");
} finally {
    await browser.close();
    await daemon.remove();
}
