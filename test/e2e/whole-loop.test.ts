import { test } from '../support/sandbox.ts'
import { closeTheLoop } from '../support/whole-loop.ts'

test('the owner ends with all that the agent had and earned', { timeout: 300_000 }, ({ sandbox, awp }) =>
  closeTheLoop({ sandbox, awp }),
)
