#!/usr/bin/env -S MALLOC_ARENA_MAX=2 UV_THREADPOOL_SIZE=12 node
import { exit, tolerateClosedOutput } from './cli/exit.ts';
import { runCommand } from './cli/program.ts';

tolerateClosedOutput();
const status = await runCommand(process.argv.slice(2), process.env);
if (status !== undefined) await exit(status);
