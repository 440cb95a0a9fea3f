import * as z from 'zod'

/** The step that installs a skill. */
export const installIntent = z.object({
  kind: z.literal('install-skill'),
  worknet: z.coerce.bigint(),
  uri: z.string(),
  path: z.string(),
  /** Pinned where the source was read before approval, as for an update. */
  commit: z.string().optional(),
})

export type Install = z.output<typeof installIntent>
