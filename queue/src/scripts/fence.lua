-- Goes before each script by which a coordinator changes the queue, so that one that has been
-- replaced changes nothing. It takes its own key and argument off the ends of the lists.
-- KEYS: ..., coordinator
-- ARGV: ..., the caller's term
local holder = redis.call('HGET', table.remove(KEYS), 'id')
if table.remove(ARGV) ~= holder and holder then
  return redis.error_reply('TAKEN another coordinator is in charge')
end
