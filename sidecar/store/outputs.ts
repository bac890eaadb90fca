import { createHmac, randomUUID, timingSafeEqual } from 'node:crypto';
import { SidecarError } from '../errors.ts';
import type { Content } from './content.ts';
import type { ExpiringFolder } from './expiring-folder.ts';

export const OUTPUT_KINDS = ['h2i', 'image', 'pdf', 'merge', 'convert'] as const;

export type Output = Content & {
  /** The first segment of its URL. */
  kind: (typeof OUTPUT_KINDS)[number];
  /** `jpeg`, `png`, `pdf`, `zip`, `txt`, `md` and so on; gives the extension and the content type. */
  format: string;
};

export function extensionOf(format: string): string {
  return format === 'jpeg' ? 'jpg' : format;
}

/** Finished files, each reachable without the key through a signed URL until it expires. */
export class OutputStore {
  readonly #folder: ExpiringFolder;
  readonly #secret: Buffer;

  constructor(folder: ExpiringFolder, apiKey: string) {
    this.#folder = folder;
    // Derived from the key, so that links outlive a restart and die with the key.
    this.#secret = createHmac('sha256', apiKey).update('h2i output links, version 1').digest();
  }

  /** Stores an output and gives its signed path and query. */
  async save({ kind, format, ...content }: Output): Promise<string> {
    const name = `${randomUUID()}.${extensionOf(format)}`;
    const expires = String(Math.floor((Date.now() + this.#folder.lifetimeMs) / 1000));
    await this.#folder.write(name, content);
    return `/${kind}/${name}?exp=${expires}&sig=${this.#sign(`/${kind}/${name}`, expires)}`;
  }

  /** The file behind a signed path; throws unless the link is genuine and current. */
  locate(urlPath: string, expires: unknown, signature: unknown): string {
    if (!expires || !signature) {
      throw new SidecarError('unauthorized', 'This link lacks its exp or sig parameter.', {
        hint: 'Use the whole URL from the answer, and quote it in a shell.',
      });
    }
    const forged = new SidecarError('invalid_signature', 'The signature of this link is not valid.');
    if (typeof expires !== 'string' || !/^\d+$/.test(expires)) throw forged;
    if (Number(expires) * 1000 < Date.now()) throw new SidecarError('expired', 'This link has expired.');
    if (typeof signature !== 'string' || !/^[\da-f]{64}$/.test(signature)) throw forged;
    if (!timingSafeEqual(Buffer.from(signature), Buffer.from(this.#sign(urlPath, expires)))) throw forged;
    return this.#folder.pathOf(urlPath.slice(urlPath.lastIndexOf('/') + 1));
  }

  #sign(urlPath: string, expires: string): string {
    return createHmac('sha256', this.#secret).update(`${urlPath}|${expires}`).digest('hex');
  }
}
