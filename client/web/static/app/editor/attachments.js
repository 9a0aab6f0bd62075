/** The data files that go with a job, each under the name that the job has for it. */
import { element, fill } from "../dom.js";
import { formatBytes } from "../format.js";
import { button, fileButton } from "../widgets.js";
import { snapshot } from "./files.js";

export class Attachments {
    node = element("div", { class: "stack tight attachments" });
    /** @type {Map<string, File>} */
    files = new Map();
    /** @type {string[]} */
    #wanted = [];

    /** @param {() => void} onChange */
    constructor(onChange) {
        this.onChange = onChange;
    }

    /** Those that the job names. The others wait, in case it names them again. */
    get data() {
        return new Map([...this.files].filter(([part]) => this.#wanted.includes(part)));
    }

    /** @param {string[]} wanted The names that the job has. */
    show(wanted) {
        this.#wanted = wanted;
        fill(this.node, ...wanted.map((part) => {
            const file = this.files.get(part);
            const title = element("span", {}, part === "data" ? "Data:" : `Data “${part}”:`);
            if (!file) {
                return element("div", { class: "row" }, title,
                    fileButton("Choose a file…", ([chosen]) => this.#put(part, chosen), "small"));
            }
            return element("div", { class: "row" }, title, element("bdi", { class: "file" }, file.name),
                element("span", { class: "muted" }, formatBytes(file.size)),
                button("Remove", () => this.#put(part), "small"));
        }));
    }

    /** Each goes to the part of its own name, or else to the first that is empty. @param {File[]} files */
    async take(files) {
        const open = [...this.#wanted.length > 0 ? this.#wanted : ["data"]];
        if (files.length > open.length) {
            throw new Error(`The job has a place for ${open.length} of these ${files.length} data files.`);
        }
        /** @param {File} file */
        const namesake = (file) => open.find((part) => part === file.name.split(".")[0]);
        for (const file of [...files].sort((a, b) => Number(!namesake(a)) - Number(!namesake(b)))) {
            const part = namesake(file) ?? open.find((name) => !this.files.has(name)) ?? open[0];
            open.splice(open.indexOf(part), 1);
            this.files.set(part, await snapshot(file));
        }
    }

    /** @param {string} part @param {File} [file] */
    async #put(part, file) {
        if (file) this.files.set(part, await snapshot(file));
        else this.files.delete(part);
        this.onChange();
    }
}
