/** Two users who do the same things: one points on a phone, and one has a laptop and uses its keyboard alone. */
import assert from "node:assert/strict";
import { figure, readCsv } from "./reading.js";
import { drawn, pageTest, savedBy } from "./world.js";

/** @typedef {import("playwright-core").Page} Page @typedef {import("playwright-core").Locator} Locator */

const LAPTOP = { width: 1366, height: 768 };
const PHONE = { width: 360, height: 740 };
const MOST_TABS = 400;

class User {
    /** @param {Page} page @param {boolean} onPhone */
    constructor(page, onPhone) {
        this.page = page;
        this.onPhone = onPhone;
    }

    /** With the Tab key, so that a control which it cannot reach fails. @param {Locator} control */
    async #reach(control) {
        await control.waitFor();
        const target = await control.elementHandle();
        for (let tabs = 0; tabs < MOST_TABS; tabs++) {
            const key = await target?.evaluate((node) => {
                const focused = document.activeElement ?? document.body;
                const inGroup = node.closest("[role=radiogroup]")?.contains(focused);
                if (node === focused || inGroup) return node === focused ? null : "ArrowRight";
                return node.compareDocumentPosition(focused) & Node.DOCUMENT_POSITION_FOLLOWING ? "Shift+Tab" : "Tab";
            });
            if (!key) return;
            await this.page.keyboard.press(key);
        }
        assert.fail(`The Tab key does not reach ${control}`);
    }

    /** A button, a link, a tick box or a radio button. @param {Locator} control */
    async use(control) {
        if (this.onPhone) return control.click();
        await this.#reach(control);
        return this.page.keyboard.press(await control.evaluate((node) => (node.matches("a") ? "Enter" : "Space")));
    }

    /** @param {string} name */
    press(name) {
        return this.use(this.page.getByRole("button", { name, exact: true }));
    }

    /** @param {string} name */
    tick(name) {
        return this.use(this.page.getByLabel(name, { exact: true }).and(this.page.locator("input")));
    }

    /** @param {Locator} field @param {string} text */
    async type(field, text) {
        if (this.onPhone) return field.fill(text);
        await this.#reach(field);
        await this.page.keyboard.press("Control+A");
        return text ? this.page.keyboard.insertText(text) : this.page.keyboard.press("Delete");
    }

    /** @param {Locator} menu @param {string} label */
    async choose(menu, label) {
        if (this.onPhone) return menu.selectOption({ label });
        await this.#reach(menu);
        const labels = await menu.locator("option").allTextContents();
        const steps = labels.indexOf(label) - await menu.evaluate((node) => Object(node).selectedIndex);
        assert.ok(labels.includes(label));
        for (let step = 0; step < Math.abs(steps); step++) {
            await this.page.keyboard.press(steps > 0 ? "ArrowDown" : "ArrowUp");
        }
    }

    /** @param {number} index Of an output. */
    async goToOutput(index) {
        const slider = this.page.getByRole("slider", { name: "Time" });
        if (!this.onPhone) {
            await this.#reach(slider);
            for (const key of ["Home", ...Array(index).fill("ArrowRight")]) await this.page.keyboard.press(key);
        } else {
            await slider.fill(String(index));
        }
        await drawn(this.page);
    }

    /** @param {string} button @param {string} name @param {string | Buffer} content */
    async openFile(button, name, content) {
        const [chooser] = await Promise.all([this.page.waitForEvent("filechooser"), this.press(button)]);
        await chooser.setFiles({ name, mimeType: "", buffer: Buffer.from(content) });
    }

    /** @param {string} button */
    download(button) {
        return savedBy(this.page, () => this.press(button));
    }

    /** @param {string | RegExp} title Of a plot. @param {"PNG" | "CSV"} format */
    async save(title, format) {
        await drawn(this.page);
        return savedBy(this.page,
            () => this.use(figure(this.page, title).getByRole("button", { name: `as ${format}` })));
    }

    /** @param {string | RegExp} title Of a plot. */
    async numbers(title) {
        return readCsv((await this.save(title, "CSV")).bytes);
    }

    /** On a phone, the list is a page of its own. */
    async showList() {
        if (this.onPhone) await this.use(this.page.getByRole("link", { name: "Jobs", exact: true }));
    }
}

/**
 * Runs for each of the users. At the end nothing may stick out of the screen, or have turned into markup.
 * @param {string} name @param {(user: User, page: Page) => Promise<void>} body @param {{expected?: RegExp}} [options]
 */
export function userTest(name, body, options) {
    for (const onPhone of [true, false]) {
        pageTest(`${name}, ${onPhone ? "on a phone" : "on a laptop by keyboard"}`, async (page) => {
            await page.setViewportSize(onPhone ? PHONE : LAPTOP);
            await body(new User(page, onPhone), page);
            assert.equal(await page.evaluate(() => document.documentElement.scrollWidth - innerWidth), 0);
            assert.equal(await page.locator("img:not([src='icon.svg'])").count(), 0);
        }, options);
    }
}
