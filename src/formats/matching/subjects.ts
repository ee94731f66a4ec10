import { getOrCreate } from '../../basics/once'
import { percentDecode } from '../../basics/text'
import { DISTANCE, oneOf, valueCheck, type Check, type Subject } from '../../engine/check'
import { valuesNamed, type RequestView } from '../../engine/request-view'
import type { Routable } from '../../engine/route'

const METHOD: Subject = { name: 'method', distance: DISTANCE.method, read: ({ request }) => [request.method] }
const methodChecks = new Map<string, Check>()

// Their commas are part of one value.
const NEVER_A_LIST = /^(authorization|cookie|date|user-agent|if-(un)?modified-since|content-(type|disposition))$/

/** Narrows a path to some methods, unless `ANY` is among the names. */
export function withMethods(names: readonly string[], { target, checks }: Routable): Routable {
  if (names.includes('ANY')) return { target, checks }
  const create = (): Check => ({
    ...valueCheck(METHOD, oneOf(names)),
    explain: ({ request }) => [{ ...METHOD, detail: `expected ${names.join(' or ')}, got ${request.method}` }],
  })
  return {
    target: { origin: target.origin, methods: names, path: target.path },
    checks: [getOrCreate(methodChecks, names.join(), create), ...checks],
  }
}

export function querySubject(name: string): Subject {
  return { name: `query.${name}`, read: ({ request }) => request.query.getAll(name) }
}

/** `Headers` joins a repeated header with ", ", so its values are the whole, the pieces, or both. */
export function headerSubject(name: string, values: 'whole' | 'pieces' | 'both'): Subject {
  const key = name.toLowerCase()
  const read: Subject['read'] = ({ request }) => {
    const whole = request.headers.get(key)
    if (whole === null) return []
    if (values === 'whole' || !whole.includes(', ') || NEVER_A_LIST.test(key)) return [whole]
    return values === 'both' ? [whole, ...whole.split(', ')] : whole.split(', ')
  }
  return { name: `headers.${key}`, id: values === 'both' ? undefined : `headers.${key} ${values}`, read }
}

export function cookieSubject(name: string): Subject {
  return {
    name: `cookies.${name}`,
    read: ({ request }) =>
      valuesNamed(request.cookies, name).flatMap((value) => [...new Set([value, percentDecode(value)])]),
  }
}

export function formSubject(name: string): Subject {
  return {
    name: `form.${name}`,
    read: ({ request }) => valuesNamed(request.derive(formTexts), name),
  }
}

/** An uploaded file counts as its name. */
export function formTexts({ form }: RequestView): [name: string, value: string][] {
  return form.map(([name, value]) => [name, typeof value === 'string' ? value : value.name])
}

export const BODY: Subject = {
  name: 'body',
  reads: 'body',
  read: ({ request }) => (request.text === '' ? [] : [request.text]),
}
