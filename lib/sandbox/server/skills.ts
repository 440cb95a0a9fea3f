import { createHash } from 'node:crypto'
import { mkdirSync, writeFileSync } from 'node:fs'
import { basename, dirname, join } from 'node:path'
import { deflateSync } from 'node:zlib'
import { recordedWorknets } from '../like/recorded-worknets.ts'

export const sandboxSkillUri = 'https://github.com/awp-worknet/sandbox-skill'

/** On Base these two repositories held nothing but a licence. */
const unwritten = ['com-skill', 'tmr-skill']

const skillText = `---
name: awp-sandbox-skill
description: A stand-in for a worknet's skill, served by the AWP sandbox for rehearsal. It does no real work.
---

# Sandbox skill

A real worknet's skill says here how its work is done. The sandbox has no work to hand out, so the setup is complete.
To rehearse being paid, see what \`awp sandbox --help\` offers.
`

/** Writes a stand-in repository for each seeded worknet's skills URI, and gives their paths by URI. */
export function serveSkills(folder: string): Record<string, string> {
  const skill = writeRepository(join(folder, 'skill.git'), 'SKILL.md', skillText)
  const empty = writeRepository(join(folder, 'empty.git'), 'README.md', 'This skill is not written yet.\n')
  const uris = [sandboxSkillUri, ...recordedWorknets.map(({ skillsURI }) => skillsURI)]
  return Object.fromEntries(uris.map((uri) => [uri, unwritten.includes(basename(uri)) ? empty : skill]))
}

/** A bare repository of one file. Its objects are written directly, so that the sandbox starts without git. */
function writeRepository(root: string, name: string, text: string): string {
  const write = (path: string, content: string | Buffer): void => {
    mkdirSync(dirname(join(root, path)), { recursive: true })
    writeFileSync(join(root, path), content)
  }
  const store = (kind: string, body: Buffer): string => {
    const object = Buffer.concat([Buffer.from(`${kind} ${body.length}\0`), body])
    const id = createHash('sha1').update(object).digest('hex')
    write(`objects/${id.slice(0, 2)}/${id.slice(2)}`, deflateSync(object))
    return id
  }
  const blob = store('blob', Buffer.from(text))
  const tree = store('tree', Buffer.concat([Buffer.from(`100644 ${name}\0`), Buffer.from(blob, 'hex')]))
  const stamp = 'AWP sandbox <sandbox@localhost> 1700000000 +0000'
  const commit = store('commit', Buffer.from(`tree ${tree}\nauthor ${stamp}\ncommitter ${stamp}\n\nAdd ${name}\n`))
  write('refs/heads/main', `${commit}\n`)
  write('HEAD', 'ref: refs/heads/main\n')
  return root
}
