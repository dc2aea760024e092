// Emscripten's linker searches all symbols for undefined ones after each shared library. With
// FLINT's many symbols and python-flint's forty libraries that is a third of the page's start.
// This plugin has it look only at the symbols that were new.

import { readFileSync } from "node:fs";

const UNDEFINED = 'new WebAssembly.Global({value:"i32",mutable:true},-1)';
const CHANGES = {
  "var GOT={};": "var GOT={},newInGOT=[];",
  [`rtn=GOT[symName]=${UNDEFINED}`]: `newInGOT.push([symName,rtn=GOT[symName]=${UNDEFINED}])`,
  "for(var[symName,entry]of Object.entries(GOT))": "for(var[symName,entry]of newInGOT.splice(0))",
};

/** @type {import("esbuild").Plugin} */
export const quickerLinker = {
  name: "quicker-linker",
  setup(build) {
    build.onLoad({ filter: /pyodide\.asm\.mjs$/ }, ({ path }) => {
      let contents = readFileSync(path, "utf8");
      for (const [before, after] of Object.entries(CHANGES)) {
        const parts = contents.split(before);
        if (parts.length !== 2) throw new Error(`This Pyodide does not have ${before} just once.`);
        contents = parts.join(after);
      }
      return { contents };
    });
  },
};
