#!/usr/bin/env -S MALLOC_ARENA_MAX=2 UV_THREADPOOL_SIZE=12 node
import { messageOf } from './errors.ts';
import { serve } from './serve.ts';

serve(process.env).catch((error: unknown) => {
  console.error(`h2i-sidecar cannot start.\n${messageOf(error)}`);
  process.exit(1);
});
