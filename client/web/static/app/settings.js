/** How a job is shown. It reads from and writes to the query of a link. */
import { element } from "./dom.js";
import { quoted } from "./format.js";
import { asOptions, select, Switch } from "./widgets.js";

/**
 * @typedef {object} View
 * @property {number} t The time; the nearest output is shown.
 * @property {number | null} lock The time whose box and colours serve for all others.
 * @property {string} show
 * @property {string} scale
 * @property {string} plane
 * @property {string} reduce
 * @property {number} zoom
 * @property {number[] | null} centre Of a box that is zoomed in.
 * @property {number[] | null} at The velocity that the slice and the cuts pass through.
 * @property {string | null} species Whose field a comparison shows.
 * @property {string} pair The letters of the two compared jobs whose fields are subtracted.
 * @property {string} moments
 * @property {string | null} of The species whose moments are charted, in place of those of the whole.
 * @property {string} clock
 * @property {string} x The horizontal axis of the moments or transport coefficients.
 * @property {string} y
 * @property {string[]} hide Lines that were switched off in a legend.
 * @typedef {{[Key in keyof View]?: View[Key] | undefined}} Changes Undefined goes back to the default.
 * @typedef {{usual: unknown, read: (text: string) => unknown, expects: string}} Key `read` gives undefined for junk.
 */

export const ZOOM_RANGE = [-6, 12];

/** @param {string} text */
function readNumber(text) {
    return text.trim() !== "" && Math.abs(Number(text)) < 1e150 ? Number(text) : undefined;
}

/** @param {...string} words The first is the default. @returns {Key} */
function choice(...words) {
    return { usual: words[0], read: (text) => words.find((word) => word === text), expects: words.join(" or ") };
}

/** @type {Key} */
const NAME = { usual: null, read: (text) => text, expects: "a name" };

/** @type {Key} */
const VELOCITY = {
    usual: null,
    expects: "two or three numbers",
    read(text) {
        const numbers = text.split(",").map(readNumber);
        return [2, 3].includes(numbers.length) && !numbers.includes(undefined) ? numbers : undefined;
    },
};

/** @type {Record<keyof View, Key>} */
const KEYS = {
    t: { usual: Infinity, read: readNumber, expects: "a time" },
    lock: { usual: null, read: readNumber, expects: "a time" },
    show: choice("f", "ratio"),
    scale: choice("linear", "log", "loglog"),
    plane: choice("xy", "xz", "yz"),
    reduce: choice("slice", "marginal"),
    zoom: {
        usual: 0,
        read: (text) => (/^-?\d+$/.test(text) && +text >= ZOOM_RANGE[0] && +text <= ZOOM_RANGE[1] ? +text : undefined),
        expects: `a whole number from ${ZOOM_RANGE.join(" to ")}`,
    },
    centre: VELOCITY,
    at: VELOCITY,
    species: NAME,
    pair: { usual: "AB", read: (text) => /^[A-H]{2}$/.exec(text)?.[0], expects: "two letters, such as AB" },
    moments: choice("central", "raw"),
    of: NAME,
    clock: choice("time", "collisions"),
    x: choice("linear", "log"),
    y: choice("linear", "log"),
    hide: { usual: [], read: (text) => text.split(","), expects: "a list" },
};

const USUAL = /** @type {View} */ (Object.fromEntries(Object.entries(KEYS).map(([key, { usual }]) => [key, usual])));

export class Settings {
    /** What is shown: the user's choices, over what suits the job. */
    view = USUAL;
    /** @type {string[]} What was wrong with the query, and so ignored. */
    faults = [];
    /** @type {Changes} */
    #chosen = {};
    /** @type {Changes} */
    #suggested = {};
    /** @type {Set<{keys: string[], listener: () => unknown}>} */
    #watchers = new Set();

    /** @param {string} query */
    constructor(query = "") {
        for (const [name, text] of new URLSearchParams(query)) {
            const key = Object.hasOwn(KEYS, name) ? KEYS[/** @type {keyof View} */ (name)] : null;
            const value = key?.read(text);
            if (!key) this.faults.push(`${quoted(name)} is no setting`);
            else if (value === undefined) this.faults.push(`${name} must be ${key.expects}, not ${quoted(text)}`);
            else this.set({ [name]: value });
        }
    }

    /** The user's choices, as a query. */
    toString() {
        const pairs = Object.entries(this.#chosen).map(([name, value]) => [name, String(value)]);
        return String(new URLSearchParams(pairs)).replaceAll("%2C", ",");
    }

    /** @param {Changes} changes */
    set(changes) {
        const entries = Object.entries({ ...this.#chosen, ...changes });
        this.#chosen = Object.fromEntries(entries.filter(([, value]) => value !== undefined));
        this.#publish(Object.keys(changes));
    }

    /** @param {Changes} suggested Defaults that suit the job. */
    suggest(suggested) {
        this.#suggested = suggested;
        this.#publish([]);
    }

    /**
     * @param {(keyof View)[]} keys None stands for all. @param {() => unknown} listener @param {AbortSignal} [signal]
     */
    watch(keys, listener, signal) {
        const watcher = { keys: keys.length ? keys : Object.keys(KEYS), listener };
        this.#watchers.add(watcher);
        signal?.addEventListener("abort", () => this.#watchers.delete(watcher));
    }

    /** @param {string[]} touched Keys that count as changed whatever their values. */
    #publish(touched) {
        const before = /** @type {Record<string, unknown>} */ (this.view);
        this.view = /** @type {View} */ ({ ...USUAL, ...this.#suggested, ...this.#chosen });
        const changed = Object.entries(this.view).filter(([name, value]) => value !== before[name]);
        const names = [...touched, ...changed.map(([name]) => name)];
        for (const { keys, listener } of [...this.#watchers]) if (keys.some((key) => names.includes(key))) listener();
    }

    /**
     * Radio buttons for a setting.
     * @param {keyof View} key @param {string} title @param {[string, string][]} options
     */
    switch(key, title, options) {
        const control = new Switch(title, options, () => this.set({ [key]: control.value }));
        this.#keepInStep(key, control);
        return control.node;
    }

    /** A menu for a setting. @param {keyof View} key @param {string} title @param {[string, string][]} options */
    select(key, title, options) {
        const control = select(title, options, () => this.set({ [key]: control.value || undefined }));
        this.#keepInStep(key, control, options.map(([value]) => value));
        return control;
    }

    /** The choice of whose moments are shown. @param {string[]} names */
    speciesMenu(names) {
        return this.select("of", "Moments of", [["", "The mixture"], ...asOptions(names)]);
    }

    /** A tick box that makes an axis logarithmic. @param {"x" | "y"} key @param {string} title */
    logBox(key, title) {
        const box = element("input", { type: "checkbox", checked: this.view[key] === "log" });
        box.addEventListener("change", () => this.set({ [key]: box.checked ? "log" : "linear" }));
        this.watch([key], () => (box.checked = this.view[key] === "log"));
        return element("label", { class: "check" }, box, title);
    }

    /** @param {keyof View} key @param {{value: string}} control @param {string[]} [values] Others show as the first. */
    #keepInStep(key, control, values) {
        const update = () => {
            const value = String(this.view[key] ?? "");
            control.value = !values || values.includes(value) ? value : values[0];
        };
        this.watch([key], update);
        update();
    }
}
