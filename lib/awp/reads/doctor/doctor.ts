import type { Address } from 'viem'
import { amountFields, formatInFull } from '../../../core/amount.ts'
import { ToolkitError } from '../../../core/errors.ts'
import type { Result } from '../../../core/result.ts'
import { count } from '../../../core/text.ts'
import { createReader } from '../../chain/reader.ts'
import * as views from '../../chain/views.ts'
import type { Context } from '../../context.ts'
import { contracts } from '../../contracts.ts'
import { readSignerAddress } from '../../wallet/address.ts'
import { attempt } from '../optional.ts'
import type { Checkup } from './checkup.ts'
import { checkHome, checkNode, checkPlans } from './machine.ts'
import { checkNetwork } from './network.ts'

const marks = { ok: '✓', problem: '✗', unknown: '?' }

/** Checks what the other commands depend on. It mends nothing, and one failed check never hides the others. */
export async function doctor(context: Context): Promise<Result> {
  const { host } = context
  const reader = createReader(context)
  // The remembered address would not show whether the wallet still starts.
  const address = await attempt(readSignerAddress({ ...host, fresh: true }))
  const [network, allowance] = await Promise.all([
    checkNetwork(context, reader),
    address instanceof ToolkitError ? address : attempt(reader.read(views.allowance(address, contracts.veAWPHelper))),
  ])
  const checks = [
    checkNode(),
    checkWallet(address),
    ...network,
    checkHome(host),
    checkPlans(host),
    checkAllowance(allowance),
  ]
  const problems = checks.filter(({ status }) => status === 'problem').map(({ name }) => name)
  const healthy = checks.every(({ status }) => status === 'ok')
  return {
    message: healthy
      ? 'Every check passed.'
      : `Found ${count(problems.length, 'problem')}: ${problems.join(', ') || 'but not every check could run'}.`,
    nextAction: problems.length > 0 ? 'fix_problems' : 'info_only',
    options: Object.fromEntries(checks.flatMap(({ options = {} }) => Object.entries(options))),
    fields: {
      healthy,
      checks: checks.map(({ name, status, detail }) => ({ name, status, detail })),
      ...(typeof allowance === 'bigint' && amountFields('helperAllowance', allowance)),
    },
    panels: [{ title: 'doctor', rows: checks.map(({ name, status, detail }) => [name, `${marks[status]} ${detail}`]) }],
  }
}

function checkWallet(address: Address | ToolkitError): Checkup {
  if (!(address instanceof ToolkitError)) return { name: 'wallet', status: 'ok', detail: `It signs as ${address}.` }
  const { next, options = next && { wallet: { label: 'Create the work wallet', run: next } } } = address.detail
  return { name: 'wallet', status: 'problem', detail: address.message, options }
}

function checkAllowance(allowance: bigint | ToolkitError): Checkup {
  const name = 'allowance'
  if (allowance instanceof ToolkitError) return { name, status: 'unknown', detail: 'It needs the wallet and the RPC.' }
  if (allowance === 0n) return { name, status: 'ok', detail: 'None stands to the staking helper.' }
  return {
    name,
    status: 'problem',
    detail: `The staking helper may take ${formatInFull(allowance)} AWP, which anyone can have it lock for any length of time.`,
    options: { clear: { label: 'Clear the allowance. Needs gas', run: { command: 'onchain-clear-allowance' } } },
  }
}
