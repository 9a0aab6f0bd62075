/** The form that asks for the daemon's token. */
import { BoltzClient, BoltzError } from "../boltz.js";
import { element, fill } from "./dom.js";
import { client, remember } from "./session.js";
import { card, messageOf, notice } from "./widgets.js";

/** @param {string} token @returns {Promise<string | null>} Why the token is no good. */
async function refusal(token) {
    if (!/^[ -~]+$/.test(token)) return "A token has only ASCII characters. Check what was pasted.";
    try {
        await new BoltzClient({ token }).list({ limit: 1 });
        return null;
    } catch (error) {
        if (error instanceof BoltzError && error.status === 401) return "The daemon refused this token.";
        return messageOf(error);
    }
}

export function forgetToken() {
    client.token = "";
    remember("token", null, "tab");
}

/** @param {() => void} onAccepted */
export function tokenForm(onAccepted) {
    const input = element("input", { type: "password", required: true, autocomplete: "off" });
    const keep = element("input", { type: "checkbox" });
    const message = element("div");

    /** @param {SubmitEvent} event */
    async function onsubmit(event) {
        event.preventDefault();
        const token = input.value.trim().replace(/^Bearer +/i, "");
        const reason = await refusal(token);
        if (reason) {
            fill(message, notice("error", reason));
            input.select();
            return;
        }
        client.token = token;
        remember("token", token, keep.checked ? "device" : "tab");
        onAccepted();
    }

    return element("form", { class: "token", onsubmit }, card("This daemon needs a token",
        element("p", { class: "muted" }, "Enter a line of the file that boltzd was given as ",
            element("code", {}, "--token-file"), "."),
        element("label", { class: "stacked" }, "Token", input),
        element("label", { class: "check" }, keep, "Remember on this device"),
        message,
        element("button", { class: "primary" }, "Continue")));
}
