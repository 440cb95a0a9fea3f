import { unescape as decode } from 'node:querystring'

/** Shorter parts of a URL are words such as `v2` or `rpc`. */
const shortestKey = 8

/** Removes from a server's text whatever in its URL may be the user's key, since some servers quote it back. */
export function hideKey(text: string, url: string): string {
  const { username, password, pathname, search } = new URL(url)
  const parts = [username, ...`${pathname}${search}`.split(/[/?&=]/)].filter(({ length }) => length >= shortestKey)
  return [password, ...parts]
    .flatMap((part) => (part ? [part, decode(part)] : []))
    .reduce((clean, key) => clean.replaceAll(key, '[key]'), text)
}

/** A URL's login travels as a header. */
export function splitLogin(url: string): { url: string; headers?: Record<string, string> } {
  const parsed = new URL(url)
  if (!parsed.username && !parsed.password) return { url }
  const login = Buffer.from(`${decode(parsed.username)}:${decode(parsed.password)}`).toString('base64')
  return { url: parsed.origin + parsed.pathname + parsed.search, headers: { authorization: `Basic ${login}` } }
}
