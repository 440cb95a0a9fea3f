/**
 * Changes a shelf and then trims it, oldest first. A shelf is a hash, with its size under `bytes`, and a sorted set
 * of the times of writing.
 *
 * Keys: the hash, the set. Arguments: `put`, `claim`, `remove` or `measure`; a key; a text; the most bytes; the most
 * seconds. `measure` answers with the count and the size, and the rest with the text that stands.
 */
export const changeShelf = `
local shelf, order = KEYS[1], KEYS[2]
local action, key, text, maxBytes, maxAge = ARGV[1], ARGV[2], ARGV[3], tonumber(ARGV[4]), tonumber(ARGV[5])
if action == 'claim' then
  local standing = redis.call('HGET', shelf, key)
  if standing then return standing end
end
local function forget(name)
  redis.call('HINCRBY', shelf, 'bytes', string.format('%d', 0 - redis.call('HSTRLEN', shelf, name)))
  redis.call('HDEL', shelf, name)
  redis.call('ZREM', order, name)
end
local function size() return tonumber(redis.call('HGET', shelf, 'bytes') or 0) end
local time = redis.call('TIME')
local now = time[1] + time[2] / 1e6
if redis.call('EXISTS', shelf, order) < 2 then redis.call('DEL', shelf, order) end
if action ~= 'measure' then forget(key) end
if action == 'put' or action == 'claim' then
  redis.call('HSET', shelf, key, text)
  redis.call('HINCRBY', shelf, 'bytes', #text)
  redis.call('ZADD', order, now, key)
end
while true do
  local oldest = redis.call('ZRANGE', order, 0, 0, 'WITHSCORES')
  if not oldest[1] or (size() <= maxBytes and now - oldest[2] < maxAge) then break end
  forget(oldest[1])
end
redis.call('EXPIRE', shelf, maxAge)
redis.call('EXPIRE', order, maxAge)
if action == 'measure' then return { redis.call('ZCARD', order), size() } end
return text`

/** Keys: one. Arguments: the text expected (empty for none), the new text, its seconds. Answers 1 if it was stored. */
export const compareAndSet = `
if (redis.call('GET', KEYS[1]) or '') ~= ARGV[1] then return 0 end
redis.call('SET', KEYS[1], ARGV[2], 'EX', ARGV[3])
return 1`

/** Keys: one. Arguments: its seconds. */
export const countUp = `
local count = redis.call('INCR', KEYS[1])
redis.call('EXPIRE', KEYS[1], ARGV[1])
return count`
