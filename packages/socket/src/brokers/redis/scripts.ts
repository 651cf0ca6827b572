// Each script takes the base of the key names as KEYS[1], and gives { the stream's last id, its own result }.
// Redis may evict any key between two scripts, so each mends what the loss of one key leaves of the others.
// Channels, users and members are JSON text, so none holds the line break that separates them.

/** Milliseconds for which the stream holds a notice, unless it fills first. */
const STREAM_AGE_MS = 60_000;
const STREAM_BYTES = 32 * 1024 * 1024;

const STREAM = `
local base = KEYS[1]
local stream, state = base .. 'stream', base .. 'stream-state'
local clock = redis.call('TIME')
local now = clock[1] * 1000 + math.floor(clock[2] / 1000)

-- The stream has two halves, which meet at the entry 'mark'. When the newer is full or old, the older goes.
local function announce(notice)
  local last, mark, since = unpack(redis.call('HMGET', state, 'last', 'mark', 'since'))
  local id = redis.call('XADD', stream, '*', last or '', notice)
  redis.call('HSET', state, 'last', id)
  local size = redis.call('HINCRBY', state, 'size', #notice + 100)
  if not mark or size > ${STREAM_BYTES} or now - since > ${STREAM_AGE_MS} then
    if mark then redis.call('XTRIM', stream, 'MINID', mark) end
    redis.call('HSET', state, 'mark', id, 'since', now, 'size', 0)
  end
  redis.call('PEXPIRE', stream, ${2 * STREAM_AGE_MS})
  redis.call('PEXPIRE', state, ${2 * STREAM_AGE_MS})
end

local function done(result)
  return { redis.call('HGET', state, 'last') or '0-0', result }
end
`;

/** ARGV starts with the limits: age in milliseconds, channels, bytes. */
const HISTORY = `${STREAM}
local maxAge, maxChannels, maxSize = tonumber(ARGV[1]), tonumber(ARGV[2]), tonumber(ARGV[3])
-- 'heads' has each channel's epoch, seq and size. 'uses' orders the channels by their last use.
local heads, uses = base .. 'heads', base .. 'uses'
if redis.call('EXISTS', uses) == 0 then redis.call('DEL', heads) end

local function logKey(channel) return base .. 'log:' .. channel end

local function grow(channel, bytes)
  redis.call('HINCRBY', heads, 'size:' .. channel, bytes)
  redis.call('HINCRBY', heads, 'size', bytes)
end

local function isFull() return tonumber(redis.call('HGET', heads, 'size') or 0) > maxSize end

local function dropOldest(channel)
  local entry = redis.call('LPOP', logKey(channel))
  if entry then grow(channel, -#entry) end
  return entry
end

local function forget(channel)
  grow(channel, 0 - (redis.call('HGET', heads, 'size:' .. channel) or 0))
  redis.call('HDEL', heads, 'epoch:' .. channel, 'seq:' .. channel, 'size:' .. channel)
  redis.call('ZREM', uses, channel)
  redis.call('DEL', logKey(channel))
end

local function use(channel, newEpoch)
  if redis.call('HSETNX', heads, 'epoch:' .. channel, newEpoch) == 1 then
    redis.call('DEL', logKey(channel))
  end
  if redis.call('EXISTS', logKey(channel)) == 0 then
    grow(channel, #channel - (redis.call('HGET', heads, 'size:' .. channel) or 0))
  end
  redis.call('ZADD', uses, now, channel)
  while true do
    local oldest = redis.call('LINDEX', logKey(channel), 0)
    if not oldest or now - string.match(oldest, '^%d+') <= maxAge then break end
    dropOldest(channel)
  end
  return redis.call('HGET', heads, 'epoch:' .. channel)
end

-- Keys expire by themselves only for when no node is left to clear them.
local function lease(channel)
  for _, key in ipairs({ heads, uses, logKey(channel) }) do redis.call('PEXPIRE', key, 2 * maxAge) end
end

local function makeRoom(current)
  while redis.call('ZCARD', uses) > maxChannels or isFull() do
    local oldest = redis.call('ZRANGE', uses, 0, 1)
    local other = oldest[1] == current and oldest[2] or oldest[1]
    if other ~= current then forget(other) elseif not dropOldest(current) then break end
  end
  lease(current)
end
`;

/** Every node's members are entries of one sorted set: channel, user, node and member, a line each. */
const PRESENCE = `${STREAM}
local node, timeout = ARGV[1], tonumber(ARGV[2])
local members, nodes = base .. 'members', base .. 'nodes'

local function split(entry) return string.match(entry, '^(.-)\\n(.-)\\n(.-)\\n(.*)$') end

local function startingWith(prefix, limit)
  return redis.call('ZRANGEBYLEX', members, '[' .. prefix, '(' .. prefix .. '\\255', 'LIMIT', 0, limit)
end

local function announceIfOnly(kind, entry, count)
  local channel, user, _, member = split(entry)
  if #startingWith(channel .. '\\n' .. user .. '\\n', 2) == count then
    announce(table.concat({ kind, channel, user, member }, '\\n'))
  end
end

local function join(entry)
  if redis.call('ZADD', members, 0, entry) == 1 then announceIfOnly('join', entry, 1) end
end

local function leave(entry)
  if redis.call('ZREM', members, entry) == 1 then announceIfOnly('leave', entry, 0) end
end

local function clear(owner, kept)
  for _, entry in ipairs(redis.call('ZRANGE', members, 0, -1)) do
    if select(3, split(entry)) == owner and not kept[entry] then leave(entry) end
  end
end

-- Gives 1 if this node was not known to be alive.
local function renew()
  local isNew = redis.call('ZADD', nodes, now + timeout, node)
  for _, key in ipairs({ members, nodes }) do
    if redis.call('PTTL', key) < 4 * timeout then redis.call('PEXPIRE', key, 4 * timeout) end
  end
  return isNew
end

local function clearDeadNodes()
  if redis.call('EXISTS', nodes) == 0 then
    for _, entry in ipairs(redis.call('ZRANGE', members, 0, -1)) do
      redis.call('ZADD', nodes, now + timeout, (select(3, split(entry))))
    end
    redis.call('PEXPIRE', nodes, 4 * timeout)
  end
  for _, dead in ipairs(redis.call('ZRANGEBYSCORE', nodes, 0, now)) do
    if dead ~= node then
      clear(dead, {})
      redis.call('ZREM', nodes, dead)
    end
  end
end
`;

export const scripts = {
  /** Takes a node's cursor and a new generation. Gives the generation, and 1 if the entries after the cursor are gone. */
  inspect: `${STREAM}
local generation, last = unpack(redis.call('HMGET', state, 'generation', 'last'))
if not generation then
  generation = ARGV[2]
  redis.call('HSET', state, 'generation', generation)
end
redis.call('PEXPIRE', state, ${2 * STREAM_AGE_MS})
local isBehind = last and last ~= ARGV[1]
local hasLostEntries = isBehind and #redis.call('XRANGE', stream, '(' .. ARGV[1], '+', 'COUNT', 1) == 0
return done({ generation, hasLostEntries and 1 or 0 })`,

  announce: `${STREAM} announce(ARGV[1]) return done(0)`,

  append: `${HISTORY}
local channel, length, event = ARGV[4], tonumber(ARGV[6]), ARGV[7]
local epoch = use(channel, ARGV[5])
local seq = redis.call('HINCRBY', heads, 'seq:' .. channel, 1)
local entry = string.format('%d', now) .. '\\n' .. event
grow(channel, #entry)
for _ = length + 1, redis.call('RPUSH', logKey(channel), entry) do dropOldest(channel) end
makeRoom(channel)
announce(table.concat({ 'event', channel, epoch, string.format('%d', seq), event }, '\\n'))
return done(0)`,

  replay: `${HISTORY}
local channel = ARGV[4]
local epoch = use(channel, ARGV[5])
makeRoom(channel)
local seq = tonumber(redis.call('HGET', heads, 'seq:' .. channel) or 0)
local count = seq - (ARGV[7] or seq)
if (ARGV[6] or epoch) ~= epoch or count < 0 or count > redis.call('LLEN', logKey(channel)) then
  return done({ epoch, seq })
end
return done({ epoch, seq, count == 0 and {} or redis.call('LRANGE', logKey(channel), -count, -1) })`,

  keep: `${HISTORY}
for index = 4, #ARGV do
  if redis.call('HEXISTS', heads, 'epoch:' .. ARGV[index]) == 1 then
    use(ARGV[index], '')
    lease(ARGV[index])
  end
end
for _, channel in ipairs(redis.call('ZRANGEBYSCORE', uses, 0, now - maxAge)) do forget(channel) end
if redis.call('EXISTS', uses) == 0 then redis.call('DEL', heads) end
return done(0)`,

  join: `${PRESENCE} join(ARGV[3]) return done(renew())`,

  leave: `${PRESENCE} leave(ARGV[3]) return done(0)`,

  members: `${PRESENCE} clearDeadNodes() return done(startingWith(ARGV[3] .. '\\n', -1))`,

  /** Takes one of this node's entries, if it has any. Gives 1 if its entries must be restored. */
  beat: `${PRESENCE}
clearDeadNodes()
if ARGV[3] == '' then return done(0) end
if renew() == 1 then return done(1) end
if redis.call('ZSCORE', members, ARGV[3]) then return done(0) end
-- The members were evicted, and leaves since then went unannounced. A new generation has every node send its list again.
redis.call('HDEL', state, 'generation')
return done(1)`,

  /** Makes this node's entries exactly those listed. */
  restore: `${PRESENCE}
local kept = {}
for _, entry in ipairs(cjson.decode(ARGV[3])) do
  kept[entry] = true
  join(entry)
end
clear(node, kept)
if next(kept) then renew() else redis.call('ZREM', nodes, node) end
return done(0)`,
};

export type ScriptNameType = keyof typeof scripts;
