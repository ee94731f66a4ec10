import type { Command } from 'commander'
import { dirname, join } from 'pathe'
import { resolve } from '../basics/resolve-path'
import { formatProblem } from '../basics/errors'
import { stringifyJson, type Json, type JsonObject } from '../basics/json'
import { DEFAULT_LIMITS } from '../basics/limits'
import { toBytes } from '../basics/text'
import { createContext } from '../formats/compile-sources'
import type { FormatContext } from '../formats/format'
import { answer } from '../formats/openapi/answer'
import { Api } from '../formats/openapi/api'
import { concreteFirst, pathOf } from '../formats/openapi/paths'
import { responsesOf } from '../formats/openapi/responses'
import { serverFinder } from '../formats/openapi/servers'
import { diskFiles, writeAtomically } from '../disk/disk-files'
import { sharedText } from '../disk/shared-text'
import { BodyFiles } from '../features/recording/body-files'
import { mappingsOfHar } from '../features/recording/from-har'
import { Redaction } from '../features/recording/redaction'
import { responseOf } from '../features/recording/response'
import { describeRedacted } from '../features/recording/summary'
import { toYaml } from '../features/recording/yaml-text'
import { JavaRegex } from '../languages/java-regex'
import { Field } from '../load/field'
import { withIgnoreFlag } from './loading'
import { withRedactFlag, type RedactFlags } from './record'
import { plural } from './terminal'

type Flags = RedactFlags & { output: string; force?: boolean; ignore?: string[] }
type Converted = JsonObject & { mapping: JsonObject[] }

export function addConvert(program: Command): void {
  withIgnoreFlag(withRedactFlag(program.command('convert')))
    .description('write an OpenAPI document or a HAR file as a mock file to edit')
    .argument('<file>', 'an OpenAPI document or a HAR file')
    .requiredOption('-o, --output <file>', 'the mock file to write')
    .option('--force', 'replace that file if it exists')
    .action((file: string, { output, force, redact, ignore }: Flags) => {
      const target = resolve(output)
      if (diskFiles.kind(target) && !force)
        throw new Error(`${output} exists: choose another name, or replace it with --force`)
      if (diskFiles.kind(resolve(file)) !== 'file') throw new Error(`File not found: ${file}`)
      const context = createContext({
        system: diskFiles,
        root: resolve('.'),
        limits: DEFAULT_LIMITS,
        hooks: [],
        loadFaker: () => undefined,
        loadGraphql: () => undefined,
        sharedText,
      })
      const root = new Field(context.files.document(resolve(file)))
      if (!['log', 'openapi', 'swagger'].some((key) => root.get(key)))
        throw new Error(`${file} is neither an OpenAPI document nor a HAR file`)
      const [files, isHar] = [new BodyFiles(target), root.get('log') !== undefined]
      // The examples of a document are no secrets.
      const redaction = new Redaction({ redact: redact ?? (isHar ? undefined : []), ignore })
      const converted = isHar
        ? { mapping: mappingsOfHar(root, context, redaction, files) }
        : fromOpenApi(root, context, redaction, files)
      context.problems.throwIfAny()
      for (const warning of context.problems.warnings()) console.warn(formatProblem(warning))
      for (const [reference, bytes] of files.contents) writeAtomically(join(dirname(target), reference), bytes)
      writeAtomically(target, /\.json$/i.test(target) ? toJsonLines(converted) : toYaml(converted))
      console.log(`Wrote ${plural(converted.mapping.length, 'mapping')} to ${output}`)
      if (isHar) console.error(describeRedacted(redaction.names))
    })
}

/** One mapping a line, so that the file can be edited and a position in it means something. */
function toJsonLines({ mapping, baseUrl }: Converted): string {
  const base = baseUrl === undefined ? '' : `  "baseUrl": ${stringifyJson(baseUrl)},\n`
  return `{\n${base}  "mapping": [\n${mapping.map((entry) => `    ${stringifyJson(entry)}`).join(',\n')}\n  ]\n}\n`
}

function fromOpenApi(root: Field, context: FormatContext, redaction: Redaction, files: BodyFiles): Converted {
  const api = new Api(root, context)
  const operations = concreteFirst(api.operations())
  const serversOf = serverFinder(api)
  const bases = operations
    .map((operation) => serversOf(operation)[0]!.base)
    .map(({ origin = '', prefix }) => origin + prefix)
  const shared = bases.every((base) => base === bases[0]) ? (bases[0] ?? '') : ''
  const mapping = context.problems.each([...operations.entries()], ([index, operation]) => {
    const { method, node, field } = operation
    const reply = field.blame(() => answer(api, responsesOf(api, operation)))
    const label = `${method} ${operation.path}`
    const given = { ...reply, bytes: toBytes((reply.body as string | Uint8Array | undefined) ?? '') }
    return {
      ...(typeof node.operationId === 'string' && { name: node.operationId }),
      request: requestOf(method, bases[index]!.slice(shared.length), pathOf(operation)),
      response: responseOf(redaction.answer(given, new Map(), label, new Set()), label, files),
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
