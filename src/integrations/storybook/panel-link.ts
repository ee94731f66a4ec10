import { messageOf } from '../../basics/errors'
import type { MockInstance } from '../../instance/mock-instance'
import type { Inspected } from '../../features/inspector/protocol'
import { ASK, storybookChannel, TELL, type Answer, type Question } from './channel'

/** Answers the panel's questions about the story on show. */
export class PanelLink {
  #choice?: { storyId: string; names: string[] }
  #latest?: { storyId: string; instance: MockInstance; inspection?: Promise<Inspected> }
  #isListening = false

  /** What the panel has chosen for a story, until another is shown. */
  choiceFor(storyId: string): string[] | undefined {
    if (this.#choice?.storyId !== storyId) this.#choice = undefined
    return this.#choice?.names
  }

  show(storyId: string, instance: MockInstance | undefined): void {
    if (this.#latest?.instance !== instance) this.#latest = instance && { storyId, instance }
    const channel = storybookChannel()
    if (this.#isListening || !channel) return
    this.#isListening = true
    channel.on<Question>(ASK, async ({ serial, ...question }) => {
      const answer = await this.#answer(question).then(
        (result) => ({ result: JSON.stringify(result) }),
        (error: unknown) => ({ error: messageOf(error) }),
      )
      channel.emit(TELL, { serial, ...answer } satisfies Answer)
    })
  }

  async #answer({ storyId, method, args }: Omit<Question, 'serial'>): Promise<unknown> {
    const latest = this.#latest
    if (!latest || latest.storyId !== storyId)
      throw new Error('This story has no mocks. Give it the parameter "mocks".')
    latest.inspection ??= import('../../features/inspector/inspection').then(
      ({ Inspection }) => new Inspection(() => latest.instance),
    )
    const inspection = await latest.inspection
    if (method === 'overview') return inspection.overview(String(args[0]), Number(args[1]))
    if (method === 'detail') return inspection.detail(Number(args[0]))
    if (method === 'choose') await inspection.choose(args[0] as string[])
    this.#choice = method === 'choose' ? { storyId, names: args[0] as string[] } : undefined
    // The story starts afresh, and so asks again for its data.
    return storybookChannel()!.emit('forceRemount', { storyId })
  }
}
