export { readSignerAddress as readOwnAddress } from '../wallet/address.ts'
export { findNamedWorknet } from '../worknets/by-name.ts'
