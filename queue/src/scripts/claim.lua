-- Takes or keeps charge of the namespace.
-- KEYS: coordinator
-- ARGV: the state folder's id, the term in milliseconds, protocol, version
-- Reply: "kept", "fresh" or "taken"
local owner = redis.call('HGET', KEYS[1], 'id')
if owner and owner ~= ARGV[1] then
  return 'taken'
end
-- A script that starts by deleting may go on to write even when Redis is out of memory, and a
-- coordinator must get in then: it is the one who empties the report stream.
redis.call('DEL', KEYS[1])
redis.call('HSET', KEYS[1], 'id', ARGV[1], 'protocol', ARGV[3], 'version', ARGV[4])
redis.call('PEXPIRE', KEYS[1], ARGV[2])
return owner and 'kept' or 'fresh'
