import { own } from '../basics/json'
import { DATE_STYLES, DATE_TO_STRING, formatDate, parseDate } from './java/date-format'
import type { JavaValue } from './java/value'

interface Argument {
  index: number
  /** Reads a typed argument from the start of `text`. An untyped one runs up to the next literal text. */
  read?(text: string): { value: JavaValue; length: number } | undefined
}

/** The parsing half of `java.text.MessageFormat`: gives the arguments that a text holds, by index. */
export function compileMessageFormat(pattern: string): (text: string) => JavaValue[] {
  const literals = ['']
  const args: Argument[] = []
  for (const [token, quoted, argument] of pattern.matchAll(/''|'((?:[^']|'')*)'?|\{((?:'[^']*'|[^{}'])*)\}|[^]/g)) {
    if (token === '{')
      throw new Error(`Invalid format ${pattern}: a "{" starts no argument; write '{' for the character`)
    if (argument === undefined) literals[literals.length - 1] += (quoted ?? token).replaceAll("''", "'")
    else {
      args.push(parseArgument(argument, pattern))
      literals.push('')
    }
  }

  return (text) => {
    const fail = (): never => {
      throw new Error(`The text ${JSON.stringify(text.slice(0, 200))} does not fit the format ${pattern}`)
    }
    const values = Array<JavaValue>(Math.max(-1, ...args.map(({ index }) => index)) + 1).fill(null)
    let position = 0
    for (const [order, literal] of literals.entries()) {
      if (!text.startsWith(literal, position)) fail()
      position += literal.length
      const argument = args[order]
      if (!argument) break
      const next = literals[order + 1]!
      const end = next === '' ? text.length : text.indexOf(next, position)
      const { value, length } = argument.read
        ? (argument.read(text.slice(position)) ?? fail())
        : { value: end === -1 ? fail() : text.slice(position, end), length: end - position }
      if (value !== `{${argument.index}}`) values[argument.index] = value
      position += length
    }
    return position === 0 ? fail() : values
  }
}

function parseArgument(text: string, pattern: string): Argument {
  const [, digits, type = '', style = ''] = /^\+?(\d{1,4})(?:,([^,]*)(?:,(.*))?)?$/s.exec(text) ?? []
  if (digits === undefined) throw new Error(`Invalid format ${pattern}: {${text}} has no argument number`)
  const index = Number(digits)
  const [kind, styleName] = [type.trim().toLowerCase(), style.trim().toLowerCase()]
  if (kind === '') return { index }
  if (kind === 'number') return { index, read: numberReader(styleName, style) }
  if (kind !== 'date' && kind !== 'time')
    throw new Error(`The type "${kind}" in the format ${pattern} is not supported`)
  const datePattern = own(DATE_STYLES[kind], styleName || 'medium') ?? style
  const read: Argument['read'] = (rest) => {
    const parsed = parseDate(rest, datePattern)
    return parsed && { value: formatDate(parsed.time, DATE_TO_STRING), length: parsed.length }
  }
  return { index, read }
}

function numberReader(styleName: string, style: string): Argument['read'] {
  if (style.includes(';')) throw new Error(`The negative subpattern in "${style}" is not supported`)
  const named: Record<string, string> = { '': '#,##0.###', integer: '#,##0', currency: '$#,##0.00', percent: '#,##0%' }
  const [, prefix = '', digits = '', suffix = ''] = /^([^#0,.]*)([#0,.]*)([^;]*)/.exec(
    Object.hasOwn(named, styleName) ? named[styleName]! : style,
  )!
  const escape = (literal: string): string => literal.replaceAll("'", '').replace(/\W/g, '\\$&')
  const whole = digits.includes(',') ? '(?:,*\\d)*' : '\\d*'
  const number = new RegExp(
    `^(-?)${escape(prefix)}(${whole}${styleName === 'integer' ? '' : '(?:\\.\\d*)?'}(?:E-?\\d+)?)${escape(suffix)}`,
  )
  return (text) => {
    if (text.startsWith('NaN')) return { value: NaN, length: 3 }
    const [matched, sign, written = ''] = number.exec(text) ?? []
    if (matched === undefined || !/^[.,]*\d/.test(written)) return undefined
    const plain = sign + written.replaceAll(',', '')
    const value = Number(plain) / (suffix.includes('%') ? 100 : 1)
    const isLong = Number.isInteger(value) && Math.abs(value) < 2 ** 63 && !Object.is(value, -0)
    return {
      value: !isLong ? value : /^-?\d+$/.test(plain) && value === Number(plain) ? BigInt(plain) : BigInt(value),
      length: matched.length,
    }
  }
}
