// Solves MPS files with HiGHS, for tests, and prints their optima as JSON.
import { readFileSync } from "node:fs";
import load from "highs";

const highs = await load();
const statuses = { 7: "optimal", 8: "infeasible", 9: "infeasible", 10: "unbounded" };

/** @type {(path: string) => {Status: string, Objective: number}} */
function solve(path) {
  const model = highs.createModel();
  try {
    // Presolve runs the fast thermal modes backward in time, which is unstable.
    model.options.set({ output_flag: false, presolve: "off", mip_rel_gap: 1e-4, time_limit: 60 });
    model.readModel({ format: "mps", data: readFileSync(path) });
    model.run();
    const status = model.getModelStatus();
    return { Status: statuses[status] ?? `status ${status}`, Objective: status === 7 ? model.getObjectiveValue() : 0 };
  } catch (error) {
    return { Status: error.message, Objective: 0 };
  } finally {
    model.dispose();
  }
}

console.log(JSON.stringify(process.argv.slice(2).map(solve)));
