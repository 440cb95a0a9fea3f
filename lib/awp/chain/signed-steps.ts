import { type Progress, progressOf } from '../../plan/plan.ts'
import { listRecords } from '../../plan/store.ts'
import type { Context } from './context.ts'

/** Every stored step that was ever signed for the context's chain. */
export function listSignedSteps({ host, chain }: Context): Progress[] {
  return [...listRecords(host).records, ...listRecords(host, 'past').records]
    .filter(({ plan }) => plan.chain === chain.name)
    .flatMap(progressOf)
    .filter(({ entry }) => entry.attempt)
}
