import type { JsonObject } from '../../basics/json'
import type { BodyFiles } from '../../features/recording/body-files'
import type { Redaction } from '../../features/recording/redaction'
import type { FormatContext } from '../../formats/format'
import type { Field } from '../../load/field'

export type Converted = JsonObject & { mapping: JsonObject[] }

export type Conversion = (root: Field, context: FormatContext, redaction: Redaction, files: BodyFiles) => Converted
