import { JavaRegex } from '../../../languages/java-regex'
import { javaJsonOf, jsonPathLanguage, xmlOf } from '../../matching/body-views'
import type { ParameterValue } from '../extensions'
import type { PipelineMessage } from '../message'
import type { Constructs, ConstructSettings, Table } from '../settings'
import { compileXPath, jsonSchemaOf, xmlSchemaOf } from './extractors'

type Condition = Constructs['conditions']
type Relation = (value: ParameterValue, operand: ParameterValue, isSet: boolean) => boolean

const equals: Relation = (value, operand, isSet) => {
  if (!Array.isArray(value) || !Array.isArray(operand)) return value === operand
  return (
    value.length === operand.length &&
    operand.every((item, index) => (isSet ? value.includes(item) : item === value[index]))
  )
}

const contains: Relation = (value, operand) => {
  if (Array.isArray(value)) return (operand as typeof value).every((item) => value.includes(item))
  return typeof value === 'string' ? value.includes(operand as string) : value >= (operand as typeof value)
}

/** Relates the parameter to the operand, or to the parameter that it names, in the parameter's own type. */
function comparing(relation: Relation, operandIsAddress: boolean): (settings: ConstructSettings) => Condition {
  return (settings) => {
    const text = settings.text('value')
    return (value, message, address) => {
      const operand = operandIsAddress ? message.get(text) : text
      if (value === undefined || operand === undefined) return false
      const { type } = message.parameter(address)!
      return relation(value, message.types.convert(operand, type), type.startsWith('SET'))
    }
  }
}

function onText(
  create: (settings: ConstructSettings) => (text: string, message: PipelineMessage) => boolean,
): (settings: ConstructSettings) => Condition {
  return (settings) => {
    const test = create(settings)
    return (value, message) => value !== undefined && test(message.types.text(value), message)
  }
}

export const CONDITIONS: Table<'conditions'> = {
  equals: comparing(equals, false),
  'equals-param': comparing(equals, true),
  contains: comparing(contains, false),
  'contains-param': comparing(contains, true),
  exists: (settings) => {
    const expected = settings.require('value').boolean()
    return (value) => (value !== undefined) === expected
  },
  matches: onText((settings) => {
    const regex = new JavaRegex(settings.text('value'))
    return (text) => regex.isFoundIn(text)
  }),
  'contains-json-path': onText((settings) => {
    const path = jsonPathLanguage().compileJsonPath(settings.text('value'))
    return (text, { run }) => {
      const document = javaJsonOf(run.exchange.request, text)
      return document !== undefined && (path.tryRead(document) ?? null) !== null
    }
  }),
  'contains-xpath': onText((settings) => {
    const xpath = compileXPath(settings, 'value')
    return (text, { run }) => {
      const document = xmlOf(run.exchange.request, text)
      const found = document && xpath.select(document)
      return Array.isArray(found) ? found.length > 0 : Boolean(found)
    }
  }),
  'meets-json-schema': onText((settings) => {
    const validate = jsonSchemaOf(settings, 'value')
    return (text) => validate(text).length === 0
  }),
  'meets-xml-schema': onText((settings) => {
    const validate = xmlSchemaOf(settings, 'value')
    return (text) => validate(text).length === 0
  }),
}
