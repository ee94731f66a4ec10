import { resolve } from '../../../basics/resolve-path'
import { getOrCreate } from '../../../basics/once'
import { printJavaJson } from '../../../languages/java/json'
import type { JavaValue } from '../../../languages/java/value'
import { Field } from '../../../load/field'
import { BINARY, typeOfFile } from '../../../load/file-type'
import { enterFile } from '../../nested-file'
import { readMockFile } from '../../read-mock-file'
import type { PipelineMessage } from '../message'
import { MERGE_POLICIES, TYPES } from '../parameter-types'
import type { Constructs, ConstructSettings, Table } from '../settings'
import { decision } from './decision'
import { jsonPathReader, NO_NODES, xpathReader } from './extractors'
import { httpCall } from './http-call'

type Step = Constructs['steps']

const ISOLATION = {
  false: undefined,
  true: [],
  'with-parameters': ['parameters'],
  'with-session': ['session'],
  'with-parameters-and-session': ['parameters', 'session'],
} as const

function sequence(settings: ConstructSettings): Step {
  const steps = settings.steps()
  const shared =
    ISOLATION[settings.get('isolate')?.choice(Object.keys(ISOLATION) as (keyof typeof ISOLATION)[]) ?? 'false']
  return shared ? (message) => steps(message.isolated(shared)) : steps
}

function sequenceRef(settings: ConstructSettings): Step {
  const { pipeline } = settings
  const path = settings.path('file')
  const context = enterFile(path, settings.require('file'), pipeline.context)
  return getOrCreate(
    pipeline.parts,
    path,
    () => pipeline.compileStep(new Field(readMockFile(path, context)), { ...pipeline, context, ids: new Set() }).run,
  )
}

function isNothing(value: unknown): boolean {
  return value === undefined || value === null || value === NO_NODES
}

function required(value: unknown): unknown {
  if (value === undefined) throw new Error('The path of a json-path-processor finds nothing')
  return value
}

/** A step that makes a parameter of whatever `source` gives. */
function parameterStep(
  source: (settings: ConstructSettings, optional: boolean) => (message: PipelineMessage) => unknown,
): (settings: ConstructSettings) => Step {
  return (settings) => {
    const name = settings.text('name')
    const type = settings.get('type')?.choice(TYPES)
    const merge = settings.get('merge')?.choice(MERGE_POLICIES)
    const optional = settings.flag('optional')
    const read = source(settings, optional)
    const process = settings.processors()
    return (message) => {
      const found = read(message)
      if (optional && isNothing(found)) return
      const value = process(found, message)
      if (!(optional && isNothing(value))) message.store(name, required(value), type, merge)
    }
  }
}

function extracting(
  reader: (settings: ConstructSettings, optional: boolean) => Constructs['processors'],
): (settings: ConstructSettings) => Step {
  return parameterStep((settings, optional) => {
    const source = settings.valueSource(optional)
    const extract = reader(settings, optional)
    return (message) => {
      const document = source(message)
      return document === undefined ? undefined : extract(document, message)
    }
  })
}

function createResponse(settings: ConstructSettings): Step {
  const source = settings.valueSource()
  const process = settings.processors()
  return (message) => message.respond(message.types.text(required(process(source(message), message))))
}

function createHttpResponse(settings: ConstructSettings): Step {
  const status = settings.get('status-code')?.integer(200, 599)
  const type = settings.optionalText('content-type')
  const respond = createResponse(settings)
  return (message) => {
    if (status !== undefined) message.store('response-metadata:status-code', BigInt(status), 'NUMBER')
    if (type !== undefined) message.store('response-metadata:content-type', type)
    return respond(message)
  }
}

function createFileResponse(settings: ConstructSettings): Step {
  const { context, classpath } = settings.pipeline
  const source = settings.valueSource()
  const prefix = (settings.optionalText('path-prefix') ?? '').replace(/^(classpath:)?[/\\]*/, '')
  const readers = [...new Set(classpath)].map((folder) => context.files.serve(resolve(folder, prefix)))
  return (message) => {
    const path = message.types.text(source(message)).replace(/(?<!\/)\/+$/, '')
    const file = readers.reduce((found: ReturnType<(typeof readers)[number]>, read) => found ?? read(path), undefined)
    if (!file) message.store('response-metadata:status-code', 404n, 'NUMBER')
    const chosenType = message.get('response-metadata:content-type') ?? message.get('response-headers:content-type')
    message.store(
      'response-metadata:content-type',
      file ? (chosenType ?? typeOfFile(file.path) ?? BINARY) : 'text/plain',
    )
    message.respond(file?.bytes ?? 'Not Found')
  }
}

function recordMessage(settings: ConstructSettings): Step {
  const { files } = settings.pipeline.context
  const folder = settings.optionalText('folder')
  const id = encodeURIComponent(settings.optionalText('id') ?? settings.kind)
  const sorted = <Value>(entries: Iterable<[string, Value]>, read: (value: Value) => JavaValue): JavaValue =>
    new Map([...entries].sort(([a], [b]) => (a < b ? -1 : 1)).map(([name, value]) => [name, read(value)]))
  return (message) => {
    const json = printJavaJson(sorted(message.contexts(), (context) => sorted(context, ({ value }) => value)))
    // Not from the seeded generator, or each run would write over the last one's files.
    const name = `${Date.now()}-${Math.random().toString(36).slice(2, 10)}.${id}.json`
    if (folder === undefined) console.log(json)
    else files.system.write(resolve(files.root, folder, name), json)
  }
}

export const STEPS: Table<'steps'> = {
  'regurgitator-configuration': sequence,
  sequence,
  'sequence-ref': sequenceRef,
  decision,
  'create-parameter': parameterStep((settings, optional) => settings.valueSource(optional)),
  'build-parameter': parameterStep((settings) => settings.construct('builders', settings.require('builder'))),
  'generate-parameter': parameterStep((settings) => settings.construct('generators', settings.require('generator'))),
  'json-parameter': extracting(jsonPathReader),
  'xml-parameter': extracting(xpathReader),
  'create-response': createResponse,
  'create-http-response': createHttpResponse,
  'create-file-response': createFileResponse,
  'file-response': createFileResponse,
  'identify-session': (settings) => {
    const source = settings.valueSource()
    return (message) => message.useSession(message.types.text(source(message)))
  },
  'record-message': recordMessage,
  'http-call': httpCall,
}
