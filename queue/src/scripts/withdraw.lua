-- Removes the tasks that no worker has been given.
-- KEYS: tasks
-- Reply: none
if redis.call('EXISTS', KEYS[1]) == 0 then
  return
end
local read = redis.call('XREADGROUP', 'GROUP', 'workers', 'coordinator', 'NOACK', 'STREAMS', KEYS[1], '>')
for _, entry in ipairs(read and read[1][2] or {}) do
  redis.call('XDEL', KEYS[1], entry[1])
end
