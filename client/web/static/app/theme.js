/** Light, dark, or as the system has it. */
import { announce, recall, remember } from "./session.js";

/** @param {HTMLSelectElement} chooser */
export function startTheme(chooser) {
    const systemDark = matchMedia("(prefers-color-scheme: dark)");
    const apply = () => {
        const automatic = systemDark.matches ? "dark" : "light";
        document.documentElement.dataset.theme = chooser.value === "auto" ? automatic : chooser.value;
        announce("theme-changed");
    };
    chooser.value = recall("theme") ?? "auto";
    chooser.addEventListener("change", () => {
        remember("theme", chooser.value, "device");
        apply();
    });
    systemDark.addEventListener("change", apply);
    apply();
}
