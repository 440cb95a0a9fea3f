import { welcome } from '../lib/awp/reads/welcome.ts'
import { defineCommand } from '../lib/cli/command.ts'

export default defineCommand({
  summary: 'Give the banner that greets a new user',
  kind: 'read',
  flags: {},
  run: welcome,
})
