import { readableMessage } from '../remarks/message.js';
import { type Location, type Remark, argOf, kindOf } from '../remarks/model.js';
import type { RemarkFile, SourceResolver } from '../remarks/paths.js';
import { adviceFor } from './advice/index.js';
import type { Place, RelatedPlace, Statement } from './model.js';

/** What the arguments that name a place stand for. Others add nothing to the remark's own. */
const relations = new Map<string, Pick<RelatedPlace, 'role' | 'label'>>([
  ['Callee', { role: 'callee', label: 'the function called' }],
  ['ClobberedBy', { role: 'clobber', label: 'may be changed by' }],
  ['OtherAccess', { role: 'earlier-access', label: 'the earlier access' }],
  ['Location', { role: 'other-access', label: 'the other access' }],
]);

export function placeOf(location: Location | undefined, path: string | undefined): Place {
  if (!location || location.line === 0) return {};
  const { file, line, column } = location;
  return { ...(path !== undefined && { path }), file, line, ...(column > 0 && { column }) };
}

/** A remark as it is quoted: its words, and the places that it names found on this machine. */
export function statementOf(remark: Remark, from: RemarkFile, resolver: SourceResolver): Statement {
  const { pass, name, location } = remark;
  const resolution = location && resolver.resolve(location.file, from);
  const { label, cause } = adviceFor(remark) ?? {};
  const related = remark.args.flatMap(({ key, value, location: at }) => {
    const relation = relations.get(key);
    if (!relation || !at || at.line === 0) return [];
    const place = placeOf(at, resolver.resolve(at.file, from).path);
    const { role, label: words } = relation;
    return [{ ...place, role, label: role === 'clobber' ? `${words} this ${value}` : words }];
  });
  const instruction = argOf(remark, 'Inst')?.value;
  return {
    kind: kindOf(remark.tag),
    pass,
    name,
    message: readableMessage(remark) || name,
    ...placeOf(location, resolution?.path),
    ...(label !== undefined && { label }),
    ...(cause && { cause }),
    ...(resolution?.isSystem && { isSystem: true }),
    ...(instruction !== undefined && { instruction }),
    related,
  };
}
