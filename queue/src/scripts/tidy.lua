-- Removes a lane's departed consumers, or the lane itself.
-- KEYS: tasks, lanes, heartbeats
-- ARGV: the lane's name, 1 if it has no live worker
-- Reply: none
if ARGV[2] == '1' and redis.call('XLEN', KEYS[1]) == 0 then
  redis.call('DEL', KEYS[1])
  redis.call('SREM', KEYS[2], ARGV[1])
elseif redis.call('EXISTS', KEYS[1]) == 1 then
  for _, consumer in ipairs(redis.call('XINFO', 'CONSUMERS', KEYS[1], 'workers')) do
    local name, pending = consumer[2], consumer[4]
    -- DELCONSUMER would drop the leases of a consumer that has any.
    if pending == 0 and not redis.call('ZSCORE', KEYS[3], name) then
      redis.call('XGROUP', 'DELCONSUMER', KEYS[1], 'workers', name)
    end
  end
end
