import type { Table } from '../catalog/catalog.js';
import { InputError } from '../support/errors.js';
import type { Dataset } from './dataset.js';
import type { ArrayKind, Codes, DatasetImage, TableImage } from './layout.js';
import { orderOf, StoredTable, TableStore } from './stored-table.js';

/** A dataset that can be handed to a worker, or stored, as its `image`. */
export class StoredDataset implements Dataset {
  private readonly images: ReadonlyMap<string, TableImage>;
  private readonly stores = new Map<string, TableStore>();
  private readonly tables = new WeakMap<Table, StoredTable>();

  constructor(readonly image: DatasetImage) {
    this.images = new Map(image.tables.map((table) => [table.name, table]));
  }

  table(table: Table): StoredTable {
    let data = this.tables.get(table);
    if (!data) this.tables.set(table, (data = this.open(table)));
    return data;
  }

  private open(table: Table): StoredTable {
    const { name } = table;
    const order = orderOf(table.primaryKey?.parts);
    const image = this.images.get(name);
    if (!image) return new StoredTable(table, new TableStore({ name, rowCount: 0, order, columns: [], indexes: [] }));
    const store = this.stores.get(name) ?? new TableStore(image);
    this.stores.set(name, store);
    const data = new StoredTable(table, store);
    return order === image.order ? data : data.clustered().data;
  }
}

export const datasetFromImage = (image: DatasetImage): StoredDataset => new StoredDataset(image);

// The stored form: the mark, the format version and the header's length as 32-bit integers, the header (the image as
// JSON, each array replaced by its kind, offset and length), and the arrays. All little-endian, each 8-byte aligned.
const MARK = 'dryplan\0';
const FORMAT_VERSION = 1;
const PREAMBLE_BYTES = MARK.length + 8;

type ArrayView = ArrayKind<Codes> & (new (buffer: SharedArrayBuffer, offset: number, length: number) => Codes);
const KINDS = new Map<string, ArrayView>([
  ['u8', Uint8Array],
  ['u16', Uint16Array],
  ['u32', Uint32Array],
  ['f64', Float64Array],
]);

const aligned = (bytes: number): number => Math.ceil(bytes / 8) * 8;

interface Outline {
  readonly header: Buffer;
  readonly arrays: readonly { readonly array: ArrayBufferView; readonly offset: number }[];
  readonly arrayBytes: number;
}

function outline(image: DatasetImage): Outline {
  const arrays: { array: ArrayBufferView; offset: number }[] = [];
  let arrayBytes = 0;
  const header = JSON.stringify(image, (_, value: unknown) => {
    if (!ArrayBuffer.isView(value)) return value;
    const kind = [...KINDS].find(([, view]) => view.name === value.constructor.name)?.[0];
    const offset = arrayBytes;
    arrays.push({ array: value, offset });
    arrayBytes += aligned(value.byteLength);
    return { array: kind, offset, length: (value as Codes).length };
  });
  return { header: Buffer.from(header), arrays, arrayBytes };
}

export function encodeImage(image: DatasetImage): Uint8Array {
  const { header, arrays, arrayBytes } = outline(image);
  const arraysStart = aligned(PREAMBLE_BYTES + header.length);
  const bytes = Buffer.alloc(arraysStart + arrayBytes);
  bytes.write(MARK, 'latin1');
  bytes.writeUInt32LE(FORMAT_VERSION, MARK.length);
  bytes.writeUInt32LE(header.length, MARK.length + 4);
  bytes.set(header, PREAMBLE_BYTES);
  for (const { array, offset } of arrays) {
    bytes.set(new Uint8Array(array.buffer, array.byteOffset, array.byteLength), arraysStart + offset);
  }
  return bytes;
}

function inSharedMemory(bytes: Uint8Array): { buffer: SharedArrayBuffer; start: number } {
  if (bytes.buffer instanceof SharedArrayBuffer && bytes.byteOffset === aligned(bytes.byteOffset)) {
    return { buffer: bytes.buffer, start: bytes.byteOffset };
  }
  const buffer = new SharedArrayBuffer(bytes.length);
  new Uint8Array(buffer).set(bytes);
  return { buffer, start: 0 };
}

/** Bytes in shared memory are used where they are. Others are copied there, and so may be short-lived. */
export function decodeImage(encoded: Uint8Array): DatasetImage {
  const bytes = Buffer.from(encoded.buffer, encoded.byteOffset, encoded.length);
  if (bytes.length < PREAMBLE_BYTES || bytes.toString('latin1', 0, MARK.length) !== MARK) {
    throw new InputError('These bytes are not a stored dataset');
  }
  const version = bytes.readUInt32LE(MARK.length);
  if (version !== FORMAT_VERSION) {
    throw new InputError(
      `The dataset is stored in format ${version}, and this release reads format ${FORMAT_VERSION}; load it again`,
    );
  }
  const headerEnd = PREAMBLE_BYTES + bytes.readUInt32LE(MARK.length + 4);
  const { buffer, start } = inSharedMemory(bytes.subarray(aligned(headerEnd)));
  const revive = (_: string, value: { array?: string; offset: number; length: number } | null): unknown => {
    const view = KINDS.get(value?.array ?? '');
    return value && view ? new view(buffer, start + value.offset, value.length) : value;
  };
  try {
    return JSON.parse(bytes.toString('utf8', PREAMBLE_BYTES, headerEnd), revive) as DatasetImage;
  } catch {
    throw new InputError('The stored dataset is damaged; load it again');
  }
}
