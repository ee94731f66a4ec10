type Names = readonly (string | RegExp)[]

/** A list takes the place of the default names, and an empty one turns redaction off. */
export type Redact = Names | { add?: Names; keep?: Names }

/** What a name says of its value: that it is a secret, that it is one if it looks random, or that it never is. */
export type Verdict = 'listed' | 'secret' | 'suspect' | 'kept' | undefined

// These are tried on a name in lower case with its separators removed, and its end decides: `token_count` is a count.
const SECRET =
  /(authorization|token|secret|pass(word|wd|phrase|code)|pwd|credential|signature|sess(ion)?id|jwt|(api|access|private|secret|signing|encryption|subscription|functions|license|auth|master)key(id)?|codeverifier|clientassertion|samlresponse|^x?auth|^cookie)(hash|value|digest|confirm(ation)?|\d+)?$/
const SUSPECT =
  /((token|secret|password|credential|cookie|(api|access)key)s|(app|application|consumer)key|^assertion|^session|^sid|^pass|csrf|xsrf)$/
const PLACE_IN_A_LIST = /(page|paging|pagination|next|prev|previous|continuation|cursor|sync|delta|skip|resume)token$/
const SECRET_COOKIE = /sess|sid$|auth|csrf|xsrf|remember|login|jwt|token/

const squeezed = (name: string): string => name.toLowerCase().replace(/[^a-z\d]/g, '')

function isAmong(name: string, names: Names | undefined): boolean {
  const isIt = (rule: Names[number]): boolean =>
    typeof rule === 'string' ? rule.toLowerCase() === name.toLowerCase() : name.search(rule) !== -1
  return names?.some(isIt) ?? false
}

/** Which names hold secrets. */
export class SecretRules {
  readonly isOff: boolean
  readonly usesDefaultNames: boolean
  readonly #listed?: Names
  readonly #kept?: Names

  constructor(given?: Redact) {
    const redact = given || {}
    const { add, keep } = 'length' in redact ? { add: redact, keep: undefined } : redact
    this.usesDefaultNames = !('length' in redact)
    this.isOff = !this.usesDefaultNames && add!.length === 0
    this.#listed = add
    this.#kept = keep
  }

  judge(name: string): Verdict {
    if (isAmong(name, this.#kept)) return 'kept'
    if (isAmong(name, this.#listed)) return 'listed'
    const word = squeezed(name)
    if (!this.usesDefaultNames || PLACE_IN_A_LIST.test(word)) return undefined
    return SECRET.test(word) ? 'secret' : SUSPECT.test(word) ? 'suspect' : undefined
  }

  judgeCookie(name: string, isHttpOnly: boolean): Verdict {
    const [own, ofAll] = [this.judge(name), this.judge('cookie')]
    if (own && own !== 'suspect') return own
    if (ofAll !== 'secret') return ofAll
    return isHttpOnly || SECRET_COOKIE.test(squeezed(name)) ? 'secret' : 'suspect'
  }
}

/** Whether a value is unlikely to turn up elsewhere by chance, as `admin` or `2024` would. */
export function isDistinctive(value: string): boolean {
  if (/^\d+$/.test(value)) return value.length >= 8
  return value.length >= 12 || (value.length >= 6 && !/^[A-Za-z][a-z]*$|^[A-Z]+$/.test(value))
}

/** Whether a value is more like a key than like a word, a path, a date or a wallet's address. */
export function looksRandom(value: string): boolean {
  if (value.length < 12 || /\s|^0x|:\/\/|^[\d.:TZ+-]+$|@/.test(value)) return false
  if (value.includes('/') && /\.\w{2,4}$/.test(value.slice(-5))) return false
  return /[A-Za-z]\d|\d[A-Za-z]|([a-z][A-Z].*){4}|secret|token/.test(value.slice(0, 200))
}
