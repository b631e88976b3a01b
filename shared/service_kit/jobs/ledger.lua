-- Every change to a job, as one atomic step. ARGV: the key prefix, the step's name, its arguments.
--
-- job:ID            hash: the record. `next` is the first item never handed out; `size` is the next chunk's.
-- job:ID:items      list of requests
-- job:ID:results    sorted set of blocks, by first index: rows of JSON, one a line, packed with zlib
-- job:ID:returned   list of "start:stop:deaths": chunks that came back unfinished
-- clients:SERVICE   sorted set of the clients with work to hand out, by their last turn
-- jobs:SERVICE:C    sorted set of that client's jobs with work to hand out, likewise
-- leases:SERVICE    sorted set of tokens, by the time at which they run out
-- lease:TOKEN       hash: the chunk that a worker holds
-- open:C            number of the client's unfinished jobs
-- counts:SERVICE    hash of counters for /metrics

local prefix = ARGV[1]
local clock = redis.call('TIME')
local now = clock[1] + clock[2] / 1e6

local function key(...) return prefix .. table.concat({ ... }, ':') end

local function read(name)
  local flat, record = redis.call('HGETALL', name), {}
  for i = 1, #flat, 2 do record[flat[i]] = flat[i + 1] end
  return #flat > 0 and record or nil
end

local function is_open(job) return job and (job.status == 'queued' or job.status == 'running') end

local function count(service, name, by)
  if by ~= 0 then redis.call('HINCRBY', key('counts', service), name, by) end
end

local function offer(job)
  redis.call('ZADD', key('jobs', job.service, job.client), 'NX', now, job.id)
  redis.call('ZADD', key('clients', job.service), 'NX', now, job.client)
end

local function withdraw(job)
  local jobs = key('jobs', job.service, job.client)
  redis.call('ZREM', jobs, job.id)
  if redis.call('EXISTS', jobs) == 0 then redis.call('ZREM', key('clients', job.service), job.client) end
end

local function finish(job, status)
  local name = key('job', job.id)
  redis.call('HSET', name, 'status', status, 'finished_at', now)
  withdraw(job)
  redis.call('DEL', name .. ':returned')
  for _, kept in ipairs({ name, name .. ':items', name .. ':common', name .. ':results' }) do
    redis.call('PEXPIRE', kept, job.retention_ms)
  end
  if job.once ~= '' then redis.call('PEXPIRE', key('once', job.client, job.once), job.retention_ms) end
  redis.call('DECR', key('open', job.client))
  count(job.service, 'jobs_' .. status, 1)
  count(job.service, 'jobs_open', -1)
  count(job.service, 'items_waiting', job.done - job.total)
end

local function give_back(job, start, stop, deaths)
  redis.call('RPUSH', key('job', job.id, 'returned'), start .. ':' .. stop .. ':' .. deaths)
  offer(job)
end

-- Ends a lease. Returns it with its job, unless it was gone already or the job is over.
local function release(token)
  local lease = read(key('lease', token))
  if not lease then return end
  redis.call('DEL', key('lease', token))
  redis.call('ZREM', key('leases', lease.service), token)
  local job = read(key('job', lease.job))
  if is_open(job) then return lease, job end
end

-- The worker died. Once is bad luck. After that an item may be to blame, so each is tried again alone.
local function take_back(token)
  local lease, job = release(token)
  if not lease then return 0 end
  local size = lease.deaths == '0' and lease.stop - lease.start or 1
  for start = tonumber(lease.start), lease.stop - 1, size do
    give_back(job, start, start + size, lease.deaths + 1)
  end
  count(job.service, 'chunks_lost', 1)
  return 1
end

local steps = { take_back = take_back }

-- The items are already in place, with an expiry that this step lifts.
function steps.submit(record, max_open)
  local job = cjson.decode(record)
  local name, once = key('job', job.id), key('once', job.client, job.once)
  local known = job.once ~= '' and redis.call('GET', once)
  local refused = known and { 'known', known }
    or tonumber(redis.call('GET', key('open', job.client)) or 0) >= tonumber(max_open) and { 'too_many', '' }
    or redis.call('LLEN', name .. ':items') ~= tonumber(job.total) and { 'incomplete', '' }
    or redis.call('EXISTS', name .. ':common') == 0 and { 'incomplete', '' }
  if refused then
    redis.call('UNLINK', name .. ':items', name .. ':common')
    return refused
  end
  for field, value in pairs(job) do redis.call('HSET', name, field, value) end
  redis.call('HSET', name, 'status', 'queued', 'created_at', now, 'done', 0, 'failed', 0, 'bytes', 0,
    'next', 0, 'size', 1)
  redis.call('PERSIST', name .. ':items')
  redis.call('PERSIST', name .. ':common')
  if job.once ~= '' then redis.call('SET', once, job.id) end
  redis.call('INCR', key('open', job.client))
  count(job.service, 'jobs_open', 1)
  count(job.service, 'items_waiting', job.total)
  offer(job)
  return { 'new', job.id }
end

-- Clients take turns, and so do each client's jobs, so a small job never waits for a huge one to end.
function steps.claim(service, token, lease_s)
  local client = redis.call('ZRANGE', key('clients', service), 0, 0)[1]
  if not client or redis.call('EXISTS', key('lease', token)) == 1 then return false end
  local id = redis.call('ZRANGE', key('jobs', service, client), 0, 0)[1]
  local name = key('job', id)
  local job = read(name)
  if not is_open(job) then  -- its record was removed by hand
    withdraw({ id = id, service = service, client = client })
    return false
  end
  local start, stop, deaths
  local returned = redis.call('LPOP', name .. ':returned')
  if returned then
    start, stop, deaths = string.match(returned, '(%d+):(%d+):(%d+)')
    local fitting = math.min(stop, start + job.size)
    if fitting < tonumber(stop) then give_back(job, fitting, stop, deaths) end
    stop = fitting
  else
    start, stop, deaths = job.next, math.min(job.total, job.next + job.size), 0
    job.next = stop
  end
  redis.call('HSET', name, 'status', 'running', 'next', job.next)
  redis.call('HSET', key('lease', token), 'job', id, 'service', service, 'start', start, 'stop', stop,
    'deaths', deaths)
  redis.call('ZADD', key('leases', service), now + lease_s, token)
  redis.call('ZADD', key('clients', service), now, client)
  redis.call('ZADD', key('jobs', service, client), now, id)
  if tonumber(job.next) == tonumber(job.total) and redis.call('EXISTS', name .. ':returned') == 0 then
    withdraw(job)
  end
  return { id, client, job.operation, job.request_id, tonumber(start), tonumber(stop), tonumber(deaths) }
end

-- 0 tells the worker to drop the chunk: the job was cancelled, or the chunk has gone to another.
function steps.renew(token, lease_s)
  local lease = read(key('lease', token))
  if not lease or not is_open(read(key('job', lease.job))) then return 0 end
  redis.call('ZADD', key('leases', lease.service), now + lease_s, token)
  return 1
end

-- Only the holder of the lease may write, and only once: that is why each result arrives exactly once.
function steps.commit(token, rows, failed, block, size, max_bytes)
  local lease, job = release(token)
  if not lease then return 0 end
  local name = key('job', job.id)
  if rows ~= '0' then redis.call('ZADD', name .. ':results', lease.start, block) end
  local reached = lease.start + rows
  if reached < tonumber(lease.stop) then give_back(job, reached, lease.stop, lease.deaths) end
  job.done = redis.call('HINCRBY', name, 'done', rows)
  job.failed = redis.call('HINCRBY', name, 'failed', failed)
  job.bytes = redis.call('HINCRBY', name, 'bytes', #block)
  redis.call('HSET', name, 'size', size)
  count(job.service, 'items_succeeded', rows - failed)
  count(job.service, 'items_failed', tonumber(failed))
  count(job.service, 'items_waiting', 0 - rows)
  if job.done == tonumber(job.total) then
    finish(job, job.failed == job.done and 'failed' or 'succeeded')
  elseif job.bytes > tonumber(max_bytes) then
    redis.call('HSET', name, 'overflowed', max_bytes)
    finish(job, 'failed')
  end
  return 1
end

function steps.sweep(service)
  local lost = 0
  for _, token in ipairs(redis.call('ZRANGEBYSCORE', key('leases', service), '-inf', now, 'LIMIT', 0, 100)) do
    lost = lost + take_back(token)
    redis.call('ZREM', key('leases', service), token)
  end
  return lost
end

function steps.cancel(id)
  local job = read(key('job', id))
  if is_open(job) then finish(job, 'cancelled') end
  return 1
end

return steps[ARGV[2]](unpack(ARGV, 3))
