-- Queues tasks. It starts by adding, so Redis refuses all of it when it is out of memory.
-- KEYS: tasks, lanes
-- ARGV: the lane's name, then the tasks
-- Reply: none
redis.call('SADD', KEYS[2], ARGV[1])
if redis.call('EXISTS', KEYS[1]) == 0 then
  redis.call('XGROUP', 'CREATE', KEYS[1], 'workers', 0, 'MKSTREAM')
end
for i = 2, #ARGV do
  redis.call('XADD', KEYS[1], '*', 'task', ARGV[i])
end
