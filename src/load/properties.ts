const ENTRY = /^((?:\\.|[^\s=:\\])*)\s*[=:]?\s*(.*)$/
const ESCAPES: Record<string, string> = { n: '\n', r: '\r', t: '\t', f: '\f' }

/** Reads a Java `.properties` file. */
export function parseProperties(text: string): Map<string, string> {
  const properties = new Map<string, string>()
  let pending = ''
  for (const physicalLine of `${text}\n`.split(/\r\n?|\n/)) {
    const line = pending + physicalLine.trimStart()
    if (line === '' || (pending === '' && /^[#!]/.test(line))) continue
    const continues = line.replaceAll('\\\\', '').endsWith('\\')
    pending = continues ? line.slice(0, -1) : ''
    const entry = continues ? null : ENTRY.exec(line)
    if (entry) properties.set(unescape(entry[1]!), unescape(entry[2]!))
  }
  return properties
}

function unescape(text: string): string {
  return text.replace(/\\(?:u([\da-fA-F]{4})|(.))/g, (_, code: string | undefined, char: string) =>
    code ? String.fromCharCode(parseInt(code, 16)) : (ESCAPES[char] ?? char),
  )
}
