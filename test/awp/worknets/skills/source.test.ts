import fc from 'fast-check'
import { expect, test } from 'vitest'
import { isLocal, parseSource } from '../../../../lib/awp/worknets/skills/source.ts'
import { isSafePath } from '../../../../lib/awp/worknets/skills/tree.ts'

const parse = (uri, isSandbox = false) => parseSource(uri, { isSandbox })
const official = 'https://github.com/awp-worknet/mine-skill'

test.each([
  [official, {}],
  [`${official}/`, {}],
  ['https://GitHub.com/awp-worknet/mine-skill', {}],
  [`${official}.git`, { repository: `${official}.git` }],
  [`${official}/tree/main`, { branch: 'main' }],
  [`${official}/tree/v1.2/skills/mine`, { branch: 'v1.2', folder: 'skills/mine' }],
  [`${official}/blob/main/SKILL.md`, { branch: 'main' }],
])('%s is official', (uri, parts) => {
  expect(parse(uri)).toEqual({ repository: official, isOfficial: true, ...parts })
})

test.each([
  'https://github.com/other/mine-skill',
  'https://github.com/awp-worknet-evil/mine-skill',
  'https://github.com/evil/awp-worknet',
  'https://github.com/awp-worknet',
  'https://github.com.evil.example/awp-worknet/mine-skill',
  'https://evilgithub.com/awp-worknet/mine-skill',
  'https://gist.github.com/awp-worknet/mine-skill',
  'https://github.com./awp-worknet/mine-skill',
  'https://gіthub.com/awp-worknet/mine-skill',
  'https://ｇithub.com/awp-worknet/mine-skill',
  'https://evil.example/github.com/awp-worknet/mine-skill',
  'https://evil.example#@github.com/awp-worknet/mine-skill',
  'https://evil.example\\@github.com/awp-worknet/mine-skill',
  'https://github.com@evil.example/awp-worknet/mine-skill',
  'https://github.com\\@evil.example/awp-worknet/mine-skill',
  'https://user:word@github.com/awp-worknet/mine-skill',
  'https://github.com:8443/awp-worknet/mine-skill',
  'https://github.com:443/awp-worknet/mine-skill',
  'https://github.com/awp-worknet/../evil/skill',
  'https://github.com/awp-worknet/%2e%2e/evil/skill',
  'https://github.com/awp-worknet/..%2fevil%2fskill',
  'https://github.com/evil/../awp-worknet/mine-skill',
  'https://github.com/awp%2Dworknet/mine-skill',
  'https://github.com/awp-wor\u212anet/mine-skill',
  `${official}?ref=evil`,
  `${official}#evil`,
  `${official}/pull/7`,
  `${official}/tree/--upload-pack=evil`,
])('%s is a third party', (uri) => {
  expect(parse(uri).isOfficial).toBe(false)
})

test.each([
  'ipfs://QmHash',
  'http://github.com/awp-worknet/mine-skill',
  'git@github.com:awp-worknet/mine-skill.git',
  'ssh://git@github.com/awp-worknet/mine-skill',
  'github.com/awp-worknet/mine-skill',
  'ext::sh -c id',
  '--upload-pack=id',
  '../skill',
  '//server/share',
  'file://server/share',
  `${official}\n`,
  'https://git\thub.com/awp-worknet/mine-skill',
  `${official}\u202e`,
])('%j is refused, in the sandbox too', (uri) => {
  for (const isSandbox of [false, true]) {
    expect(() => parse(uri, isSandbox)).toThrow(expect.objectContaining({ code: 'UNSUPPORTED_SKILL_SOURCE' }))
  }
})

test.each(['/srv/skill', 'file:///srv/skill', 'http://127.0.0.1:8080/skill.git'])(
  '%s is for the sandbox only',
  (uri) => {
    expect(parse(uri, true)).toEqual({ repository: uri, isOfficial: false })
    expect(() => parse(uri)).toThrow('not an https URL')
  },
)

test.each([
  'http://127.0.0.1@evil.example/',
  'http://127.0.0.1\\@evil.example/',
  'http://127.0.0.1.evil.example/',
  'localhost:skill',
])('%s is not local', (address) => expect(isLocal(address)).toBe(false))

test('whatever is inserted into an official URL, an official result is fetched from awp-worknet', () => {
  const piece = fc.constantFrom(...'/\\@:.#?%-x', '..', '/../', '%2e', '%2f', '.example', '@evil.example', ':1')
  const pieces = fc.array(piece, { minLength: 1, maxLength: 3 })
  fc.assert(
    fc.property(fc.integer({ min: 8, max: official.length }), pieces, (at, inserted) => {
      const uri = official.slice(0, at) + inserted.join('') + official.slice(at)
      fc.pre(URL.canParse(uri))
      const { isOfficial, repository } = parse(uri)
      if (isOfficial) expect(repository).toMatch(/^https:\/\/github\.com\/awp-worknet\/(?!\.\.?$)[\w.-]+$/)
      else expect(new URL(repository).href).toBe(repository)
    }),
    { numRuns: 1_000 },
  )
})

test.each([
  ['scripts/run.sh', true],
  ['.gitignore', true],
  ['../outside', false],
  ['a/../../outside', false],
  ['/etc/outside', false],
  ['..\\outside', false],
  ['.git/config', false],
  ['a/.GIT/config', false],
  ['.git. /config', false],
  ['GIT~1/config', false],
  ['.g\u200cit/config', false],
  ['C:outside', false],
])('the path %j is safe to write: %s', (path, isSafe) => {
  expect(isSafePath(path)).toBe(isSafe)
})
