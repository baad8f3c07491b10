"""Which records are the same QSO, and how they differ. No record is changed here.

Files are paired by the order of their calls. Each is added to the `known` QSOs: `stretches` finds
where its calls recur, and `alignment` makes the pairs. `grouping` then cuts the QSOs into
operations, and finds the logs of each. `judging` says what the files know of each QSO.

A log is paired with an operation by weighing. A *target* is a QSO to repair, and its partner is the
*logged* QSO. Say the entry has K1AAA on 20 m at 12:00 and again at 12:03, and the log has him at
11:00 on 14025 and at 11:03 on 14031.

1. `clock` pairs the stations that occur once on each side. K1AAA is not among them. From those
   around him it learns that the log ran 60 minutes behind.
2. `evidence` gives each possible pair a cost for all that somebody must have changed. 12:00 with
   11:00 costs nothing; with 11:03 it needs a changed time.
3. `one_log` finds every cheapest way to pair them all. A target gets a frequency only if all those
   ways agree on it: here 14025 and 14031.
4. `matcher` keeps the pairs that the options allow. An hour is beyond the default tolerance, so
   these are asked about.
"""
