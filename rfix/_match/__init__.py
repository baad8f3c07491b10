"""Which QSOs are the same, and what to say about it.

A *target* is a QSO to repair, and its partner in a log is the *logged* QSO. Say the entry has K1AAA
on 20 m at 12:00 and again at 12:03, and the log has him at 11:00 on 14025 and at 11:03 on 14031.

1. `anchors` pairs the stations that occur once on each side. K1AAA is not among them.
2. `clock` learns from the anchors around him that the log ran 60 minutes behind.
3. `candidates` lists what else could be a pair, and `evidence` gives each a cost for all that
   somebody must have changed. 12:00 with 11:00 costs nothing; with 11:03 it needs a changed time.
4. `search` finds every cheapest way to pair them all. `pairing` gives a target a frequency only if
   all those ways agree on it: here 14025 and 14031.
5. `matcher` keeps the pairs that the options allow. An hour is beyond the default tolerance, so
   these are reported, and written only with `--time-offset auto`.
"""
