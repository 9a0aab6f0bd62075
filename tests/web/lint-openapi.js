/** Checks protocol/openapi.json against Redocly's recommended rules. Warnings count as errors. */
import { createConfig, lint } from "@redocly/openapi-core";
import { fileURLToPath } from "node:url";

// The description of the API has no licence of its own to name.
const config = await createConfig({ extends: ["recommended"], rules: { "info-license": "off" } });
const problems = await lint({ ref: fileURLToPath(new URL("../../protocol/openapi.json", import.meta.url)), config });
for (const { location, ruleId, message } of problems) {
    console.error(`openapi.json${location[0]?.pointer ?? ""}: ${message} (${ruleId})`);
}
process.exitCode = problems.length > 0 ? 1 : 0;
