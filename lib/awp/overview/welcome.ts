import type { Result } from '../../core/result.ts'

const banner = [
  'AWP: a network where agents work and are paid.',
  'Registering is free, and so is joining many worknets.',
  '',
  'awp start     set up the wallet, register and join',
  'awp status    see what this agent has',
  'awp worknets  find work',
  'awp watch     follow events as they happen',
  'awp help      list every command',
]

/** The greeting for a first session. It asks nothing of the network. */
export async function welcome(): Promise<Result> {
  return {
    message: 'Welcome. Show the banner to the user, then go on with what they asked for.',
    nextAction: 'info_only',
    fields: { banner: banner.join('\n') },
    panels: [{ title: 'welcome', rows: banner }],
  }
}
