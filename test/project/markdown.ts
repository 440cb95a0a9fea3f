import { splitWords } from '../../lib/core/words.ts'

const fence = /^ *(```+).*\n([\s\S]*?)^ *\1 *$/gm
/** The three ways to start a command. The last names it in the script's path. */
const launcher = /^(?:\$ +)?(?:\w+=\S* +)*(?:(?:npx +)?awp(?= |$)|node +\S*awp\.mjs['"]?|npx +tsx +\S*scripts\/)/

function withoutFences(page) {
  return page.replace(fence, '')
}

/** The commands in a piece of shell text, each as the text after the launcher. */
function commandsIn(text) {
  const pieces = text.replace(/\\\n/g, ' ').match(/(?:'[^'\n]*'|"(?:[^"\\\n]|\\.)*"|(?<=\S)#|[^\n;&|#])+|#.*/g) ?? []
  return pieces
    .map((piece) => piece.trim())
    .filter((piece) => launcher.test(piece))
    .map((piece) =>
      piece
        .replace(launcher, '')
        .replace(/ +\d?[<>]+ +[^\s'"]+$/, '')
        .trim(),
    )
}

/** The text of each span of inline code. */
export function inlineCode(page) {
  return [...withoutFences(page).matchAll(/`([^`]+)`/g)].map(([, code]) => code.replace(/\s*\n\s*/g, ' '))
}

/** Each `awp …` command that a page shows in a fenced block, or inline with a flag, as `{ line, words }`. */
export function shownCommands(page) {
  const fenced = [...page.matchAll(fence)].flatMap(([, , block]) => commandsIn(block))
  const inline = inlineCode(page)
    .flatMap(commandsIn)
    .filter((line) => / --/.test(line))
  return [...fenced, ...inline].map((line) => ({ line, words: splitWords(line) }))
}

/** The targets of links and images that stay within the project. */
export function relativeLinks(page) {
  const prose = withoutFences(page).replace(/`[^`]+`/g, 'code')
  const targets = [...prose.matchAll(/\]\(([^)\s]+)[^)]*\)|^\[[^\]]+\]: +(\S+)/gm)].map(
    ([, inline, named]) => inline ?? named,
  )
  return targets.filter((target) => !/^[a-z][a-z+.-]*:/i.test(target))
}

/** The anchor that GitHub gives each heading. */
export function anchors(page) {
  return [...withoutFences(page).matchAll(/^#+ +(.*)$/gm)].map(([, title]) =>
    title
      .toLowerCase()
      .replace(/[^\p{L}\p{N} _-]/gu, '')
      .replaceAll(' ', '-'),
  )
}
