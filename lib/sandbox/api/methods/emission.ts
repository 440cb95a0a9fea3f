import { recordedGenesis } from '../../chain/genesis.ts'
import type { Node } from '../../node/node.ts'
import { sandboxChainId } from '../../protocol.ts'
import { type Methods, method, type Query, stripZeros } from '../method.ts'
import { invalidParams } from '../params.ts'
import { found, RpcFailure } from '../rpc-failure.ts'

const decayPrecision = 1_000_000n

export const emissionMethods: Methods = {
  'emission.getCurrent': method('The current epoch and rate', 'chainId?', async (query) => {
    const views = emissionViews(query)
    const [epoch, settledEpoch, dailyEmission, totalWeight] = await Promise.all([
      views.currentEpoch(),
      views.settledEpoch(),
      views.currentDailyEmission(),
      views.getTotalWeight(),
    ]).then((values) => values.map(String), throwUnavailable)
    return { epoch, settledEpoch, dailyEmission, totalWeight, pausedUntil: 0 }
  }),
  'emission.getSchedule': method('Emission over 30, 90 and 365 days', 'chainId?', async ({ context, ledger }) => {
    const settled = ledger.epochs.at(-1)?.daily_emission
    const daily = settled === undefined ? recordedGenesis.dailyEmission : stripZeros(settled)
    const projections = project(daily, await context.node.views.emission.decayFactor())
    return { currentDailyEmission: String(daily), projections }
  }),
  'emission.getGlobalSchedule': method('The same over all chains', '', async ({ context }) => {
    const { emission } = context.node.views
    const daily = await emission.currentDailyEmission()
    return {
      globalDailyEmission: String(daily),
      chains: [{ chainId: sandboxChainId, dailyEmission: String(daily), available: true }],
      projections: project(daily, await emission.decayFactor()),
    }
  }),
  'emission.listEpochs': method('Settled epochs, newest first', 'chainId? paged', ({ ledger, params }) =>
    params.page(ledger.epochs.toReversed()),
  ),
  'emission.getEpochDetail': method('An epoch and its payouts', 'epochId chainId?', ({ ledger, params }) => {
    const epochId = params.number('epochId')
    if (epochId < 0) throw invalidParams('epochId must be >= 0')
    const isAsked = (row: { epoch_id: number }): boolean => row.epoch_id === epochId
    const { start_time, daily_emission } = found(ledger.epochs.find(isAsked), 'epoch')
    const distributions = ledger.payouts.filter(isAsked)
    return { epochId, startTime: start_time, dailyEmission: String(daily_emission), daoEmission: '0', distributions }
  }),
  'tokens.getAWP': method('The supply of AWP', 'chainId?', ({ chainId, context }) =>
    chainId === sandboxChainId ? readSupply(context.node) : {},
  ),
  'tokens.getAWPGlobal': method('The supply on each chain', '', async ({ context }) => ({
    chains: [{ chainId: sandboxChainId, data: await readSupply(context.node) }],
    independent: true,
    note: 'Each chain mints its own supply.',
  })),
}

function emissionViews({ chainId, context }: Query): Node['views']['emission'] {
  return chainId === sandboxChainId ? context.node.views.emission : throwUnavailable()
}

function throwUnavailable(): never {
  throw new RpcFailure(-32603, 'emission data not yet available (keeper may not be running)')
}

function project(daily: bigint, decayFactor: bigint): object[] {
  return [30, 90, 365].map((days) => {
    let [total, rate] = [0n, daily]
    for (let day = 0; day < days; day++) {
      total += rate
      rate = (rate * decayFactor) / decayPrecision
    }
    return { days, totalEmission: String(total), finalDailyRate: String(rate) }
  })
}

async function readSupply({ views: { token } }: Node): Promise<object> {
  return { totalSupply: String(await token.totalSupply()), maxSupply: String(await token.MAX_SUPPLY()) }
}
