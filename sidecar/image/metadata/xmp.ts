import { SaxesParser } from 'saxes';
import { escapeMarkup } from '../markup.ts';

const RDF = 'http://www.w3.org/1999/02/22-rdf-syntax-ns#';
const DUBLIN_CORE = 'http://purl.org/dc/elements/1.1/';
const PHOTOSHOP = 'http://ns.adobe.com/photoshop/1.0/';
const RIGHTS = 'http://ns.adobe.com/xap/1.0/rights/';

/** The properties that say who made a picture and on what terms it may be used. */
const PROPERTIES = {
  creator: { prefix: 'dc', uri: DUBLIN_CORE, list: 'Seq' },
  rights: { prefix: 'dc', uri: DUBLIN_CORE, list: 'Alt' },
  Credit: { prefix: 'photoshop', uri: PHOTOSHOP, list: null },
  UsageTerms: { prefix: 'xmpRights', uri: RIGHTS, list: 'Alt' },
  WebStatement: { prefix: 'xmpRights', uri: RIGHTS, list: null },
} as const;

type Property = keyof typeof PROPERTIES;

export type XmpCredit = Partial<Record<Property, string[]>>;

/** Editing histories run to megabytes, and parsing them would hold up the event loop. */
const MAX_PARSED_BYTES = 512 * 1024;
const MAX_TEXT_LENGTH = 1000;
const MAX_TEXTS = 10;

function propertyOf({ local, uri }: { local: string; uri: string }): Property | undefined {
  return Object.hasOwn(PROPERTIES, local) && PROPERTIES[local as Property].uri === uri
    ? (local as Property)
    : undefined;
}

export function parseXmpCredit(packet: Buffer | undefined): XmpCredit {
  const found: XmpCredit = {};
  if (!packet) return found;

  const add = (property: Property | undefined, text: string) => {
    if (!property || !text.trim()) return;
    found[property] = [...(found[property] ?? []), text.trim().slice(0, MAX_TEXT_LENGTH)].slice(0, MAX_TEXTS);
  };
  let inside: Property | undefined;
  const parser = new SaxesParser({ xmlns: true });
  parser.on('opentag', (tag) => {
    inside ??= propertyOf(tag);
    for (const attribute of Object.values(tag.attributes)) add(propertyOf(attribute), attribute.value);
  });
  parser.on('text', (text) => add(inside, text));
  parser.on('cdata', (text) => add(inside, text));
  parser.on('closetag', (tag) => {
    if (propertyOf(tag) === inside) inside = undefined;
  });
  try {
    parser.write(packet.toString('utf8', 0, MAX_PARSED_BYTES));
  } catch {
    // Packets are often padded with zeros or cut short; what came before the fault still counts.
  }
  return found;
}

function element(name: Property, texts: string[]): string {
  const { prefix, uri, list } = PROPERTIES[name];
  const values = texts.map(escapeMarkup);
  const content = {
    Seq: `<rdf:Seq>${values.map((value) => `<rdf:li>${value}</rdf:li>`).join('')}</rdf:Seq>`,
    Alt: `<rdf:Alt><rdf:li xml:lang="x-default">${values[0]}</rdf:li></rdf:Alt>`,
    text: values[0],
  }[list ?? 'text'];
  return `<${prefix}:${name} xmlns:${prefix}="${uri}">${content}</${prefix}:${name}>`;
}

export function writeXmpCredit(credit: XmpCredit): string | undefined {
  const elements = Object.entries(credit)
    .filter(([, texts]) => texts.length > 0)
    .map(([name, texts]) => element(name as Property, texts));
  if (elements.length === 0) return undefined;
  return (
    `<x:xmpmeta xmlns:x="adobe:ns:meta/"><rdf:RDF xmlns:rdf="${RDF}">` +
    `<rdf:Description rdf:about="">${elements.join('')}</rdf:Description></rdf:RDF></x:xmpmeta>`
  );
}

/** XMP can repeat the EXIF orientation, and embed a thumbnail of the picture as it was. */
export function uprightXmp(packet: string): string {
  return packet
    .replace(/(tiff:Orientation(?:=["']|>))\d/g, '$11')
    .replace(/<(xmp|xap):Thumbnails>.*<\/\1:Thumbnails>/s, '');
}
