import { worknetId } from '../chain/worknet-id.ts'

export const worknet = worknetId.describe('Short or full id')
