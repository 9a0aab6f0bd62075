/** Takes the picture that the README and the docs show. */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { Daemon, ROOT } from "./support/daemon.js";
import { drawn, launchChromium } from "./support/world.js";

const daemon = await new Daemon().start("--workers", "1");
const browser = await launchChromium();
try {
    let id = "";
    for (const name of ["bkw-collide", "bkw", "mott-smith", "argon", "two-beams"]) {
        ({ id } = await daemon.run(JSON.parse(readFileSync(join(ROOT, `protocol/examples/${name}.json`), "utf8"))));
    }
    const page = await browser.newPage({ viewport: { width: 1360, height: 1200 }, locale: "en-GB" });
    await page.goto(`${daemon.url}/#/jobs/${id}`);
    await page.getByLabel("Time", { exact: true }).fill("6");
    await page.getByLabel("Fit colours to each frame").check();
    await page.keyboard.press("+");
    await drawn(page);
    const { x = 0, y = 0, width = 0, height = 0 } = await page.locator(".plot").boundingBox() ?? {};
    await page.mouse.click(x + 0.4 * width, y + 0.375 * height);
    const chart = await page.locator(".charts .chart").first().boundingBox();
    await page.setViewportSize({ width: 1360, height: Math.round((chart?.y ?? 0) + (chart?.height ?? 0) + 8) });
    await page.waitForTimeout(500); // charts follow a resize a frame later
    await page.screenshot({ path: join(ROOT, "docs/images/dashboard.png") });
} finally {
    await browser.close();
    await daemon.remove();
}
