import { isRecord } from '../../basics/json'
import { decodeText, fromBase64, toBase64, toBytes } from '../../basics/text'
import { DATE_TO_STRING, formatDate, parseDate } from '../java/date-format'
import { formDecode, formEncode } from '../java/value'
import { createJavaRandom } from './java-random'

export interface Randomness {
  next(): number
  long(): bigint
  uuid(): string
}

type Members = Record<string, unknown>

/** The Java classes that a template can call, as Nashorn shows them. */
export function createJavaPackages(random: Randomness): Members {
  const java = members('java', {
    lang: {
      System: { currentTimeMillis: () => Date.now(), nanoTime: () => Date.now() * 1e6, lineSeparator: () => '\n' },
      String: javaClass(
        (value) => new String(ArrayBuffer.isView(value) ? decodeText(value as Uint8Array, 'utf-8') : (value ?? '')),
      ),
      Integer: { parseInt: parseWholeNumber },
      Long: { parseLong: parseWholeNumber },
      Math: {
        random: random.next,
        abs: Math.abs,
        ceil: Math.ceil,
        floor: Math.floor,
        max: Math.max,
        min: Math.min,
        round: Math.round,
      },
    },
    net: { URLEncoder: { encode: formEncode }, URLDecoder: { decode: formDecode } },
    nio: { charset: { StandardCharsets: { UTF_8: 'UTF-8' } } },
    text: { SimpleDateFormat: javaClass((pattern) => dateFormat(String(pattern))) },
    util: {
      UUID: { randomUUID: random.uuid },
      Date: javaClass((time) => date(time === undefined ? Date.now() : Number(time))),
      Locale: { US: 'en-US', ENGLISH: 'en-US', ROOT: 'en-US' },
      TimeZone: { getTimeZone: String },
      Random: javaClass((seed) =>
        members('java.util.Random', createJavaRandom(seed === undefined ? random.long() : BigInt(seed as number))),
      ),
      Base64: {
        getEncoder: () => encoder((text) => text),
        getUrlEncoder: () => encoder((text) => text.replaceAll('+', '-').replaceAll('/', '_')),
        getDecoder: decoder,
        getUrlDecoder: decoder,
      },
    },
  })
  const packages = members('Packages', { java })
  const type = (name: string): unknown => name.split('.').reduce((parent, part) => parent[part] as Members, packages)
  const unsupported = ['javax', 'com', 'org'].map((name) => [name, members(name, {})])
  return {
    java,
    Packages: packages,
    Java: members('Java', { type, from: Array.from }),
    ...Object.fromEntries(unsupported),
  }
}

/** Makes any member that is not listed an error that names it. */
function members(path: string, known: Members): Members {
  return new Proxy(known, {
    get: (_, name) => {
      if (typeof name === 'symbol' || name === 'toJSON') return undefined
      if (!(name in known)) throw new Error(`${path}.${name} is not among the Java calls that templates can make`)
      const member = known[name]
      return isRecord(member) ? members(`${path}.${name}`.replace('Packages.', ''), member) : member
    },
  })
}

// Not an arrow function, so that `new` works on it.
function javaClass(construct: (argument?: unknown) => object): (argument?: unknown) => object {
  return function (argument) {
    return construct(argument)
  }
}

function parseWholeNumber(text: unknown): number {
  if (!/^[+-]?\d+$/.test(String(text))) throw new Error(`"${String(text)}" is not a whole number`)
  return Number(text)
}

function timeOf(value: unknown): number {
  return typeof value === 'number' ? value : (value as Date).getTime()
}

function date(time: number): Members {
  return members('java.util.Date', {
    getTime: () => time,
    setTime: (value: number) => void (time = value),
    get time(): number {
      return time
    },
    before: (other: unknown) => time < timeOf(other),
    after: (other: unknown) => time > timeOf(other),
    toInstant: () => new Date(time).toISOString().replace('.000', ''),
    toString: () => formatDate(time, DATE_TO_STRING),
  })
}

function dateFormat(pattern: string): Members {
  let zone = 'UTC'
  return members('java.text.SimpleDateFormat', {
    format: (value: unknown) => formatDate(timeOf(value), pattern, { zone }),
    setTimeZone: (name: string) => void (zone = name),
    parse: (text: string) => {
      const parsed = parseDate(text, pattern, { zone })
      if (!parsed) throw new Error(`"${text}" is no date of the form ${pattern}`)
      return date(parsed.time)
    },
  })
}

function encoder(finish: (base64: string) => string): Members {
  return members('java.util.Base64.Encoder', {
    encodeToString: (bytes: Uint8Array) => finish(toBase64(bytes)),
    encode: (bytes: Uint8Array) => toBytes(finish(toBase64(bytes))),
    withoutPadding: () => encoder((text) => finish(text).replace(/=+$/, '')),
  })
}

function decoder(): Members {
  const decode = (input: string | Uint8Array): Uint8Array =>
    fromBase64(typeof input === 'string' ? input : decodeText(input))
  return members('java.util.Base64.Decoder', { decode })
}
