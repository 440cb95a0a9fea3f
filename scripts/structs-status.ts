import { defineCommand } from '../lib/cli/define.ts'
import { objectId } from '../lib/structs/ids.ts'
import { readStatus } from '../lib/structs/status.ts'

export default defineCommand({
  summary: "Show a Structs player's power, ore, structs, threats and due work, with the next action",
  kind: 'read',
  chainless: true,
  flags: { player: objectId('player').optional().describe('Such as 1-7; else the one in config.json') },
  positionals: ['player'],
  run: (host, { player }) => readStatus(host, player),
})
