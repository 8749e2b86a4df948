import js from "@eslint/js";

export default [
  { ignores: ["tests/fixtures"] },
  js.configs.recommended,
  {
    rules: {
      eqeqeq: "error",
      "no-shadow": "error",
      // TypeScript knows the browser's globals, and checks them.
      "no-undef": "off",
      "no-var": "error",
      "prefer-const": "error",
    },
  },
];
