import { mapValues } from '../../../basics/json'
import { once } from '../../../basics/once'
import { JavaRegex } from '../../../languages/java-regex'
import { printJavaJson } from '../../../languages/java/json'
import type { JavaValue } from '../../../languages/java/value'
import type { Validator } from '../../../languages/json-schema'
import { compileMessageFormat } from '../../../languages/message-format'
import { describeViolation } from '../../matching/schemas'
import type { Message } from '../extensions'
import type { PipelineMessage } from '../message'
import { missingParameter, type Constructs, type ConstructSettings, type Table } from '../settings'
import { jsonPathReader, jsonSchemaOf, xmlSchemaOf, xpathReader } from './extractors'
import { checkAhead, TEMPLATE_PROCESSORS } from './templates'

type Processor = Constructs['processors']

/** A processor of a list and one index in it. */
function atIndex(
  readIndex: (message: Message) => unknown,
  use: (items: unknown[], index: number, message: PipelineMessage) => unknown,
): Processor {
  return (value, message) => {
    const items = message.types.items(value)
    const index = Number(message.types.number(readIndex(message)))
    if (index < 0 || index >= items.length) throw new Error(`The index ${index} is outside a list of ${items.length}`)
    return use(items, index, message)
  }
}

/** Reads the setting `name`, or the parameter that `name-source` names. */
function sourced(settings: ConstructSettings, name: string): (message: Message) => unknown {
  const fixed = settings.optionalText(name)
  const source = fixed === undefined ? settings.text(`${name}-source`) : settings.optionalText(`${name}-source`)
  return (message) => (source === undefined ? fixed : (message.get(source) ?? fixed ?? missingParameter(source)))
}

function validating(
  schemaOf: (settings: ConstructSettings, name: string) => Validator,
): (settings: ConstructSettings) => Processor {
  return (settings) => {
    const validate = schemaOf(settings, 'file')
    const file = settings.text('file')
    return (value, { types }) => {
      const [violation] = validate(types.text(value))
      if (violation) throw new Error(`The value does not meet ${file}: ${describeViolation(violation)}`)
      return value
    }
  }
}

function itemAt(settings: ConstructSettings): Processor {
  return atIndex(settings.valueSource(), (items, index) => items[index])
}

const NEEDING_A_VALUE: Table<'processors'> = {
  'extract-processor': (settings) => {
    const format = settings.text('format')
    const index = settings.require('index').integer()
    const parser = checkAhead(
      once(() => compileMessageFormat(format)),
      settings.require('format'),
      settings,
    )
    return (value, { types }) => {
      const args = parser()(types.text(value))
      if (index >= args.length) throw new Error(`The format ${format} has no argument ${index}`)
      return args[index] ?? null
    }
  },
  'substitute-processor': (settings) => {
    const token = settings.require('token')
    const regex = token.blame(() => new JavaRegex(token.text()))
    const replacement = settings.text('replacement')
    return (value, { types }) => regex.replace(types.text(value), replacement)
  },
  'at-index-processor': itemAt,
  // Its name in older releases.
  'index-processor': itemAt,
  'remove-at-index-processor': (settings) =>
    atIndex(settings.valueSource(), (items, index) => items.toSpliced(index, 1)),
  'set-at-index-processor': (settings) => {
    const readItem = sourced(settings, 'value')
    return atIndex(sourced(settings, 'index'), (items, index, message) => items.with(index, readItem(message)))
  },
  'index-of-processor': (settings) => {
    const readItem = settings.valueSource()
    const fromEnd = settings.flag('last')
    return (value, message) => {
      const { types } = message
      const items = types.items(value)
      const wanted = readItem(message)
      const isWanted = (item: unknown): boolean =>
        typeof item === 'number' ? item === Number(types.text(wanted)) : types.text(item) === types.text(wanted)
      return BigInt(fromEnd ? items.findLastIndex(isWanted) : items.findIndex(isWanted))
    }
  },
  'size-processor': (settings) => {
    const less = Number(settings.flag('as-index'))
    return (value, { types }) => BigInt(types.items(value).length - less)
  },
  'list-processor': (settings) => {
    const process = settings.processors()
    // Text is one item here, separators and all.
    return (value, message) => (Array.isArray(value) ? value : [value]).map((item) => process(item, message) ?? null)
  },
  'json-path-processor': (settings) => jsonPathReader(settings, true),
  'xpath-processor': xpathReader,
  'json-print-processor': () => (value) => printJavaJson(value as JavaValue),
  'json-schema-validator': validating(jsonSchemaOf),
  'xml-schema-validator': validating(xmlSchemaOf),
  'query-param-processor': (settings) => {
    const prefix = `${settings.text('key')}=`
    return (value, { types }) => {
      const values = types
        .text(value)
        .split('&')
        .filter((pair) => pair.startsWith(prefix))
      return values.length === 0 ? null : types.text(values.map((pair) => pair.slice(prefix.length)))
    }
  },
}

/** The lack of a value passes through all but the templates, which may have a default for it. */
export const PROCESSORS: Table<'processors'> = {
  ...TEMPLATE_PROCESSORS,
  ...mapValues(NEEDING_A_VALUE, (create) => (settings: ConstructSettings): Processor => {
    const process = create(settings)
    return (value, message) => (value === undefined || value === null ? value : process(value, message))
  }),
}
