#!/bin/sh
# Starts Redis with the password in REDISCLI_AUTH, where the probes' redis-cli also finds it.
set -eu

# An empty password would leave Redis open, and other signs would break the services' redis:// URL.
case "${REDISCLI_AUTH:-}" in
    *[!A-Za-z0-9_-]*) ;;
    ????????????????*)
        # On standard input, because a command line is there for all to see.
        exec redis-server "$(dirname "$0")/redis.conf" - <<END
requirepass $REDISCLI_AUTH
END
        ;;
esac
echo "the Redis password must be 16 or more letters, digits, - or _; make one with: openssl rand -hex 24" >&2
exit 2
