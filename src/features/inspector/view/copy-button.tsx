import type { JSX } from 'preact'
import { useState } from 'preact/hooks'

export function CopyButton({ label, text }: { label: string; text: () => string }): JSX.Element {
  const [result, setResult] = useState<string>()
  const copy = async (): Promise<void> => {
    // A page that is not on localhost or HTTPS has no clipboard.
    setResult(
      (await navigator.clipboard?.writeText(text()).then(
        () => 'Copied',
        () => undefined,
      )) ?? 'Cannot copy here',
    )
    window.setTimeout(() => setResult(undefined), 1500)
  }
  return (
    <button onClick={copy} aria-live="polite">
      {result ?? label}
    </button>
  )
}
