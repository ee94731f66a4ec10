import { inspectedThrough, type Inspected } from '../../features/inspector/protocol'
import { mountPanel } from '../../features/inspector/view/mount'
import { ASK, TELL, type Answer, type Channel, type Question } from './channel'

// The panel in Storybook's own page. It asks the story's frame for all that it shows.

interface ManagerApi {
  getCurrentStoryData(): { id: string } | undefined
}

interface Globals {
  __STORYBOOK_API__?: {
    addons: {
      register(id: string, start: (api: ManagerApi) => void): void
      add(id: string, addon: object): void
      getChannel(): Channel
    }
  }
  __STORYBOOK_THEMING__: { useTheme(): { base?: string } }
  __REACT__: {
    createElement(type: unknown, props?: object): unknown
    useEffect(effect: () => () => void, keys: unknown[]): void
    useRef(first: null): { current: HTMLElement | null }
  }
}

const LONGEST_WAIT = 2000

function inStoryFrame(api: ManagerApi, channel: Channel): Inspected {
  const waiting = new Map<number, (answer: Omit<Answer, 'serial'>) => void>()
  let last = 0
  channel.on<Answer>(TELL, (answer) => waiting.get(answer.serial)?.(answer))
  return inspectedThrough(async (method, args) => {
    const question: Question = { serial: ++last, storyId: api.getCurrentStoryData()?.id, method, args }
    const { result, error } = await new Promise<Omit<Answer, 'serial'>>((resolve) => {
      waiting.set(question.serial, resolve)
      window.setTimeout(() => resolve({ error: 'The story has not loaded yet.' }), LONGEST_WAIT)
      channel.emit(ASK, question)
    })
    waiting.delete(question.serial)
    if (error !== undefined) throw new Error(error)
    return result === undefined ? undefined : JSON.parse(result)
  })
}

const {
  __STORYBOOK_API__: storybook,
  __STORYBOOK_THEMING__: theming,
  __REACT__: react,
} = globalThis as unknown as Globals

storybook?.addons.register('mockweave', (api) => {
  const inspected = inStoryFrame(api, storybook.addons.getChannel())
  const Host = (): unknown => {
    const ref = react.useRef(null)
    const scheme = theming.useTheme().base === 'dark' ? 'dark' : 'light'
    react.useEffect(() => mountPanel(ref.current!, inspected, scheme), [scheme])
    return react.createElement('div', { ref, style: { height: '100%' } })
  }
  storybook.addons.add('mockweave/panel', {
    type: 'panel',
    title: 'Mocks',
    match: ({ viewMode }: { viewMode?: string }) => viewMode === 'story',
    render: ({ active }: { active?: boolean }) => (active ? react.createElement(Host) : null),
  })
})
