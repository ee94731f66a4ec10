import { getOrCreate } from './once'
import { decodeAs } from './text'

const SEVERAL_BYTES = /^(shift_jis|euc-jp|euc-kr|gbk|gb18030|big5|iso-2022-jp)$/
const UNKNOWN = 0x3f

const tables = new Map<string, Map<string, number[]>>()

/** Encodes in the charset that a header names, and as UTF-8 if that is none. What the charset lacks becomes `?`. */
export function encodeText(text: string, charset: string | undefined): string | Uint8Array {
  if (charset === undefined || /^utf-?8$/i.test(charset)) return text
  if (/^utf-?16/i.test(charset)) {
    const units = /^utf-?16$/i.test(charset) ? `\ufeff${text}` : text
    const view = new DataView(new ArrayBuffer(units.length * 2))
    for (let index = 0; index < units.length; index++)
      view.setUint16(index * 2, units.charCodeAt(index), /le$/i.test(charset))
    return new Uint8Array(view.buffer)
  }
  if (/^[\t-\r -~]*$/.test(text) || decodeAs(Uint8Array.of(0x20), charset) === undefined) return text
  const { encoding } = new TextDecoder(charset)
  if (encoding === 'iso-2022-jp') return Uint8Array.from(withShifts(text))
  const table = tableOf(encoding)
  // Straight into bytes: a list of millions of characters does not fit in memory.
  const bytes = new Uint8Array(text.length * (encoding === 'gb18030' ? 4 : SEVERAL_BYTES.test(encoding) ? 2 : 1))
  let length = 0
  for (const char of text)
    for (const byte of table.get(char) ?? (encoding === 'gb18030' ? inFourBytes(char) : [UNKNOWN]))
      bytes[length++] = byte
  return bytes.slice(0, length)
}

/** The platform only decodes, so it is shown every sequence once. */
function tableOf(encoding: string): Map<string, number[]> {
  return getOrCreate(tables, encoding, () => {
    const table = new Map(Array.from({ length: 128 }, (_, byte) => [String.fromCharCode(byte), [byte]]))
    const decoder = new TextDecoder(encoding)
    const add = (...bytes: number[]): void => {
      const char =
        bytes.length === 1 ? decodeAs(Uint8Array.from(bytes), encoding)! : decoder.decode(Uint8Array.from(bytes))
      if ([...char].length === 1 && char !== '\ufffd' && !table.has(char)) table.set(char, bytes)
    }
    for (let lead = 0x81; lead <= 0xfe && SEVERAL_BYTES.test(encoding); lead++)
      for (let trail = 0x40; trail <= 0xfe; trail++) add(lead, trail)
    for (let byte = 0x80; byte <= 0xff; byte++) add(byte)
    if (encoding === 'gb18030') for (let serial = 0; serial < 39_420; serial++) add(...fourBytesOf(serial))
    return table
  })
}

function fourBytesOf(serial: number): number[] {
  return [
    0x81 + Math.floor(serial / 12_600),
    0x30 + (Math.floor(serial / 1260) % 10),
    0x81 + (Math.floor(serial / 10) % 126),
    0x30 + (serial % 10),
  ]
}

function inFourBytes(char: string): number[] {
  return char.length === 2 ? fourBytesOf(char.codePointAt(0)! - 0x10000 + 189_000) : [UNKNOWN]
}

/** ISO-2022-JP has the pairs of EUC-JP without their high bits, between escapes. */
function withShifts(text: string): number[] {
  return text.split(/([^\t-~]+)/).flatMap((run, index) => {
    if (index % 2 === 0) return Array.from(run, (char) => char.charCodeAt(0))
    const pairs = [...run]
      .map((char) => tableOf('euc-jp').get(char))
      .map((bytes) => (bytes?.[1] && bytes[0]! > 0xa0 ? bytes : [0xa1, 0xa9]))
    return [0x1b, 0x24, 0x42, ...pairs.flat().map((byte) => byte & 0x7f), 0x1b, 0x28, 0x42]
  })
}
