import { messageOf } from '../../basics/errors'
import { nestsDeeperThan } from '../../basics/json'
import { LimitError } from '../../basics/limits'
import type { XmlDocument } from '../../basics/xml'
import type { RequestView } from '../../engine/request-view'
import { parseJavaJson } from '../../languages/java/json'
import type { JavaValue } from '../../languages/java/value'
import { onDemand } from '../../load/on-demand'

export const xpathLanguage = onDemand(() => import('../../languages/xpath'))
export const jsonPathLanguage = onDemand(() => import('../../languages/jsonpath'))

function bodyAsXml({ text, limits }: RequestView): XmlDocument | undefined {
  return xpathLanguage().tryParseXml(text, limits)
}

function bodyAsJavaJson({ text, limits }: RequestView): JavaValue | undefined {
  return tryJavaJson(text, limits.nesting)
}

function tryJavaJson(text: string, nesting: number): JavaValue | undefined {
  try {
    return parseJavaJson(text, { nesting })
  } catch {
    return undefined
  }
}

/** Why a body that looks like XML did not parse. */
export function xmlFault({ text, limits }: RequestView): string | undefined {
  try {
    if (/^\s*</.test(text)) xpathLanguage().parseXml(text.trimStart(), limits)
    return undefined
  } catch (error) {
    return messageOf(error)
  }
}

/** Why a body that looks like JSON was not read. */
export function jsonFault({ text, limits }: RequestView): string | undefined {
  return nestsDeeperThan(text, limits.nesting) ? new LimitError('its nesting', limits, 'nesting').message : undefined
}

/** `text` as XML. The request's own body, which it mostly is, is parsed only once. */
export function xmlOf(request: RequestView, text: string = request.text): XmlDocument | undefined {
  return text === request.text ? request.derive(bodyAsXml) : xpathLanguage().tryParseXml(text, request.limits)
}

/** `text` as JSONPath sees it. The request's own body is parsed only once. */
export function javaJsonOf(request: RequestView, text: string = request.text): JavaValue | undefined {
  return text === request.text ? request.derive(bodyAsJavaJson) : tryJavaJson(text, request.limits.nesting)
}
