import * as z from 'zod'

export interface Interest {
  player?: string | undefined
  planet?: string | undefined
  guild?: string | undefined
  subject?: string[] | undefined
  blocks: boolean
}

export const subjectPattern = z
  .string()
  .regex(/^(([\w@:-]+|\*)\.)*([\w@:-]+|\*|>)$/, 'is no NATS subject; * stands for one token and a final > for the rest')
  .max(200)

/** The subjects to subscribe to. Newer servers add the owner as a last token, so both forms are listed. */
export function subjectsFor({ player, planet, guild, subject = [], blocks }: Interest, homeId?: string): string[] {
  const ofPlanet = (id: string): string[] => [`structs.planet.${id}`, `structs.grid.planet.${id}`].flatMap(andBelow)
  const ofPlayer = (id: string): string[] => [
    `structs.player.*.${id}`,
    ...andBelow(`structs.grid.player.${id}`),
    `structs.planet.*.${id}`,
    `structs.grid.*.*.${id}`,
    // A guild token's denom, such as uguild.0-1, is two tokens.
    `structs.inventory.*.*.${id}.>`,
    `structs.inventory.*.*.*.${id}.>`,
  ]
  const chosen = [
    ...(player ? ofPlayer(player) : []),
    ...[planet, homeId].flatMap((id) => (id ? ofPlanet(id) : [])),
    ...(guild ? [`structs.guild.${guild}`, `structs.player.${guild}.*`] : []),
    ...subject,
  ]
  return [...new Set([...(chosen.length > 0 ? chosen : ['structs.>']), ...(blocks ? ['consensus'] : [])])]
}

/** Whether a subscription to `pattern` receives `subject`. */
export function matches(pattern: string, subject: string): boolean {
  const [wanted, tokens] = [pattern.split('.'), subject.split('.')]
  const fitsLength = wanted.at(-1) === '>' ? tokens.length >= wanted.length : tokens.length === wanted.length
  return fitsLength && wanted.every((token, index) => ['*', '>', tokens[index]].includes(token))
}

function andBelow(subject: string): string[] {
  return [subject, `${subject}.>`]
}
