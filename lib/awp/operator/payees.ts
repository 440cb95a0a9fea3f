import type { Address } from 'viem'
import { badFile } from '../../core/user-file.ts'
import * as views from '../chain/views.ts'
import type { WriteContext } from '../write/context.ts'

/** Adds to each row of a list who is really paid for it. */
export function withPayees<Row extends { account: Address; line: number }>(
  { state }: WriteContext,
  rows: readonly Row[],
  name: string,
): Promise<(Row & { payee: Address })[]> {
  return Promise.all(
    rows.map(async (row) => {
      const payee = await state.tryRead(views.resolvedRecipient(row.account))
      if (payee) return { ...row, payee }
      throw badFile(name, `is wrong at line ${row.line}: the binding chain above ${row.account} is too long to resolve`)
    }),
  )
}
