-- Announces a worker and renews its leases.
-- KEYS: tasks, lanes, workers, heartbeats, coordinator
-- ARGV: protocol, the worker's id, its lane, its description, then the entries that it holds
-- Reply: {the coordinator's protocol, the coordinator's version, the entries that it has lost}
--
-- Every version must keep the coordinator's key and its fields `protocol` and `version`.
local coordinator = redis.call('HMGET', KEYS[5], 'protocol', 'version')
if coordinator[1] and coordinator[1] ~= ARGV[1] then
  return { coordinator[1], coordinator[2] or 'unknown', {} }
end

local worker = ARGV[2]
local time = redis.call('TIME')
-- Deleting first keeps leases alive while Redis is out of memory; see claim.lua.
redis.call('ZREM', KEYS[4], worker)
redis.call('ZADD', KEYS[4], time[1] * 1000 + math.floor(time[2] / 1000), worker)
redis.call('HSET', KEYS[3], worker, ARGV[4])
redis.call('SADD', KEYS[2], ARGV[3])
if redis.call('EXISTS', KEYS[1]) == 0 then
  redis.call('XGROUP', 'CREATE', KEYS[1], 'workers', 0, 'MKSTREAM')
end

local lost = {}
for i = 5, #ARGV do
  -- XCLAIM alone would take an entry whoever held it.
  if #redis.call('XPENDING', KEYS[1], 'workers', ARGV[i], ARGV[i], 1, worker) == 1 then
    redis.call('XCLAIM', KEYS[1], 'workers', worker, 0, ARGV[i], 'JUSTID')
  else
    lost[#lost + 1] = ARGV[i]
  end
end
return { ARGV[1], '', lost }
