/** The shell command that submits a job again. */
import { prettyJson } from "../editor/json-text.js";

/** A longer job, such as one with an inline grid, is piped from the daemon and not spelt out. */
const LONGEST_INLINE = 20000;

/** @param {string} text */
const quoted = (text) => `'${text.replaceAll("'", "'\\''")}'`;

/** @param {string} character */
function escaped(character) {
    return character.split("").map((unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`).join("");
}

/** @param {Record<string, any>} request */
export function hasUpload(request) {
    /** @param {Record<string, any>} owner */
    const isUploaded = ({ initial }) => (initial?.type === "grid" && !("values" in initial))
        || (initial?.type === "particles" && !("velocities" in initial));
    return [request, ...request.species ?? []].some(isUploaded);
}

/**
 * The job goes in a quoted here-document, where the shell expands nothing. No line of JSON can be its delimiter,
 * and characters that a terminal would act on or hide are escaped. The token itself is never shown.
 * @param {{url: string, id: string, request: Record<string, any>, withToken: boolean}} job
 */
export function curlCommand({ url, id, request, withToken }) {
    const curl = withToken ? "curl -sS -H \"Authorization: Bearer $BOLTZ_TOKEN\"" : "curl -sS";
    const text = prettyJson(request).replace(/(?!\n)[\p{Cc}\p{Cf}\p{Zl}\p{Zp}]/gu, escaped);
    const upload = hasUpload(request);
    const data = `${id.slice(0, 8)}.data`;
    const prelude = upload ? `${curl} ${quoted(`${url}v1/jobs/${id}/data`)} -o ${data}\n` : "";
    const post = `${curl} ${quoted(`${url}v1/jobs`)} ${upload ? `-F job=@- -F data=@${data}` : "--data-binary @-"}`;
    if (text.length <= LONGEST_INLINE) return `${prelude}${post} <<'JSON'\n${text}\nJSON\n`;
    return `${prelude}${curl} ${quoted(`${url}v1/jobs/${id}/request`)} |\n  ${post}\n`;
}
