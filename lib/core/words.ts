const quoted = /'([^']*)'|"((?:[^"\\]|\\.)*)"|\\(['" ])/gs

/**
 * Splits a command line at its spaces, honouring quotes as a shell would and expanding nothing. A backslash is kept
 * unless it escapes a quote or a space, so that Windows paths survive. Undefined if a quote is left open.
 */
export function splitWords(line: string): string[] | undefined {
  const word = new RegExp(`(?:${quoted.source}|[^\\s'"])+`, 'gs')
  if (line.replace(word, '').trim() !== '') return undefined
  const unquote = (_: string, single?: string, double?: string, escaped?: string): string =>
    single ?? double?.replace(/\\(["\\])/g, '$1') ?? escaped ?? ''
  return (line.match(word) ?? []).map((text) => text.replace(quoted, unquote))
}
