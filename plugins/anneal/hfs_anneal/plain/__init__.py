"""The search for a plain shop under the makespan, with moves that only such a shop allows.

A *round* has two parts. A large shop gets one round, and a small one gets many.

1. One job list, decoded with FIFO, is annealed on the SIMD lanes. The cost is half the makespan
   plus half the machines' mean last end, because the makespan alone is flat almost everywhere. The
   shop and its mirror are both tried, and the better goes on.
2. An order for every stage is then annealed, since FIFO cannot express most good schedules. A
   *sweep* schedules the stages one after another, in the shop and in its mirror by turns. With the
   other stages fixed, each job has a head and a tail. At every second position, 16 orders of the
   next six jobs are scored by a soft maximum of end plus tail, and one is drawn with noise. So an
   order that keeps the makespan but wins slack is preferred. Most of the gain is here.

If one stage has 15% more load than any other, only its idle time at the two ends counts. Most
rounds then choose the first jobs and the last jobs apart. With one machine at each stage, the list
comes from iterated greedy. With few jobs, rounds begin from random lists.
"""
