import * as z from 'zod'

// Most schemas parse once or twice in a run, which takes less time than zod needs to generate code for them.
z.config({ jitless: true })
