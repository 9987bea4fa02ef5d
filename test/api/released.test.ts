// The check against the release must fail on each kind of break, and on no addition.
import { createHash } from 'node:crypto'
import { readdirSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, test } from 'vitest'
import { repository } from '../support/files.js'
import { brokenPromises, expectReport, readReleased } from './released.js'

test("the release's report is as it was taken, and never changes", () => {
  const names = readdirSync(join(repository, 'api', 'released'))
  const digests = names.map((name) => [name, createHash('sha256').update(readReleased(name)).digest('hex')])
  expect(Object.fromEntries(digests)).toEqual({
    'commands.txt': '828e0c465bac50f8086a6b1ecb172c0c5757314611a7296a53d60a5026c4089b',
    'output.txt': '314afd7c8c3fc53f5279c4e57adb1d03867e808a6ee29cb5d6eae1ce532abcf0',
    'replies.txt': '3796554d8f2dccdf0637c130e49775290d3deb2ff6907efece6f990c7954024b',
    'routes.txt': 'fa67fbe7d0fe1148aa1edaf237765c2d5e579d8e0a9b46c5a2c6dd1d03c1ff9b',
    'types.txt': '189d1e6d200696fbea9369052536bd471e3f0265c03e0587ccd0adb92b2d601c',
  })
})

/** What is reported once `from` has become `to` in the released report. */
function afterEdit(name, from, to) {
  const edited = readReleased(name).replace(from, to)
  expect(edited).not.toBe(readReleased(name))
  return brokenPromises(name, edited)
}

function describeEdits(name, { breaks, additions }) {
  describe(name, () => {
    test.each(breaks)('fails on %s', async (_, from, to, problem) => {
      expect((await afterEdit(name, from, to)).join('\n')).toContain(problem)
    })
    test.each(additions)('allows %s', async (_, from, to) => {
      expect(await afterEdit(name, from, to)).toEqual([])
    })
  })
}

const gcOptions = 'export interface GcOptions extends CallOptions {'
const gcResult = 'export interface GcResult {'
const evict = 'evict(cid: CID | string, options?: CallOptions)'

describeEdits('types.txt', {
  breaks: [
    ['a function that is gone', /export declare function parseCid.*/, '', 'parseCid is gone'],
    ['a type that is no longer exported', 'export interface Block ', 'interface Block ', 'Block is gone'],
    ['a method that is gone', /.*storeUsage\(\).*/, '', 'Pinner.storeUsage is gone'],
    ['a key gone from an unexported type', /.*slug: string;/, '', 'artifacts[].slug is gone'],
    ["a key gone from a provider's settings", /.*gatewayToken.*/, '', 'ProviderConfig is no longer PinataConfig'],
    ['an error code that is gone', " | 'no_space'", '', 'is no longer "no_space"'],
    ['a result of another type', 'freed: number', 'freed: string', 'freed was number, and is string'],
    ['a result that may be absent', 'freed: number', 'freed?: number', 'freed may now be undefined'],
    ['a result that may be null', 'freed: number', 'freed: number | null', 'freed may now be null'],
    ['a narrower argument', evict, evict.replace('CID | ', ''), 'evict(cid) is no longer CID'],
    ['an argument that is now needed', evict, evict.replace('?', ''), 'evict() needs more'],
    ['an option that is now needed', 'onStep?:', 'onStep:', 'onStep is now required'],
    ['a new option that is needed', gcOptions, `${gcOptions} why: string;`, 'why is new, and required'],
    ["a new duty for a user's provider", 'check?(call', 'place(): string; check?(call', 'is no longer Provider'],
    ['a callback that is given less', 'onStep?: ((step: SyncStep)', 'onStep?: (()', '(step) is gone'],
  ],
  additions: [
    ['a new export', gcResult, `export declare function diff(): void;\n${gcResult}`],
    ['a new option', gcOptions, `${gcOptions} keep?: number | undefined;`],
    ['a new key in a result', gcResult, `${gcResult} shared: number;`],
    ['a new method', evict, `diff(): void; ${evict}`],
    ['a new last argument', evict, evict.replace(')', ', more?: boolean)')],
    ['an overload', evict, `evict(cids: string[]): void; ${evict}`],
    ['a wider argument', evict, evict.replace('string', 'string | string[]')],
    ['a wider option', 'gateways?: string[]', 'gateways?: false | readonly string[]'],
    ['a new error code', "'no_space'", "'no_space' | 'no_route'"],
    ['a new type of provider', '= KuboConfig', "= { type: 'static'; path: string } | KuboConfig"],
    ["more for a user's provider to use", 'pace(): Promise<void>;', 'pace(): Promise<void>; note(): void;'],
    ['another name for an unexported type', /\b(StoreOperations|KuboConfig|CarInput|Artifact)\b/g, '$1Renamed'],
    ['exporting a type', 'interface Artifact ', 'export interface Artifact '],
    [
      'a key that moves to a base',
      /export interface PackResult \{\n.*/,
      'interface Rooted { root: CID }\nexport interface PackResult extends Rooted {',
    ],
    ['a comment', gcResult, `/** What went. */\n${gcResult}`],
  ],
})

describeEdits('commands.txt', {
  breaks: [
    ['a command that is gone', 'carpin worker\n', '', 'carpin worker is gone'],
    ['a flag that only other commands keep', '  --car\n', '', 'carpin pin --car is gone'],
    ['a flag that now takes a value', '  --quiet', '  --quiet <level>', 'carpin --quiet is gone'],
    ['a short flag that is gone', '-r, --recursive', '--recursive', 'carpin ls -r, --recursive is gone'],
    ['a choice that is gone', '(bash|zsh|fish)', '(bash|zsh)', 'carpin completion ARGUMENT1 fish is gone'],
    ['a flag that is now needed', '--remote <name>', '--remote <name> required', '--remote VALUE is now required'],
    ['an argument that is now needed', 'carpin sync [set]', 'carpin sync <set>', 'ARGUMENT1 is now required'],
    ['one argument in place of many', '[names...]', '[name]', 'ARGUMENT1... is gone'],
  ],
  additions: [
    ['a new command', 'carpin gc\n', 'carpin diff <a> <b>\n  --to <c> required\n\ncarpin gc\n'],
    ['a new flag', '  --quiet', '  --router <url>\n  -q, --quiet'],
    ['a new choice', '(bash|zsh|fish)', '(bash|nu|zsh|fish)'],
    ['many arguments in place of one', 'pin <path|cid>', 'pin [paths...]'],
  ],
})

describeEdits('routes.txt', {
  breaks: [
    ['a method that is gone', 'POST,PUT /upload', 'POST /upload', 'PUT /upload [pin] is gone'],
    ['a parameter that is gone', 'car, wait,', 'car,', 'POST /upload query wait is gone'],
    ['another scope', '/metrics [read]', '/metrics [admin]', 'GET /metrics [read] is gone'],
  ],
  additions: [
    ['a new parameter', 'car, wait,', 'car, keep, wait,'],
    ['a new method and origin', 'POST,PUT /upload [pin]', 'PATCH,POST,PUT /upload [pin; any origin]'],
  ],
})

describeEdits('output.txt', {
  breaks: [
    ['a key of another type', '$.freed: number', '$.freed: string', 'carpin gc (exit 0) $.freed: number is gone'],
  ],
  additions: [['a new key', /^/, 'carpin gc (exit 0) $.shared: number\n']],
})

describeEdits('replies.txt', {
  breaks: [['another error code', '"already_exists"', '"busy"', '$.code: "already_exists" is gone']],
  additions: [['a new key', /^/, 'GET /usage (200 application/json) $.shared: number\n']],
})

test('a report that breaks a promise is refused before it can be written', async () => {
  const broken = readReleased('commands.txt').replace('carpin worker\n', '')
  await expect(expectReport('commands.txt', broken)).rejects.toThrow('what api/released/commands.txt promises')
})
