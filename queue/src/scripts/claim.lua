-- Takes or keeps charge of the namespace.
-- KEYS: coordinator
-- ARGV: the caller's term, how long the claim lasts in milliseconds, protocol, version, the place
--       of its state folder, 1 if it may replace a claim that was made from the same place
-- Reply: "kept", "fresh" or "taken"
local holder, place = unpack(redis.call('HMGET', KEYS[1], 'id', 'place'))
if holder and holder ~= ARGV[1] and not (ARGV[6] == '1' and place == ARGV[5]) then
  return 'taken'
end
-- A script that starts by deleting may go on to write even when Redis is out of memory, and a
-- coordinator must get in then: it is the one who empties the report stream.
redis.call('DEL', KEYS[1])
redis.call('HSET', KEYS[1], 'id', ARGV[1], 'protocol', ARGV[3], 'version', ARGV[4], 'place', ARGV[5])
redis.call('PEXPIRE', KEYS[1], ARGV[2])
return holder == ARGV[1] and 'kept' or 'fresh'
