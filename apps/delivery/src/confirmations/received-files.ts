import { digesting, type Logger, newId, type Scope, scopeKey } from '#libs/kernel';
import { BLOB_FOLDERS, type BlobStore } from '#libs/ports';
import type { FilePart, FileSink } from './form/form.js';

const MEDIA_TYPE = /^[\w.+-]{1,100}\/[\w.+-]{1,100}$/;

export interface ReceivedFile extends FilePart {
  id: string;
  blobKey: string;
  size: number;
  checksum: string;
}

/** One request's files. They may come before its fields, so they are stored before it is judged. */
export class ReceivedFiles {
  /** In the order sent. */
  private readonly stored: ReceivedFile[] = [];

  constructor(
    private readonly owner: Scope,
    private readonly blobs: BlobStore,
    private readonly logger: Logger,
  ) {}

  readonly sink: FileSink = async (part, content) => {
    const id = newId('att');
    const blobKey = `${BLOB_FOLDERS.attachments}/${scopeKey(this.owner)}/${id}`;
    const contentType = MEDIA_TYPE.test(part.contentType)
      ? part.contentType
      : 'application/octet-stream';
    const file = { ...part, contentType, id, blobKey, size: 0, checksum: '' };
    this.stored.push(file);
    file.size = await this.blobs.put(
      blobKey,
      digesting(content, (checksum) => (file.checksum = checksum)),
    );
  };

  /** Without the part that a browser sends for a file input left empty. */
  get files(): ReceivedFile[] {
    return this.stored
      .filter(({ filename, size }) => filename !== '' || size > 0)
      .map((file) => ({ ...file, filename: file.filename || 'attachment' }));
  }

  /** Never rejects: the request's own outcome is the one to report. */
  async deleteAllBut(kept: { blobKey: string }[]): Promise<void> {
    const spare = this.stored.filter((file) => !kept.some((k) => k.blobKey === file.blobKey));
    await Promise.all(
      spare.map(({ blobKey }) =>
        this.blobs.delete(blobKey).catch((error: unknown) => {
          this.logger.warn({ err: error, blob_key: blobKey }, 'unused attachment not deleted');
        }),
      ),
    );
  }
}
