import type { Command } from 'commander'
import { resolve } from 'pathe'
import { stringifyJson, type Json, type JsonObject } from '../basics/json'
import { DEFAULT_LIMITS } from '../basics/limits'
import { getOrCreate } from '../basics/once'
import { toBytes } from '../basics/text'
import type { HttpReply } from '../engine/reply'
import { createContext } from '../formats/compile-sources'
import type { FormatContext } from '../formats/format'
import { readEntries } from '../formats/har/entries'
import { answer } from '../formats/openapi/answer'
import { Api } from '../formats/openapi/api'
import { concreteFirst, pathOf } from '../formats/openapi/paths'
import { responsesOf } from '../formats/openapi/responses'
import { serverFinder } from '../formats/openapi/servers'
import { diskFiles, writeAtomically } from '../disk/disk-files'
import { identityOf } from '../disk/recording/identity'
import { MappingWriter } from '../disk/recording/mapping-writer'
import { toYaml } from '../disk/recording/mock-file-editor'
import { exactMapping } from '../disk/recording/recorder'
import { Redaction } from '../disk/recording/redaction'
import { JavaRegex } from '../languages/java-regex'
import { Field } from '../load/field'
import { withRedactFlag, type RedactFlags } from './record'
import { plural } from './terminal'

type Converted = JsonObject & { mapping: JsonObject[] }

export function addConvert(program: Command): void {
  withRedactFlag(program.command('convert'))
    .description('write an OpenAPI document or a HAR file as a mock file to edit')
    .argument('<file>', 'an OpenAPI document or a HAR file')
    .requiredOption('-o, --output <file>', 'the mock file to write')
    .option('--force', 'replace that file if it exists')
    .action((file: string, { output, force, redact }: RedactFlags & { output: string; force?: boolean }) => {
      const target = resolve(output)
      if (diskFiles.kind(target) && !force)
        throw new Error(`${output} exists: choose another name, or replace it with --force`)
      if (diskFiles.kind(resolve(file)) !== 'file') throw new Error(`File not found: ${file}`)
      const context = createContext({
        system: diskFiles,
        root: resolve('.'),
        limits: DEFAULT_LIMITS,
        loadFaker: () => undefined,
      })
      const root = new Field(context.files.document(resolve(file)))
      if (!['log', 'openapi', 'swagger'].some((key) => root.get(key)))
        throw new Error(`${file} is neither an OpenAPI document nor a HAR file`)
      // The examples of a document are no secrets.
      const converted = root.get('log')
        ? fromHar(root, context, new MappingWriter(target, new Redaction(redact)))
        : fromOpenApi(root, context, new MappingWriter(target, new Redaction(redact ?? [])))
      context.problems.throwIfAny()
      writeAtomically(target, /\.json$/i.test(target) ? toJsonLines(converted) : toYaml(converted))
      console.log(`Wrote ${plural(converted.mapping.length, 'mapping')} to ${output}`)
    })
}

/** One mapping a line, so that the file can be edited and a position in it means something. */
function toJsonLines({ mapping, baseUrl }: Converted): string {
  const base = baseUrl === undefined ? '' : `  "baseUrl": ${stringifyJson(baseUrl)},\n`
  return `{\n${base}  "mapping": [\n${mapping.map((entry) => `    ${stringifyJson(entry)}`).join(',\n')}\n  ]\n}\n`
}

function responseOf(writer: MappingWriter, name: string, { status, headers, body }: HttpReply): JsonObject {
  return writer.response(name, status, headers, toBytes((body as string | Uint8Array | undefined) ?? ''))
}

function fromHar(root: Field, context: FormatContext, writer: MappingWriter): Converted {
  const groups = new Map<string, { request: Json; responses: JsonObject[] }>()
  for (const entry of readEntries(root, context)) {
    const request = writer.request(entry.request, entry.request.url.origin, entry.lacksBody)
    const { responses } = getOrCreate(groups, identityOf(request), () => ({ request, responses: [] }))
    responses.push(responseOf(writer, `${entry.request.method} ${entry.request.path}`, entry.reply))
  }
  return { mapping: [...groups.values()].map(({ request, responses }) => exactMapping(request, responses)) }
}

function fromOpenApi(root: Field, context: FormatContext, writer: MappingWriter): Converted {
  const api = new Api(root, context)
  const operations = concreteFirst(api.operations())
  const serversOf = serverFinder(api)
  const bases = operations
    .map((operation) => serversOf(operation)[0]!)
    .map(({ origin = '', prefix }) => origin + prefix)
  const shared = bases.every((base) => base === bases[0]) ? (bases[0] ?? '') : ''
  const mapping = context.problems.each([...operations.entries()], ([index, operation]) => {
    const { method, node, field } = operation
    const reply = field.blame(() => answer(api, responsesOf(api, operation)))
    return {
      ...(typeof node.operationId === 'string' && { name: node.operationId }),
      request: requestOf(method, bases[index]!.slice(shared.length), pathOf(operation)),
      response: responseOf(writer, `${method} ${operation.path}`, reply),
    }
  })
  return { ...(shared && { baseUrl: shared }), mapping }
}

function requestOf(method: string, base: string, template: string): Json {
  const path = template.replace(
    /(?<=\/)\{([^{}]+)\}(?=\/|$)/g,
    (_, name: string) => `:${name.replace(/^(?=\d)|\W/g, '_')}`,
  )
  if (!path.includes('{')) return `${method} ${base}${path}`
  // Only a regex can say a parameter that is part of a segment.
  return {
    method,
    uri: (base.replace(/^https?:\/\/[^/]*/, '') + template)
      .split(/\{[^{}]+\}/)
      .map(JavaRegex.quote)
      .join('[^/]+'),
  }
}
