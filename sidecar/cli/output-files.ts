import { randomUUID } from 'node:crypto';
import { createReadStream } from 'node:fs';
import { copyFile, mkdir, rename, rm, stat } from 'node:fs/promises';
import path from 'node:path';
import { pipeline } from 'node:stream/promises';
import { UsageError } from './exit.ts';
import { type InputFiles, reasonOf, STANDARD_STREAM } from './input-files.ts';

export interface Destination {
  /** The one output's file. */
  output?: string;
  /** Otherwise, the folder for outputs named after their inputs. */
  outDir?: string;
  force?: boolean;
}

export interface Made {
  /** Where the finished file waits. */
  path: string;
  /** Of the input that it was made from. */
  sourceName: string;
}

/** Names that are free of each other, also where the file system ignores case. */
export function namesFor(made: Made[]): string[] {
  const taken = new Set<string>();
  return made.map(({ path: file, sourceName }) => {
    const stem = sourceName === STANDARD_STREAM ? 'output' : path.parse(sourceName).name;
    for (let count = 1; ; count++) {
      const name = `${stem}${count > 1 ? `-${count}` : ''}${path.extname(file)}`;
      const key = name.normalize().toLowerCase();
      if (taken.has(key)) continue;
      taken.add(key);
      return name;
    }
  });
}

/** Puts finished files where the user asked. It never replaces an input, and another file only when forced. */
export class OutputFiles {
  readonly #destination: Destination;
  readonly #inputs: InputFiles;

  constructor(destination: Destination, inputs: InputFiles) {
    this.#destination = destination;
    this.#inputs = inputs;
  }

  /** Refuses what can be known to be wrong before the work is done. */
  async checkEarly(): Promise<void> {
    const { output } = this.#destination;
    if (output === STANDARD_STREAM && process.stdout.isTTY)
      throw new UsageError('Standard output is a terminal. Redirect it, or name a file.');
    if (output !== undefined && output !== STANDARD_STREAM) await this.#check(output);
  }

  /** Writes nothing unless every name is free, and gives the names. */
  async place(made: Made[]): Promise<string[]> {
    const { output, outDir = '.' } = this.#destination;
    if (output !== undefined && made.length > 1)
      throw new UsageError(`This makes ${made.length} files. Use --out-dir in place of --output.`);
    if (output === STANDARD_STREAM && made[0]) {
      await pipeline(createReadStream(made[0].path), process.stdout, { end: false });
      return [output];
    }
    const targets = namesFor(made).map((name) => output ?? path.join(outDir, name));
    for (const target of targets) await this.#check(target);
    for (const [index, target] of targets.entries()) await write(made[index]!.path, target);
    return targets;
  }

  async #check(target: string): Promise<void> {
    const existing = await stat(target, { bigint: true }).catch(() => undefined);
    if (!existing) return;
    if (this.#inputs.includes(existing))
      throw new UsageError(
        `${target} is an input, which is never overwritten. Write to another name or folder.`,
      );
    if (!existing.isFile())
      throw new UsageError(`${target} is not a file. Name a file, or - for standard output.`);
    if (!this.#destination.force) throw new UsageError(`${target} exists. Add --force to replace it.`);
  }
}

/** Under another name first, so that a full disk leaves no half file and spoils no old one. */
async function write(source: string, target: string): Promise<void> {
  const partial = path.join(path.dirname(target), `.${randomUUID()}.partial`);
  try {
    await mkdir(path.dirname(target), { recursive: true });
    await copyFile(source, partial);
    await rename(partial, target);
  } catch (error) {
    await rm(partial, { force: true }).catch(() => {});
    throw new Error(`Cannot write ${target}: ${reasonOf(error)}.`, { cause: error });
  }
}
