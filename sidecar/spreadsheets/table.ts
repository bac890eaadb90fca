import type { DateOrder } from './dates.ts';
import type { DecimalMark } from './numbers.ts';

/** What a caller can say in place of what the reader would find out. */
export interface ReadingOptions {
  encoding?: string;
  separator?: string;
  /** 0 for none. */
  headerRow?: number;
  sheet?: string;
  dateOrder?: DateOrder;
  decimalMark?: DecimalMark;
  /** Leaves numbers and dates as they were typed. */
  verbatim?: boolean;
  maxRows: number;
}

/** Something that the file leaves open, and the option that settles it. */
export interface Ambiguity {
  option: 'encoding' | 'separator' | 'headerRow' | 'sheet' | 'dateOrder' | 'decimalMark';
  column?: string;
  message: string;
  choices: string[];
}

export interface Source {
  type: 'csv' | 'xlsx' | 'json';
  encoding?: string;
  separator?: string;
  headerRow?: number;
  sheet?: string;
  sheets?: string[];
  dateOrder?: DateOrder;
  decimalMark?: DecimalMark;
}

export interface Table {
  columns: string[];
  /** By column name. The cells of a file are text. */
  rows: Record<string, unknown>[];
  rowNumbers: number[];
  source: Source;
  ambiguities: Ambiguity[];
  warnings: string[];
  /** Why a row cannot be trusted, by its number. */
  faults: Record<number, string>;
}

/** What a reading has to tell besides the rows. */
export type Findings = Pick<Table, 'source' | 'ambiguities' | 'warnings'>;
