import { defineCommand } from '../lib/cli/define.ts'
import { integer, toggle } from '../lib/core/flags.ts'
import { objectId } from '../lib/structs/ids.ts'
import { cheapDifficulty, hardest } from '../lib/structs/rules/proof.ts'
import { runWork } from '../lib/structs/work.ts'

export default defineCommand({
  summary: 'Say when each Structs proof will be cheap, or solve one locally',
  kind: 'read',
  chainless: true,
  flags: {
    player: objectId('player').optional().describe("List this player's proofs; else the one in config.json"),
    struct: objectId('struct').optional().describe('Only the build, mine or refine proof of this struct'),
    fleet: objectId('fleet').optional().describe('Only the raid proof of this fleet'),
    difficulty: integer(1, hardest).default(cheapDifficulty).describe('The difficulty that counts as cheap'),
    solve: toggle.describe('Search for the proof at its present difficulty'),
    timeLimit: integer(1, 3600).default(30).describe('Seconds to search for'),
    fromNonce: integer(0, 2 ** 50)
      .optional()
      .describe('The first nonce to try; 1 if left out'),
  },
  run: runWork,
})
