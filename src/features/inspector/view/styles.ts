// Sizes are in pixels, since `rem` would follow the app's root.
export const STYLES = `
:host(mockweave-inspector) { all: initial !important; display: contents !important }
.root {
  all: initial; display: block; color-scheme: light dark; direction: ltr;
  --back: light-dark(#fff, #1b1d22); --shade: light-dark(#f4f5f7, #25282f); --line: light-dark(#dcdfe5, #383c46);
  --text: light-dark(#1d2129, #e4e6eb); --faint: light-dark(#5d6573, #9ba3b2); --accent: light-dark(#4f46c8, #a5a0ff);
  --good: light-dark(#14713d, #62d394); --odd: light-dark(#8f5600, #f0b95a); --bad: light-dark(#c0262d, #ff8f8f);
  --code: 12px/1.55 ui-monospace, Menlo, Consolas, 'DejaVu Sans Mono', monospace;
  color: var(--text); font: 13px/1.45 system-ui, sans-serif;
}
.light { color-scheme: light }
.dark { color-scheme: dark }
.fill { height: 100% }
* { box-sizing: border-box }
:focus-visible { outline: 2px solid var(--accent); outline-offset: -2px }

button, input { font: inherit; color: inherit; background: var(--back); border: 1px solid var(--line); border-radius: 6px; padding: 3px 10px }
button { cursor: pointer; white-space: nowrap }
button:hover { border-color: var(--accent) }
.chip { border-radius: 99px }
.chip:focus-visible { outline-offset: 1px }
.chip[aria-pressed='true'] { background: var(--accent); border-color: var(--accent); color: var(--back) }
.tab { border: 0; border-bottom: 2px solid transparent; border-radius: 0; padding: 7px 4px; margin-right: 8px; color: var(--faint) }
.tab[aria-pressed='true'] { border-color: var(--accent); color: var(--text) }
.count { background: var(--shade); border-radius: 99px; padding: 1px 7px; font-size: 11px }

.launcher, .drawer { position: fixed; z-index: 2147483647; box-shadow: 0 2px 16px #0003 }
.launcher { right: 12px; bottom: 12px; border-radius: 99px; padding: 6px 14px }
.launcher b, header > b { color: var(--accent) }
.drawer { inset: auto 0 0; height: clamp(240px, 46vh, 560px); border-top: 1px solid var(--line); outline: 0 }

.panel { display: flex; flex-direction: column; height: 100%; background: var(--back); container-type: inline-size }
header, nav, .scenarios { display: flex; align-items: center; gap: 6px; flex-wrap: wrap }
header, nav { padding: 0 12px; border-bottom: 1px solid var(--line) }
header { padding-block: 7px; background: var(--shade) }
.scenarios { flex: 1; margin-left: 8px }
input { margin-left: auto; width: min(240px, 45%) }
p { margin: 12px; color: var(--faint) }
[role='alert'], .bad { color: var(--bad) }
.good { color: var(--good) }
.odd { color: var(--odd) }

.split { display: flex; flex: 1; min-height: 0 }
.list, article, .state { flex: 1; min-width: 0; overflow: auto; overscroll-behavior: contain }
.list > button { margin: 8px 12px }
[role='option'] { display: flex; gap: 10px; padding: 5px 12px; font: var(--code); white-space: nowrap; cursor: pointer; border-bottom: 1px solid var(--shade) }
[role='option']:hover, [aria-selected='true'] { background: var(--shade) }
[aria-selected='true'] { box-shadow: inset 3px 0 var(--accent) }
[role='option'] > .status, [role='option'] > b { flex: 0 0 7ch }
.url, .source { overflow: hidden; text-overflow: ellipsis }
.url { flex: 1 }
.source { color: var(--faint); max-width: 35% }

article { flex: 1.2; padding: 10px 14px; border-left: 1px solid var(--line); overflow-wrap: anywhere }
article p { margin: 2px 0; font: var(--code) }
h2 { margin: 0; font: var(--code); font-weight: 700 }
h3 { display: flex; align-items: center; justify-content: space-between; margin: 12px 0 4px; font: inherit; font-weight: 600 }
h3 button { font-weight: 400 }
dl { display: grid; grid-template-columns: auto 1fr; gap: 0 12px; margin: 0; font: var(--code) }
dt { color: var(--faint); white-space: nowrap }
dd { margin: 0 }
pre { margin: 6px 0 0; padding: 8px 10px; border-radius: 6px; background: var(--shade); font: var(--code); white-space: pre-wrap }
.report { border-left: 3px solid var(--bad) }
.state { margin: 12px }

@container (width < 620px) {
  .split { flex-direction: column }
  article { border-left: 0; border-top: 1px solid var(--line) }
}
`
