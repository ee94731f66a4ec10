import { isJsonObject, parseJson, stringifyJson, type Json } from '../../basics/json'
import { spelledAs } from '../../basics/spelling'
import { toBytes } from '../../basics/text'
import { RequestView, valuesNamed } from '../../engine/request-view'

const OPENING_BRACKET = 0x5b
const HYPHEN = 0x2d
const FORM = 'application/x-www-form-urlencoded'

/** A request for each operation, if this is a batch of them. */
export function operationsOf(request: RequestView): RequestView[] | undefined {
  const first = request.bytes.length === 0 ? undefined : request.bytes.find((byte) => byte > 0x20)
  if (first === HYPHEN) return operationsOfUpload(request)
  if (first !== OPENING_BRACKET) return undefined
  return listOfOperations(request.json, request.text)?.map((operation) =>
    partOf(request, stringifyJson(operation), request.contentType),
  )
}

/** Each part is a form with its own `operations` and `map`. A file counts as its name, as it does for a matcher. */
function operationsOfUpload(request: RequestView): RequestView[] | undefined {
  const { form, limits } = request
  const [[text], [mapText]] = ['operations', 'map'].map((name) => valuesNamed(form, name)) as [unknown[], unknown[]]
  const operations = typeof text === 'string' ? listOfOperations(parseJson(text, limits.nesting), text) : undefined
  const map = operations && typeof mapText === 'string' ? parseJson(mapText) : undefined
  return operations?.map((operation, index) => {
    const places = Object.entries(isJsonObject(map) ? map : {})
      .map(
        ([part, paths]) =>
          [
            part,
            [paths]
              .flat()
              .map(String)
              .filter((path) => path.startsWith(`${index}.`))
              .map((path) => path.slice(path.indexOf('.') + 1)),
          ] as const,
      )
      .filter(([, paths]) => paths.length > 0)
    const files = places.flatMap(([part]) =>
      valuesNamed(form, part).map((file) => [part, typeof file === 'string' ? file : file.name]),
    )
    const fields = [
      ['operations', stringifyJson(operation)],
      ['map', stringifyJson(Object.fromEntries(places))],
      ...files,
    ]
    return partOf(request, String(new URLSearchParams(fields)), FORM)
  })
}

function listOfOperations(json: Json | undefined, text: string): Json[] | undefined {
  const isOperation = (item: Json): boolean =>
    isJsonObject(item) && ['query', 'operationName', 'extensions', 'documentId'].some((key) => key in item)
  return Array.isArray(json) && json.length > 0 && json.every(isOperation) ? spelledAs(json, text) : undefined
}

function partOf(request: RequestView, body: string, contentType: string | null): RequestView {
  const { method, url, signal, limits } = request
  const headers = (): Headers => {
    const kept = new Headers(request.headerList.filter(([name]) => !/^content-(length|encoding)$/.test(name)))
    if (contentType !== null) kept.set('content-type', contentType)
    return kept
  }
  return RequestView.of({ method, url: url.href, headers, contentType, signal }, toBytes(body), limits)
}
