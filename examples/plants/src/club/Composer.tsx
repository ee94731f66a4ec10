import { useState } from 'react'

export function Composer({ label, action, onSubmit }: { label: string; action: string; onSubmit(text: string): void }) {
  const [text, setText] = useState('')
  return (
    <form
      className="row"
      onSubmit={(event) => {
        event.preventDefault()
        onSubmit(text)
        setText('')
      }}
    >
      <input
        aria-label={label}
        placeholder={label}
        value={text}
        onChange={(event) => setText(event.target.value)}
        required
      />
      <button>{action}</button>
    </form>
  )
}
