import { basename, extname } from 'pathe'
import { isDeeperThan, type Json } from '../../basics/json'
import { essenceOf, headerParameter } from '../../basics/media-type'
import { decodeUtf8, toBytes } from '../../basics/text'
import { hashOfBody } from '../../disk/line-ends'

export const LARGEST_INLINE_BODY = 4096
const EXTENSIONS = /json|xml|html|csv|javascript|css|pdf|zip|png|jpeg|gif|webp|svg/
const UNPRINTABLE = /[^\t\n -~\xa0-\u2027\u202a-\ufefe\uff00-\ufffd]/

export function bodiesFolderOf(path: string): string {
  return `${basename(path, extname(path))}.bodies`
}

/** The long and the binary bodies that are to go beside the mock file at `path`. */
export class BodyFiles {
  /** By the path from the mock file's folder. */
  readonly contents = new Map<string, Uint8Array>()

  constructor(private readonly path: string) {}

  add(name: string, bytes: Uint8Array, type: string | null | undefined): string {
    const slug = name
      .toLowerCase()
      .replace(/[^a-z\d]+/g, '-')
      .slice(0, 60)
      .replace(/-$/, '')
    const extension =
      EXTENSIONS.exec(essenceOf(type))?.[0].replace('javascript', 'js') ??
      (essenceOf(type).startsWith('text/') ? 'txt' : 'bin')
    const reference = `${bodiesFolderOf(this.path)}/${slug}-${hashOfBody(bytes)}.${extension}`
    this.contents.set(reference, bytes)
    return reference
  }
}

/** The text of a body that is short, and that gives the same bytes again. */
export function inlineText(bytes: Uint8Array, type: string | null | undefined): string | undefined {
  const isUtf8 = /^utf-?8$/i.test(headerParameter(type, 'charset') ?? 'utf-8')
  const text = isUtf8 && bytes.length <= LARGEST_INLINE_BODY ? decodeUtf8(bytes) : undefined
  return text !== undefined && toBytes(text).length === bytes.length && !UNPRINTABLE.test(text) ? text : undefined
}

export function fitsInYaml(value: Json): boolean {
  const isFinite = (item: Json): boolean =>
    typeof item === 'object' && item
      ? Object.values(item).every(isFinite)
      : typeof item !== 'number' || Number.isFinite(item)
  return !isDeeperThan(value, 32) && isFinite(value)
}
