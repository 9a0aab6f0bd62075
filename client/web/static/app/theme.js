/** Light, dark, or as the system has it. */
import { announce } from "./dom.js";

/**
 * @param {HTMLElement} node @param {() => string} choice "light", "dark" or "auto". @param {AbortSignal} [signal]
 * @returns {() => void} To be called when the choice changes.
 */
export function followTheme(node, choice, signal) {
    const systemDark = matchMedia("(prefers-color-scheme: dark)");
    const apply = () => {
        const automatic = systemDark.matches ? "dark" : "light";
        node.dataset.theme = choice() === "auto" ? automatic : choice();
        announce("theme-changed");
    };
    systemDark.addEventListener("change", apply, { signal });
    apply();
    return apply;
}
