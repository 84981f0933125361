// Recognises how a sheet is laid out, and so where each asset's numbers are.
import { errorAtLine, quote } from "../syntax-error.ts";
import { type Column, isPlainlyNoPrice, readColumns } from "./columns.ts";
import { findAssetColumn, findFieldColumn, findOnlyAsset, rowsByAsset, textsIn } from "./long-form.ts";
import { readTracks, type Source, type Spelling } from "./series.ts";
import type { Row, Sheet } from "./sheet.ts";
import { type Family, findFamilies, findLookAlikes, type Track } from "./structure.ts";
import { groupBy, withJoinedTickers } from "./tickers.ts";
import { type Field, fieldOf, namesAssets, namesPrice, PRICES } from "./words.ts";

export type LayoutKind = "wide" | "fields" | "fields-by-ticker" | "long";

export interface Layout {
  kind: LayoutKind;
  sources: Source[];
  /** The labels of the fields that were chosen. */
  fields: string[];
  /** Columns, or assets, without any number. */
  withoutNumbers: string[];
  /** Columns of numbers that are left out, other than known fields. */
  notPrices: string[];
  /** Columns that are read as assets, though they move as the fields of one do. */
  lookAlikes: string[];
  /** Every label and asset, excluded or not. */
  names: string[];
}

export interface LayoutOptions extends Spelling {
  /** The assets, or columns, to leave out. */
  exclude?: readonly string[] | undefined;
  /** For the asset of a file that has only its fields. By default it is the label of the field that is read. */
  name?: string | undefined;
  /** Each column is an asset, even if they look like the fields of one. */
  layout?: "wide" | undefined;
}

/** What the layouts share. `columns` lacks the excluded ones, and `sample` has the rows of one asset among several. */
type Table = LayoutOptions & { sheet: Sheet; line: number; rows: Row[]; sample?: Row[]; columns: Column[] };
type Found = Pick<Layout, "kind" | "sources"> & Partial<Layout>;

const labelsOf = (columns: Column[]): string[] => [...new Set(columns.map(({ label }) => label))];
const holdsNumbers = ({ content }: Column): boolean => content === "numbers";
const tracksOf = (columns: Column[], table: Table): Track[] =>
  readTracks(table.sheet, table.sample ?? table.rows, columns, table);

export function findLayout(sheet: Sheet, options: LayoutOptions): Layout {
  const { header, columns } = readColumns(sheet);
  const isKept = (name: string | undefined): boolean => !options.exclude?.includes(name as string);
  const kept = columns.filter(({ label, ticker }) => isKept(label) && isKept(ticker) && ticker !== "");
  const table: Table = { ...options, sheet, line: header.line, rows: sheet.body, columns: kept };
  const byHeader = header.tickers ? byColumns : header.holdsFields ? fieldsOfOne : wide;
  const found = options.layout ? byColumns(table) : (long(table) ?? byHeader(table));
  const sources = found.sources.filter(({ asset }) => isKept(asset));
  const fields = found.fields ?? labelsOf(sources.map(({ column }) => column));
  const names = [...header.labels, ...(header.tickers ?? []), ...found.sources.map(({ asset }) => asset)];
  return { withoutNumbers: [], notPrices: [], lookAlikes: [], ...found, sources, fields, names };
}

/** The adjusted close, else the close, else the price. A lone label is taken whatever it is. */
function chooseField(labels: string[], { returns, line }: Table): string {
  const fields = labels.map(fieldOf);
  const field = [...(returns ? [] : PRICES), "return" as Field].find((wanted) => fields.includes(wanted));
  if (field || labels.length === 1) return labels[field ? fields.indexOf(field) : 0];
  throw errorAtLine(
    line,
    `none of the fields ${labels.slice(0, 12).map(quote).join(", ")} is known as a ${returns ? "return" : "close"}, ` +
      "and they look like one asset's; leave out all but one (--exclude), or give --layout wide if each is an asset",
  );
}

/** The prices among the columns of one asset: by their labels if one names a price, and else by the numbers. */
function chooseColumn(columns: Column[], table: Table, family?: Family): Column {
  const labels = labelsOf(columns);
  if (labels.length === 0) throw errorAtLine(table.line, "no column of prices is left");
  const close = labels.some(namesPrice) ? undefined : family?.close?.label;
  const chosen = close && labels.includes(close) && !fieldOf(close) ? close : chooseField(labels, table);
  const [column, twin] = columns.filter(({ label }) => label === chosen);
  if (twin) throw errorAtLine(table.line, `two columns are named ${quote(chosen)}`);
  return column;
}

/** Also names the other columns, except the known fields and those that the numbers tie to a known price. */
function chooseAmong(columns: Column[], table: Table): { column: Column; notPrices: string[] } {
  const numeric = columns.filter(holdsNumbers);
  const isUnknown = (label: string): boolean => !fieldOf(label) && !namesAssets(label);
  const [family] = labelsOf(numeric).some(isUnknown) ? findFamilies(tracksOf(numeric, table)) : [];
  const possible = numeric.filter((one) => !isPlainlyNoPrice(one, table.rows));
  const column = chooseColumn(possible, table, family);
  const explained = labelsOf(family && namesPrice(column.label) ? family.members : [column]);
  return { column, notPrices: labelsOf(numeric).filter((label) => isUnknown(label) && !explained.includes(label)) };
}

function fieldsOfOne(table: Table): Found {
  const { columns, rows, name } = table;
  const { column, notPrices } = chooseAmong(columns, table);
  const asset = findOnlyAsset(columns, rows) ?? name ?? column.label;
  return { kind: "fields", sources: [{ asset, column, rows }], notPrices };
}

function long(table: Table): Found | undefined {
  const fieldColumn = findFieldColumn(table.columns, table.rows);
  const fields = fieldColumn && [chooseField(textsIn(table.rows, fieldColumn), table)];
  const rows = fields ? table.rows.filter(({ cells }) => cells[fieldColumn.at] === fields[0]) : table.rows;
  const others = table.columns.filter((column) => column !== fieldColumn);
  const assetColumn = findAssetColumn(others, rows, table.sheet.dateColumn);
  if (!assetColumn) return fields && { ...fieldsOfOne({ ...table, columns: others, rows }), fields };
  const assets = [...rowsByAsset(rows, assetColumn)];
  const [, sample] = assets.reduce((longest, next) => (next[1].length > longest[1].length ? next : longest));
  const columns = others.filter((column) => column !== assetColumn && !namesAssets(column.label));
  const { column, notPrices } = chooseAmong(columns, { ...table, rows, sample });
  return { kind: "long", sources: assets.map(([asset, own]) => ({ asset, column, rows: own })), fields, notPrices };
}

/** An asset for each ticker, and for each column without one. */
function byColumns(table: Table): Found {
  const { columns, rows } = table;
  const isLone = columns.filter(holdsNumbers).length === 1;
  const [sources, withoutNumbers, notPrices]: [Source[], string[], string[]] = [[], [], []];
  for (const [asset, group] of groupBy(columns, ({ ticker, label }) => ticker ?? label)) {
    if (group.length > 1 && !group[0].ticker) throw errorAtLine(table.line, `two columns are named ${quote(asset)}`);
    const possible = group.filter((column) => holdsNumbers(column) && (isLone || !isPlainlyNoPrice(column, rows)));
    if (possible.length > 0) sources.push({ asset, column: chooseColumn(possible, table), rows });
    else (group.every(({ content }) => content === "text") ? withoutNumbers : notPrices).push(asset);
  }
  const fields = labelsOf(sources.map(({ column }) => column).filter(({ ticker }) => ticker));
  const kind = fields.length === 0 ? "wide" : sources.length > 1 ? "fields-by-ticker" : "fields";
  return { kind, sources, fields, withoutNumbers, notPrices };
}

/** The header does not say that it holds fields, but parts of its labels or the numbers may. */
function wide(table: Table): Found {
  const columns = withJoinedTickers(table.columns);
  const found = byColumns({ ...table, columns });
  const tracks = found.kind === "wide" ? tracksOf(columns.filter(holdsNumbers), table) : [];
  const families = findFamilies(tracks);
  if (families.length === 0) return { ...found, lookAlikes: findLookAlikes(tracks) };
  if (families.length === 1) return fieldsOfOne(table);
  const closes = families.map((family) => chooseColumn(family.members, table, family)).sort((a, b) => a.at - b.at);
  const sources = closes.map((column) => ({ asset: column.label, column, rows: table.rows }));
  const notPrices = labelsOf(columns.filter(holdsNumbers)).filter((label) => !labelsOf(closes).includes(label));
  return { kind: "fields-by-ticker", sources, notPrices };
}
