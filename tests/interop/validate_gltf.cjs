// Runs Khronos's validator on a GLB file, and fails on any error or warning.
const { readFileSync } = require("node:fs");
const { validateBytes } = require("gltf-validator");

validateBytes(new Uint8Array(readFileSync(process.argv[2]))).then(({ issues }) => {
  for (const { code, pointer } of issues.messages) console.log(`${code} at ${pointer}`);
  process.exitCode = issues.numErrors + issues.numWarnings > 0 ? 1 : 0;
});
