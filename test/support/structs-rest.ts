// The chain's REST layer over a composed game, with its oddities. It shares no code with the client.
const records = {
  guild: 0,
  player: 1,
  planet: 2,
  reactor: 3,
  substation: 4,
  struct: 5,
  allocation: 6,
  fleet: 9,
  provider: 10,
  agreement: 11,
}
const gridNames = ['ore', 'fuel', 'capacity', 'load', 'structsLoad']
const firstEnumNames = ['active', 'onStation', 'closed', 'static', 'openMarket', 'invite']

const objectMissing = [500, { code: 2, message: 'codespace structs code 1050: object not found', details: [] }]
const unknownRoute = [501, { code: 12, message: 'Not Implemented', details: [] }]

/** Integers are decimal strings. With `dropZeros`, a field that holds its zero value is left out. */
export function toWire(body, dropZeros) {
  return JSON.stringify(body, function (_, value) {
    const isZero = [0n, 0, '', false, null, ...firstEnumNames].includes(value) || value?.length === 0
    if (dropZeros && isZero && !Array.isArray(this)) return undefined
    return typeof value === 'bigint' ? String(value) : value
  })
}

/** The status and body of a GET. */
export function answer(game, { pathname, searchParams }, options) {
  const [area, name, ...rest] = decodeURIComponent(pathname).split('/').slice(1)
  if (area === 'blockheight') return [200, { blockHeight: game.height }]
  if (area === 'cosmos') return answerCosmos(game, pathname, searchParams, options)
  if (area !== 'structs') return unknownRoute
  const key = rest.join('/')
  const tables = tablesOf(game)
  // These scan the whole table and filter each page afterwards, so a page may be empty and still have a next key.
  const [table, keep] =
    {
      planet_by_player: ['planet', (row) => row.owner === key],
      address_by_player: ['address', (row) => row.playerId === key],
      agreement_by_provider: ['agreement', (row) => row.providerId === key],
      allocation_by_source: ['allocation', (row) => row.sourceObjectId === key],
      allocation_by_destination: ['allocation', (row) => row.destinationId === key],
      infusion_by_destination: ['infusion', (row) => row.destinationId === key],
      'permission/object': ['permission', (row) => row.permissionId.startsWith(`${rest[1]}@`)],
      'permission/player': ['permission', (row) => row.permissionId.endsWith(`@${rest[1]}`)],
      'guild_rank_permission/object': ['guild_rank_permission', (row) => row.objectId === rest[1]],
    }[rest.length > 1 ? `${name}/${rest[0]}` : name] ?? (key === '' ? [name, () => true] : [])
  if (tables[table]) return page(...tables[table], keep, searchParams, options)
  const found = lookUp(game, name, key)
  return found === null ? unknownRoute : found ? [200, found] : objectMissing
}

function tablesOf(game) {
  const bare = Object.entries(records).map(([name, type]) => {
    const key = name[0].toUpperCase() + name.slice(1)
    const ids = Object.keys(game.objects).filter((id) => id.startsWith(`${type}-`))
    return [name, [key, ids.sort().map((id) => game.objects[id][key])]]
  })
  return {
    ...Object.fromEntries(bare),
    struct_type: ['StructType', game.types],
    infusion: ['Infusion', game.infusions],
    guild_membership_application: ['GuildMembershipApplication', game.applications],
    address: ['address', Object.entries(game.addresses).map(([address, rest]) => ({ address, ...rest }))],
    permission: ['permissionRecords', game.permissions],
    guild_rank_permission: ['guild_rank_permission_records', game.rankPermissions],
    grid: ['gridRecords', [{ attributeId: '0-2-7', value: 5n }]],
    planet_attribute: ['planetAttributeRecords', [{ attributeId: '0-2-7', value: 125n }]],
    struct_attribute: ['structAttributeRecords', [{ attributeId: '0-5-71', value: 3n }]],
  }
}

/** The keys hold `+`, `/` and `=`, so one that is not URL-encoded is refused. */
function page(key, rows, keep, query, { pageSize }) {
  const toKey = (offset) => Buffer.from([0xfb, 0xef, 0xff, offset >> 8, offset & 255]).toString('base64')
  const given = query.get('pagination.key')
  if (given && !/^\+\+\/\/.{3}=$/.test(given)) return [400, { code: 3, message: 'illegal base64 data' }]
  const start = given ? Buffer.from(given, 'base64').readUInt16BE(3) : 0
  const end = start + Math.min(Number(query.get('pagination.limit') ?? 100), pageSize)
  return [
    200,
    {
      [key]: rows.slice(start, end).filter(keep),
      pagination: { next_key: end < rows.length ? toKey(end) : null, total: 0n },
    },
  ]
}

function lookUp(game, name, key) {
  const object = game.objects[key]
  const [, attribute, objectId] = /^(\d+)-(.+)$/.exec(key) ?? []
  const routes = {
    player: () =>
      object && {
        ...object,
        playerInventory: { rocks: { denom: 'ualpha', amount: game.balances[object.Player.primaryAddress] ?? 0n } },
      },
    struct_type: () =>
      wrap(
        'StructType',
        game.types.find(({ id }) => String(id) === key),
      ),
    infusion: () =>
      wrap(
        'Infusion',
        game.infusions.find((row) => `${row.destinationId}/${row.address}` === key),
      ),
    guild_membership_application: () =>
      wrap(
        'GuildMembershipApplication',
        game.applications.find((row) => `${row.guildId}/${row.playerId}` === key),
      ),
    address: () => ({ address: key, playerId: '1-0', permissions: 0n, ...game.addresses[key] }),
    permission: () => ({
      permissionRecord: game.permissions.find((row) => row.permissionId === key) ?? { permissionId: key, value: 0n },
    }),
    grid: () => ({
      gridRecord: { attributeId: key, value: game.objects[objectId]?.gridAttributes[gridNames[attribute]] ?? 0n },
    }),
    struct_attribute: () => {
      const counted = Object.values(game.objects).filter(
        ({ Struct }) => key === `${Struct?.owner}-${Struct?.type}/typeCount`,
      )
      return { attribute: BigInt(counted.length) }
    },
    structs: () => ({ params: {} }),
  }
  return routes[name] ? routes[name]() : name in records ? object : null
}

function wrap(key, record) {
  return record && { [key]: record }
}

function answerCosmos(game, path, query, { chainId, syncing, isIndexed }) {
  const last = path.split('/').at(-1)
  if (last === 'node_info')
    return [200, { default_node_info: { network: chainId }, application_version: { version: 'v0.20.0' } }]
  if (last === 'syncing') return [200, { syncing }]
  if (path.includes('/balances/'))
    return [200, { balances: game.balances[last] ? [{ denom: 'ualpha', amount: game.balances[last] }] : [] }]
  if (path.includes('/validators/')) return [200, { validator: { operator_address: last, jailed: game.jailed } }]
  if (path.includes('/accounts/')) return [200, { account: { address: last, sequence: game.sequence } }]
  if (!path.startsWith('/cosmos/tx/')) return unknownRoute
  if (!isIndexed) return [500, { code: 13, message: 'transaction indexing is disabled' }]
  if (last === 'txs')
    return [
      200,
      { tx_responses: game.transactions.filter(({ sequence }) => query.get('query').endsWith(`/${sequence}'`)) },
    ]
  const found = game.transactions.find(({ txhash }) => txhash === last)
  return found ? [200, { tx_response: found }] : [404, { code: 5, message: `tx not found: ${last}` }]
}
