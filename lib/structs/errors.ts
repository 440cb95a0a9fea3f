import { defineErrors } from '../core/errors.ts'

export const structsError = defineErrors({
  STRUCTS_NOT_FOUND: {
    cause: 'The Structs chain, or the guild web API, has no such object.',
    remedy: 'Check the id. A destroyed struct vanishes after five blocks, and a fleet exists only after an explore.',
    nextAction: 'check_input',
  },
  STRUCTS_BAD_REPLY: {
    cause: 'A Structs endpoint lacks a route, or answered in a shape that this toolkit does not know.',
    remedy: 'Run structs-doctor, and check the URLs under structs in ~/.awp/config.json.',
    nextAction: 'run_structs_doctor',
  },
  STRUCTS_LOGIN_REQUIRED: {
    cause: 'The guild web API wants a login cookie, or refused the one it was given.',
    remedy: 'Log in on the guild site, and put its PHPSESSID cookie in STRUCTS_WEB_COOKIE.',
    nextAction: 'fix_environment',
  },
  STRUCTS_NO_PLAYER: {
    cause: 'The address or key belongs to no Structs player.',
    remedy: 'Sign up with a guild, or use a key that is registered to a player.',
    nextAction: 'check_input',
  },
  STRUCTS_NO_BINARY: {
    cause: 'The structsd program could not be started.',
    remedy: 'Install structsd, or set structs.binary in ~/.awp/config.json to its path.',
    nextAction: 'install_structsd',
  },
  STRUCTS_NO_KEY: {
    cause: 'No key was named, or structsd could not show its address.',
    remedy: 'Give --key or set structs.key in ~/.awp/config.json. A keyring that asks for a password cannot be used.',
    nextAction: 'fix_file',
  },
  STRUCTS_WRONG_CHAIN: {
    cause: 'The node is not on the chain that the settings or the plan name, or is still catching up.',
    remedy: 'Correct structs.chainId or structs.restUrl in ~/.awp/config.json, or let the node finish syncing.',
    nextAction: 'run_structs_doctor',
  },
  STRUCTS_NOT_READY: {
    cause: 'A precondition of the Structs action is not met.',
    remedy: 'Each entry of conditions gives its fix or its wait.',
    nextAction: 'fix_conditions',
  },
  STRUCTS_TIME_LIMIT: {
    cause: 'No proof was found within the time limit.',
    remedy: 'Wait for the difficulty to fall, or go on from nextNonce.',
    nextAction: 'retry',
    retryable: true,
  },
  STRUCTS_TX_REFUSED: {
    cause: 'The transaction was refused in simulation or at the door of the node, and is in no block.',
    remedy: "chainSaid holds the node's own words.",
    nextAction: 'tell_user',
  },
  STRUCTS_TX_FAILED: {
    cause: 'The transaction is in a block, and failed there, so it changed nothing in the game.',
    remedy: "chainSaid holds the node's own words.",
    nextAction: 'tell_user',
  },
  STRUCTS_TX_EXPIRED: {
    cause: 'The last block that could have taken the transaction has passed without it.',
    remedy: 'It can never land now, so the action is safe to plan again.',
    nextAction: 'plan_again',
  },
  STRUCTS_UNHEALTHY: {
    cause: 'One or more of the tests of structs-doctor failed.',
    remedy: 'Each failed entry of tests lists its errors.',
    nextAction: 'fix_environment',
  },
})
