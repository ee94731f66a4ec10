import { safeHeader, type HttpReply } from '../../engine/reply'
import type { Field } from '../../load/field'
import type { MappingContext } from './context'
import { compileText, fixed, type Dynamic } from './json-template'
import type { Hit } from './template-data'

/** It has only the keys that are given. */
export type StatusLine = Partial<Pick<HttpReply, 'status' | 'statusText'>>

export function compileStatusLine(response: Field, context: MappingContext, isLiteral: boolean): Dynamic<StatusLine> {
  const [statusField, textField] = [response.get('status'), response.get('statusText')]
  const [status, text] = [statusField, textField].map(
    (field) => field && compileText(field.text(), field, context, isLiteral),
  )
  if (status?.fixed) statusField!.integer(200, 599)
  if (text?.fixed) textField!.blame(() => safeText(text.fixed!()))
  const lineOf = (code: string | undefined, reason: string | undefined): StatusLine => ({
    ...(code !== undefined && { status: statusOf(code) }),
    ...(reason !== undefined && { statusText: safeText(reason) }),
  })
  if ([status, text].every((part) => !part || part.fixed)) return fixed(() => lineOf(status?.fixed!(), text?.fixed!()))
  return { render: (hit: Hit) => lineOf(status?.render(hit), text?.render(hit)) }
}

function statusOf(text: string): number {
  const status = Number(text)
  if (Number.isInteger(status) && status >= 200 && status <= 599) return status
  throw new Error(`"status" must be a whole number from 200 to 599, not ${JSON.stringify(text)}`)
}

const safeText = (text: string): string => safeHeader('statusText', text)[1]
