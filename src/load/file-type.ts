import { lookup } from 'mrmime'
import { own } from '../basics/json'

// Common among mocks, and missing from the library's table or different from what clients expect.
const TYPES: Record<string, string> = {
  xml: 'application/xml',
  xsd: 'application/xml',
  ico: 'image/x-icon',
  tar: 'application/x-tar',
  xls: 'application/vnd.ms-excel',
  xlsx: 'application/vnd.openxmlformats-officedocument.spreadsheetml.sheet',
  docx: 'application/vnd.openxmlformats-officedocument.wordprocessingml.document',
}

export const BINARY = 'application/octet-stream'

/** The content type that goes with a file's extension. */
export function typeOfFile(path: string): string | undefined {
  const extension = /\.(\w+)$/.exec(path)?.[1]?.toLowerCase()
  if (extension === undefined || extension in Object.prototype) return undefined
  return own(TYPES, extension) ?? lookup(extension)
}
