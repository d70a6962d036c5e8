"""The search on `context.plans`, for every constraint and every compiled objective.

It lowers its *aims* in turn. For each it anneals one job list, and then each operation's machine
and each machine's order. On the engine, which scores one move at a time, it learns which kinds of
move are taken, and gives up on a move as soon as later work is clearly delayed.
"""
