// The report's scripts are plain files that a page loads in turn, so what one defines the next may use.
import { createRequire } from "node:module";

const require = createRequire(new URL("build/eslint/", import.meta.url)); // where `make lint` installs them
const shared = [
  ...["Address", "Charts", "element", "Mercator", "PlanSolver", "Round", "sumOf"],
  ...["atlasColumns", "atlasHeadline", "atlasMap", "atlasSearch", "atlasTable", "atlasVerdicts"],
  ...["mapColours", "mapGestures", "mapNames"],
];

export default [
  require("@eslint/js").configs.recommended,
  {
    languageOptions: {
      sourceType: "script",
      globals: { ...require("globals").browser, ...Object.fromEntries(["Plotly", ...shared].map((name) => [name, "readonly"])) },
    },
    rules: {
      eqeqeq: "error",
      "no-redeclare": ["error", { builtinGlobals: false }],
      "no-unused-vars": ["error", { varsIgnorePattern: `^(${shared.join("|")})$` }],
      "no-var": "error",
      "prefer-const": "error",
    },
  },
];
