import { truncateSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import * as z from 'zod'
import { parseUserJson, readUserFile } from '../../lib/core/user-file.ts'
import { scratchDir } from '../support/cli.ts'

const folder = scratchDir()
const path = join(folder, 'file')
const read = (bytes) => {
  writeFileSync(path, bytes)
  return readUserFile(path)
}

const encodings = [
  (text) => Buffer.from(text),
  (text) => Buffer.from(`\ufeff${text}`),
  (text) => Buffer.from(`\ufeff${text}`, 'utf16le'),
  (text) => Buffer.from(`\ufeff${text}`, 'utf16le').swap16(),
]

test('every Unicode encoding and line ending gives the same text', () => {
  const lines = fc.array(fc.string({ unit: fc.constantFrom(...'ab {}"é漢', '🪼') }), { minLength: 1 })
  fc.assert(
    fc.property(lines, fc.constantFrom(...encodings), fc.constantFrom('\n', '\r\n', '\r'), (parts, encode, ending) => {
      expect(read(encode(parts.join(ending)))).toBe(parts.join('\n'))
    }),
  )
})

test('UTF-16 with no mark is recognised', () => {
  expect([read(Buffer.from('a: é', 'utf16le')), read(Buffer.from('a: é', 'utf16le').swap16())]).toEqual([
    'a: é',
    'a: é',
  ])
})

test('what cannot be read one way is refused with the cause', () => {
  expect(() => read(Buffer.from('café', 'latin1'))).toThrow('legacy code page')
  expect(() => read(Buffer.from([0xff, 0xfe, 0, 0, 97, 0, 0, 0]))).toThrow('UTF-32')
  expect(() => readUserFile(folder)).toThrow('not an ordinary file')
})

test('an oversized file is refused by its size, unread', () => {
  truncateSync(path, 2 ** 36)
  expect(() => readUserFile(path)).toThrow(`is ${2 ** 36} bytes, over the limit`)
})

test('a JSON error gives the line and never the content', () => {
  const parse = () => parseUserJson('{\n"url": "redis://:hunter2@host",\n}', z.object({}), 'config.json')
  expect(parse).toThrow(
    /^config\.json is not valid JSON at line 3: look for a comment, a trailing comma, or a missing quote or bracket\.$/,
  )
})
