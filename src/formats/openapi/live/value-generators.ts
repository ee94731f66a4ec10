import { listOf, type Node } from '../api'
import type { Place, ValueGenerator } from '../sample/options'
import { formatted, hashOf } from '../sample/scalar'

const wordsOf = (text: string): string[] => text.split(' ').map((word) => word.replaceAll('_', ' '))

const FIRST_NAMES = wordsOf(
  'Alma Bruno Clara Diego Elif Felix Greta Hugo Ines Jonas Kira Leo Maya Noor Oscar Pia Quinn Rosa Sami Tess Umar Vera Wren',
)
const LAST_NAMES = wordsOf(
  'Abara Berg Costa Dubois Eklund Farah Gill Haas Ito Jansen Kaya Lind Moreno Novak Okafor Park Rossi',
)
const CITIES = wordsOf('Lisbon Osaka Nairobi Toronto Leeds Porto Austin Lyon Perth Quito Tartu')
const COUNTRIES = wordsOf('Portugal Japan Kenya Canada Norway Brazil India')
const QUALITIES = wordsOf('amber brisk calm daily early fresh gentle handy plausible modern quiet rapid simple')
const THINGS = wordsOf('garden harbour lantern meadow notebook orchard parcel river signal timber window')
const ACTIONS = wordsOf('Review Update Plan Repair Share Measure Order')

type Speak = (pick: (words: readonly string[]) => string, serial: number) => string

const handle: Speak = (pick) => `${pick(FIRST_NAMES)}-${pick(LAST_NAMES)}`.toLowerCase()
const hex = (serial: number, length: number): string =>
  Array.from({ length: 5 }, (_, part) => hashOf(`${serial} ${part}`).toString(16).padStart(8, '0'))
    .join('')
    .slice(0, length)

/** By the end of a property's name, in lower case and without separators. */
const TEXTS: [RegExp, Speak][] = [
  [/email(address)?$/, (pick, serial) => `${handle(pick, serial).replace('-', '.')}@example.com`],
  [
    /(url|uri|href|link|website|homepage)s?$/,
    (pick, serial) => `https://example.com/${pick(THINGS)}/${(serial % 900) + 100}`,
  ],
  [/(username|login|handle|nickname)$/, handle],
  [/(first|given)name$/, (pick) => pick(FIRST_NAMES)],
  [/(last|family|sur)name$/, (pick) => pick(LAST_NAMES)],
  [/(full|display)name$|^(author|owner)$/, (pick) => `${pick(FIRST_NAMES)} ${pick(LAST_NAMES)}`],
  [/filename$/, (pick) => `${pick(QUALITIES)}-${pick(THINGS)}.txt`],
  [/name$/, (pick) => pick(FIRST_NAMES)],
  [/(title|subject|summary|headline)$/, (pick) => `${pick(ACTIONS)} the ${pick(QUALITIES)} ${pick(THINGS)}`],
  [
    /(description|body|message|text|comment|content|notes?|bio)$/,
    (pick) => `${pick(ACTIONS)} the ${pick(THINGS)} before the ${pick(QUALITIES)} season begins.`,
  ],
  [/phone(number)?$/, (_, serial) => `+1 202 555 01${String(serial % 100).padStart(2, '0')}`],
  [/city$/, (pick) => pick(CITIES)],
  [/country$/, (pick) => pick(COUNTRIES)],
  [/countrycode$/, (pick) => pick(['PT', 'JP', 'KE', 'CA', 'NO'])],
  [/currency(code)?$/, (pick) => pick(['EUR', 'USD', 'JPY'])],
  [/(street|address|line1)$/, (pick, serial) => `${(serial % 90) + 1} ${pick(LAST_NAMES)} Street`],
  [/(zip|postalcode|postcode|zipcode)$/, (_, serial) => String(10_000 + (serial % 89_999))],
  [/colou?r$/, (_, serial) => hex(serial, 6)],
  [/(sha|hash)$/, (_, serial) => hex(serial, 40)],
  [/slug$/, (pick) => `${pick(QUALITIES)}-${pick(THINGS)}`],
]

const ID = /^id$|[a-z]I[dD]$|[_-]id$/
const MOMENT = /(_at|[a-z]At|[dD]ate|[tT]ime(stamp)?)$/
/** What leads to a further page. A client that is given one would ask for ever. */
const LEADS_ON =
  /^(next|prev(ious)?)(_?(page|link|url|cursor|token|page_?token|uri))?$|^(cursor|continuation_?token|@odata.nextLink)$/i

/** A thing begins before anything else happens to it. */
const dayOf = (name: string, serial: number): number => (serial % 200) + (/creat|start|depart/i.test(name) ? 0 : 200)

function texts({ format, pattern }: Node, { name }: Place, serial: number): string[] {
  const pick = (words: readonly string[]): string => words[serial % words.length]!
  const word =
    format === 'email' ? 'email' : /^ur[il]$/.test(String(format)) ? 'url' : name.toLowerCase().replace(/[^a-z\d]/g, '')
  const ofFormat =
    word === 'email' || word === 'url' ? undefined : formatted(format, format === 'uuid' ? serial : dayOf(name, serial))
  const ofName = TEXTS.find(([ending]) => ending.test(word))?.[1](pick, serial)
  if (ofFormat ?? ofName) return [(ofFormat ?? ofName)!]
  return ID.test(name) && !pattern
    ? [hex(serial, 12)]
    : MOMENT.test(name)
      ? [formatted('date-time', dayOf(name, serial))!]
      : []
}

function numbers({ minimum, maximum }: Node, type: unknown, { name, variant, depth }: Place, serial: number): number[] {
  // Near -2^63 a double can neither count nor stay within the bound.
  const least = Number(minimum) < Number.MIN_SAFE_INTEGER ? 1 : Number(minimum ?? 1)
  if (ID.test(name) || /number$/i.test(name)) return [least + variant + ((depth > 1 ? serial - variant : 0) % 900)]
  if (MOMENT.test(name) || /^(created|updated)$/.test(name)) return [1_705_311_000 + dayOf(name, serial) * 86_400]
  const [low, spread] = /year$/i.test(name) ? [1990, 35] : /^age$/i.test(name) ? [1, 15] : [least, 97]
  const whole = low + ((serial * 7) % Math.max(1, Math.min(spread, Math.floor(Number(maximum ?? Infinity) - low))))
  return type === 'integer' ? [whole] : [whole + 0.5, whole]
}

/** Believable values that differ from item to item. They follow from the seed, the property and the item alone. */
export function plausibleValues(seed: string): ValueGenerator {
  return {
    scalars: (schema, type, place, documented) => {
      const serial = (hashOf(seed + place.trail) % 1_000_003) + place.variant
      if (schema.enum || 'const' in schema)
        return [...documented.slice(place.variant % documented.length), ...documented]
      if (type === 'boolean') return [serial % 3 > 0]
      const isNumber = type === 'integer' || type === 'number'
      if (!isNumber && type !== 'string') return []
      // The items of a bare list have no name, and the sampler's stand-in would make ids of them.
      const named = place.trail === '' && place.depth > 0 ? { ...place, name: '' } : place
      const made = isNumber ? numbers(schema, type, place, serial) : texts(schema, named, serial)
      const plain =
        isNumber || schema.format ? [] : [`${QUALITIES[serial % QUALITIES.length]} ${THINGS[serial % THINGS.length]}`]
      const isOwn = place.variant === 0 && !ID.test(place.name)
      return isOwn
        ? [...documented, ...made, ...plain]
        : [...made, ...(ID.test(place.name) ? [] : documented), ...(schema.pattern ? [] : plain)]
    },
    lengthOfList: ({ depth }) => (depth === 1 ? 3 : depth === 2 ? 2 : 1),
    treat: (name, _parts, isRequired, { depth }) => {
      if (LEADS_ON.test(name)) return isRequired ? 'null' : 'omit'
      return depth > 3 && !isRequired ? 'omit' : 'fill'
    },
  }
}

/** For an item that a client has written: what it left out is empty or has its default, unless a server would set it. */
export function freshValues(seed: string): ValueGenerator {
  const plausible = plausibleValues(seed)
  const isServers = (name: string, parts: readonly Node[]): boolean =>
    name === 'id' || /^(created|updated|modified)/.test(name) || parts.some(({ readOnly }) => readOnly === true)
  return {
    scalars: (schema, type, place, documented) => {
      const usual = plausible.scalars(schema, type, place, documented)
      if (place.depth > 1 || ID.test(place.name) || isServers(place.name, [])) return usual
      const blank = type === 'boolean' ? [false] : /count$|s$/i.test(place.name) && type === 'integer' ? [0] : []
      const first = schema.enum || /^(state|status)$/.test(place.name) ? [...listOf(schema.enum), ...documented] : []
      return [...('default' in schema ? [schema.default] : []), ...blank, ...first, ...usual]
    },
    lengthOfList: (place) => (place.depth > 2 ? plausible.lengthOfList(place) : 0),
    treat: (name, parts, isRequired, place) => {
      if (place.depth > 1 && place.given === undefined) return plausible.treat(name, parts, isRequired, place)
      if (isServers(name, parts) || parts.some((part) => part.default !== undefined)) return 'fill'
      return isRequired ? 'null' : 'omit'
    },
  }
}
