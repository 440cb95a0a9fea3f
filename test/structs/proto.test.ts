// Compares our routes and schemas with the chain's own proto files. They are not part of this project:
// set AWP_TEST_STRUCTS_PROTO to the proto folder of a checkout of playstructs/structsd.
import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import protobuf from 'protobufjs'
import { beforeAll, describe, expect, test } from 'vitest'
import * as z from 'zod'
import { actions } from '../../lib/structs/actions/catalog.ts'
import { objectTypes } from '../../lib/structs/ids.ts'
import { filters, listable } from '../../lib/structs/query/keys.ts'
import { releaseAt } from '../../lib/structs/release.ts'
import { ambits } from '../../lib/structs/rules/masks.ts'
import { gridAttributeNames } from '../../lib/structs/wire/records.ts'
import { blockHeight, lookups, pageOf, params } from '../../lib/structs/wire/replies.ts'

const folder = process.env.AWP_TEST_STRUCTS_PROTO
const title = folder
  ? 'against the proto files'
  : 'against the proto files (skipped: AWP_TEST_STRUCTS_PROTO is not set)'
if (!folder) console.warn(`Structs schemas ${title}`)

/** The two SDK messages that the game's replies use. */
const sdk = [
  'syntax = "proto3"; package cosmos.base.v1beta1; message Coin { string denom = 1; uint64 amount = 2; }',
  'syntax = "proto3"; package cosmos.base.query.v1beta1; message PageResponse { bytes next_key = 1; }',
]

describe.skipIf(!folder)(title, () => {
  const root = new protobuf.Root()
  const replies = new Map()

  beforeAll(() => {
    const dir = join(folder, 'structs', 'structs')
    const files = readdirSync(dir).filter((name) => name.endsWith('.proto'))
    for (const source of [...sdk, ...files.map((name) => readFileSync(join(dir, name), 'utf8'))])
      protobuf.parse(source, root, { keepCase: true })
    for (const method of root.lookupService('structs.structs.Query').methodsArray) {
      replies.set(
        method.options['(google.api.http).get'].replace(/\{\w+\}/g, '{}'),
        root.lookupType(`structs.structs.${method.responseType}`),
      )
    }
  })

  /** A message with every field set, or with every field at its zero: as the node sends it, or as we should read it. */
  function sample(message, { isZero, isRead }) {
    const valueFor = (field) => {
      const type = field.resolve().resolvedType
      if (type instanceof protobuf.Enum) return type.valuesById[isZero ? 0 : Math.max(...Object.values(type.values))]
      if (type) return sample(type, { isZero, isRead })
      if (field.type === 'bool') return !isZero
      if (field.type === 'uint64') return (isRead ? BigInt : String)(isZero ? 0n : 2n ** 64n - BigInt(field.id))
      if (field.options?.['(cosmos_proto.scalar)'] === 'cosmos.Dec') return isZero ? '0' : '0.040000000000000000'
      expect(['string', 'bytes'], `the type of ${field.name}`).toContain(field.type)
      return isZero ? '' : field.type === 'bytes' ? '++//AAA=' : `${field.name}-1`
    }
    return Object.fromEntries(
      message.fieldsArray.map((field) => [
        field.name,
        field.repeated ? (isZero ? [] : [valueFor(field)]) : valueFor(field),
      ]),
    )
  }

  /** Equality both ways: a field that we drop fails it, and so does one that we invent. */
  function expectToRead(message, read) {
    expect(read(sample(message, {}))).toEqual(sample(message, { isRead: true }))
  }

  const gets = { ...lookups, blockHeight, params }
  test.each(Object.keys(gets))('every field of %s is read, with its type', (name) => {
    const { path, schema } = gets[name]
    const reply = [`${path}/{}`, `${path}/{}/{}`, path].map((route) => replies.get(route)).find(Boolean)
    expectToRead(reply, (wire) => schema.parse(wire))
  })

  const lists = Object.entries(listable).flatMap(([name, listing]) => [
    ...(name === 'rank-permission' ? [`${listing.path}/object/{}/guild/{}`] : [listing.path]).map((path) => [
      path,
      listing,
    ]),
    ...Object.values(filters[name] ?? {}).map((route) => [`/structs/${route}/{}`, listing]),
  ])
  test.each(lists)('%s has its array and its next key', (path, listing) => {
    const reply = replies.get(path)
    const row = reply.fields[listing.key].resolve().resolvedType
    expect(pageOf(listing).parse(sample(reply, {}))).toEqual({
      rows: [sample(row, { isRead: true })],
      next: '++//AAA=',
    })
  })

  test.each(Object.keys(listable))('an absent field of %s reads as its zero', (name) => {
    const listing = listable[name]
    const [path] = lists.find(([, each]) => each === listing)
    const zeros = sample(replies.get(path).fields[listing.key].resolve().resolvedType, { isZero: true, isRead: true })
    const optional = Object.entries(listing.row.shape).filter(([, field]) => field.safeParse(undefined).success)
    const [identity, ...others] = Object.keys(listing.row.shape).filter(
      (key) => !optional.some(([name]) => name === key),
    )
    delete zeros[identity]
    expect(others).toEqual([])
    expect(z.object(Object.fromEntries(optional)).parse({})).toEqual(zeros)
  })

  test('names that we turn into numbers have the numbers of their enums', () => {
    const namesIn = (name) => Object.values(root.lookupEnum(`structs.structs.${name}`).valuesById)
    expect(objectTypes).toEqual(namesIn('objectType'))
    expect(gridAttributeNames).toEqual(namesIn('gridAttributeType'))
    expect(['none', ...ambits, 'local']).toEqual(namesIn('ambit'))
  })

  test('every command that we have rules for is a message of the chain', () => {
    const plain = (name) => name.toLowerCase().replace(/-/g, '').replace('miner', 'mine').replace('refinery', 'refine')
    const messages = root.lookupService('structs.structs.Msg').methodsArray.map(({ name }) => plain(name))
    const { lacks } = releaseAt(16)
    expect([...actions.keys()].filter((command) => !lacks(command) && !messages.includes(plain(command)))).toEqual([])
  })
})
