/** Aborts on Ctrl-C or `kill`, so that a long command still ends with its envelope. */
export function stopSignal(): AbortSignal {
  const stop = new AbortController()
  for (const name of ['SIGINT', 'SIGTERM']) process.once(name, () => stop.abort())
  return stop.signal
}
