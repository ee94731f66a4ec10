import { cloneJson, isJsonObject, type JsonObject } from '../../../basics/json'
import { RequestError } from '../../store/request-error'
import { grouped, spelledJson, type Hit } from '../template-data'

/** What a client has sent as an item. */
export function bodyOf({ exchange: { request } }: Hit): JsonObject {
  const json = request.derive(spelledJson)
  if (isJsonObject(json)) return cloneJson(json)
  if (json === undefined && request.form.length > 0 && !/^\s*[{[]/.test(request.text)) return grouped(request.form)
  throw new RequestError(400, 'The body must be a JSON object')
}
