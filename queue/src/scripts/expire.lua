-- Removes the tasks whose lease has run out.
-- KEYS: tasks
-- ARGV: the lease in milliseconds
-- Reply: {their workers, their entries}, in the same order
local workers, entries = {}, {}
if redis.call('EXISTS', KEYS[1]) == 1 then
  for _, lease in ipairs(redis.call('XPENDING', KEYS[1], 'workers', 'IDLE', ARGV[1], '-', '+', 1000)) do
    local entry = redis.call('XRANGE', KEYS[1], lease[1], lease[1])[1]
    redis.call('XACK', KEYS[1], 'workers', lease[1])
    redis.call('XDEL', KEYS[1], lease[1])
    if entry then
      workers[#workers + 1] = lease[2]
      entries[#entries + 1] = entry
    end
  end
end
return { workers, entries }
