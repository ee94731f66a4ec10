import { messageOf } from '../basics/errors'
import { once } from '../basics/once'
import { toBytes } from '../basics/text'
import type { Validator } from './json-schema'
import { loadLibxml2, type Libxml2 } from './libxml2'

/** What libxml2 may read, by address. It is filled only while a schema compiles, so a request can reach no file. */
let readable: ReadonlyMap<string, string> = new Map()

const start = once(async (): Promise<Libxml2> => {
  const libxml2 = await loadLibxml2()
  const open = new Map<number, Uint8Array>()
  let handles = 0
  libxml2.xmlRegisterInputProvider({
    match: (address) => readable.has(address),
    open: (address) => {
      open.set(++handles, bytesOf(readable.get(address)!))
      return handles
    },
    read: (handle, buffer) => {
      const chunk = open.get(handle)!.subarray(0, buffer.length)
      buffer.set(chunk)
      open.set(handle, open.get(handle)!.subarray(chunk.length))
      return chunk.length
    },
    close: (handle) => open.delete(handle),
  })
  return libxml2
})

// The text is already decoded, so its declared encoding no longer holds.
function bytesOf(xml: string): Uint8Array {
  return toBytes(xml.replace(/^\s*<\?xml\s[^>]*\?>/, ''))
}

/**
 * Compiles the XSD at `path`. `read` is called at once for it and all that it includes or imports, with the
 * reference and the file that holds it. The validator takes the text of a document.
 */
export function compileXsd(
  path: string,
  read: (reference: string, from: string) => { path: string; text: string },
): Promise<Validator> {
  const addresses = new Map<string, string>()
  const schemas = new Map<string, string>()
  const gather = (reference: string, from: string): string => {
    const file = read(reference, from)
    const known = addresses.get(file.path)
    if (known) return known
    // Plain addresses of our own spare libxml2 the spaces, accents and drive letters of real paths.
    const address = `/schema-${addresses.size}.xsd`
    addresses.set(file.path, address)
    const references =
      /<!--[^]*?-->|(<(?:[\w.-]+:)?(?:include|import|redefine)\b[^>]*?\bschemaLocation\s*=\s*)(["'])(.*?)\2/g
    schemas.set(
      address,
      file.text.replace(references, (all, tag?: string, _quote?: string, location?: string) =>
        tag ? `${tag}"${gather(location!, file.path)}"` : all,
      ),
    )
    return address
  }
  const entry = gather(path, path)
  return start().then((libxml2) => toValidator(libxml2, schemas, entry))
}

function toValidator(
  { XmlDocument, XsdValidator, ParseOption }: Libxml2,
  schemas: Map<string, string>,
  entry: string,
): Validator {
  readable = schemas
  try {
    const schema = XmlDocument.fromBuffer(bytesOf(schemas.get(entry)!), { url: entry })
    const compiled = { schema, validator: XsdValidator.fromDoc(schema) }
    return (xml) => {
      let document: InstanceType<typeof XmlDocument> | undefined
      try {
        document = XmlDocument.fromBuffer(bytesOf(String(xml)), { option: ParseOption.XML_PARSE_NO_XXE })
        // Reached through `compiled`, which keeps the schema's document from being collected and freed.
        compiled.validator.validate(document)
        return []
      } catch (error) {
        return [{ pointer: '', message: messageOf(error).trim().split('\n')[0]! }]
      } finally {
        document?.dispose()
      }
    }
  } finally {
    readable = new Map()
  }
}
