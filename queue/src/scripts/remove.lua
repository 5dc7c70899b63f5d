-- Removes tasks and their leases.
-- KEYS: tasks
-- ARGV: the entries' ids
-- Reply: none
for _, id in ipairs(ARGV) do
  redis.call('XACK', KEYS[1], 'workers', id)
  redis.call('XDEL', KEYS[1], id)
end
