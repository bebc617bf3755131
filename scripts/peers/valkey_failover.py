"""Runs the failovers of redis_failover.py on Valkey, whose conda package cannot be installed beside Redis's."""

from redis_failover import main

if __name__ == "__main__":
    main("valkey")
