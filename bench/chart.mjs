const [LABELS, BARS, ROW, TOP] = [430, 240, 26, 44]

/** A bar for each result: mockweave's time as a share of the peer's. */
export function chart(results) {
  const rows = results.map(({ name, against, ratio }, index) => {
    const y = TOP + index * ROW
    return `<text x="${LABELS - 10}" y="${y + 13}" text-anchor="end">${name} <tspan fill="#667085">vs ${against}</tspan></text>
  <rect x="${LABELS}" y="${y}" width="${BARS}" height="17" rx="3" fill="#e4e7ec"/>
  <rect x="${LABELS}" y="${y}" width="${Math.max(1, Math.min(ratio, 1) * BARS).toFixed(1)}" height="17" rx="3" fill="#2b7a4b"/>
  <text x="${LABELS + BARS + 10}" y="${y + 13}" font-weight="600">${Number(ratio.toPrecision(2))}×</text>`
  })
  const [width, height] = [LABELS + BARS + 80, TOP + results.length * ROW + 10]
  return `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" font-family="system-ui, sans-serif" font-size="13" fill="#1d2939">
  <rect width="${width}" height="${height}" rx="8" fill="white"/>
  <text x="16" y="26" font-weight="600" font-size="14">mockweave's time (green) as a share of the peer's (grey). Shorter is faster.</text>
  ${rows.join('\n  ')}
</svg>
`
}
