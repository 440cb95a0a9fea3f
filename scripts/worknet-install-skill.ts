import * as z from 'zod'
import { worknetId } from '../lib/awp/chain/worknet-id.ts'
import { planInstallSkill } from '../lib/awp/worknets/skills/plan.ts'
import { skills } from '../lib/awp/worknets/skills/protocol.ts'
import { defineWrite } from '../lib/cli/write.ts'
import { folderPath } from '../lib/core/user-file.ts'

export default defineWrite({
  summary:
    "Fetch a worknet's skill without running it; an update, or a source outside github.com/awp-worknet, needs approval",
  flags: {
    worknet: worknetId.describe('The worknet, by short or full id'),
    // Made absolute here, so that the same words in another folder are not taken for a repeat.
    dir: z.string().default('skills').pipe(folderPath).describe('The skills folder'),
  },
  protocol: skills,
  plan: planInstallSkill,
})
