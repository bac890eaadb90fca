import apiFetch from '@wordpress/api-fetch';
import { __ } from '@wordpress/i18n';

interface RequestOptions {
  method?: 'GET' | 'POST';
  data?: object;
  signal?: AbortSignal;
}

/** WordPress hangs these on apiFetch in an inline script. */
const session = apiFetch as unknown as { nonceEndpoint: string; nonceMiddleware: { nonce: string } };

const codeOf = (error: unknown): unknown => (error as { code?: unknown } | null)?.code;

/** Calls a route of ours. It rejects with something that `errorMessage` can put into words. */
export async function request<Answer>(path: string, options: RequestOptions = {}): Promise<Answer> {
  const send = () => apiFetch<Answer>({ ...options, path: `/davix-h2i/v1${path}` });
  try {
    return await send();
  } catch (error) {
    // A tab left open overnight has a stale nonce, and apiFetch renews it only for core's own error code.
    if (codeOf(error) !== 'davix_h2i_invalid_nonce') throw error;
    const renewal = await fetch(session.nonceEndpoint);
    if (!renewal.ok) {
      throw new Error(
        __('Your session has ended. Log in again in another tab, then try again.', 'davix-h2i'),
        {
          cause: error,
        },
      );
    }
    session.nonceMiddleware.nonce = await renewal.text();
    return send();
  }
}

/** Plain text for the user. */
export function errorMessage(error: unknown): string {
  const code = codeOf(error);
  const message = (error as { message?: unknown } | null)?.message;
  // A fatal PHP error comes as an HTML page, or as core's JSON error whose message is HTML.
  if (
    code === 'invalid_json' ||
    code === 'internal_server_error' ||
    typeof message !== 'string' ||
    !message
  ) {
    return __(
      'WordPress sent an error page instead of an answer. It may have run out of memory or time; its error log will say.',
      'davix-h2i',
    );
  }
  return message;
}
