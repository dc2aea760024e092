// Download and start Python, with python-flint and faulhaber installed.

import { loadPyodide, type PyodideAPI } from "pyodide";
// @ts-expect-error: Emscripten's module has no types.
import createPyodideModule from "pyodide/pyodide.asm.mjs";

declare const DOWNLOAD_BYTES: number;
declare const PYODIDE_LOCK: string;

// Otherwise each of python-flint's forty modules gets a copy of FLINT's symbols, which takes seconds.
const SHARE_SYMBOLS = "import os, sys; sys.setdlopenflags(os.RTLD_NOW | os.RTLD_GLOBAL)";

/** Make `fetch` report its bytes. Pyodide downloads by itself, and has no hook for progress. */
function watchDownloads(report: (fraction: number) => void, fail: (error: Error) => void): void {
  const plainFetch = self.fetch.bind(self);
  let received = 0;
  async function watched(address: RequestInfo | URL): Promise<Response> {
    const response = await plainFetch(address);
    if (!response.ok || !response.body) throw new Error(`${address}: status ${response.status}`);
    const counter = new TransformStream<Uint8Array, Uint8Array>({
      transform(chunk, output) {
        received += chunk.length;
        report(received / DOWNLOAD_BYTES);
        output.enqueue(chunk);
      },
    });
    void response.body.pipeTo(counter.writable).catch(fail);
    // Compiling during the download takes this type, which not every file server sends.
    return new Response(counter.readable, { headers: { "content-type": "application/wasm" } });
  }
  self.fetch = (address) =>
    watched(address).catch((error) => {
      fail(error);
      throw error;
    });
}

async function unzipped(name: string): Promise<Uint8Array> {
  const { body } = await fetch(name);
  const inflated = body?.pipeThrough(new DecompressionStream("gzip"));
  return new Uint8Array(await new Response(inflated).arrayBuffer());
}

/** Write out the files that build/pack.py has joined. */
function install({ FS }: PyodideAPI, packages: Uint8Array): void {
  let at = packages.indexOf("\n".charCodeAt(0)) + 1;
  const index: [string, number][] = JSON.parse(new TextDecoder().decode(packages.subarray(0, at)));
  for (const [path, size] of index) {
    FS.mkdirTree(path.slice(0, path.lastIndexOf("/")));
    FS.writeFile(path, packages.subarray(at, at + size));
    at += size;
  }
}

export function startPython(report: (fraction: number) => void): Promise<PyodideAPI> {
  // Pyodide would wait for ever after a failed download.
  return new Promise((resolve, reject) => {
    watchDownloads(report, reject);
    // The linker throws and catches an error for each of thousands of symbols.
    Object.assign(Error, { stackTraceLimit: 0 });
    const options = {
      indexURL: new URL(".", location.href).href,
      lockFileContents: PYODIDE_LOCK,
      createPyodideModule,
    };
    Promise.all([loadPyodide(options), unzipped("packages.bin")])
      .then(([pyodide, packages]) => {
        install(pyodide, packages);
        pyodide.runPython(SHARE_SYMBOLS);
        resolve(pyodide);
      })
      .catch(reject);
  });
}
