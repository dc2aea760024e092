// Write dist/: the page, Pyodide, the Python packages, the licences and the offline cache.

import { createHash } from "node:crypto";
import { cpSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { build } from "esbuild";
import { licences } from "./licences.js";
import { quickerLinker } from "./linker.js";
import { flintWheel, prepare } from "./python.js";

process.chdir(join(import.meta.dirname, ".."));

const python = await prepare(flintWheel());
rmSync("dist", { recursive: true, force: true });
cpSync("public", "dist", { recursive: true });
cpSync("node_modules/pyodide/pyodide.asm.wasm", "dist/pyodide.asm.wasm");
writeFileSync("dist/python_stdlib.zip", python.library);
writeFileSync("dist/packages.bin", python.packages);
writeFileSync("dist/licences.txt", licences(python.licences));

/**
 * @param {Record<string, string>} entryPoints
 * @param {Record<string, unknown>} constants
 */
function bundle(entryPoints, constants) {
  return build({
    entryPoints,
    outdir: "dist",
    bundle: true,
    minify: true,
    keepNames: true, // Pyodide tells objects by the names of their classes.
    format: "esm",
    target: "es2022",
    external: ["node:*", "ws"],
    loader: { ".woff2": "file" },
    assetNames: "[name]",
    define: Object.fromEntries(Object.entries(constants).map(([k, v]) => [k, JSON.stringify(v)])),
    plugins: [quickerLinker],
    logLevel: "error",
  });
}

const downloads = ["pyodide.asm.wasm", "python_stdlib.zip", "packages.bin"];
const { info } = JSON.parse(readFileSync("node_modules/pyodide/pyodide-lock.json", "utf8"));
await bundle(
  { page: "src/page.ts", style: "src/style.css", worker: "src/worker/worker.ts" },
  {
    DOWNLOAD_BYTES: downloads.reduce((sum, name) => sum + statSync(`dist/${name}`).size, 0),
    PYODIDE_LOCK: JSON.stringify({ info, packages: {} }),
  },
);

const files = readdirSync("dist").sort();
const hash = createHash("sha256");
for (const name of files) hash.update(readFileSync(`dist/${name}`));
await bundle({ offline: "src/worker/offline.ts" }, { FILES: files, VERSION: hash.digest("hex") });

const bytes = files.reduce((sum, name) => sum + statSync(`dist/${name}`).size, 0);
console.log(`Wrote web/dist: ${(bytes / 1e6).toFixed(1)} MB.`);
