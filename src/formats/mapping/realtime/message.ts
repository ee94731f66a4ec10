import { fromBase64 } from '../../../basics/text'
import type { Data } from '../../../engine/channel'
import { isTypedScalar } from '../../../load/document'
import type { Field } from '../../../load/field'
import type { MappingContext } from '../context'
import { compileDelay } from '../delay'
import { compileJsonText, compileText, fixed, type Dynamic } from '../json-template'
import { CONTENT_KEYS } from '../keys'
import type { Hit } from '../template-data'

export interface CompiledMessage {
  kind: (typeof CONTENT_KEYS)[number]
  data: Dynamic<Data>
  delay(hit: Hit): number
}

/** A socket's message, or a chunk. */
export function compileMessage(
  field: Field,
  context: MappingContext,
  isLiteral: boolean,
  more: readonly string[] = ['delay'],
): CompiledMessage {
  if (!field.isMap) field.fail('A message must be a map', 'Write { body: text } or { json: ... }.')
  context.problems.checkKeys(field, [...CONTENT_KEYS, ...more])
  const [kind, second] = CONTENT_KEYS.filter((key) => field.child(key))
  if (!kind) field.fail('The message is empty', `Give one of: ${CONTENT_KEYS.join(', ')}.`)
  if (second) field.child(second)!.fail(`"${kind}" and "${second}" cannot both be given`, 'Keep one of them.', 'key')
  return { kind, data: compileData(kind, field.child(kind)!, context, isLiteral), delay: delayOf(field, context) }
}

export function delayOf(owner: Field, { problems }: MappingContext): (hit: Hit) => number {
  const field = owner.get('delay')
  const delay = field && compileDelay(field, problems)
  return ({ exchange }) => delay?.(exchange.session.random) ?? 0
}

function compileData(
  kind: CompiledMessage['kind'],
  field: Field,
  context: MappingContext,
  isLiteral: boolean,
): Dynamic<Data> {
  const { files } = context
  if (kind === 'json') return compileJsonText(field, context, isLiteral)
  if (kind === 'body' && !(isTypedScalar(field.raw) && field.raw.isBinary))
    return compileText(field.text(), field, context, isLiteral)
  if (kind !== 'file') {
    const bytes = field.blame(() => fromBase64(field.text()), 'It must be Base64.')
    return fixed(() => bytes)
  }
  const path = files.referencedBy(field)
  if (/\.hbs$/i.test(path)) return compileText(files.text(path).text, field, context, isLiteral)
  // A client gets text and bytes as different types.
  const content = /\.(json|txt|xml|html?|csv|ya?ml|ndjson|md)$/i.test(path) ? files.text(path).text : files.bytes(path)
  return fixed(() => content)
}

export function compileClose(
  field: Field | undefined,
  { problems }: MappingContext,
): [code: number, reason: string] | undefined {
  if (!field?.isMap) return field?.boolean() ? [1000, ''] : undefined
  problems.checkKeys(field, ['code', 'reason'])
  const code = field.get('code')?.integer(1000, 4999) ?? 1000
  const reason = field.get('reason')?.text() ?? ''
  if ([1004, 1005].includes(code) || (code > 1014 && code < 3000))
    field.require('code').fail(`A server cannot close with the code ${code}`)
  if (new TextEncoder().encode(reason).length > 123) field.require('reason').fail('A reason can have 123 bytes at most')
  return [code, reason]
}
