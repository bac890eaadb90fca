import { child, childrenNamed, valueAt, type XmlNode } from './xml-tree.ts';

const MAX_INHERITANCE = 20;

/** A paragraph's properties, found on itself or along the chain of its styles. */
export class Styles {
  readonly #byId: Map<string | undefined, XmlNode>;
  readonly #defaultId: string | undefined;

  constructor(part: XmlNode | undefined) {
    const styles = childrenNamed(part, 'w:style');
    this.#byId = new Map(styles.map((style) => [style.attributes['w:styleId'], style]));
    this.#defaultId = styles.find(
      ({ attributes }) => attributes['w:type'] === 'paragraph' && attributes['w:default'] === '1',
    )?.attributes['w:styleId'];
  }

  /** Word stores the built-in names in English, whatever its language. */
  nameOf(paragraph: XmlNode): string {
    const id = valueAt(paragraph, 'w:pPr', 'w:pStyle');
    return (valueAt(this.#byId.get(id), 'w:name') ?? id ?? '').toLowerCase();
  }

  property(paragraph: XmlNode, ...names: string[]): XmlNode | undefined {
    let found = child(paragraph, 'w:pPr', ...names);
    let id = valueAt(paragraph, 'w:pPr', 'w:pStyle') ?? this.#defaultId;
    for (let step = 0; !found && id && step < MAX_INHERITANCE; step++) {
      found = child(this.#byId.get(id), 'w:pPr', ...names);
      id = valueAt(this.#byId.get(id), 'w:basedOn');
    }
    return found;
  }

  /** The list that a numbering style stands for. */
  listOf(styleId: string): string | undefined {
    return valueAt(this.#byId.get(styleId), 'w:pPr', 'w:numPr', 'w:numId');
  }
}
