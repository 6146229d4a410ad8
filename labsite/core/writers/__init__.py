"""How writers wait for their one lock: in the order of coming, and for a limited time.

`sqlite3/` and `postgresql/` are Django's backends with that added. What they share is in
`connection.py`. A wait that runs out raises `Busy` on both, and leaves the connection usable.
"""
