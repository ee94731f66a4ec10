const [LABELS, WIDTH, ROW, TOP] = [130, 560, 24, 40]
const FLOOR = 'a hand stub'

/** Each contender's time as a multiple of the stub's. Times of different rows are not compared, since a machine drifts. */
function barsOf(results) {
  const ours = results.find(({ against }) => against === FLOOR).ratio
  const peers = results.map(({ against, ratio }) => ({ label: against, length: ours / ratio }))
  return [{ label: 'mockweave', length: ours, isOurs: true }, ...peers].sort((a, b) => a.length - b.length)
}

/** A group of bars for each name among the results. */
export function chart(results) {
  const names = [...new Set(results.map(({ name }) => name))]
  const lines = names.flatMap((title) => [{ title }, ...barsOf(results.filter(({ name }) => name === title))])
  const scale = (WIDTH - LABELS - 70) / Math.max(...lines.map(({ length = 0 }) => length))
  const rows = lines.map(({ title, label, length, isOurs }, index) => {
    const y = TOP + index * ROW
    if (title) return `<text x="16" y="${y + 15}" font-weight="600">${title}</text>`
    const width = Math.round(length * scale)
    return `<text x="${LABELS - 10}" y="${y + 13}" text-anchor="end">${label}</text>
  <rect x="${LABELS}" y="${y}" width="${width}" height="17" rx="3" fill="${isOurs ? '#2b7a4b' : '#d0d5dd'}"/>
  <text x="${LABELS + width + 8}" y="${y + 13}">${length.toFixed(2)}×</text>`
  })
  const height = TOP + lines.length * ROW + 10
  return `<svg xmlns="http://www.w3.org/2000/svg" width="${WIDTH}" height="${height}" font-family="system-ui, sans-serif" font-size="13" fill="#1d2939">
  <rect width="${WIDTH}" height="${height}" rx="8" fill="white"/>
  <text x="16" y="26" font-weight="600" font-size="14">A suite's time, against a fetch stub written by hand</text>
  ${rows.join('\n  ')}
</svg>
`
}
