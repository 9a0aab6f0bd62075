/** The outcome of a transport job: a row of coefficients for each temperature. */
import { element } from "../dom.js";
import { axisTitle, formatNumber, humanise } from "../format.js";
import { unitOf } from "../units.js";
import { card } from "../widgets.js";
import { resultButtons } from "./downloads.js";
import { solverCard } from "./tables.js";

const COLUMNS = /** @type {const} */ ([
    "temperature", "viscosity", "conductivity", "prandtl_number", "diffusion", "thermal_diffusion_factor"]);

/** @param {import("./watch.js").Snapshot} snapshot */
export function transportView({ job, result }) {
    const records = result.transport ?? [];
    const keys = COLUMNS.filter((key) => records[0][key] !== null);
    const titles = keys.map((key) => element("th", { scope: "col" }, axisTitle(humanise(key), unitOf(result, key))));
    const rows = records.map((record) => element("tr", {},
        ...keys.map((key) => element("td", {}, formatNumber(record[key], 6)))));
    const table = element("table", { class: "moments" },
        element("thead", {}, element("tr", {}, ...titles)), element("tbody", {}, ...rows));
    return element("div", { class: "stack" },
        card("Transport coefficients", element("div", { class: "coefficients", tabindex: 0 }, table)),
        element("div", { class: "tables" },
            card("Downloads", resultButtons(job, "Coefficients")), solverCard(result)));
}
