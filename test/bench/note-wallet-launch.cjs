// Preloaded into every Node process of a run. Adds one byte to a file for each that is the wallet, or loads it.
if (/(awp-wallet|wallet-cli\.js|bridge\.mjs)$/.test(process.argv[1] ?? '')) {
  require('node:fs').appendFileSync(require('node:path').join(process.env.HOME, 'wallet-launches'), '.')
}
