import type { Address } from 'viem'
import type { Option } from '../../core/result.ts'
import { unlessZero } from '../chain/address.ts'
import type { Reader } from '../chain/reader.ts'
import * as views from '../chain/views.ts'

export interface Registration {
  /** True while the account has a binding or a recipient, so it can be undone. */
  registered: boolean
  boundTo: Address | undefined
  recipient: Address | undefined
}

export async function readRegistration(reader: Reader, owner: Address): Promise<Registration> {
  const links = await Promise.all([reader.read(views.boundTo(owner)), reader.read(views.recipient(owner))])
  const [boundTo, recipient] = links.map(unlessZero)
  return { registered: Boolean(boundTo ?? recipient), boundTo, recipient }
}

export const registrationOptions: Record<string, Option> = {
  A: {
    label: 'Quick start: register as an independent agent. Free, and needs no gas',
    run: { command: 'relay-start', flags: { mode: 'principal' } },
  },
  B: {
    label: 'Link your wallet: bind to an address of yours, which then gets the rewards. Free, and needs no gas',
    run: { command: 'relay-start', flags: { mode: 'agent' } },
    needs: ['--target'],
  },
}
