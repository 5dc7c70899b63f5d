-- Removes problems.
-- KEYS: problems
-- ARGV: their content hashes
-- Reply: none
for _, hash in ipairs(ARGV) do
  redis.call('HDEL', KEYS[1], hash)
end
