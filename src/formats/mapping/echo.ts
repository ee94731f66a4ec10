import { essenceOf, isMarkupType } from '../../basics/media-type'
import { decodeUtf8, escapeXml } from '../../basics/text'
import { headerOf, isStream, safeHeader, type Reply } from '../../engine/reply'
import type { RequestView } from '../../engine/request-view'
import { valuesOf } from '../../engine/secrets/request-secrets'
import type { Field } from '../../load/field'
import type { Hit } from './template-data'

type Render = (hit: Hit) => Reply | Promise<Reply>
type Escape = (value: string) => string

const PLACE = /^(headers|cookies|query|form|json|path)(\.|$)/

/** Puts the request's own values where a recording holds stand-ins for them. */
export function withEcho(render: Render, field: Field): Render {
  const places = new Map<string, string>()
  for (const entry of field.entries()) {
    if (entry.name === '' || !PLACE.test(entry.text()))
      entry.fail('"echo" maps a text to a value of the request', 'Write for example { REDACTED: query.id }.')
    places.set(entry.name, entry.text())
  }
  if (places.size === 0) return render
  const longestFirst = [...places.keys()].sort((a, b) => b.length - a.length)
  const texts = new RegExp(longestFirst.map((text) => text.replace(/\W/g, '\\$&')).join('|'), 'g')

  const fill = (reply: Reply, request: RequestView): Reply => {
    if (reply.kind) return reply
    const values = valuesOf(request)
    const filled = (text: string, escape: Escape): string =>
      text.replace(texts, (found) => {
        const value = values.get(places.get(found)!)
        // In place of a number, anything else would be JSON of the request's making.
        return value === undefined || (/^\d+$/.test(found) && !/^\d+$/.test(value)) ? found : escape(value)
      })
    const { body } = reply
    const text = typeof body === 'object' ? (isStream(body) ? undefined : decodeUtf8(body)) : body
    return {
      ...reply,
      headers: reply.headers.map(([name, value]) =>
        safeHeader(name, filled(value, /^((content-)?location|link)$/i.test(name) ? encodeURIComponent : String)),
      ),
      body: text === undefined ? body : filled(text, escapeFor(headerOf(reply.headers, 'content-type'))),
    }
  }
  return (hit) => {
    const reply = render(hit)
    const { request } = hit.exchange
    return reply instanceof Promise ? reply.then((settled) => fill(settled, request)) : fill(reply, request)
  }
}

function escapeFor(type: string | undefined): Escape {
  if (isMarkupType(type)) return escapeXml
  if (essenceOf(type) === 'application/x-www-form-urlencoded') return encodeURIComponent
  return /json|event-stream/.test(essenceOf(type)) ? (value) => JSON.stringify(value).slice(1, -1) : String
}
