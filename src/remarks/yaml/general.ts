import { type Document, isMap, isScalar, parseDocument, visit } from 'yaml';
import { UserError } from '../../support/errors.js';
import type { Location, Remark, RemarkArg } from '../model.js';
import { type Fields, isFields, isLowerCaseForm, withLlvmKeys } from './mlir.js';

/** `yaml` takes about a second for each MB. */
const mostCharacters = 512 * 1024;
const mostDepth = 32;

/** Reads one document of any YAML style. Throws a `UserError` that says what is wrong with it. */
export function parseGeneral(text: string): Remark {
  if (text.length > mostCharacters) throw new UserError('it is irregular, and larger than 512 KB');
  // Its own check of keys takes quadratic time.
  const options = {
    schema: 'failsafe',
    logLevel: 'silent',
    uniqueKeys: false,
    prettyErrors: false,
  } as const;
  const document = parseDocument(quoteFileNames(withPlainSpaces(text)), options);
  checkShape(document);
  const [error] = document.errors;
  if (error) throw new UserError(`it is not valid YAML (${error.message.split('\n')[0]})`);
  const written: unknown = document.toJS();
  if (!isMap(document.contents) || !isFields(written)) throw new UserError('it is not a remark');
  const fields = isLowerCaseForm(written) ? withLlvmKeys(written) : written;
  const tag = document.contents.tag?.replace(/^!/, '');
  if (!tag) throw new UserError('it has no tag, such as !Missed');
  const remark = {
    tag,
    pass: textOf(fields, 'Pass'),
    name: textOf(fields, 'Name'),
    function: textOf(fields, 'Function'),
    location: locationOf(fields.DebugLoc),
    hotness: fields.Hotness === undefined ? undefined : numberOf(fields, 'Hotness'),
    args: argsOf(fields.Args),
  };
  return fields.Added === undefined ? remark : { ...remark, added: fields.Added === 'true' };
}

function checkShape(document: Document): void {
  visit(document, (_, node, parents) => {
    if (parents.length > mostDepth)
      throw new UserError(`it is nested more than ${mostDepth} levels deep`);
    if (!isMap(node)) return;
    const keys = new Set(node.items.map(({ key }) => (isScalar(key) ? key.value : key)));
    if (keys.size < node.items.length) {
      throw new UserError('it has a key twice; two compilers may have written to this file');
    }
  });
}

/** Text that passed through a web page has no-break spaces, which YAML takes for letters. LLVM quotes its own. */
function withPlainSpaces(text: string): string {
  return text.replace(/'[^'\n]*'|"(?:\\.|[^"\\\n])*"|\u00a0/g, (found) =>
    found === '\u00a0' ? ' ' : found,
  );
}

/** LLVM leaves `{ File: a,b.c, Line…` unquoted, which YAML reads as two keys. */
function quoteFileNames(text: string): string {
  return text.replace(
    /(DebugLoc: +\{ File: +)([\w^./][\w^./ \t-]*,[\w^.,/ \t-]*?)(?=,\s+Line:)/g,
    (_, start: string, file: string) => `${start}'${file.trimEnd()}'`,
  );
}

function textOf(fields: Fields, key: string): string {
  const value = fields[key];
  if (typeof value === 'string') return value;
  throw new UserError(value === undefined ? `it has no ${key}` : `its ${key} is not text`);
}

function numberOf(fields: Fields, key: string): number {
  const value = textOf(fields, key);
  if (/^\d+$/.test(value)) return Number(value);
  throw new UserError(`its ${key} is not a whole number`);
}

function locationOf(value: unknown): Location | undefined {
  if (value === undefined) return undefined;
  if (!isFields(value)) throw new UserError('its DebugLoc is not a map');
  return {
    file: textOf(value, 'File'),
    line: numberOf(value, 'Line'),
    column: numberOf(value, 'Column'),
  };
}

function argsOf(value: unknown): RemarkArg[] {
  if (value === undefined || value === '') return [];
  if (!Array.isArray(value)) throw new UserError('its Args is not a list');
  return value.map((item: unknown) => {
    if (!isFields(item)) throw new UserError('an argument is not a map');
    const [key, ...others] = Object.keys(item).filter((name) => name !== 'DebugLoc');
    if (key === undefined || others.length > 0) throw new UserError('an argument needs one key');
    const location = locationOf(item.DebugLoc);
    return { key, value: textOf(item, key), ...(location && { location }) };
  });
}
