// Preloaded into every test process and, through NODE_OPTIONS, into every Node process that a test starts.
require('./login-home.cjs')
require('./count-signatures.cjs')
const dns = require('node:dns')
const net = require('node:net')

const isLoopback = (host) => /^(localhost|127(\.\d+){3}|::1|\[::1\])$/.test(host ?? 'localhost')
const refusal = (host) =>
  Object.assign(new Error(`Tests may reach loopback only, not ${host}`), { code: 'ECONNREFUSED', syscall: 'connect' })

const { connect } = net.Socket.prototype
net.Socket.prototype.connect = function (...args) {
  const [first, second] = Array.isArray(args[0]) ? args[0] : args
  const host = typeof first === 'object' ? first.host : typeof second === 'string' ? second : undefined
  if (first?.path || isLoopback(host)) return connect.apply(this, args)
  process.nextTick(() => this.destroy(refusal(host)))
  return this
}

const { lookup } = dns
dns.lookup = (host, ...rest) =>
  isLoopback(host) ? lookup(host, ...rest) : process.nextTick(rest.at(-1), refusal(host))
