// Fetch python-flint for WebAssembly, and compile the Python code with the Python that will run it.

import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, readFileSync } from "node:fs";
import { resolve } from "node:path";
import { setFlagsFromString } from "node:v8";
import { gzipSync } from "node:zlib";
import { loadPyodide } from "pyodide";

// The platform and the Python must be those of the Pyodide in package.json.
const FLINT = "0.9.0";
const PLATFORM = "pyemscripten_2026_0_wasm32";
const PYTHON = "314";
const SHA256 = "b31f5c00e0e36040ab58d00b3025156e20869b990d776e4bf90f870b1ee11ad3";
const CACHE = "node_modules/.cache";

/** Return the wheel, which pip downloads once. */
export function flintWheel() {
  const path = `${CACHE}/python_flint-${FLINT}-cp${PYTHON}-cp${PYTHON}-${PLATFORM}.whl`;
  if (!existsSync(path)) {
    const python = process.env.PYTHON ?? (process.platform === "win32" ? "python" : "python3");
    const pip = ["-m", "pip", "download", "--quiet", "--no-deps", "--only-binary=:all:"];
    const target = ["--platform", PLATFORM, "--python-version", PYTHON, "--dest", CACHE];
    execFileSync(python, [...pip, ...target, `python-flint==${FLINT}`], { stdio: "inherit" });
  }
  const wheel = readFileSync(path);
  if (createHash("sha256").update(wheel).digest("hex") !== SHA256) {
    throw new Error(`${path} is not the pinned wheel. Delete it, and build again.`);
  }
  return wheel;
}

/**
 * Return the standard library, the packages and the wheel's licences, as pack.py makes them.
 * @param {Uint8Array} wheel
 */
export async function prepare(wheel) {
  setFlagsFromString("--no-wasm-tier-up"); // Optimising would take longer than this run.
  const pyodide = await loadPyodide();
  pyodide.mountNodeFS("/source", resolve("../src"));
  pyodide.FS.writeFile("/tmp/flint.whl", wheel);
  pyodide.runPython(readFileSync("build/pack.py", "utf8"));
  return {
    library: pyodide.FS.readFile("/tmp/library.zip"),
    packages: gzipSync(pyodide.FS.readFile("/tmp/packages"), { level: 9 }),
    licences: pyodide.FS.readFile("/tmp/licences", { encoding: "utf8" }),
  };
}
