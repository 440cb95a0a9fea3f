/** The first key of a valid JSON text whose value reading would lose: a repeated one, or `__proto__`. */
export function findLostKey(json: string): string | undefined {
  const open: Set<string>[] = []
  for (const [token, text, colon] of json.matchAll(/("[^"\\]*(?:\\.[^"\\]*)*")(\s*:)?|[{}]/g)) {
    if (token === '{') open.push(new Set())
    if (token === '}') open.pop()
    if (!text || !colon) continue
    const key = String(JSON.parse(text))
    if (key === '__proto__' || open.at(-1)?.has(key)) return key
    open.at(-1)?.add(key)
  }
  return undefined
}
