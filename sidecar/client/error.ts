import type { ErrorCode } from './api.ts';

/** The client's own codes: no answer came, or it was not the sidecar's (a proxy's error page, say). */
export type ClientErrorCode = 'connection_failed' | 'unexpected_answer';

export interface ErrorFacts {
  code: ErrorCode | ClientErrorCode;
  status?: number;
  requestId?: string;
  hint?: string;
  details?: Record<string, unknown>;
  retryAfterSeconds?: number;
}

/** A call that failed. An aborted call throws its signal's reason instead. */
export class SidecarApiError extends Error {
  override readonly name = 'SidecarApiError';
  readonly code: ErrorCode | ClientErrorCode;
  /** Absent when no answer came. */
  readonly status: number | undefined;
  /** Finds the request in the sidecar's log. */
  readonly requestId: string | undefined;
  readonly hint: string | undefined;
  readonly details: Record<string, unknown> | undefined;
  readonly retryAfterSeconds: number | undefined;

  constructor(message: string, facts: ErrorFacts, options?: { cause: unknown }) {
    super(message, options);
    this.code = facts.code;
    this.status = facts.status;
    this.requestId = facts.requestId;
    this.hint = facts.hint;
    this.details = facts.details;
    this.retryAfterSeconds = facts.retryAfterSeconds;
  }
}
