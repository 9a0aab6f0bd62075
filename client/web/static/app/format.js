/** Numbers, times and units as people read them. */

/** @type {Record<string, string>} */
const SUPERSCRIPTS = { "-": "⁻", ...Object.fromEntries([..."⁰¹²³⁴⁵⁶⁷⁸⁹"].entries()) };

const SPEED_SETTINGS = ["scale", "centre", "half_width", "reach", "smoothing"];

/** @param {number | string} exponent */
export function superscript(exponent) {
    return [...String(exponent)].map((digit) => SUPERSCRIPTS[digit]).join("");
}

/** At most `digits` significant digits. @param {number | null | undefined} value */
export function formatNumber(value, digits = 4) {
    if (value === null || value === undefined || !Number.isFinite(value)) return "n/a";
    const rounded = Number(value.toPrecision(digits));
    const plain = rounded === 0 || (Math.abs(rounded) >= 1e-3 && Math.abs(rounded) < 1e5);
    return (plain ? String(rounded) : rounded.toExponential().replace("+", "")).replace(/^-/, "−");
}

/** Labels with as many digits as tell equally spaced ticks apart. @param {number[]} ticks */
export function formatTicks(ticks) {
    const step = Math.abs(ticks[1] - ticks[0]);
    if (!(step > 0)) return ticks.map((tick) => formatNumber(tick));
    const largest = Math.max(...ticks.map(Math.abs));
    const digits = Math.min(Math.ceil(Math.log10(largest / step)) + 2, 16);
    return ticks.map((tick) => formatNumber(Math.abs(tick) < 1e-6 * step ? 0 : tick, digits));
}

/** Round numbers from `low` to `high`: at most `count` steps. @param {number} low @param {number} high */
export function roundTicks(low, high, count = 6) {
    const rough = (high - low) / count;
    if (!(rough > 0)) return [low];
    const decade = 10 ** Math.floor(Math.log10(rough));
    const step = decade * ([1, 2, 5].find((factor) => factor * decade >= rough) ?? 10);
    const first = Math.ceil(low / step);
    return Array.from({ length: Math.floor(high / step) - first + 1 }, (_, index) => (first + index) * step);
}

/** @param {number} seconds */
export function formatDuration(seconds) {
    if (seconds < 0.9995) return `${Math.max(Math.round(seconds * 1000), 1)} ms`;
    if (seconds < 59.5) return `${formatNumber(seconds, 2)} s`;
    const whole = Math.round(seconds);
    if (whole < 3600) return `${Math.floor(whole / 60)} min ${whole % 60} s`;
    const minutes = Math.round(seconds / 60);
    return `${Math.floor(minutes / 60)} h ${minutes % 60} min`;
}

/** @param {number} bytes */
export function formatBytes(bytes) {
    const names = ["B", "kB", "MB", "GB", "TB"];
    const power = Math.min(Math.floor(Math.log10(Math.max(bytes, 1)) / 3), names.length - 1);
    return `${formatNumber(bytes / 1000 ** power, 3)} ${names[power]}`;
}

/** The time of day for today, else the date too. @param {string} timestamp */
export function formatInstant(timestamp) {
    const date = new Date(timestamp);
    const today = date.toDateString() === new Date().toDateString();
    if (today) return date.toLocaleTimeString();
    return date.toLocaleString(undefined, { dateStyle: "medium", timeStyle: "short" });
}

/** @param {string} name @param {string} unit */
export function withUnit(name, unit) {
    return unit ? `${name} (${unit})` : name;
}

/** @param {number} value @param {string} unit */
export function formatQuantity(value, unit, digits = 4) {
    return `${formatNumber(value, digits)} ${unit}`.trim();
}

/** "half_width" as "Half width". @param {string} key */
export function humanise(key) {
    return (key.charAt(0).toUpperCase() + key.slice(1)).replaceAll("_", " ").replace("Nufft", "NUFFT");
}

/**
 * The members of some documents, as rows for a list of facts.
 * @param {(import("../boltz.js").Solver | null)[]} documents @returns {[string, string][]}
 */
export function describe(documents, speedUnit = "") {
    /** @type {(value: string | number | boolean | number[]) => string} */
    const text = (value) => {
        if (Array.isArray(value)) return value.map(text).join(", ");
        if (typeof value === "boolean") return value ? "yes" : "no";
        return typeof value === "number" ? formatNumber(value, Number.isInteger(value) ? 5 : 4) : value;
    };
    return documents.flatMap((members) => Object.entries(members ?? {})).map(([key, value]) => [
        withUnit(humanise(key), SPEED_SETTINGS.includes(key) ? speedUnit : ""), text(value),
    ]);
}

/** Rounds to the largest power of ten that is at most `tolerance`. @param {number} value @param {number} tolerance */
export function roundWithin(value, tolerance) {
    const unit = 10 ** Math.floor(Math.log10(tolerance));
    return Number((Math.round(value / unit) * unit).toPrecision(15));
}

/** @param {number} value */
export function clamp(value, low = 0, high = 1) {
    return Math.min(Math.max(value, low), high);
}

/** @param {number} count @param {string} noun */
export function counted(count, noun) {
    return `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;
}

/** In full, but as 5e19 where JavaScript would write out the zeros. @param {number} value */
export function writeNumber(value) {
    const short = value.toExponential().replace("+", "");
    return short.length + 2 < String(value).length || /e/.test(String(value)) ? short : String(value);
}

/** @param {string} text @param {number} most Characters. */
export function shortened(text, most) {
    const characters = [...text.slice(0, 2 * most + 1)];
    return characters.length > most ? `${characters.slice(0, most).join("")}…` : text;
}

/** A user's text, in a message. @param {string} text */
export function quoted(text) {
    return `“${shortened(text, 40)}”`;
}

/** @param {unknown} error */
export function textOf(error) {
    return error instanceof Error ? error.message : String(error);
}
