import { behaviour, note } from './behaviour.js'

export const validToken = `wlt_${'ab'.repeat(16)}`

function check(token, scope) {
  note(`scope ${scope}`)
  if (token ? token !== validToken : behaviour.needsToken) throw new Error('Invalid or expired session token.')
}

export const requireScope = behaviour.noModules ? undefined : check
