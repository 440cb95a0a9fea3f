/** Makes a stranger's text inert: one line, no control, direction or invisible marks, at most `limit` characters. */
export function inert(text: string, limit = 200): string {
  // The Unicode classes below take milliseconds to compile.
  if (text.length <= limit && /^[ -~]*$/.test(text)) return text.trim()
  const visible = text
    .slice(0, limit * 16)
    .replace(/[\t-\r\u0085\u2028\u2029]+/g, ' ')
    .replace(/[\p{Cc}\p{Cf}\p{Cs}\p{Default_Ignorable_Code_Point}]/gu, '')
    .trim()
  const letters = [...visible]
  const cut = letters.length > limit || text.length > limit * 16
  return cut ? `${letters.slice(0, limit - 1).join('')}…` : visible
}

/** A stranger's text in double quotes that it cannot close. */
export function quote(text: string, limit = 200): string {
  return JSON.stringify(inert(text, limit))
}

/** Applies `inert` to every key and string of data that is passed through from a service. */
export function inertDeep(value: unknown, limit = 500): unknown {
  if (typeof value === 'string') return inert(value, limit)
  if (Array.isArray(value)) return value.map((item) => inertDeep(item, limit))
  if (typeof value !== 'object' || value === null) return value
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [inert(key, 80), inertDeep(item, limit)]))
}

/** Removes wallet tokens, the given secrets, and the login of any URL. */
export function redact(text: string, secrets: readonly (string | undefined)[] = []): string {
  let clean = text.replace(/wlt_[0-9a-z]+/gi, '[token]').replace(/(\b[a-z][a-z0-9+.-]{1,15}:\/\/)[^\s/@"]+@/gi, '$1')
  for (const secret of secrets) if (secret && secret.length >= 8) clean = clean.replaceAll(secret, '[token]')
  return clean
}

/** `1 step`, `2 steps`. */
export function count(amount: number, noun: string): string {
  return `${amount} ${noun}${amount === 1 ? '' : 's'}`
}
