// What the main entry exports in Node and in a browser alike.
export { MockError, MockFileError, type Problem } from '../basics/errors'
export type { Limits } from '../basics/limits'
export type { Random } from '../engine/random'
export type { MockRequest } from '../formats/mapping/code-types'
export type { MockFile } from '../formats/mapping/file-types'
export type { Mapping, MockResponse, PushedMessage, RequestPattern, ValueMatcher } from '../formats/mapping/types'
export type {
  Builder,
  ConditionBehaviour,
  Extensions,
  Generator,
  Message,
  ParameterValue,
  Processor,
  RulesBehaviour,
  Settings,
  Step,
} from '../formats/steps/extensions'
export type {
  BuilderSettings,
  ConditionOperands,
  GeneratorSettings,
  PipelineStep,
  ProcessorSettings,
  RulesBehaviourSettings,
  StepSettings,
} from '../formats/steps/types'
export type { MockMatchers } from '../instance/matcher-types'
export type {
  Hold,
  JournalEntry,
  MockCollection,
  MockOptions,
  Mocks,
  MockSource,
  ReceivedMessage,
} from '../instance/types'
