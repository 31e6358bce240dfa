import { ApiError, fetchOrThrow, ROOT } from '#libs/web';
import { WORDS } from './wording.js';

export type Mode = 'test' | 'live';
export type Query = Record<string, string | number | undefined>;

export interface Upload {
  onProgress: (share: number) => void;
  signal?: AbortSignal;
}

function urlOf(path: string, query: Query = {}): string {
  const given = Object.entries(query).filter(([, value]) => value !== undefined && value !== '');
  const search = new URLSearchParams(
    given.map(([name, value]) => [name, String(value)]),
  ).toString();
  return `${ROOT}/v1${path}${search && `?${search}`}`;
}

/** The connection can also break in the middle of a reply. */
function jsonOf<Reply>(response: Response): Promise<Reply> {
  return response.json().catch(() => Promise.reject(ApiError.unreachable())) as Promise<Reply>;
}

export function saveAs(filename: string, content: Blob): void {
  const href = URL.createObjectURL(content);
  Object.assign(document.createElement('a'), { href, download: filename }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** The public API, as the signed-in merchant in one mode, or as an operator. */
export class Client {
  constructor(
    private readonly headers: Record<string, string> = {},
    private readonly onSignedOut?: () => void,
  ) {}

  /** For what both modes share, and only live mode may change. */
  inLiveMode(): Client {
    return new Client({ ...this.headers, 'ItPay-Mode': 'live' }, this.onSignedOut);
  }

  inTestMode(): Client {
    return new Client({ ...this.headers, 'ItPay-Mode': 'test' }, this.onSignedOut);
  }

  async get<Reply>(path: string, query?: Query): Promise<Reply> {
    return jsonOf(await this.fetch(urlOf(path, query)));
  }

  async send<Reply>(
    method: string,
    path: string,
    body: object = {},
    idempotencyKey?: string,
  ): Promise<Reply> {
    const headers = {
      'Content-Type': 'application/json',
      ...(idempotencyKey && { 'Idempotency-Key': idempotencyKey }),
    };
    return jsonOf(await this.fetch(urlOf(path), { method, body: JSON.stringify(body) }, headers));
  }

  async download(path: string, query: Query, filename: string): Promise<void> {
    saveAs(filename, await (await this.fetch(urlOf(path, query))).blob());
  }

  /** By XMLHttpRequest, since `fetch` tells nothing of an upload's progress. */
  upload<Reply>(
    path: string,
    query: Query,
    file: File,
    { onProgress, signal }: Upload,
  ): Promise<Reply> {
    return new Promise((resolve, reject) => {
      const request = new XMLHttpRequest();
      request.open('POST', urlOf(path, query));
      for (const [name, value] of Object.entries({
        ...this.headers,
        'Content-Type': 'application/octet-stream',
      })) {
        request.setRequestHeader(name, value);
      }
      request.upload.onprogress = ({ loaded, total }) => onProgress(total ? loaded / total : 1);
      request.onload = () => {
        if (request.status < 300) resolve(JSON.parse(request.responseText) as Reply);
        else reject(this.noticed(ApiError.from(request.status, request.responseText)));
      };
      request.onerror = () => reject(ApiError.unreachable());
      request.onabort = () => reject(new Error(WORDS.uploadCancelled));
      signal?.addEventListener('abort', () => request.abort());
      request.send(file);
    });
  }

  private fetch(
    url: string,
    init?: RequestInit,
    headers?: Record<string, string>,
  ): Promise<Response> {
    return fetchOrThrow(url, { ...init, headers: { ...this.headers, ...headers } }).catch(
      (error: unknown) => {
        throw this.noticed(error as ApiError);
      },
    );
  }

  private noticed(error: ApiError): ApiError {
    // The page offered it, so the role or the status may have changed. The session shows both.
    if (['insufficient_permissions', 'merchant_suspended'].includes(error.code))
      this.onSignedOut?.();
    if (!this.onSignedOut || (error.status !== 401 && error.code !== 'csrf_failed')) return error;
    this.onSignedOut();
    return new ApiError(
      401,
      'signed_out',
      'You had been signed out, so that was not done. Try it again.',
    );
  }
}
