-- Deletes reports, and their stream with the last of them.
-- KEYS: reports
-- ARGV: the entries' ids
-- Reply: none
redis.call('XDEL', KEYS[1], unpack(ARGV))
if redis.call('XLEN', KEYS[1]) == 0 then
  redis.call('DEL', KEYS[1])
end
