import { own } from '../../../basics/json'
import { Fraction, printValue, toDecimal, toInteger, type Helpers } from './values'

const LETTERS = 'abcdefghijklmnopqrstuvwxyz'
const DIGITS = '0123456789'
const ALPHABETS: Record<string, string> = {
  ALPHANUMERIC: LETTERS + DIGITS,
  ALPHABETIC: LETTERS,
  NUMERIC: DIGITS,
  HEXADECIMAL: `${DIGITS}abcdef`,
  ALPHANUMERIC_AND_SYMBOLS: `${LETTERS}${DIGITS}!"#$%&'()*+,-./:;<=>?@[\\]^_\`{|}~`,
}

export const RANDOM_HELPERS: Helpers = {
  randomValue: ({ hash, scope: { random }, budget }) => {
    const type = printValue(hash.type ?? 'ALPHANUMERIC').toUpperCase()
    const alphabet = type === 'UUID' ? undefined : (own(ALPHABETS, type) ?? ALPHABETS.ALPHANUMERIC)
    const length = toInteger(hash.length ?? 36)
    budget.loop(length)
    const text = alphabet
      ? Array.from({ length }, () => alphabet[random.int(0, alphabet.length - 1)]).join('')
      : random.uuid()
    return hash.uppercase === true ? text.toUpperCase() : text
  },
  randomInt: ({ hash, scope }) =>
    scope.random.int(toInteger(hash.lower ?? -(2 ** 31)), toInteger(hash.upper ?? 2 ** 31) - 1),
  randomDecimal: ({ hash, scope }) => {
    const [lower, upper] = [hash.lower ?? -(2 ** 31), hash.upper ?? 2 ** 31].map((bound) =>
      toDecimal(bound).toNumber(),
    ) as [number, number]
    return new Fraction(lower + scope.random.next() * (upper - lower))
  },
  pickRandom: ({ args, hash, scope: { random } }) => {
    const choices: unknown[] = args.length === 1 && Array.isArray(args[0]) ? [...args[0]] : args
    const take = (): unknown => choices.splice(random.int(0, choices.length - 1), 1)[0]
    return hash.count === undefined
      ? take()
      : Array.from({ length: Math.min(toInteger(hash.count), choices.length) }, take)
  },
}
