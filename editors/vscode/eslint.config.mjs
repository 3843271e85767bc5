import ts from "typescript-eslint";

export default ts.config({ ignores: ["dist", "*.mjs"] }, ts.configs.recommendedTypeChecked, {
  languageOptions: { parserOptions: { projectService: true } },
  rules: {
    "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }],
  },
});
