import type { Resources } from './api.ts';
import { type ReceivedFile, receiveFile, saveFile } from './files.ts';
import { Jobs, Schedules } from './jobs.ts';
import type { AnswerOf, Exactly, OperationName, RequestOf } from './operation-types.ts';
import { type CallOptions, type ClientOptions, Transport } from './transport.ts';

/**
 * A client for the H2I Studio sidecar. A call that fails throws a `SidecarApiError`.
 *
 * @example
 * const sidecar = new SidecarClient({ baseUrl: 'http://127.0.0.1:3005', apiKey });
 * const { url } = await sidecar.run('h2i', { action: 'image', html: '<h1>Hello</h1>' });
 */
export class SidecarClient {
  readonly jobs: Jobs;
  readonly schedules: Schedules;
  readonly #transport: Transport;

  constructor(options: ClientOptions) {
    this.#transport = new Transport(options);
    this.jobs = new Jobs(this.#transport);
    this.schedules = new Schedules(this.#transport);
  }

  /** `POST /v1/<operation>`. Its outputs are links, for `download` or `save`. */
  run<Name extends OperationName, const Given extends RequestOf<Name>>(
    operation: Name,
    request: Exactly<Given, Name>,
    options: CallOptions = {},
  ): Promise<AnswerOf<Name, Given>> {
    return this.#transport.json('POST', operation, options, request);
  }

  /** The same, for a request that makes one file: it comes in the answer, and the sidecar keeps no link to it. */
  runForFile<Name extends OperationName>(
    operation: Name,
    request: RequestOf<Name>,
    options: CallOptions = {},
  ): Promise<ReceivedFile> {
    return this.#transport.call('POST', operation, options, { ...request, response: 'binary' }, receiveFile);
  }

  /** `GET /v1/<path>`, such as `status` or `templates`. */
  get<Path extends keyof Resources>(path: Path, options: CallOptions = {}): Promise<Resources[Path]> {
    return this.#transport.json('GET', path, options);
  }

  /** An output's link, into memory. */
  download(url: string, options: CallOptions = {}): Promise<ReceivedFile> {
    return this.#transport.download(url, options, receiveFile);
  }

  /** An output's link, streamed to a file. A download that fails leaves the path as it was. */
  save(url: string, path: string, options: CallOptions = {}): Promise<void> {
    return this.#transport.download(url, options, (response) => saveFile(response, path));
  }
}
