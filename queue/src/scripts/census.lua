-- Forgets silent workers and lists the others.
-- KEYS: workers, heartbeats
-- ARGV: the lease in milliseconds
-- Reply: {description, milliseconds of silence} for each live worker
local time = redis.call('TIME')
local now = time[1] * 1000 + math.floor(time[2] / 1000)
local heard = redis.call('ZRANGE', KEYS[2], 0, -1, 'WITHSCORES')
local live = {}
for i = 1, #heard, 2 do
  local worker, silence = heard[i], math.max(0, now - heard[i + 1])
  local description = redis.call('HGET', KEYS[1], worker)
  if description and silence <= tonumber(ARGV[1]) then
    live[#live + 1] = { description, silence }
  else
    redis.call('HDEL', KEYS[1], worker)
    redis.call('ZREM', KEYS[2], worker)
  end
end
return live
