import js from "@eslint/js";
import stylistic from "@stylistic/eslint-plugin";
import globals from "globals";

export default [
    js.configs.recommended,
    stylistic.configs.customize({ indent: 4, quotes: "double", semi: true, braceStyle: "1tbs", arrowParens: true }),
    {
        languageOptions: { globals: globals.browser },
        rules: {
            "@stylistic/max-len": ["error", 120],
            "eqeqeq": "error",
            "no-eval": "error",
            "no-shadow": "error",
            "prefer-const": "error",
            // What users wrote must never be parsed as markup.
            "no-restricted-properties": ["error", ...["innerHTML", "outerHTML", "insertAdjacentHTML"].map(
                (property) => ({ property, message: "Build nodes with element()." }))],
        },
    },
    { files: ["tests/web/**"], languageOptions: { globals: { ...globals.node, Chart: "readonly" } } },
];
