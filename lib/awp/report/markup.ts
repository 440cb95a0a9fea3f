/** Text that is safe to put in a page. Only this file and the charts make it. */
export interface Markup {
  readonly source: string
}

export type Content = Markup | string | number | bigint | false | undefined | readonly Content[]

/** A template in which every value is escaped, unless it is markup already. */
export function html(parts: TemplateStringsArray, ...values: Content[]): Markup {
  return { source: parts.map((part, index) => part.replace(/\n\s*/g, '\n') + render(values[index])).join('') }
}

export function escapeText(text: string): string {
  return text.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`)
}

function render(value: Content): string {
  if (value === undefined || value === false) return ''
  if (typeof value !== 'object') return escapeText(String(value))
  return 'source' in value ? value.source : value.map(render).join('')
}
