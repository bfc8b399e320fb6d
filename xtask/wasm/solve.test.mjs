// Solves under Node, with the module that GOMORY_WASM names.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";

const module = new WebAssembly.Module(readFileSync(process.env.GOMORY_WASM));

// With `now`, the solvers get that clock.
function solve(command, file, { seconds = -1, now } = {}) {
  const input = Buffer.from(`${command}\n${file}`);
  const output = [];
  let place = 0;
  const imports = {
    host: { now: () => now(), read: () => input[place++] ?? -1, write: (byte) => output.push(byte) },
  };
  const { exports } = new WebAssembly.Instance(module, imports);
  try {
    if (now) exports.connect_clock();
    exports.run(seconds);
    return JSON.parse(Buffer.from(output));
  } catch (cause) {
    throw new Error(Buffer.from(output).toString(), { cause });
  }
}

const trucks = "Minimize\n 7 s + 10 l\nSubject To\n pallets: 4 s + 7 l >= 31\nGeneral\n s l\nEnd\n";
const order = "stock,6000\nkerf,3\nlength,quantity\n2380,5\n1150,9\n";

// A market split problem, whose proof takes hours.
function split() {
  let seed = 1963;
  const names = Array.from({ length: 60 }, (_, column) => `x${column}`);
  const rows = Array.from({ length: 7 }, (_, row) => {
    const factors = names.map(() => (seed = (seed * 16807) % 2147483647) % 100);
    const terms = names.map((name, column) => `${factors[column]} ${name}`).join(" + ");
    return ` r${row}: ${terms} + s${row} = ${factors.reduce((a, b) => a + b) >> 1}`;
  });
  const slack = rows.map((_, row) => `s${row}`).join(" + ");
  return `Minimize\n ${slack}\nSubject To\n${rows.join("\n")}\nBinary\n ${names.join(" ")}\nEnd\n`;
}

test("a model and a cutting order are solved and verified", () => {
  for (const now of [undefined, () => performance.now()]) {
    const [model, plan] = [solve("solve", trucks, { now }), solve("cutstock", order, { now })];
    assert.deepEqual([model.status, model.objective], ["optimal", 47]);
    assert.deepEqual([plan.status, plan.objective], ["optimal", 4]);
  }
});

test("a solve that would start threads does without", () => {
  const products = Array.from({ length: 600 }, (_, number) => `P${number},1,2,10,20`);
  const overtime = `regular hours,100000\n\nproduct,unit hours,setup hours,W1,W2\n${products.join("\n")}`;
  assert.equal(solve("lotsize", overtime).status, "optimal");
});

test("a time limit ends a search by the host's clock", () => {
  const answer = solve("solve", split(), { seconds: 0.5, now: () => performance.now() });
  assert.match(answer.status, /feasible|limit/);
  assert.ok(answer.seconds >= 0.5);

  let readings = 0;
  const counted = solve("solve", split(), { seconds: 2, now: () => readings++ });
  assert.ok(counted.seconds >= 2 && counted.seconds < 2.2, `${counted.seconds}`);
});

test("without a clock, a time limit is reached at once", () => {
  assert.match(solve("solve", split(), { seconds: 3600 }).status, /feasible|limit/);
});
