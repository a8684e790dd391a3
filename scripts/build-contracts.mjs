// Compiles contracts/src into contracts/build. A warning is an error.
import { readFileSync, readdirSync, writeFileSync } from "node:fs";
import solc from "solc";

const here = (path) => new URL(path, import.meta.url);
const read = (path) => readFileSync(here(path), "utf8");

/** @type {(sources: string, build: string, names: string[]) => void} */
function compile(sources, build, names) {
  const files = readdirSync(here(sources)).filter((name) => name.endsWith(".sol"));
  const input = {
    language: "Solidity",
    sources: Object.fromEntries(files.map((name) => [name, { content: read(sources + name) }])),
    settings: {
      viaIR: true,
      evmVersion: "cancun",
      optimizer: { enabled: true, runs: 50000 },
      metadata: { bytecodeHash: "none" },
      outputSelection: { "*": { "*": ["abi", "evm.bytecode.object"] } },
    },
  };
  const imports = { import: (path) => ({ contents: read("node_modules/" + path) }) };
  const output = JSON.parse(solc.compile(JSON.stringify(input), imports));
  if (output.errors?.length) {
    output.errors.forEach((error) => console.error(error.formattedMessage));
    process.exit(1);
  }
  for (const name of names) {
    const { abi, evm } = output.contracts[name + ".sol"][name];
    const entries = abi.map((entry) => JSON.stringify(entry));
    writeFileSync(here(`${build}${name}.abi.json`), `[\n${entries.join(",\n")}\n]\n`);
    writeFileSync(here(`${build}${name}.bin`), evm.bytecode.object + "\n");
  }
}

compile("../contracts/src/", "../contracts/build/", ["Registry", "Planning", "Monitoring", "Accounting"]);
compile("../internal/chain/testdata/", "../internal/chain/testdata/", ["HostilePayee"]);
