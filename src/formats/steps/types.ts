import type { JsonValue, Scalar } from '../mapping/types'

type Flag = boolean | 'true' | 'false'

/** One construct: its bare name, `{ name: settings }`, or `{ kind: name, ...settings }`. */
type OneOf<Table> = {
  [Name in keyof Table]:
    (object extends Table[Name] ? Name : never) | { [Key in Name]: Table[Name] | null } | ({ kind: Name } & Table[Name])
}[keyof Table]

export type PipelineStep = OneOf<StepSettings>
export type PipelineProcessor = OneOf<ProcessorSettings>

export interface Identified {
  /** A name for rules and messages. It is unique in its file. */
  id?: Scalar
}

export interface ValueSource {
  /** A parameter, as `name` or `context:name`. */
  source?: string
  /** The value itself. With `source`, it is the fallback for a missing parameter. */
  value?: JsonValue
  /** A file that holds the value. With `source`, it is the fallback for a missing parameter. */
  file?: string
}

export interface Processed {
  /** Applied to the value. */
  processor?: PipelineProcessor
  /** Applied to the value in order: a list, or names with commas between them. */
  processors?: string | readonly PipelineProcessor[]
}

export interface NewParameter extends Identified, Processed {
  /** The parameter, as `name` or `context:name`. */
  name: string
  /** The default is STRING. */
  type?: 'STRING' | 'NUMBER' | 'DECIMAL' | `${'LIST' | 'SET'}_OF_${'STRING' | 'NUMBER' | 'DECIMAL'}`
  /** What happens if the parameter exists. The default is REPLACE. */
  merge?: 'REPLACE' | 'LEAVE' | 'CONCAT' | 'REMOVE'
  /** Skip the step if there is no value. */
  optional?: Flag
}

export interface WithNamespaces {
  /** The URI of each prefix: a map, or `a=uri,b=uri`. */
  namespaces?: string | { [prefix: string]: string }
}

export interface Sequence extends Identified {
  /** Run in order. */
  steps: readonly PipelineStep[]
  /** Run the steps on a blank message, or on one that shares only the named contexts. */
  isolate?: Flag | 'with-parameters' | 'with-session' | 'with-parameters-and-session'
}

export interface Rule extends Identified {
  /** The id of a step of this decision. */
  step: Scalar
  /** All must pass. */
  conditions?: readonly Condition[]
}

/** The operand of each condition behaviour. Add your extensions' by declaration merging. */
export interface ConditionOperands {
  /** It equals this, converted to its own type. */
  equals?: Scalar
  /** It equals the parameter of this name. */
  'equals-param'?: string
  /** Text has this in it, a collection has all these items, a number is at least this. */
  contains?: Scalar
  /** As `contains`, with the parameter of this name. */
  'contains-param'?: string
  /** Whether the parameter is there. */
  exists?: Flag
  /** This Java regex is found anywhere in it. */
  matches?: Scalar
  /** This JSONPath reads without an error. */
  'contains-json-path'?: string
  /** This XPath selects a node. */
  'contains-xpath'?: string | ({ value?: string } & WithNamespaces)
  /** It is valid against this JSON Schema file. */
  'meets-json-schema'?: string
  /** It is valid against this XSD file. */
  'meets-xml-schema'?: string
}

export interface Condition extends Identified, ConditionOperands, WithNamespaces {
  /** The parameter to test. */
  source: string
  /** The test, where it is not given as a key of its own. */
  behaviour?: OneOf<{ [Name in keyof ConditionOperands]-?: { value?: Scalar } & WithNamespaces }>
  /** The operand of `behaviour`. */
  value?: Scalar
  /** `false` inverts the test. */
  expectation?: Flag
}

/** The settings of each step. Add your extensions' by declaration merging. */
export interface StepSettings {
  'regurgitator-configuration': Sequence
  sequence: Sequence
  'sequence-ref': Identified & {
    /** A pipeline in any syntax. */
    file: string
  }
  decision: Identified & {
    /** The steps to choose from. */
    steps: readonly PipelineStep[]
    /** Each names a step and its conditions. */
    rules?: readonly Rule[]
    /** The id of the step to run if no rule passes. */
    'default-step'?: Scalar
    /** Which steps run. The default is first-match. */
    behaviour?: OneOf<RulesBehaviourSettings>
  }
  'create-parameter': NewParameter & ValueSource
  'build-parameter': NewParameter & {
    /** Renders the value. */
    builder: OneOf<BuilderSettings>
  }
  'generate-parameter': NewParameter & {
    /** Makes up the value. */
    generator: OneOf<GeneratorSettings>
  }
  'json-parameter': NewParameter & ValueSource & JsonPathSetting
  'xml-parameter': NewParameter & ValueSource & XPathSetting
  'create-response': Identified & ValueSource & Processed
  'create-http-response': Identified &
    ValueSource &
    Processed & {
      /** The status to set first. */
      'status-code'?: number | string
      /** The content type to set first. */
      'content-type'?: string
    }
  'create-file-response': Identified &
    ValueSource & {
      /** The folder on the classpath that the path is under. */
      'path-prefix'?: string
    }
  /** The older name of `create-file-response`. */
  'file-response': StepSettings['create-file-response']
  'identify-session': Identified & ValueSource
  'record-message': Identified & {
    /** Where to write the message. Without it, it goes to standard output. */
    folder?: string
  }
  'http-call': Identified & {
    /** With or without a scheme. */
    host: string
    /** The default is that of the protocol. */
    port?: number | string
    /** http or https. */
    protocol?: string
    /** For Basic authentication. */
    username?: Scalar
    /** For Basic authentication. */
    password?: Scalar
    /** Run on a new message that holds the answer. */
    steps?: readonly PipelineStep[]
  }
}

export interface JsonPathSetting {
  /** A Jayway JSONPath. */
  'json-path': string
}

export interface XPathSetting extends WithNamespaces {
  /** An XPath 1.0 expression. */
  xpath: string
}

export interface TemplateBuilder extends ValueSource {
  /** Show the template the other contexts too, as in `request_metadata.method`. */
  'all-contexts'?: Flag
}

export interface SchemaFile {
  /** The schema. */
  file: string
}

export interface NoSettings {
  /** Ignored. */
  id?: Scalar
}

/** Add your extensions' by declaration merging. */
export interface BuilderSettings {
  'freemarker-builder': TemplateBuilder
  'velocity-builder': TemplateBuilder
  'handlebars-builder': TemplateBuilder
}

/** Add your extensions' by declaration merging. */
export interface GeneratorSettings {
  'number-generator': {
    /** Numbers are from 0 to below this. Without it, any 64-bit value. */
    max?: number | string
  }
  'uuid-generator': NoSettings
  UUID: NoSettings
}

/** Add your extensions' by declaration merging. */
export interface RulesBehaviourSettings {
  'first-match': NoSettings
  'first-match-onwards': NoSettings
  'all-matches': NoSettings
}

/** Add your extensions' by declaration merging. */
export interface ProcessorSettings {
  'freemarker-processor': ValueSource
  'velocity-processor': ValueSource
  'handlebars-processor': ValueSource
  'extract-processor': {
    /** A java.text.MessageFormat pattern. */
    format: string
    /** The argument to give. */
    index: number | string
  }
  'substitute-processor': {
    /** A Java regex. */
    token: Scalar
    /** It may refer to groups as $1. */
    replacement: Scalar
  }
  'at-index-processor': ValueSource
  'index-processor': ValueSource
  'remove-at-index-processor': ValueSource
  'set-at-index-processor': {
    /** The parameter that holds the index. */
    'index-source'?: string
    /** The index itself. */
    index?: number | string
    /** The parameter that holds the item. */
    'value-source'?: string
    /** The item itself. */
    value?: Scalar
  }
  'index-of-processor': ValueSource & {
    /** Search from the end. */
    last?: Flag
  }
  'size-processor': {
    /** Give one less: the last index. */
    'as-index'?: Flag
  }
  'list-processor': Processed
  'json-path-processor': JsonPathSetting
  'xpath-processor': XPathSetting
  'json-print-processor': NoSettings
  'json-schema-validator': SchemaFile
  'xml-schema-validator': SchemaFile
  'query-param-processor': {
    /** The name of the query parameter. */
    key: string
  }
}
