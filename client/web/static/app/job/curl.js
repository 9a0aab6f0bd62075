/** The shell command that submits a job again. */
import { element } from "../dom.js";
import { wantedFiles } from "../editor/files.js";
import { prettyJson } from "../editor/json-text.js";
import { card, copyButton } from "../widgets.js";

/** A longer job, such as one with an inline grid, is piped from the daemon and not spelt out. */
const LONGEST_INLINE = 20000;

/** @param {string} text */
const quoted = (text) => `'${text.replaceAll("'", "'\\''")}'`;

/** @param {string} character */
function escaped(character) {
    return character.split("").map((unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`).join("");
}

/**
 * The job goes in a quoted here-document, where the shell expands nothing. No line of JSON can be its delimiter,
 * and characters that a terminal would act on or hide are escaped. The token itself is never shown.
 * @param {{url: string, id: string, request: Record<string, any>, withToken: boolean}} job
 */
function curlCommand({ url, id, request, withToken }) {
    const curl = withToken ? "curl -sS -H \"Authorization: Bearer $BOLTZ_TOKEN\"" : "curl -sS";
    const text = prettyJson(request).replace(/(?!\n)[\p{Cc}\p{Cf}\p{Zl}\p{Zp}]/gu, escaped);
    const upload = wantedFiles(request).length > 0;
    const data = `${id.slice(0, 8)}.data`;
    const prelude = upload ? `${curl} ${quoted(`${url}v1/jobs/${id}/data`)} -o ${data}\n` : "";
    const post = `${curl} ${quoted(`${url}v1/jobs`)} ${upload ? `-F job=@- -F data=@${data}` : "--data-binary @-"}`;
    if (text.length <= LONGEST_INLINE) return `${prelude}${post} <<'JSON'\n${text}\nJSON\n`;
    return `${prelude}${curl} ${quoted(`${url}v1/jobs/${id}/request`)} |\n  ${post}\n`;
}

/** @param {import("../../boltz.js").BoltzClient} client @param {string} id @param {AbortSignal} signal */
export async function curlCard(client, id, signal) {
    const request = await client.request(id, { signal });
    const command = curlCommand({ url: client.url, id, request, withToken: client.token !== "" });
    return card("The same job with curl",
        element("div", { class: "row tools" }, copyButton("Copy command", () => command)),
        element("pre", { tabindex: 0 }, command));
}
