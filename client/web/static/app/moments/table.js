/** The moments at one time, as numbers. */
import { element } from "../dom.js";
import { timeText } from "../field/wording.js";
import { formatNumber, humanise, withUnit } from "../format.js";
import { rawSizes, sizesOf, withoutRounding } from "../run/sizes.js";
import { unitOf } from "../units.js";
import { card } from "../widgets.js";

/** @typedef {import("../run/run.js").Run} Run @typedef {import("../run/sizes.js").Sizes} Sizes */

/**
 * Q has no density or speed of its own to go by, so its picture gives them.
 * @param {import("../field/scene.js").Panel} panel
 */
function sizesOfQ({ source: { run, species }, whole: { reach }, map }) {
    const speed = reach / 4;
    const density = map.peak * speed ** (run.dimension - map.marginal.length);
    const mass = run.result.species?.find(({ name }) => name === species)?.mass ?? run.result.particle_mass ?? 1;
    return rawSizes(density, mass * density, speed);
}

/** @param {Run} run @param {Record<string, any>} record @param {Sizes} sizes */
function table({ result }, record, sizes) {
    const clean = withoutRounding(result);
    const moments = Object.entries(record).filter(([key]) => !["time", "name", "species"].includes(key));
    const rows = moments.map(([key, value]) => {
        /** @type {(number | null)[][]} */
        const matrix = Array.isArray(value?.[0]) ? value : [[value].flat()];
        const lines = matrix.map((row) => element("div", {},
            ...row.map((entry) => element("span", {}, formatNumber(clean(entry, sizes[key]), 6)))));
        return element("tr", {}, element("th", { scope: "row" }, withUnit(humanise(key), unitOf(result, key))),
            element("td", {}, ...lines));
    });
    return element("table", { class: "moments" }, element("tbody", {}, ...rows));
}

/**
 * @param {import("../field/scene.js").Scene} scene Of one job.
 * @param {string | null} wanted A species, if not the whole.
 */
export function momentsCard({ panels }, wanted) {
    const [{ source: { run }, index }] = panels;
    const own = panels.filter(({ source }) => source.species === wanted);
    const species = panels.length > 1 && own.length > 0 ? wanted : null;
    const record = run.record(index, species);
    const ofQ = run.result.task === "collide";
    const sizes = ofQ
        ? (species === null ? panels : own).map(sizesOfQ).reduce((a, b) => (b.energy > a.energy ? b : a))
        : sizesOf(record, run.massDensity(record));
    const constants = run.species.length ? "Boltzmann's constant is" : "particle mass and Boltzmann's constant are";
    const whose = species === null ? "" : ` of ${species}`;
    return card(ofQ ? `Moments of Q${whose}` : `Moments${whose} at ${timeText(run, index)}`,
        table(run, record, sizes), !run.result.units && element("p", { class: "muted" }, `Units: ${constants} 1.`));
}
