-- Swaps a task for its report, if the worker still holds the lease.
-- KEYS: tasks, reports
-- ARGV: the worker's id, the entry's id, the report
-- Reply: 1, or 0 if the lease was lost
if redis.call('EXISTS', KEYS[1]) == 0
  or #redis.call('XPENDING', KEYS[1], 'workers', ARGV[2], ARGV[2], 1, ARGV[1]) == 0 then
  return 0
end
-- Deleting first lets finished work in while Redis is out of memory; see claim.lua. No tasks are
-- pushed then, so the excess is bounded by the window.
redis.call('XACK', KEYS[1], 'workers', ARGV[2])
redis.call('XDEL', KEYS[1], ARGV[2])
redis.call('XADD', KEYS[2], '*', 'report', ARGV[3])
return 1
