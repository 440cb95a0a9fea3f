/** `Promise.all`, but of several failures it gives the first in the list rather than the first in time. */
export async function inOrder<const Work extends readonly unknown[]>(
  work: Work,
): Promise<{ -readonly [Key in keyof Work]: Awaited<Work[Key]> }> {
  const all = Promise.all(work)
  all.catch(() => {})
  for (const item of work) await item
  return all
}
