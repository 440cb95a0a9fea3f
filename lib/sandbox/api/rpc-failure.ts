/** Ends a call with a JSON-RPC error. */
export class RpcFailure extends Error {
  readonly code: number

  constructor(code: number, message: string) {
    super(message)
    this.code = code
  }
}

/** The row, or the service's "not found" error. */
export function found<Row>(row: Row | undefined, noun: string): Row {
  if (row === undefined) throw new RpcFailure(-32001, `${noun} not found`)
  return row
}
