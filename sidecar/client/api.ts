/**
 * What the client's own code needs to know of the API. The package declares this module with the full types, which
 * the build generates from the OpenAPI document (build/client-types.ts), so a new field needs no change here.
 */
type Open<Known = object> = Known & Record<string, unknown>;

export type FileInput = Blob | Uint8Array;
export type ErrorCode = string & {};
export type FailedFile = { error: object };
export type ErrorAnswer = { error: { code: ErrorCode; message: string } };

export type Operations = Record<string, { request: Open; variants: { when: object; answer: Open } }>;
export type Resources = Record<string, Open>;

export type CreateJobFields = { operation: string; items?: unknown; cron?: string; timezone?: string };
export type Job = Open<{ id: string; status: string }>;
export type JobItem = Open<{ result?: Open }>;
export type Schedule = Open<{ id: string }>;
export type WebhookEvent = Open<{ job: Job }>;
