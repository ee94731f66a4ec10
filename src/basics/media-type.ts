export const PLAIN_TEXT = 'text/plain; charset=utf-8'

/** `text/xml` from `Text/XML; charset=utf-8`. */
export function essenceOf(contentType: string | null | undefined): string {
  return (contentType ?? '').split(';', 1)[0]!.trim().toLowerCase()
}

/** A parameter such as `charset`, `boundary` or `filename` from a header's value. */
export function headerParameter(header: string | null | undefined, name: string): string | undefined {
  if (!header?.includes(';')) return undefined
  for (const [, key, quoted, plain] of header.matchAll(/;\s*([\w*-]+)\s*=\s*(?:"((?:[^"\\]|\\.)*)"|([^;\s]*))/g))
    if (key!.toLowerCase() === name) return plain ?? quoted!.replace(/\\(["\\])/g, '$1')
  return undefined
}

/** A template is sent as UTF-8. If its XML declaration names another encoding, the content type must overrule that. */
export function typeOfRendered(type: string, template: string): string {
  const declaresAnother = /^<\?xml[^>]*encoding\s*=\s*["'](?!utf-?8)/i.test(template)
  return declaresAnother && !type.includes(';') ? `${type}; charset=utf-8` : type
}

export function isJsonType(contentType: string | null | undefined): boolean {
  return /[/+]json$/.test(essenceOf(contentType))
}

export function isMarkupType(contentType: string | null | undefined): boolean {
  return /[/+](xml|html)$/.test(essenceOf(contentType))
}

/** JSON under any label, such as `application/x-amz-json-1.1`, and rows of it. */
export function holdsJson(contentType: string | null | undefined): boolean {
  return essenceOf(contentType).includes('json')
}
