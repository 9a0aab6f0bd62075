/** The dashboard in real Chromium against a real daemon. The suites share one process, and so one browser. */
import { after, before, describe } from "node:test";
import { accessTests } from "./browser/access.js";
import { editorTests } from "./browser/editor.js";
import { liveTests } from "./browser/live.js";
import { plotTests } from "./browser/plots.js";
import { startWorld, stopWorld } from "./support/world.js";

describe("the dashboard", () => {
    before(startWorld);
    after(stopWorld);
    describe("editor", editorTests);
    describe("plots", plotTests);
    describe("live jobs", liveTests);
    describe("access", accessTests);
});
