#!/usr/bin/env -S MALLOC_ARENA_MAX=2 UV_THREADPOOL_SIZE=12 node
import { runCommand } from './cli/program.ts';

await runCommand(process.argv.slice(2), process.env);
