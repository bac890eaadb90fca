/** Runs the suites named on the command line, or all of `suites/`, and exits with 1 if a target is missed. */
import { readdirSync } from 'node:fs';
import { availableParallelism, cpus, loadavg } from 'node:os';
import { meetsTarget, type Result, type Suite } from './result.ts';

const folder = new URL('suites/', import.meta.url);
const available = readdirSync(folder)
  .filter((file) => file.endsWith('.ts'))
  .map((file) => file.slice(0, -'.ts'.length))
  .sort();

function lineFor(result: Result): string {
  const { name, value, target, detail } = result;
  const goal = !target ? '' : 'atLeast' in target ? `≥ ${target.atLeast}` : `≤ ${target.atMost}`;
  const verdict = !target ? '' : meetsTarget(result) ? 'met' : 'MISSED';
  return `  ${name.padEnd(46)} ${value.toFixed(2).padStart(6)}  ${goal.padEnd(7)} ${verdict.padEnd(6)}  ${detail}`;
}

const asked = process.argv.slice(2);
const unknown = asked.filter((name) => !available.includes(name));
if (unknown.length > 0) {
  console.error(`There is no suite named ${unknown.join(' or ')}. The suites are ${available.join(', ')}.`);
  process.exit(2);
}

// Exiting, unlike dying of the signal, lets each suite's sidecar and browser be stopped.
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => process.exit(130));

console.log(
  `${availableParallelism()} cores of ${cpus()[0]?.model}, Node ${process.version}, load ${loadavg()[0]?.toFixed(1)}`,
);
for (const name of asked.length > 0 ? asked : available) {
  console.log(`\n${name}`);
  const start = performance.now();
  try {
    const suite = ((await import(new URL(`${name}.ts`, folder).href)) as { default: Suite }).default;
    const results = await suite();
    for (const result of results) console.log(lineFor(result));
    if (!results.every(meetsTarget)) process.exitCode = 1;
  } catch (error) {
    console.error('  The suite failed:', error);
    process.exitCode = 1;
  }
  console.log(`  (${Math.round((performance.now() - start) / 1000)} s)`);
}
