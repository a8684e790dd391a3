// Compiles contracts/src into contracts/build. A warning is an error.
import { readFileSync, readdirSync, writeFileSync } from "node:fs";
import solc from "solc";

const here = (path) => new URL(path, import.meta.url);
const read = (path) => readFileSync(here(path), "utf8");

// The optimiser's runs weigh the gas of a call against the size of the code, which may be 24,576 bytes at most.
const cheapCalls = 50000;
const smallerCode = 1000;

/** @type {(root: string, folder: string, build: string, names: string[], runs: number) => void} */
function compile(root, folder, build, names, runs) {
  const files = readdirSync(here(root + folder)).filter((name) => name.endsWith(".sol"));
  const input = {
    language: "Solidity",
    sources: Object.fromEntries(files.map((name) => [folder + name, { content: read(root + folder + name) }])),
    settings: {
      viaIR: true,
      evmVersion: "cancun",
      optimizer: { enabled: true, runs },
      metadata: { bytecodeHash: "none" },
      outputSelection: { "*": { "*": ["abi", "evm.bytecode.object"] } },
    },
  };
  const rootOf = (path) => (path.startsWith("@") ? "node_modules/" : root);
  const imports = { import: (path) => ({ contents: read(rootOf(path) + path) }) };
  const output = JSON.parse(solc.compile(JSON.stringify(input), imports));
  if (output.errors?.length) {
    output.errors.forEach((error) => console.error(error.formattedMessage));
    process.exit(1);
  }
  for (const name of names) {
    const { abi, evm } = output.contracts[folder + name + ".sol"][name];
    const entries = abi.map((entry) => JSON.stringify(entry));
    writeFileSync(here(`${build}${name}.abi.json`), `[\n${entries.join(",\n")}\n]\n`);
    writeFileSync(here(`${build}${name}.bin`), evm.bytecode.object + "\n");
  }
}

const sources = "../contracts/src/";
const testdata = "../internal/chain/testdata/";
const chaintest = "../internal/chain/chaintest/";
compile(sources, "", "../contracts/build/", ["Registry", "Planning", "Monitoring", "Accounting"], cheapCalls);
compile(sources, "v2/", "../contracts/build/v2/", ["Registry", "Planning", "Accounting"], smallerCode);
compile(testdata, "", testdata, ["HostilePayee"], cheapCalls);
compile(chaintest, "", chaintest, ["TestToken"], cheapCalls);
