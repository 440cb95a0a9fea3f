import { defineWrite } from '../lib/cli/write.ts'
import { planAction } from '../lib/structs/act/plan.ts'
import { structs } from '../lib/structs/act/protocol.ts'
import { explainRepeat } from '../lib/structs/act/repeat.ts'
import { requestFlags } from '../lib/structs/request.ts'
import { keyName } from '../lib/structs/settings.ts'

export default defineWrite({
  summary: 'Make a move in Structs through your structsd, and prove it from the chain',
  chainless: true,
  flags: {
    ...requestFlags,
    key: keyName.optional().describe('The structsd key that signs; else the one in config.json'),
  },
  positionals: ['action'],
  protocol: structs,
  settings: ({ key }) => ({ key }),
  repeated: ({ key, ...request }, earlier) => explainRepeat(request, key, earlier),
  plan: (context, { key, ...request }) => planAction(context, request, key),
})
