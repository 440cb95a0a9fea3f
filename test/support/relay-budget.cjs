const { createHash } = require('node:crypto')
const { mkdirSync, writeFileSync } = require('node:fs')
const { join } = require('node:path')

/** Counts `used` of this hour's relay requests as made, as other commands in the sandbox of `home` would have. */
exports.spendRelayBudget = (home, used) => {
  const folder = join(home, '.awp', 'sandbox', 'budgets')
  const key = createHash('sha256').update('["budget","relay"]').digest('hex')
  mkdirSync(folder, { recursive: true })
  writeFileSync(join(folder, key), JSON.stringify({ version: 1, name: 'relay', openedAt: Date.now(), used }))
}
