import { decodeText } from './exif.ts';

export const IPTC_FIELDS = { byline: 80, credit: 110, copyright: 116 };

export type IptcFields = Partial<Record<keyof typeof IPTC_FIELDS, string>>;

const PHOTOSHOP = 'Photoshop 3.0\0';
const RESOURCE = '8BIM\x04\x04';
const MARKER = 0x1c;

/** The datasets of a JPEG's Photoshop segment, or of a TIFF's tag, which holds them bare. */
function datasets(block: Buffer): Buffer {
  const resource = block.indexOf(RESOURCE, 0, 'latin1');
  if (resource < 0) return block;
  const nameBytes = ((block[resource + RESOURCE.length] ?? 0) + 2) & ~1;
  return block.subarray(resource + RESOURCE.length + nameBytes + 4);
}

export function parseIptc(block: Buffer | undefined): IptcFields {
  const fields: IptcFields = {};
  const data = block ? datasets(block) : Buffer.alloc(0);
  for (let at = 0; at + 5 <= data.length && data[at] === MARKER;) {
    const end = at + 5 + data.readUInt16BE(at + 3);
    for (const [name, id] of Object.entries(IPTC_FIELDS)) {
      if (data[at + 1] !== 2 || data[at + 2] !== id) continue;
      fields[name as keyof IptcFields] ??= decodeText(data.subarray(at + 5, end)).trim();
    }
    at = end;
  }
  return fields;
}

function dataset(record: number, id: number, text: string): Buffer {
  const value = Buffer.from(text);
  return Buffer.concat([Buffer.from([MARKER, record, id, value.length >> 8, value.length & 0xff]), value]);
}

/** A JPEG's Photoshop segment with just these fields, marked as UTF-8. */
export function writeIptc(fields: IptcFields): Buffer {
  const entries = Object.entries(IPTC_FIELDS).flatMap(([name, id]) => {
    const text = fields[name as keyof IptcFields];
    return text ? [dataset(2, id, text)] : [];
  });
  const data = Buffer.concat([dataset(1, 90, '\x1b%G'), dataset(2, 0, '\0\x04'), ...entries]);
  const header = Buffer.from(`${PHOTOSHOP}${RESOURCE}\0\0\0\0\0\0`, 'latin1');
  header.writeUInt32BE(data.length, header.length - 4);
  return Buffer.concat([header, data, Buffer.alloc(data.length % 2)]);
}

/** Whether the block can go into a JPEG as it is. */
export function isPhotoshopSegment(block: Buffer): boolean {
  return block.toString('latin1', 0, PHOTOSHOP.length) === PHOTOSHOP;
}
