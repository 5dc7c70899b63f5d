-- Takes a worker off the list.
-- KEYS: workers, heartbeats
-- ARGV: the worker's id
-- Reply: none
redis.call('HDEL', KEYS[1], ARGV[1])
redis.call('ZREM', KEYS[2], ARGV[1])
