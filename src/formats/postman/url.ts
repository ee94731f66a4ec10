import { formDecoded } from '../../basics/text'
import { splitPath } from '../../engine/request-view'
import type { Field } from '../../load/field'
import { BaseUrl } from '../base-url'
import { pairsIn, resolved, VARIABLE, type Variables } from './variables'

export interface ExampleUrl {
  base: BaseUrl
  /** Under `base`, in the style `/users/{id}`. */
  template: string
  /** The values that the example gives its path variables. */
  params: [name: string, value: string][]
  query: [name: string, value: string][]
}

/** `given` is the `baseUrl` under which the collection is included. It takes the place of the host or of its variable. */
export function readUrl(url: Field, variables: Variables, given: BaseUrl): ExampleUrl {
  const [address = '', search] = textOf(url)
    .trim()
    .split('#', 1)[0]!
    .split(/\?(.*)/s)
  const [, host = '', rest = ''] = /^((?:[^/]*:\/\/)?(?:\{\{[^{}]+\}\}|[^/])*)(.*)$/s.exec(address)!
  const values = new Map(pairsIn(url.get('variable')))
  const params: ExampleUrl['params'] = []
  const segments = splitPath(resolved(rest, variables).replace(/\/{2,}/g, '/')).map((segment) => {
    const name = /^:([\w-]+)$/.exec(segment)?.[1]
    if (name === undefined) return segment.replace(VARIABLE, '{$1}')
    params.push([name, resolved(values.get(name) ?? '', variables)])
    return `{${name}}`
  })
  const query = url.get('query')?.isList
    ? pairsIn(url.get('query')).map((pair) => pair.map((text) => formDecoded(resolved(text, variables))))
    : [...new URLSearchParams(resolved(search ?? '', variables))]
  return {
    base: given.isSet ? given : baseOf(resolved(host, variables)),
    template: `/${segments.join('/')}`,
    params,
    query: query as ExampleUrl['query'],
  }
}

/** Postman sends what the parts say, and `raw` may be out of date. */
function textOf(url: Field): string {
  if (!url.isMap) return url.text()
  const raw = url.get('raw')?.text() ?? ''
  if (!url.get('host') && (!url.get('path') || raw !== '')) return raw
  const joined = (key: string, separator: string): string =>
    (url.get(key)?.oneOrMany() ?? [])
      .map((part) => (part.isMap ? part.get('value') : part)?.text() ?? '')
      .join(separator)
  const [protocol, port] = [url.get('protocol')?.text(), url.get('port')?.text()]
  const search = /\?.*/s.exec(raw)?.[0] ?? ''
  return `${protocol ? `${protocol}://` : ''}${joined('host', '.')}${port ? `:${port}` : ''}/${joined('path', '/')}${search}`
}

/** A variable without a value stands for any text in the host. If no more of the host is known, any origin will do. */
function baseOf(address: string): BaseUrl {
  const [, scheme = 'http://', written = '', prefix = ''] = /^([^/]*:\/\/)?([^/]*)([^?#]*)/.exec(address.trim())!
  const host = written.replace(VARIABLE, '*')
  const isKnown =
    /^https?:\/\/$/i.test(scheme) && /[a-z]|\d\./i.test(host) && URL.canParse(scheme + host.replace(/:\*$/, ''))
  const lacksScheme = !address.includes('://') && host.startsWith('*')
  return BaseUrl.parse((isKnown && !lacksScheme ? scheme + host : '') + prefix)
}
