"""Everything on one machine: the processes that `zhlavi serve` starts, watches and stops."""
