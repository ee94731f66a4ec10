import { render, type JSX } from 'preact'
import type { Inspected } from '../protocol'
import { Overlay } from './overlay'
import { Panel } from './panel'
import { STYLES } from './styles'

/** In a shadow root, so that no styles pass either way. Returns the function that takes it down. */
function mount(host: HTMLElement, view: JSX.Element): () => void {
  const root = host.shadowRoot ?? host.attachShadow({ mode: 'open' })
  // Unlike a style element, this is no concern of a Content Security Policy.
  const sheet = new CSSStyleSheet()
  sheet.replaceSync(STYLES)
  root.adoptedStyleSheets = [sheet]
  // What is typed here is no shortcut of the app's, or of Storybook's.
  for (const type of ['keydown', 'keyup', 'keypress']) host.addEventListener(type, (event) => event.stopPropagation())
  render(view, root)
  return () => render(null, root)
}

export function mountPanel(host: HTMLElement, inspected: Inspected, scheme?: 'light' | 'dark'): () => void {
  return mount(
    host,
    <div class={`root fill ${scheme ?? ''}`}>
      <Panel inspected={inspected} />
    </div>,
  )
}

export function mountOverlay(inspected: Inspected, link: () => string): () => void {
  // Beside the body, which an app may render into or replace.
  const host = document.documentElement.appendChild(document.createElement('mockweave-inspector'))
  const unmount = mount(host, <Overlay inspected={inspected} link={link} />)
  return () => {
    unmount()
    host.remove()
  }
}
