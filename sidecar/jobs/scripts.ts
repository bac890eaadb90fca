/**
 * The layout of jobs in Redis, and every change that must happen whole or not at all. Each script may run twice,
 * as it does when a connection is cut before its reply.
 */

export const KEYS = {
  /** A hash: `definition`, `status`, the counts, the times and the state of the webhook. */
  job: (id: string): string => `h2i:job:${id}`,
  /** A hash of sealed outcomes by item. */
  results: (id: string): string => `h2i:job:${id}:results`,
  /** A set of the items that failed. */
  failures: (id: string): string => `h2i:job:${id}:failures`,
  /** A hash of how far each running item is. */
  progress: (id: string): string => `h2i:job:${id}:progress`,
  /** A hash: `definition` and `lastJob`. */
  schedule: (id: string): string => `h2i:schedule:${id}`,
  /** A hash of sealed parts: `shared`, and one for each item. */
  inputs: (id: string): string => `h2i:inputs:${id}`,
  /** A set of the jobs and the schedule that need those. */
  holders: (id: string): string => `h2i:inputs:${id}:holders`,
  /** A key's jobs, or those of one of its schedules, by the time that they were made. */
  jobsOf: (owner: string, schedule = 'all'): string => `h2i:owner:${owner}:jobs:${schedule}`,
  /** A key's finished jobs, by the time that they expire. */
  expiries: (owner: string): string => `h2i:owner:${owner}:expiries`,
  schedulesOf: (owner: string): string => `h2i:owner:${owner}:schedules`,
};

/** Inputs that nothing comes to hold, because their server died, last a day. */
export const STORE_INPUTS = `
redis.call('HSET', KEYS[1], unpack(ARGV))
redis.call('EXPIRE', KEYS[1], 86400)`;

/** Gives 1 if that was the last holder. */
export const RELEASE_INPUTS = `
local inputs, holders = unpack(KEYS)
redis.call('SREM', holders, ARGV[1])
if redis.call('EXISTS', holders) == 1 then return 0 end
redis.call('UNLINK', inputs)
return 1`;

/** Makes a job or a schedule, unless its inputs have gone, and enters it in the lists that follow those keys. */
export const CREATE = `
local record, inputs, holders = unpack(KEYS)
local id, definition, createdAt = unpack(ARGV)
if redis.call('EXISTS', record) == 1 or redis.call('EXISTS', inputs) == 0 then return end
redis.call('HSET', record, 'definition', definition, 'status', 'queued')
redis.call('SADD', holders, id)
redis.call('PERSIST', inputs)
for i = 4, #KEYS do redis.call('ZADD', KEYS[i], createdAt, id) end`;

/** Sets fields of a record that still exists. */
export const UPDATE = `if redis.call('EXISTS', KEYS[1]) == 1 then redis.call('HSET', KEYS[1], unpack(ARGV)) end`;

/** The start of each script that changes a job. It does nothing to one that has ended. */
const ON_OPEN_JOB = `
local job, results, failures, progress, expiries = unpack(KEYS)
local entry, now, expires = unpack(ARGV)
local status = redis.call('HGET', job, 'status')
if status ~= 'queued' and status ~= 'running' then return 0 end
local function finish(ending)
  redis.call('HSET', job, 'status', ending, 'finishedAt', now)
  redis.call('DEL', progress)
  for _, key in ipairs({ job, results, failures }) do redis.call('PEXPIREAT', key, expires) end
  redis.call('ZADD', expiries, expires, entry)
end`;

/** Notes how far an item is. Gives 1 while that item is still wanted. */
export const REPORT = `${ON_OPEN_JOB}
local index, fraction = unpack(ARGV, 4)
if redis.call('HEXISTS', results, index) == 1 then return 0 end
if status == 'queued' then redis.call('HSET', job, 'status', 'running', 'startedAt', now) end
if fraction == '0' then redis.call('HDEL', progress, index) else redis.call('HSET', progress, index, fraction) end
return 1`;

/** Keeps an item's first outcome and no other, and ends the job with its last item. */
export const SETTLE = `${ON_OPEN_JOB}
local index, counter, outcome, total = unpack(ARGV, 4)
if redis.call('HSETNX', results, index, outcome) == 0 then return 0 end
redis.call('HINCRBY', job, counter, 1)
redis.call('HDEL', progress, index)
if counter == 'failed' then redis.call('SADD', failures, index) end
if redis.call('HLEN', results) == tonumber(total) then
  finish(redis.call('EXISTS', failures) == 1 and 'failed' or 'completed')
end
return 1`;

export const CANCEL = `${ON_OPEN_JOB}
finish('cancelled')
return 1`;

/** Takes expired jobs out of a key's lists. An entry is the job's id and the narrowest list that it is in. */
export const PRUNE = `
local expiries, all = unpack(KEYS)
for _, entry in ipairs(redis.call('ZRANGEBYSCORE', expiries, 0, ARGV[1])) do
  local id, list = string.match(entry, '(%S+) (%S+)')
  redis.call('ZREM', all, id)
  redis.call('ZREM', list, id)
end
redis.call('ZREMRANGEBYSCORE', expiries, 0, ARGV[1])`;
