/** The dashboard in real Chromium against a real daemon. The suites share one process, and so one browser. */
import { after, before, describe } from "node:test";
import { accessTests } from "./browser/access.js";
import { compareTests } from "./browser/compare.js";
import { editorTests } from "./browser/editor.js";
import { formTests } from "./browser/form.js";
import { liveTests } from "./browser/live.js";
import { physicsTests } from "./browser/physics.js";
import { plotTests } from "./browser/plots.js";
import { takeawayTests } from "./browser/takeaway.js";
import { startWorld, stopWorld } from "./support/world.js";

describe("the dashboard", () => {
    before(startWorld);
    after(stopWorld);
    describe("editor", editorTests);
    describe("form", formTests);
    describe("plots", plotTests);
    describe("physics", physicsTests);
    describe("comparing", compareTests);
    describe("taking it away", takeawayTests);
    describe("live jobs", liveTests);
    describe("access", accessTests);
});
