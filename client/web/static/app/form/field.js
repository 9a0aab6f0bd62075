/** The field of one key that holds a number, a list of them, a text or a choice. */
import { element } from "../dom.js";
import { counted } from "../format.js";
import { kindOf } from "./schema.js";
import { readValue, writeValue } from "./values.js";

/** @typedef {import("./schema.js").Schema} Schema */

/** A list with more numbers, such as a grid's values, is left to the JSON. */
const MOST_LISTED = 200;
/** A text that may be longer than this, such as a formula, gets a whole row. */
const LONGEST_NARROW = 64;
/** A field with more help than this gets more room. */
const LONGEST_HELP = 90;

/** A description, with what stands in backticks as code. @param {string} text */
export function helpNodes(text = "") {
    return text.split("`").map((part, index) => (index % 2 ? element("code", {}, part) : part));
}

/** @param {unknown} value */
const shown = (value) => {
    return typeof value === "boolean" ? ["no", "yes"][Number(value)] : String(value).replaceAll("_", " ");
};

/** @param {Schema} schema @param {unknown} value @param {boolean} required @param {(value: unknown) => void} set */
export function choiceControl(schema, value, required, set) {
    /** @type {unknown[]} */
    const known = schema.enum ?? [true, false];
    const absent = value === undefined || value === null;
    const values = [
        ...required && !absent ? [] : [undefined], ...known, ...absent || known.includes(value) ? [] : [value],
    ];
    const usual = schema.default === undefined
        ? required ? "choose…" : "default"
        : `${shown(schema.default)} (default)`;
    const options = values.map((one) => element("option", {}, one === undefined ? usual : shown(one)));
    const menu = element("select", {}, ...options);
    menu.addEventListener("change", () => set(values[menu.selectedIndex]));
    menu.selectedIndex = values.indexOf(absent ? undefined : value);
    return menu;
}

/** @param {Schema} schema @param {unknown} value @param {(value: unknown) => void} set */
function textControl(schema, value, set) {
    const count = Array.isArray(value) ? value.flat(Infinity).length : 0;
    const input = element("input", { type: "text", spellcheck: "false", autocapitalize: "off", autocomplete: "off" });
    if (count > MOST_LISTED) {
        return Object.assign(input, { readOnly: true, value: `${counted(count, "value")}, in the JSON` });
    }
    input.addEventListener("input", () => set(readValue(input.value, schema)));
    input.addEventListener("change", () => (input.value = writeValue(readValue(input.value, schema), schema)));
    return Object.assign(input, { value: writeValue(value, schema), placeholder: writeValue(schema.default, schema) });
}

/**
 * @param {Schema} schema @param {unknown} value @param {boolean} required
 * @param {(value: unknown, reshapes: boolean) => void} set A choice may change which other fields there are.
 */
export function controlFor(schema, value, required, set) {
    if (kindOf(schema) === "choice") return choiceControl(schema, value, required, (chosen) => set(chosen, true));
    return textControl(schema, value, (typed) => set(typed, false));
}

let fieldCount = 0;

/**
 * @param {string} title @param {Schema} schema @param {HTMLElement} control @param {HTMLElement} faults
 */
export function fieldNode(title, schema, control, faults) {
    const id = control.id = `field-${fieldCount++}`;
    const help = element("p", { class: "help", id: `${id}-help` }, ...helpNodes(schema.description));
    faults.id = `${id}-faults`;
    control.setAttribute("aria-describedby", `${faults.id} ${help.id}`);
    const node = element("div", { class: "field" }, element("label", { for: id }, title), control, faults, help);
    node.classList.toggle("wide", schema.maxLength > LONGEST_NARROW);
    node.classList.toggle("wordy", schema.description?.length > LONGEST_HELP);
    return node;
}
